"""Rounding the core problem's LP again and again."""

import numpy as np
import pytest

from solver.program.formulate import formulate, selection_of
from solver.search.branch_and_bound import solve_exactly
from solver.search.core import Core
from solver.search.first_plan import find_first_plan
from solver.search.iterated_rounding import Findings, IteratedRounding
from solver.search.working_plan import WorkingPlan
from tests.towns import search_of, solved_lp, town_job


def town(model, depot_return):
    return search_of(town_job(lines=3, hours=5, model=model, rules={"depot_return": depot_return}))


def threads_of(search, count):
    solved, working = solved_lp(search), WorkingPlan(search)
    findings = Findings(Core.of(search.instance, solved))
    return [
        IteratedRounding(search, search, solved, working, findings, np.random.default_rng(seed))
        for seed in range(count)
    ]


@pytest.mark.parametrize(
    ("model", "depot_return"),
    [("mv-mt", "any"), ("mv-st", "any"), ("mv-st", "home"), ("sv-mt", "home")],
)
def test_rounding_alone_comes_near_the_optimum_and_proves_nothing(model, depot_return):
    exact, search = town(model, depot_return), town(model, depot_return)
    solve_exactly(exact, formulate(exact.instance, exact.options))
    for rounding in threads_of(search, 2) * 4:
        rounding.improve()
    assert exact.best.plan.cost <= search.best.plan.cost <= 1.005 * exact.best.plan.cost
    assert search.best.bound is None


def test_the_core_is_smaller_than_the_whole_and_takes_in_a_plan():
    search = town("mv-st", "home")
    solved = solved_lp(search)
    core = Core.of(search.instance, solved)
    assert set(core.options.trip) == set(search.options.trip)
    assert len(core.formulation().legs) < len(solved.formulation.legs) / 2

    find_first_plan(search)
    plan = search.best.plan
    assert selection_of(search.instance, core.formulation(), plan) is None
    selection = selection_of(search.instance, core.with_plan(plan).formulation(), plan)
    assert selection.leg_vehicles.sum() == plan.legs.count.sum()
