"""On random small jobs with every rule, the solver and the oracle agree."""

import json

import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from solver import solve
from solver.errors import InfeasibleError, OutOfTimeError
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.oracle import optimal_cost, paper_mv_mt_cost
from tests.strategies import MODELS, jobs, problem_of


def has_simultaneous_instants(problem):
    """Trips of no duration at one time can follow each other in any order; a network holds one."""
    times = [trip.departure for trip in problem.trips if trip.departure == trip.arrival]
    return len(set(times)) < len(times)


def assert_agrees(job, oracle=optimal_cost):
    note(json.dumps(job))
    problem, options = problem_of(job), SolveOptions(Limits(gap=0), cores=1)
    optimum = oracle(problem)
    if has_simultaneous_instants(problem) and optimum is not None:
        result = solve(problem, options)
        assert optimum <= result.cost.total + 0.02
        if "circular_instant_trips" in {notice.code for notice in result.warnings}:
            assert result.bound is None
        else:
            assert result.bound <= optimum + 0.02
        assert result.stop_reason != "optimal" or result.cost.total <= optimum + 0.02
        return
    if optimum is None:
        unproven = (OutOfTimeError,) if has_simultaneous_instants(problem) else ()
        with pytest.raises((InfeasibleError, *unproven)):
            solve(problem, options)
        return
    result = solve(problem, options)
    assert result.cost.total == pytest.approx(optimum, abs=0.02)
    assert result.bound == pytest.approx(optimum, abs=0.02)
    assert result.stop_reason == "optimal"


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=20)
@given(data=st.data())
def test_finds_and_proves_the_optimum(model, data):
    assert_agrees(data.draw(jobs(models=[model])))


@settings(max_examples=15)
@given(jobs(max_trips=5, retiming=True))
def test_the_integer_program_finds_the_best_shifts(job):
    job["retiming"]["method"] = "milp"
    assert_agrees(job)


@settings(max_examples=20)
@given(jobs(models=["mv-mt"], zero_length=False))
def test_mv_mt_equals_the_papers_constraint_10_where_no_trip_beats_the_empty_run(job):
    places = {run[end] for run in job["deadheads"] for end in ("from", "to")} | set("ABCE")
    job["deadheads"] = [
        {"from": a, "to": b, "minutes": 3 + ord(a[0]) * ord(b[0]) % 3, "km": 0}
        for a in sorted(places)
        for b in sorted(places)
    ]
    job["rules"]["max_vehicles_per_trip"] = 5
    assert_agrees(job, paper_mv_mt_cost)
