"""Duties for the large cases.

Run as `python -m benchmarks duties[:CASE[/METHOD][=SECONDS],...]`, such as `kuopio/integrated`.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.cases import Row, in_fresh_process, timed_solve
from solver.io.files import read_path
from solver.io.load import load_problem
from solver.problem.job import Job
from solver.problem.rules import Limits
from solver.schedule.result import Result
from tests.shared import SHARED, expected_rows

SECONDS = {"wta-bellingham": 60, "kuopio": 60, "swu-ulm": 120, "kaunas": 300, "vilnius": 900}
INTEGRATED, INTEGRATED_SECONDS = ("wta-bellingham", "kuopio", "swu-ulm"), 600
PROTOTYPE = {row["case"]: float(row["cost_total"]) for row in expected_rows("crew")}


def run(chosen: Sequence[str] = ()) -> Iterator[Row]:
    sequential: dict[str, float] = {}
    for case in chosen or (*SECONDS, *(f"{name}/integrated" for name in INTEGRATED)):
        job, _, seconds = case.partition("=")
        name, _, method = job.partition("/")
        usual = INTEGRATED_SECONDS if method == "integrated" else SECONDS[name]
        row = in_fresh_process(_measure, name, method or "sequential", float(seconds or usual))
        if method != "integrated":
            sequential[name] = row["cost"]
        elif name in sequential:
            row["% above sequential"] = _percent_above(row["cost"], sequential[name])
        yield row


def large_job(name: str) -> dict[str, Any]:
    job = json.loads((SHARED / "cases" / "large" / f"{name}.json").read_text())
    patch = json.loads((SHARED / "cases" / "crew" / f"large-{name}.json").read_text())
    for kind in job["fleet"]["vehicle_types"]:
        kind.update(patch["vehicle_types"].get(kind["id"], {}))
    return {**job, "crew": patch["crew"]}


def planned(job: dict[str, Any], seconds: float) -> tuple[Result, Row]:
    """The result, and the figures that every table of duties has."""
    problem = load_problem(Job.model_validate(job), lambda _, file: read_path(SHARED / file))
    result, first_seconds, megabytes = timed_solve(problem, Limits(seconds=seconds))
    return result, {
        "seconds": round(result.seconds),
        "first duties s": first_seconds,
        "peak MB": megabytes,
        "buses": result.vehicle_count,
        "duties": len(result.duties),
        "cost": round(result.cost.total),
        "drivers": round(result.cost.crew),
        "% above crew_bound": _percent_above(result.cost.crew, result.crew_bound),
    }


def _percent_above(cost: float, other: float | None) -> float | None:
    return None if other is None else round(100 * (cost / other - 1), 2)


def _measure(name: str, method: str, seconds: float) -> Row:
    job = large_job(name)
    job["crew"]["method"] = method
    result, row = planned(job, seconds)
    above = _percent_above(result.cost.total, PROTOTYPE.get(f"large-{name}"))
    return {"case": name, "method": method, **row, "% above prototype": above}
