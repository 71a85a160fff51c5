"""Porto's empty runs and plan, with its road map and without. It needs the extra `roads`.

Run as `python -m benchmarks.road_map`. The times are those of `omloop plan`, from an empty cache.
The spreads are the 5th, 50th and 95th percentiles over all runs of a straight kilometre or more.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np

import omloop
from benchmarks.cases import Row, timed_command
from solver.problem.geography import points_of, straight_km
from tests.shared import SHARED

FEED, MAP = SHARED / "operators" / "porto.zip", SHARED / "operators" / "porto.osm.pbf"
DATE = "2023-09-11"


def run() -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as cache,
        patch.dict("os.environ", OMLOOP_CACHE_DIR=cache),
    ):
        yield {"empty runs": "without the map", **_measure(None)}
        yield {"empty runs": "on the map", **_measure(MAP)}


def _measure(road_map: Path | None) -> Row:
    command = ["plan", FEED, "--date", DATE, *(["--map", road_map] if road_map else [])]
    first, second = timed_command(*command), timed_command(*command)
    problem = omloop.load_problem({"timetable": FEED, "date": DATE, "map": road_map})
    result, runs = omloop.solve(problem), problem.empty_runs
    located = points_of([*problem.stations, *problem.depots])
    points = np.array([located[name] for name in runs.index])
    straight = straight_km(points[:, None], points)
    km, seconds, straight = (each[straight >= 1] for each in (runs.km, runs.seconds, straight))
    return {
        "road ÷ straight km": _spread(km / straight, 2),
        "km/h": _spread(km / seconds * 3600, 0),
        "minutes per straight km": _spread(seconds / 60 / straight, 1),
        "first run, s (CPU s)": "{:.1f} ({:.1f})".format(*first),
        "second run": "{:.1f} ({:.1f})".format(*second),
        "buses": result.vehicle_count,
        "cost": round(result.cost.total),
    }


def _spread(values: np.ndarray, digits: int) -> str:
    return " / ".join(f"{each:.{digits}f}" for each in np.percentile(values, [5, 50, 95]))


if __name__ == "__main__":
    for row in run():
        print(row, flush=True)
