"""A start gives a schedule to check and price again, and a bound only for the very same problem."""

import pytest

from solver import solve
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.strategies import bus, problem_of, tiny_job, trip
from tests.towns import town_job

TYPES = [bus("large", 100, fixed_cost=270), bus("small", 20, fixed_cost=60)]


def plan(job, start=None, **limits):
    return solve(problem_of(job), SolveOptions(Limits(**limits), start))


def codes(result):
    return [notice.code for notice in result.warnings]


def test_another_models_bound_does_not_make_its_plan_optimal():
    job = tiny_job([trip("t", "A", "07:00", "B", "07:30", passengers=5)], TYPES)
    fixed = plan(job)
    free = plan(job | {"model": "mv-mt"}, fixed)
    assert (fixed.bound, free.cost.total, free.bound) == (320, 110, 110)


def test_the_very_same_problem_keeps_its_bound():
    job = town_job(lines=8, hours=12, model="mv-st")
    earlier = plan(job, gap=0.05)
    again = plan(job, earlier, seconds=1e-3)
    assert again.bound == pytest.approx(earlier.bound, abs=0.011)
    job["fleet"]["vehicle_types"][0]["fixed_cost"] -= 1
    assert plan(job, earlier, seconds=1e-3).bound is None


def test_a_start_whose_buses_leave_together_is_not_taken_for_one_that_spreads_them():
    full = [trip("t", "A", "07:00", "B", "07:30", passengers=35)]
    together = plan(tiny_job(full, TYPES, model="mv-mt"))
    spread = plan(tiny_job(full, TYPES, model="mv-st", retiming={}), together)
    assert [vehicle.activities[1].start for vehicle in spread.vehicles] == [7 * 3600, 7.5 * 3600]
    assert "start_not_used" in codes(spread)


@pytest.mark.parametrize(
    "change",
    [
        {"trips": [trip("other", "A", "07:00", "B", "07:30")]},
        {"trips": [trip("t", "A", "07:05", "B", "07:35")]},
        {"trips": [trip(name, "A", "07:00", "B", "07:30") for name in "tu"]},
        {"types": [bus("new")]},
        {"depots": [{"id": "E"}]},
        {"depots": [{"id": "D", "vehicle_types": []}, {"id": "E"}]},
    ],
)
def test_a_start_that_the_job_does_not_allow_is_set_aside_with_a_warning(change):
    trips = [trip("t", "A", "07:00", "B", "07:30")]
    job = tiny_job(**{"trips": trips} | change)
    result = plan(job, plan(tiny_job(trips)))
    assert result.cost == plan(job).cost
    assert "start_not_used" in codes(result)
