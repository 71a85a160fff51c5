"""How time and memory grow from a usual electric job to one of ten times its size.

Run as `python -m benchmarks.electric_growth`. The large job has each trip ten times, three minutes
apart, and ten times the points and the grid power. Both get the same number of moves a trip.
"""

from collections.abc import Iterator
from typing import Any

from benchmarks.cases import Row, in_fresh_process, timed_solve, with_copied_trips
from benchmarks.electric import shared_job
from solver.problem.rules import Limits
from tests.strategies import problem_of

CASE, MOVES_PER_TRIP = "wta-bellingham-depot", 200


def run() -> Iterator[Row]:
    for copies in (1, 10):
        yield in_fresh_process(_measure, copies)


def _measure(copies: int) -> Row:
    problem = problem_of(_copied(shared_job("electric", CASE), copies))
    limits = Limits(seconds=600, gap=0, iterations=MOVES_PER_TRIP * len(problem.trips))
    result, first_seconds, megabytes = timed_solve(problem, limits)
    assert result.gap is not None
    return {
        "trips": len(problem.trips),
        "buses": result.vehicle_count,
        "proven gap %": round(100 * result.gap, 2),
        "first schedule s": first_seconds,
        "seconds": round(result.seconds, 1),
        "MB": megabytes,
    }


def _copied(job: Any, copies: int) -> Any:
    for charger in job["fleet"]["chargers"]:
        charger |= {limit: charger[limit] * copies for limit in ("points", "grid_kw")}
    return with_copied_trips(job, copies)


if __name__ == "__main__":
    print(*run(), sep="\n")
