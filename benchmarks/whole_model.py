"""The baseline for `benchmarks.models`: the whole model handed to HiGHS for the same time.

Run as `python -m benchmarks.whole_model`. HiGHS searches on one core, so two cases run at once.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from benchmarks.cases import KNOWN, Row, large_case
from benchmarks.models import RUNS, percent_above
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.program.driver import run_highs
from solver.program.formulate import formulate, plan_of
from solver.program.messages import Request

SECONDS = 120


def run() -> Iterator[Row]:
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(lambda pair: _measure(*pair), RUNS)


def _measure(name: str, model: str) -> Row:
    problem, lp_bound, began = large_case(name, model), KNOWN[name, model], time.monotonic()
    instance = build_instance(problem)
    formulation = formulate(instance, list_options(problem, problem.model))
    request, cost, near_at = Request(formulation, SECONDS, gap=1e-4), None, None
    for update in run_highs(request, lambda: time.monotonic() > began + SECONDS):
        if update.selection and (plan := plan_of(instance, formulation, update.selection)):
            cost = min(plan.cost / instance.scale, cost or float("inf"))
            if near_at is None and cost <= 1.01 * lp_bound:
                near_at = round(time.monotonic() - began, 2)
    return {
        "case": name,
        "model": model,
        "variables": formulation.size,
        "within 1% s": near_at,
        "% above LP at end": percent_above(cost, lp_bound),
    }


if __name__ == "__main__":
    for row in run():
        print(row, flush=True)
