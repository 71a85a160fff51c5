"""What retiming saves at fixed types on the large cases: by method, and over seeds."""

from collections.abc import Iterator, Sequence

from benchmarks.cases import Row, large_case
from solver import solve
from solver.problem.rules import Limits
from solver.progress import SolveOptions

CASES = ("wta-bellingham", "kuopio", "swu-ulm")
SECONDS, SEEDS = 120, (0, 1, 2)


def run() -> Iterator[Row]:
    for case in CASES:
        yield measure(case, "sv-ft", "paper")
        yield measure(case, "sv-ft", "anneal")


def measure(
    case: str, model: str, method: str, seconds: float = SECONDS, seeds: Sequence[int] = SEEDS
) -> Row:
    """One scenario, with a figure per seed."""
    problem = large_case(case, model, retiming={"method": method})
    results = [solve(problem, SolveOptions(Limits(seconds=seconds, seed=seed))) for seed in seeds]
    costs = [result.cost.total for result in results]
    savings = (result.figures.saving_against_reference for result in results)
    return {
        "case": case,
        "method": method,
        "seconds": round(max(result.seconds for result in results)),
        "costs": " / ".join(f"{cost:,.0f}" for cost in costs),
        "savings %": " / ".join(f"{saving.percent:.2f}" for saving in savings if saving),
        "spread %": round(100 * (max(costs) / min(costs) - 1), 2) if seeds[1:] else None,
        "buses": " / ".join(str(result.vehicle_count) for result in results),
        "lines moved": " / ".join(str(len(result.shifts)) for result in results),
    }
