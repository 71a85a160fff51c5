"""Cuts hold for every schedule, and lift the bound above the LP's optimum."""

import numpy as np
import pytest

from solver.arrays import ints, totals
from solver.network.choices import best_per_trip
from solver.network.simplex import min_cost_flow
from solver.program.formulate import formulate
from solver.program.rows import Rows
from solver.relaxation.bound import proven_bound
from solver.relaxation.cuts import find_cuts
from solver.search.bounding import tighten
from solver.search.branch_and_bound import solve_exactly
from tests.strategies import bus, tiny_job, trip
from tests.towns import search_of, solved_lp, town_job


def optimum_of(job):
    search = search_of(job)
    solve_exactly(search, formulate(search.instance, search.options))
    return search.best.plan.cost


def left_sides(cuts, point):
    return np.bincount(cuts.row, cuts.coefficient * point[cuts.column])


@pytest.mark.parametrize("vans", [2, 3])
def test_one_van_cannot_stand_in_for_a_share_of_several(vans):
    """The LP lets the one van that came run its share of the full trip, and a share of a bus."""
    trips = [
        trip("quiet", "A", "07:00", "B", "07:30", "1", passengers=1),
        trip("full", "B", "07:40", "A", "08:10", "2", passengers=10 * vans),
    ]
    types = [bus("van", 10, fixed_cost=500), bus("large", 30, fixed_cost=200, only_lines=["2"])]
    job = tiny_job(trips, types, model="mv-mt")
    search = search_of(job)
    relaxation, optimum = solved_lp(search), optimum_of(job)
    assert proven_bound(relaxation) < 0.99 * optimum
    tighten(search, relaxation)
    assert 0.999 * optimum < search.best.bound <= optimum


@pytest.mark.parametrize(
    ("model", "depot_return"), [("mv-mt", "any"), ("mv-st", "any"), ("mv-mt", "home")]
)
def test_cuts_part_the_lps_point_from_every_schedule(model, depot_return):
    job = town_job(lines=6, hours=8, model=model, rules={"depot_return": depot_return})
    relaxation, rng = solved_lp(search_of(job)), np.random.default_rng(0)
    cuts, formulation = find_cuts(relaxation), relaxation.formulation
    assert formulation.has_depot_choice == (depot_return == "home")
    point = np.append(relaxation.arc_value, relaxation.option_value)
    assert set(cuts.right) == {1, 2}
    assert np.all(left_sides(cuts, point) < cuts.right)

    network, options, met_exactly = formulation.network, formulation.options, 0
    for noise in np.repeat([0.3, 1, 10], 20):
        chosen = best_per_trip(options, noise * rng.random(len(options)) - relaxation.option_value)
        supply = network.supply(formulation.leg_vehicles(chosen, relaxation.leg_value))
        flow = min_cost_flow(network.tail, network.head, network.cost, supply)
        whole = np.append(flow.amount, totals(chosen, np.ones_like(chosen), len(options)))
        assert np.all(left_sides(cuts, whole) >= cuts.right)
        met_exactly += np.sum(left_sides(cuts, whole) == cuts.right)
    assert met_exactly


@pytest.mark.parametrize("seed", range(3))
def test_cuts_close_much_of_a_towns_gap_and_any_prices_give_a_true_bound(seed):
    job = town_job(seed, lines=3, hours=5, model="mv-mt")
    search, optimum = search_of(job), optimum_of(job)
    relaxation = solved_lp(search)
    tight = tighten(search, relaxation)
    assert 0 <= optimum - search.best.bound < 0.6 * (optimum - relaxation.estimate)
    for noise in (0.1, 3, 1000):
        prices = tight.price[tight.program.cut_rows]
        prices += np.random.default_rng(seed).normal(0, noise, len(prices))
        assert proven_bound(tight) <= optimum


def test_a_multiplier_never_makes_a_day_in_the_depot_pay():
    job = tiny_job([trip("a", "A", "07:00", "B", "07:30")], [bus("bus", 50, fixed_cost=0)])
    search = search_of(job)
    formulation = formulate(search.instance, search.options)
    a_bus_is_needed = Rows(ints([0]), formulation.network.overnight, ints([1]), ints([1]))
    relaxation = solved_lp(search).with_cuts(a_bus_is_needed)
    relaxation.price[relaxation.program.cut_rows] = 5
    assert proven_bound(relaxation) == pytest.approx(optimum_of(job), rel=1e-3)
