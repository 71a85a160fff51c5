"""How soon `mv-mt` and `mv-st` prove a small gap, with any depot and with home depots.

Run as `python -m benchmarks gaps[:CASE[/DEPOT_RETURN],...]`, such as `porto/home`.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from benchmarks.cases import CASES, MORE_CASES, Row, in_fresh_process, large_case, timed_solve
from solver.problem.rules import Limits

SECONDS, SMALL_SECONDS, SMALL_UP_TO_TRIPS = 120, 60, 2000
GAPS = {"any": 0.001, "home": 0.002}


def run(chosen: Sequence[str] = ()) -> Iterator[Row]:
    for name, _, given in (each.partition("/") for each in chosen or (*CASES, *MORE_CASES)):
        for depot_return, model in product([given] if given else GAPS, ("mv-mt", "mv-st")):
            yield in_fresh_process(_measure, name, model, depot_return)


def _measure(name: str, model: str, depot_return: str) -> Row:
    problem = large_case(name, model, rules={"depot_return": depot_return})
    small = len(problem.trips) <= SMALL_UP_TO_TRIPS and depot_return == "any"
    limits = Limits(seconds=SMALL_SECONDS if small else SECONDS, gap=GAPS[depot_return])
    result, first_seconds, megabytes = timed_solve(problem, limits)
    assert result.gap is not None
    return {
        "case": name,
        "trips": len(problem.trips),
        "model": model,
        "depot": depot_return,
        "first checked schedule s": first_seconds,
        "proven gap %": round(100 * result.gap, 3),
        "seconds": round(result.seconds, 1),
        "peak MB": megabytes,
    }
