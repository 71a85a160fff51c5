"""Duties for the large cases, and beside two operators' own.

Run as `python -m benchmarks.duties [CASE[/METHOD][=SECONDS] ...]`, such as `kuopio/integrated`.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.cases import Row, in_fresh_process, peak_megabytes
from benchmarks.operator_duties import OPERATORS
from solver import solve
from solver.io.files import read_path
from solver.io.load import load_problem
from solver.problem.job import Job
from solver.problem.rules import Limits
from solver.progress import Progress, SolveOptions
from tests.shared import SHARED, expected_rows

SECONDS = {"wta-bellingham": 60, "kuopio": 60, "swu-ulm": 120, "kaunas": 300, "vilnius": 900}
INTEGRATED = ("wta-bellingham", "kuopio", "swu-ulm")
LONG_SECONDS = 600
PROTOTYPE = {row["case"]: float(row["cost_total"]) for row in expected_rows("crew")}


def run(chosen: Sequence[str] = ()) -> Iterator[Row]:
    together = (f"{name}/integrated" for name in (*INTEGRATED, *OPERATORS))
    for case in chosen or (*SECONDS, *together):
        job, _, seconds = case.partition("=")
        name, _, method = job.partition("/")
        usual = LONG_SECONDS if method == "integrated" else SECONDS.get(name, LONG_SECONDS)
        yield in_fresh_process(_measure, name, method or "sequential", float(seconds or usual))


def large_job(name: str) -> dict[str, Any]:
    job = json.loads((SHARED / "cases" / "large" / f"{name}.json").read_text())
    patch = json.loads((SHARED / "cases" / "crew" / f"large-{name}.json").read_text())
    for kind in job["fleet"]["vehicle_types"]:
        kind.update(patch["vehicle_types"].get(kind["id"], {}))
    return {**job, "crew": patch["crew"]}


def _measure(name: str, method: str, seconds: float) -> Row:
    job = OPERATORS[name]() if name in OPERATORS else large_job(name)
    job["crew"]["method"] = method
    problem = load_problem(Job.model_validate(job), lambda _, file: read_path(SHARED / file))
    reports: list[Progress] = []
    with peak_megabytes() as peak:
        result = solve(problem, SolveOptions(Limits(seconds=seconds)), reports.append)
    bound, known, today = result.crew_bound, PROTOTYPE.get(f"large-{name}"), result.current_duties
    return {
        "case": name,
        "method": method,
        "seconds": round(result.seconds),
        "first duties s": next((round(each.seconds) for each in reports if each.result), None),
        "buses": result.vehicle_count,
        "duties": len(result.duties),
        "cost": round(result.cost.total),
        "drivers": round(result.cost.crew),
        "% above crew_bound": bound and round(100 * (result.cost.crew / bound - 1), 2),
        "% above prototype": known and round(100 * (result.cost.total / known - 1), 2),
        "duties today": today and today.figures.duty_count,
        "of which legal": today and today.legal_count,
        "drivers today": today and round(today.cost),
        "peak MB": peak(),
    }


if __name__ == "__main__":
    for row in run(sys.argv[1:]):
        print(row, flush=True)
