"""How much longer `sv-ft` takes with line groups and all four penalties than without.

Run as `python -m benchmarks.penalties [REPEATS [FEED ...]]`. The two are timed in turn in one
process, from the problem to the checked result, after a first run that loads the compiled code.
"""

import statistics
import sys
import time
from collections.abc import Iterator, Sequence

import omloop
from benchmarks.cases import Row
from benchmarks.like_today import feed_job
from solver import solve
from solver.problem.problem import Problem
from solver.progress import SolveOptions

REPEATS, GROUPS = 3, 4
PENALTIES = {
    "line_change_cost": 4,
    "pull_out_cost": 10,
    "preferred_layover_minutes": 6,
    "short_layover_cost_per_minute": 1.5,
    "link_change_cost": 3,
}


def run(repeats: int = REPEATS, feeds: Sequence[str] = ("vilnius",)) -> Iterator[Row]:
    for feed in feeds:
        plain = omloop.load_problem(feed_job(feed))
        lines = sorted({trip.line for trip in plain.trips})
        rules = {"line_groups": [lines[first::GROUPS] for first in range(GROUPS)], **PENALTIES}
        ruled = omloop.load_problem(feed_job(feed) | {"rules": rules})
        gap = solve(ruled, SolveOptions()).objective_gap
        times = [(_seconds(plain), _seconds(ruled)) for _ in range(repeats)]
        without, with_rules = map(statistics.median, zip(*times, strict=True))
        yield {
            "feed": feed,
            "trips": len(plain.trips),
            "without s": round(without, 2),
            "with s": round(with_rules, 2),
            "ratio": round(with_rules / without, 2),
            "proven gap %": None if gap is None else round(100 * gap, 3),
        }


def _seconds(problem: Problem) -> float:
    began = time.perf_counter()
    solve(problem, SolveOptions())
    return time.perf_counter() - began


if __name__ == "__main__":
    for row in run(int(sys.argv[1]) if sys.argv[1:] else REPEATS, sys.argv[2:] or ("vilnius",)):
        print(row, flush=True)
