"""The integer models on the large cases, against their known LP bounds.

Run as `python -m benchmarks.models [SECONDS [CASE:MODEL ...]]`. Each run has a fresh process and
both cores. `benchmarks.whole_model` is its baseline.
"""

import sys
import time
from collections.abc import Iterator, Sequence

from benchmarks.cases import KNOWN, Row, in_fresh_process, large_case, peak_megabytes
from solver import solve
from solver.problem.rules import Limits
from solver.progress import Progress, SolveOptions

SECONDS = 20
RUNS = [pair for pair in KNOWN if pair[1] != "sv-ft"]


def run(seconds: float = SECONDS, runs: Sequence[Sequence[str]] = RUNS) -> Iterator[Row]:
    for name, model in runs:
        yield in_fresh_process(_measure, name, model, seconds)


def percent_above(cost: float | None, bound: float) -> float | None:
    return None if cost is None else round(100 * (cost / bound - 1), 3) + 0.0  # Not -0.0.


def _measure(name: str, model: str, seconds: float) -> Row:
    problem, lp_bound = large_case(name, model), KNOWN[name, model]
    history: list[tuple[float, float]] = []

    def note(progress: Progress) -> None:
        if progress.cost is not None:
            history.append((progress.seconds, progress.cost))

    with peak_megabytes() as peak:
        began = time.monotonic()
        result = solve(problem, SolveOptions(Limits(seconds=seconds)), note)
        took = time.monotonic() - began
    history.append((took, result.cost.total))
    assert result.gap is not None and result.figures.saving_against_reference is not None
    return {
        "case": name,
        "model": model,
        "first schedule s": round(history[0][0], 2),
        "within 1% s": next(
            (round(at, 2) for at, cost in history if cost <= 1.01 * lp_bound), None
        ),
        "% above LP": percent_above(result.cost.total, lp_bound),
        "bound % above LP": percent_above(result.bound, lp_bound),
        "proven gap %": round(100 * result.gap, 3),
        "saving %": result.figures.saving_against_reference.percent,
        "seconds": round(took, 1),
        "peak MB": peak(),
    }


if __name__ == "__main__":
    chosen = [pair.split(":") for pair in sys.argv[2:]]
    for row in run(float(sys.argv[1]) if sys.argv[1:] else SECONDS, chosen or RUNS):
        print(row, flush=True)
