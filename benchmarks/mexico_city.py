"""`mv-st` on the 24,082 trips of Mexico City's feed, with invented loads.

Run as `python -m benchmarks mexico_city[:SECONDS]`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.cases import Row, large_case, timed_solve
from solver.io.files import read_path
from solver.io.load import read_inputs
from solver.problem.build import build_problem
from solver.problem.fleet import Fleet
from solver.problem.job import Job
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.problem.timetable import PassengerCount, Timetable
from tests.shared import SHARED

SECONDS = 600
MEDIAN_LOAD, MOST_LOAD, PEAK_HOURS = 9, 90, (8, 17)


def run(chosen: Sequence[str] = ()) -> Iterator[Row]:
    problem = mexico_city()
    limits = Limits(seconds=float(chosen[0]) if chosen else SECONDS, gap=0.001)
    result, first_seconds, megabytes = timed_solve(problem, limits)
    assert result.gap is not None
    yield {
        "trips": len(problem.trips),
        "buses": result.vehicle_count,
        "first checked schedule s": first_seconds,
        "proven gap %": round(100 * result.gap, 3),
        "seconds": round(result.seconds),
        "peak MB": megabytes,
    }


def mexico_city() -> Problem:
    """With the large cases' types on all lines, and assumed depots and empty runs."""
    source = read_path(SHARED / "feeds" / "mexico-city.zip")
    job = Job(timetable=source.name, model="mv-st")
    inputs = read_inputs(job, lambda *_: source)
    types = large_case("wta-bellingham", "mv-st-h10").vehicle_types
    counts = _invented_loads(inputs.timetable)
    return build_problem(
        job, replace(inputs, fleet=Fleet(vehicle_types=types), passenger_counts=counts)
    )


def _invented_loads(timetable: Timetable) -> tuple[PassengerCount, ...]:
    """Log-normal by line and by trip, and twice as high in the peaks."""
    rng, trips = np.random.default_rng(0), timetable.trips
    lines, line = np.unique([trip.line for trip in trips], return_inverse=True)
    hour = np.array([trip.departure for trip in trips]) / 3600
    peak = 1 + sum(np.exp(-(((hour - top) / 1.5) ** 2)) for top in PEAK_HOURS)
    spread = rng.lognormal(0, 0.6, len(lines))[line] * rng.lognormal(0, 0.35, len(trips))
    loads = np.minimum(np.rint(MEDIAN_LOAD * peak * spread), MOST_LOAD)
    return tuple(
        PassengerCount(trip=trip.id, passengers=int(load))
        for trip, load in zip(trips, loads, strict=True)
    )
