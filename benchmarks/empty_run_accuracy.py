"""Sets estimated empty runs against those that operators schedule themselves.

Run as `python -m benchmarks.empty_run_accuracy`. Only runs of a kilometre or more count. A ratio is
the estimate over the operator's time, and an error is its distance from 1.
"""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.cases import Row
from solver.io.files import read_path
from solver.io.load import read_inputs
from solver.problem.build import build_problem
from solver.problem.fields import Clock
from solver.problem.fleet import Deadhead, Depot, Fleet
from solver.problem.job import Inputs, Job
from solver.problem.rules import Estimates
from tests.shared import SHARED

FOLDER = SHARED / "operators"
METHODS = {"straight line": Estimates(speed_kmh=30), "default": Estimates()}


def run() -> Iterator[Row]:
    inputs, scheduled = staten_island()
    for method, estimates in METHODS.items():
        yield {"city": "Staten Island", "estimate": method, **errors(inputs, estimates, scheduled)}


def staten_island() -> tuple[Inputs, list[Deadhead]]:
    """The feed with each of the operator's places as a depot, and its empty runs of that day."""
    places = tuple(map(Depot.model_validate, _rows("staten-island-places.csv")))
    scheduled = [
        Deadhead(
            origin=row["from"],
            destination=row["to"],
            minutes=(Clock.parse(row["end"]) - Clock.parse(row["start"])) / 60,
        )
        for row in _rows("staten-island-work.csv")
        if row["kind"] != "service" and float(row["km"]) >= 1
    ]
    return replace(
        _inputs("staten-island.zip", "2014-01-06"), fleet=Fleet(depots=places)
    ), scheduled


def errors(inputs: Inputs, estimates: Estimates, scheduled: Sequence[Deadhead]) -> Row:
    runs = build_problem(Job(timetable="feed", estimates=estimates), inputs).empty_runs
    ratios = np.array(
        [
            runs.seconds[runs.index[each.origin], runs.index[each.destination]] / 60 / each.minutes
            for each in scheduled
            if each.minutes
        ]
    )
    return {
        "runs": len(ratios),
        "median ratio": round(float(np.median(ratios)), 2),
        "median error %": round(100 * float(np.median(abs(ratios - 1))), 1),
        "% under 0.8": round(100 * float(np.mean(ratios < 0.8)), 1),
    }


def _inputs(feed: str, date: str) -> Inputs:
    job = Job.model_validate({"timetable": feed, "date": date})
    return read_inputs(job, lambda _, name: read_path(FOLDER / name))


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((FOLDER / name).read_text().splitlines()))


if __name__ == "__main__":
    for row in run():
        print(row, flush=True)
