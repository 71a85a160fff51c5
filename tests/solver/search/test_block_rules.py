"""The methods for large jobs, under the rules for blocks, against the whole program."""

from dataclasses import replace

import numpy as np
import pytest

from solver import solve
from solver.network.choices import nearest_to_today
from solver.problem.rules import Limits
from solver.program.formulate import formulate
from solver.progress import SolveOptions
from solver.relaxation.bound import proven_bound
from solver.search.branch_and_bound import solve_exactly
from solver.search.first_plan import find_first_plan, plan_for
from solver.search.lns import LargeNeighbourhoodSearch
from solver.search.working_plan import WorkingPlan
from tests.block_rules import town_with_blocks
from tests.strategies import bus, problem_of, tiny_job, trip
from tests.towns import search_of, solved_lp

PENALTIES = {
    "line_change_cost": 4,
    "pull_out_cost": 9,
    "link_change_cost": 2,
    "short_layover_cost_per_minute": 1.5,
}
BAND = {"from": "S0", "to": "S1", "minutes": 2, "km": 3, "start": "07:10:00", "end": "08:00:00"}
TOWNS = {
    "penalties": {"model": "mv-st", "rules": PENALTIES},
    "locks": {"model": "mv-st", "locks": {"blocks": ["L0-0", "L1-1"]}},
    "groups at home": {
        "model": "sv-mt",
        "rules": {"line_groups": [["L0"]], "depot_return": "home"},
    },
    "bands": {"model": "sv-mt", "deadheads": [BAND], "rules": {"layover_percent": 15}},
    "trip shifts": {"retiming": {"max_shift_minutes": 0, "max_trip_shift_minutes": 1}},
}


def with_count_limits(search, *most):
    return replace(search, instance=search.instance.with_count_limits(most))


def optimum_of(search):
    solve_exactly(search, formulate(search.instance, search.options))
    return search.best.plan.cost


@pytest.mark.parametrize("fields", TOWNS.values(), ids=TOWNS)
def test_the_bound_holds_and_local_search_comes_near_the_optimum(fields):
    job, rng = town_with_blocks(lines=3, hours=4, **fields), np.random.default_rng(0)
    search, optimum = search_of(job), optimum_of(search_of(job))
    relaxation = solved_lp(search)
    assert 0.95 * optimum <= proven_bound(relaxation) <= optimum
    relaxation.price += rng.normal(0, 3, len(relaxation.price))
    assert proven_bound(relaxation) <= optimum
    find_first_plan(search)
    working = WorkingPlan(search)
    lns = LargeNeighbourhoodSearch(search, working, rng)
    for _ in range(8):
        lns.improve(working.plan)
    assert optimum <= search.best.plan.cost <= 1.02 * optimum


@pytest.mark.parametrize("seed", range(1, 4))
def test_routing_keeps_within_the_counts_and_proves_its_bound(seed):
    job, bounds = town_with_blocks(seed, lines=4, hours=4), []
    search, free = search_of(job), search_of(job)
    find_first_plan(free)
    most = free.best.plan.usage[-3:] // [3, 1, 3] + [0, 4, 0]
    search = with_count_limits(search, *most)
    chosen = search.options[nearest_to_today(search.instance, search.options)]
    plan, optimum = plan_for(search.instance, chosen, on_bound=bounds.append), optimum_of(search)
    assert (plan.usage[-3:] <= most).all()
    assert free.best.plan.cost < bounds[0] <= optimum <= plan.cost <= 1.05 * optimum


def test_the_lp_prices_the_counts():
    job = town_with_blocks(lines=3, hours=4, model="sv-mt")
    search, free = with_count_limits(search_of(job), 1, 30, 0), optimum_of(search_of(job))
    assert free < proven_bound(solved_lp(search)) <= optimum_of(search)


@pytest.mark.parametrize("model", ["sv-ft", "sv-mt", "mv-mt", "mv-st"])
def test_planning_again_on_an_optimal_base_changes_no_bus(model):
    job, exact = town_with_blocks(lines=3, hours=3, model=model), SolveOptions(Limits(gap=0))
    first = solve(problem_of(job | {"decomposition": "lifo"}), exact)
    again = solve(problem_of(job | {"base": first.model_dump(mode="json")}), exact)
    assert (first.stop_reason, again.stop_reason) == ("optimal", "optimal")
    assert set(again.vehicles) == set(first.vehicles)


def test_trips_move_by_no_more_minutes_than_save_a_bus():
    times = [("07:00", "07:31"), ("07:30", "08:00"), ("08:20", "09:00"), ("09:00", "09:30")]
    trips = [trip(f"t{n}", "A", start, "A", end) for n, (start, end) in enumerate(times)]
    moves = {"max_shift_minutes": 0, "max_trip_shift_minutes": 5}
    job = tiny_job(trips, [bus(waiting_cost_per_hour=0)], retiming=moves)
    result = solve(problem_of(job), SolveOptions(Limits(gap=0)))
    assert result.vehicle_count == 1
    assert sum(abs(shift.minutes) for shift in result.trip_shifts) == 1


@pytest.mark.parametrize(
    "rules", [PENALTIES, {"like_today": True}], ids=["penalties", "like today"]
)
def test_lines_are_annealed_under_the_rules(rules):
    job = town_with_blocks(rules=rules, deadheads=[BAND], locks={"blocks": ["L1-0"]})
    options = SolveOptions(Limits(iterations=300, seconds=600))
    moved, unmoved = solve(problem_of(job | {"retiming": {}}), options), solve(problem_of(job))
    assert moved.shifts
    assert moved.objective < unmoved.objective
