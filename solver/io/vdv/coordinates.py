"""The coordinates of REC_ORT, which vendors write in several ways."""

from collections.abc import Sequence
from typing import Literal

from solver.io.findings import Notices
from solver.io.gtfs.values import parse_number
from solver.problem.geography import Point

Notation = Literal["standard", "degrees", "degrees times 10^6", "degrees times 10^7", "grid"]
"""The standard's is gggmmssnnn: degrees, minutes, seconds and thousandths of a second."""

_UNITS_PER_DEGREE = {"degrees": 1, "degrees times 10^6": 10**6, "degrees times 10^7": 10**7}


def find_notation(cells: Sequence[tuple[str, str]], warnings: Notices) -> Notation:
    """How all the latitudes and longitudes of a delivery are written.

    Decimal digits give themselves away by minutes or seconds of 60 and more.
    """
    pairs = [(abs(lat), abs(lon)) for lat, lon in filter(None, map(_numbers, cells))]
    typical = sorted(lat for lat, _ in pairs)[len(pairs) // 2] if pairs else None
    if typical is None:
        return "standard"
    if typical <= 90:
        return "degrees"
    impossible = sum(n // 10**5 % 100 >= 60 or n // 1000 % 100 > 60 for p in pairs for n in p)
    if impossible * 10 <= len(pairs):
        return "standard"
    if typical < 10**7:
        message = "The coordinates in REC_ORT are of a map grid and are not used. Export WGS 84"
        warnings.add("unknown_coordinates", message)
        return "grid"
    notation: Notation = "degrees times 10^6" if typical < 9 * 10**7 else "degrees times 10^7"
    message = f"The coordinates in REC_ORT are not in the standard form, and are read as {notation}"
    warnings.add("coordinates_guessed", message)
    return notation


def read_point(cells: tuple[str, str], notation: Notation) -> Point | None:
    numbers = _numbers(cells)
    if numbers is None or notation == "grid":
        return None
    if notation == "standard":
        lat, lon = map(_from_sexagesimal, numbers)
    else:
        lat, lon = (number / _UNITS_PER_DEGREE[notation] for number in numbers)
    return (round(lat, 7), round(lon, 7)) if abs(lat) <= 90 and abs(lon) <= 180 else None


def written(degrees: float | None, notation: Notation) -> float:
    """A latitude or longitude as the delivery writes it. 0 stands for an unknown one."""
    if degrees is None or notation == "grid":
        return 0
    if notation == "degrees":
        return round(degrees, 7)
    if notation != "standard":
        return round(degrees * _UNITS_PER_DEGREE[notation])
    minutes, thousandths = divmod(round(abs(degrees) * 3_600_000), 60_000)
    return (minutes // 60 * 10**7 + minutes % 60 * 10**5 + thousandths) * (-1 if degrees < 0 else 1)


def _numbers(cells: tuple[str, str]) -> tuple[float, float] | None:
    lat, lon = map(parse_number, cells)
    return None if lat is None or lon is None or lat == lon == 0 else (lat, lon)


def _from_sexagesimal(number: float) -> float:
    degrees, rest = divmod(abs(number), 10**7)
    minutes, thousandths = divmod(rest, 10**5)
    return (degrees + minutes / 60 + thousandths / 3_600_000) * (-1 if number < 0 else 1)
