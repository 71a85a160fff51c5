"""Coordinates and distances in a table."""

from collections.abc import Sequence

from solver.io.tables.table import Table

MAX_KM = 50_000


def coordinates(table: Table, lat: str = "lat", lon: str = "lon") -> dict[str, list[float | None]]:
    """The values of a document's `lat` and `lon`. A row must give both or neither."""
    lats, lons = table.numbers(lat), table.numbers(lon)
    for name, values, others, most in ((lat, lats, lons, 90), (lon, lons, lats, 180)):
        table.refuse(
            name,
            (
                (at, f"give both coordinates, this one in degrees from -{most} to {most}")
                for at, (value, other) in enumerate(zip(values, others, strict=True))
                if (other is not None if value is None else abs(value) > most)
            ),
        )
    return {"lat": lats, "lon": lons}


def kilometres(table: Table, values: Sequence[float | None]) -> Sequence[float | None]:
    """Distances, most of which are thousands, and some too long for a document, are in metres.

    A wrong unit that a document can hold is left to the plausibility check.
    """
    known = sorted(filter(None, values))
    if not known or known[-1] <= MAX_KM or known[len(known) // 2] < 1000:
        return values
    message = (
        f"The distances in {table.file} are far too long for kilometres, and are read as metres"
    )
    table.warnings.add("distance_unit", message)
    return [value and value / 1000 for value in values]
