"""Reads, plans and writes operators' VDV 452 and NeTEx, and times the reading of tenfold trips.

Run as `python -m benchmarks.networks [NAME ...]`, with names of `FILES`, or of feeds to multiply.
Reading is measured as in `benchmarks.reading`. Each export must read back as the plan.
"""

import datetime
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import omloop
from benchmarks.cases import Row
from benchmarks.reading import COPIES, measure, multiplied
from solver.io.exports import ExportFormat, export
from solver.io.files import read_path
from solver.problem.reading import Reading
from tests.round_trip import blocks_of, planned_blocks, trips_on
from tests.shared import SHARED

FILES = {
    "braunschweig-vdv452": datetime.date(2019, 2, 6),
    "bolzano-vdv452": datetime.date(2015, 3, 31),
    "more-og-romsdal-netex": datetime.date(2016, 11, 25),
    "hamburg-netex": datetime.date(2023, 2, 3),
}
CASES = (*FILES, "swu-ulm")
NETWORKS: tuple[ExportFormat, ...] = ("vdv452", "netex")


def run(names: Sequence[str] = CASES) -> list[Row]:
    return [row for name in names for row in ([_file(name)] if name in FILES else _growth(name))]


def _file(name: str) -> Row:
    path, date = SHARED / "operators" / f"{name}.zip", FILES[name]
    result, source = omloop.plan({"timetable": path, "date": date}), read_path(path)
    for format in ("gtfs", *NETWORKS):
        trips = trips_on(export(format, result, source).data, date, Reading())
        assert blocks_of(trips) == planned_blocks(result), format
    outcome = f"{len(result.trips):,} trips on {date}, {result.vehicle_count:,} buses"
    return measure(path) | {"outcome": outcome}


def _growth(feed: str) -> Iterator[Row]:
    """A feed and `COPIES` of it, as this project writes them."""
    with tempfile.TemporaryDirectory() as name:
        small = SHARED / "feeds" / f"{feed}.zip"
        large = multiplied(small, Path(name) / f"{feed}-x{COPIES}.zip")
        plans = {path: omloop.plan({"timetable": path}) for path in (small, large)}
        for format in NETWORKS:
            rows = []
            for path, result in plans.items():
                written = Path(name) / f"{path.stem}-{format}.zip"
                written.write_bytes(export(format, result, read_path(path)).data)
                rows.append(measure(written))
            for figure in ("seconds", "megabytes"):
                one, many = (float(str(row[figure])) for row in rows)
                rows[1][f"{figure} ratio"] = round(many / one, 1)
            yield from rows


if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        print(*run([case]), sep="\n", flush=True)
