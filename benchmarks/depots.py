"""Van Lieshout and van der Schaft's instances with four depots, with and without trip shifts.

Run as `python -m benchmarks.depots [SECONDS [INSTANCE[:MINUTES] ...]]`, such as `GD-4-500-0:2`.
A bus costs 1,000 plus 1 per minute of empty running, and returns to its own depot.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import islice, permutations
from typing import Any

from benchmarks.cases import Row, in_fresh_process, peak_megabytes
from solver import solve
from solver.problem.fields import Clock
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.shared import SHARED
from tests.strategies import problem_of, trip

FOLDER = SHARED / "benchmarks" / "depots"
SHIFT_MINUTES, BUS_COST = (0, 2), 1000


def run(seconds: float | None = None, chosen: Sequence[str] = ()) -> Iterator[Row]:
    every = sorted((path.stem for path in FOLDER.glob("*.txt")), key=lambda name: (len(name), name))
    for name, _, given in (each.partition(":") for each in chosen or every):
        for minutes in (int(given),) if given else SHIFT_MINUTES:
            usual = 15 if not minutes else 120 if "-500-" in name else 30
            yield in_fresh_process(_measure, name, minutes, seconds or usual)


def read_instance(text: str) -> dict[str, Any]:
    """As a job. Empty minutes are priced as kilometres, so that the trips themselves are free."""
    numbers = map(int, text.split())
    depot_count, trip_count, place_count = islice(numbers, 3)
    capacities = list(islice(numbers, depot_count))
    rows = [list(islice(numbers, 4)) for _ in range(trip_count)]
    minutes = [list(islice(numbers, place_count)) for _ in range(place_count)]
    trips = [
        trip(f"t{n}", str(a), str(Clock(60 * start)), str(b), str(Clock(60 * end)), km=0)
        for n, (a, start, b, end) in enumerate(rows)
    ]
    bus = {"id": "bus", "capacity": 1, "fixed_cost": BUS_COST, "cost_per_hour": 0, "cost_per_km": 1}
    return {
        "timetable": {"trips": trips},
        "fleet": {
            "vehicle_types": [bus],
            "depots": [{"id": str(n), "capacity": most} for n, most in enumerate(capacities)],
        },
        "deadheads": [
            {"from": str(a), "to": str(b), "minutes": minutes[a][b], "km": minutes[a][b]}
            for a, b in permutations(range(place_count), 2)
        ],
        "rules": {"depot_return": "home"},
    }


def _measure(name: str, minutes: int, seconds: float) -> Row:
    job = read_instance((FOLDER / f"{name}.txt").read_text())
    if minutes:
        job["retiming"] = {"max_shift_minutes": 0, "max_trip_shift_minutes": minutes}
    with peak_megabytes() as peak:
        result = solve(problem_of(job), SolveOptions(Limits(seconds=seconds)))
    return {
        "instance": name,
        "shift minutes": minutes,
        "buses": result.vehicle_count,
        "empty minutes": round(result.cost.empty),
        "cost": round(result.cost.total),
        "proven gap %": None if result.gap is None else round(100 * result.gap, 3),
        "seconds": round(result.seconds, 1),
        "peak MB": peak(),
    }


if __name__ == "__main__":
    for row in run(float(sys.argv[1]) if sys.argv[1:] else None, sys.argv[2:]):
        print(row, flush=True)
