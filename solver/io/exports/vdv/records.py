"""The records that both a timetable and its blocks need: numbers, points, routes and times."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from solver.io.exports.vdv.tables import Tables
from solver.io.vdv import schema
from solver.io.vdv.coordinates import Notation, written
from solver.io.vdv.journeys import Version
from solver.io.vdv.points import PointKey
from solver.problem.geography import Point

Link = tuple[PointKey, PointKey]
Times = Mapping[Link | PointKey, int]
"""The seconds on each link of a route, and of waiting at each of its points."""

_LONGEST_LINK_METRES = 81_890


class Numbers:
    """Hands out the numbers of one `column`. Any of `names` that is such a number keeps it."""

    def __init__(self, column: str, taken: Iterable[int] = (), names: Iterable[str] = ()) -> None:
        digits = int(schema.FORMATS[column].removeprefix("num[").partition(".")[0])
        self._taken = set(taken)
        numbers = (n for n in names if n.isascii() and n.isdigit() and len(n) <= digits)
        self._own = {n: int(n) for n in numbers if n[0] != "0" and int(n) not in self._taken}
        self._taken.update(self._own.values())
        self._free = (number for number in count(1) if number not in self._taken)

    def new(self, name: str = "") -> int:
        return self._own.pop(name, None) or next(self._free)


def add_own_id(tables: Tables, version: Version, table: str, number: int, name: str) -> None:
    tables.add(schema.OWN_IDS, version, TABELLE=table, NR=number, KENNUNG=name)


def add_point(
    tables: Tables,
    version: Version,
    key: PointKey,
    name: str,
    position: Point | None,
    stop: tuple[int, str],
    notation: Notation = "standard",
) -> None:
    """`stop` is the number and name of the stop or depot that the point is part of."""
    lat, lon = position or (None, None)
    tables.add(
        "REC_ORT",
        version,
        ONR_TYP_NR=key[0],
        ORT_NR=key[1],
        ORT_NAME=name,
        ORT_REF_ORT=stop[0],
        ORT_REF_ORT_TYP=key[0],
        ORT_REF_ORT_KUERZEL=str(stop[0]),
        ORT_REF_ORT_NAME=stop[1],
        ORT_POS_LAENGE=written(lon, notation),
        ORT_POS_BREITE=written(lat, notation),
    )


def add_route(
    tables: Tables, version: Version, points: Sequence[PointKey], **route: object
) -> None:
    """`route` holds the columns of REC_LID."""
    tables.add("REC_LID", version, **route)
    for order, (kind, number) in enumerate(points, 1):
        tables.add(
            "LID_VERLAUF",
            version,
            LI_LFD_NR=order,
            LI_NR=route["LI_NR"],
            STR_LI_VAR=route["STR_LI_VAR"],
            ONR_TYP_NR=kind,
            ORT_NR=number,
            LI_KNOTEN=1,
            PRODUKTIV=int(route["ROUTEN_ART"] == schema.SERVICE),
            EINSTEIGEVERBOT=0,
            AUSSTEIGEVERBOT=0,
        )


def add_link(
    tables: Tables, version: Version, department: int | None, link: Link, km: float
) -> None:
    metres = min(max(round(km * 1000), 1), _LONGEST_LINK_METRES)
    tables.add("REC_SEL", version, BEREICH_NR=department, **_ends(link), SEL_LAENGE=metres)


class TimeGroups:
    """New groups of running times. A journey joins the first that does not contradict its own."""

    def __init__(self, tables: Tables, taken: Iterable[int], label: str) -> None:
        self._tables, self._numbers, self._label = tables, Numbers("FGR_NR", taken), label
        self._groups: dict[int, dict[Link | PointKey, int]] = {}

    def of(self, version: Version, department: int | None, times: Times) -> int:
        fitting = (
            number
            for number, known in self._groups.items()
            if all(known.get(key, seconds) == seconds for key, seconds in times.items())
        )
        group, add = next(fitting, None) or self._numbers.new(), self._tables.add
        self._groups.setdefault(group, {}).update(times)
        add("MENGE_FGR", version, FGR_NR=group, FGR_TEXT=f"{self._label} {group}")
        for key, seconds in times.items():
            match key:
                case (int(kind), int(number)):
                    if seconds:
                        point = {"ONR_TYP_NR": kind, "ORT_NR": number}
                        add("ORT_HZTF", version, FGR_NR=group, **point, HP_HZT=seconds)
                case (tuple(start), tuple(end)):
                    link = {"BEREICH_NR": department, "FGR_NR": group, **_ends((start, end))}
                    add("SEL_FZT_FELD", version, **link, SEL_FZT=seconds)
        return group


def _ends(link: tuple[Sequence[int], Sequence[int]]) -> dict[str, object]:
    (kind, number), (to_kind, to_number) = link
    return {"ONR_TYP_NR": kind, "ORT_NR": number, "SEL_ZIEL": to_number, "SEL_ZIEL_TYP": to_kind}
