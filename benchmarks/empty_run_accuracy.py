"""Sets estimated empty runs against those that operators schedule themselves.

Run as `python -m benchmarks.empty_run_accuracy`. Only runs of a kilometre or more count. A ratio is
the estimate over the operator's time, and an error is its distance from 1.
"""

import csv
import random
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
KNOWN_RUNS = 20
METHODS = {"straight line": Estimates(speed_kmh=30), "default": Estimates()}


def run() -> Iterator[Row]:
    for city, (inputs, scheduled) in {
        "Staten Island": staten_island(),
        "Braunschweig": braunschweig(),
    }.items():
        for method, estimates in METHODS.items():
            yield {"city": city, "estimate": method, **errors(inputs, estimates, scheduled)}
        pairs = {(each.origin, each.destination): each for each in scheduled if each.minutes}
        known = dict(random.Random(0).sample(list(pairs.items()), KNOWN_RUNS))
        others = [each for each in scheduled if (each.origin, each.destination) not in known]
        found = errors(replace(inputs, deadheads=tuple(known.values())), Estimates(), others)
        yield {"city": city, "estimate": f"default, with {KNOWN_RUNS} runs known", **found}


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


def braunschweig() -> tuple[Inputs, list[Deadhead]]:
    """The delivery without its empty runs, and those of them that join two terminals all day."""
    inputs = _inputs("braunschweig-vdv452.zip", "2019-02-06")
    terminals = {end for trip in inputs.timetable.trips for end in (trip.origin, trip.destination)}
    scheduled = [
        each
        for each in inputs.deadheads
        if {each.origin, each.destination} <= terminals
        if each.start is None and (each.km or 0) >= 1
    ]
    fleet = (inputs.fleet or Fleet()).model_copy(update={"depots": ()})
    return replace(inputs, fleet=fleet, deadheads=(), garage_runs=()), scheduled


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
