import numpy as np
import pytest

from solver import solve
from solver.network.choices import options_used
from solver.network.legs import Legs
from solver.network.simplex import min_cost_flow
from solver.problem.rules import Limits
from solver.program.driver import HighsDiedError
from solver.program.formulate import formulate, selection_of
from solver.progress import SolveOptions
from solver.search.branch_and_bound import EXACT_UP_TO_SIZE
from solver.search.first_plan import find_first_plan
from solver.search.lns import LargeNeighbourhoodSearch
from solver.search.neighbourhoods import pick_trips, pick_types
from solver.search.optimise import optimise
from solver.search.working_plan import WorkingPlan
from tests.strategies import bus, problem_of, tiny_job, trip
from tests.towns import search_of, town_job


@pytest.mark.parametrize("depot_return", ["any", "home"])
def test_a_neighbourhood_with_the_rest_locked_needs_the_plans_own_fleet(depot_return):
    search = search_of(town_job(lines=6, hours=12, rules={"depot_return": depot_return}))
    find_first_plan(search)
    instance, plan, rng = search.instance, search.best.plan, np.random.default_rng(0)
    for _ in range(10):
        free = pick_trips(instance.trips, plan.blocks, 40, rng)
        assert 40 <= free.sum() < len(free)
        part = formulate(instance, search.options[free], plan.blocks)
        network, now = part.network, selection_of(instance, part, plan)
        supply = part.supply + network.supply(now.leg_vehicles)
        flow = min_cost_flow(network.tail, network.head, network.cost, supply)
        assert flow.feasible
        assert flow.amount[network.overnight].sum() == plan.fleet.sum()


def test_a_neighbourhood_of_two_types_holds_the_plans_own_options():
    search = search_of(town_job(lines=3, hours=3, model="mv-mt"))
    optimise(search)
    instance, plan, rng = search.instance, search.best.plan, np.random.default_rng(0)
    for _ in range(5):
        options, among = pick_types(instance, search.options, plan, 2, rng)
        assert len(set(options.vehicle_type)) == 2
        assert np.array_equal(among, options_used(instance, options, plan.legs) >= 0)


def with_few_buses(job):
    """Today's types need more standard buses than there are, so no first plan fits."""
    van, _, standard = job["fleet"]["vehicle_types"]
    van["available"], standard["available"] = 3, 9
    job["fleet"]["depots"][0]["capacity"] = 8
    return job


TOWNS = {
    "mv-st": town_job(lines=9, hours=14, model="mv-st"),
    "home depots": town_job(lines=9, hours=10, model="mv-mt", rules={"depot_return": "home"}),
    "fleet limits": with_few_buses(town_job(lines=9, hours=14, model="mv-st")),
}


@pytest.mark.parametrize("job", TOWNS.values(), ids=TOWNS)
def test_a_job_too_large_to_hand_over_whole_closes_its_gap(job):
    search = search_of(job)
    assert formulate(search.instance, search.options).size > EXACT_UP_TO_SIZE
    result = solve(problem_of(job), SolveOptions(Limits(gap=0.015, seconds=600)))
    assert result.stop_reason == "optimal"
    assert result.gap <= 0.015


def test_a_dear_hired_bus_is_still_better_than_one_too_many():
    trips = [trip(name, "A", "07:00", "B", "07:30") for name in "ab"]
    types = [bus(available=1), bus("spare", available=0), bus("hired", fixed_cost=1e5)]
    search = search_of(tiny_job(trips, types, model="sv-mt"))
    working = WorkingPlan(search)
    for layers in ([0, 0], [0, 2]):
        legs = Legs(*np.array([[0, 1], [0, 1], layers, [0, 0], [1, 1]]))
        assert working.try_legs(legs, np.zeros(search.instance.depot_fleet_count, int))
    assert working.plan is search.best.plan


def test_a_highs_that_dies_in_a_neighbourhood_is_logged_and_the_plan_is_kept(monkeypatch, caplog):
    def die(*_):
        raise HighsDiedError

    monkeypatch.setattr("solver.search.lns.run_highs", die)
    search = search_of(town_job(lines=3, hours=3, model="mv-mt"))
    find_first_plan(search)
    plan = search.best.plan
    LargeNeighbourhoodSearch(search, WorkingPlan(search), np.random.default_rng(1)).improve(plan)
    assert search.best.plan is plan
    assert "HiGHS ended within a neighbourhood" in caplog.text
