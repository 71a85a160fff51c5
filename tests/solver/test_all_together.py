"""Small jobs that mix every feature are planned, edited, exported and planned again."""

import datetime
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import get_args

import pytest

from solver.checker import check_result
from solver.checker.period import check_period
from solver.editing.edits import Edits
from solver.editing.period import Editors
from solver.errors import InfeasibleError, InputError, OutOfTimeError
from solver.io.exports import ExportFormat, export
from solver.io.period import load_day_or_period
from solver.period.search import solve_day_or_period
from solver.problem.job import Inputs, Job
from solver.problem.period import Period, build_day_types
from solver.progress import SolveOptions
from solver.schedule.links import trips_of
from solver.schedule.period import parse_result, standing
from tests.block_rules import random_job_with_rules
from tests.electric import electrified

MONDAY = datetime.date(2027, 1, 4)
LIMITS = {"gap": 0, "seconds": 600}
MOVES, TRIES_AT_DUTIES = 300, 4


def mixed_job(rng):
    job = random_job_with_rules(rng) | {"limits": LIMITS | {"iterations": MOVES}}
    for place in (*job["timetable"]["stations"], *job["fleet"]["depots"]):
        place |= {"lat": 52, "lon": 5 + ord(place["id"][0]) / 1000}
    if rng.random() < 0.5:
        job = electrified(rng, job)
    if rng.random() < 0.5:
        job |= {"crew": random_crew(rng, job), "limits": LIMITS | {"iterations": TRIES_AT_DUTIES}}
    if rng.random() < 0.3:
        job["dates"] = f"{MONDAY}..{MONDAY + datetime.timedelta(2)}"
    if "retiming" in job and ("dates" in job or rng.random() < 0.6):
        job["retiming"]["method"] = rng.choice(["anneal", "paper"])
    return job


def random_crew(rng, job):
    duty = {
        "id": "any",
        "fixed_cost": rng.choice([0, 50]),
        "cost_per_hour": 30,
        "max_spread_minutes": rng.choice([200, 600]),
        "max_pieces": rng.choice([1, 3]),
        "max_stretch_minutes": rng.choice([None, 150]),
        "breaks": rng.choice([[], [[15]]]),
        "breaks_on_bus": rng.random() < 0.5,
    }
    stations = rng.sample(job["timetable"]["stations"], 2)
    return {
        "method": rng.choice(["sequential", "integrated"]),
        "relief_points": rng.choice([None, [{"station": each["id"]} for each in stations]]),
        "sign_on_minutes": rng.choice([0, 10]),
        "own_depot_buses_only": rng.random() < 0.2,
        "duty_types": [duty],
    }


def loaded(fields):
    """The second day type of a period lacks the last trip."""
    job = Job.model_validate(fields)
    if job.dates is None:
        return load_day_or_period(job, fetch=None)
    first, *later = job.dates.dates()
    whole = Inputs(job.timetable, first, (), job.fleet, job.deadheads, job.base, crew=job.crew)
    *trips, dropped = job.timetable.trips
    through = tuple(pair for pair in job.timetable.in_seat_transfers if dropped.id not in pair)
    fewer = job.timetable.model_copy(update={"trips": tuple(trips), "in_seat_transfers": through})
    days = [((first,), whole), (tuple(later), replace(whole, timetable=fewer, date=later[0]))]
    day_types = build_day_types(job.model_copy(update={"dates": None}), days)
    return Period(job.dates, day_types, tied_lines=job.retiming.tied_lines if job.retiming else ())


def planned(fields, start=None):
    """The result as a client gets it, and each day's problem with its plan. All pass the check."""
    problem, options = loaded(fields), SolveOptions(Job.model_validate(fields).limits, start, 1)
    result = parse_result(solve_day_or_period(problem, options).model_dump_json().encode())
    days = [(problem, result)]
    if isinstance(problem, Period):
        assert check_period(problem, result.period) == []
        pairs = zip(problem.day_types, result.period.day_types, strict=True)
        days = [(day.problem, each.plan) for day, each in pairs]
    for own, plan in days:
        assert check_result(own, plan) == []
        assert plan.bound is None or plan.bound <= plan.cost.total
        assert bool(plan.duties) == ("crew" in fields)
    return result, days


def first_with_a_schedule(rng):
    while True:
        job = mixed_job(rng)
        with suppress(InputError, InfeasibleError, OutOfTimeError):
            return job, *planned(job)


def with_a_trip_moved(rng, plan):
    days = {bus.id: list(trips_of(bus)) for bus in plan.vehicles}
    source = rng.choice(list(days))
    target = rng.choice(["new", *(name for name in days if name != source)])
    days.setdefault(target, []).append(days[source].pop(rng.randrange(len(days[source]))))
    return Edits(buses=[{"id": name, "trips": days[name]} for name in (source, target)])


@pytest.mark.parametrize("seed", range(12))
def test_a_random_mix_of_all_features_passes_the_checker_at_every_step(seed):
    rng = Random(seed)
    job, result, days = first_with_a_schedule(rng)

    resumed, _ = planned(job, start=result)
    assert standing(resumed).objective <= standing(result).objective + 0.011

    problem, plan = rng.choice(days)
    editors = Editors(loaded(job), result)
    editor = editors.editor_on(plan.date)
    same = editor.result(Edits())
    assert (same.cost, same.violations) == (plan.cost, ())
    draft = editor.result(with_a_trip_moved(rng, plan))
    assert bool(draft.violations) == bool(check_result(problem, draft))
    assert draft.violations or draft.objective >= (plan.objective_bound or 0) - 0.05

    edited = editors.with_day(plan.date, draft)
    for format in rng.sample(get_args(ExportFormat), 3):
        if format != "duties" or edited.duties:
            assert export(format, edited, None).data

    # Locks and `like_today` then refer to the edited plan, and may leave no schedule.
    with suppress(InputError, InfeasibleError, OutOfTimeError):
        planned(job | {"base": draft.model_dump(mode="json"), "locks": {}})
