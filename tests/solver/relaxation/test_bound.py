from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from solver.program.formulate import formulate
from solver.program.highs import LoadedModel
from solver.program.model import build_model
from solver.relaxation.bound import proven_bound
from solver.relaxation.cuts import find_cuts
from solver.relaxation.pdhg import Relaxation
from tests.oracle import optimal_cost
from tests.strategies import jobs
from tests.towns import search_of, town_job


def limited(job):
    job["fleet"]["vehicle_types"][0]["available"] = 2
    job["fleet"]["depots"][0]["capacity"] = 3
    return job


def scaled(job, **factors):
    for kind in job["fleet"]["vehicle_types"]:
        kind.update({price: kind[price] * factor for price, factor in factors.items()})
    return job


def lp_optimum(formulation):
    loaded = LoadedModel(build_model(formulation), formulation)
    loaded.set_options(solve_relaxation=True)
    loaded.highs.run()
    return loaded.highs.getObjectiveValue() * formulation.cost_unit


TOWNS = {
    "mv-st": town_job(model="mv-st"),
    "mv-mt": town_job(1, model="mv-mt", rules={"layover_percent": 10}),
    "home depots": town_job(2, model="mv-st", rules={"depot_return": "home"}),
    "fleet limits": limited(town_job(3, model="mv-mt")),
    "a small currency": scaled(
        town_job(model="mv-st"), fixed_cost=2e4, cost_per_hour=2e4, waiting_cost_per_hour=2e4
    ),
    "only buses cost": scaled(town_job(model="mv-st"), cost_per_hour=0),
    "buses are dear": scaled(town_job(model="mv-st"), fixed_cost=500),
    "buses are free": scaled(town_job(model="mv-st"), fixed_cost=0),
}


@pytest.mark.parametrize("job", TOWNS.values(), ids=TOWNS)
def test_the_bound_comes_close_to_the_pyomo_models_lp_from_below(job):
    search = search_of(job)
    formulation = formulate(search.instance, search.options)
    relaxation, optimum = Relaxation(formulation), lp_optimum(formulation)
    relaxation.converge(0.01, 100, lambda: False)
    assert optimum * 0.9995 < proven_bound(relaxation) <= optimum * (1 + 1e-9)
    assert relaxation.estimate == pytest.approx(optimum, rel=5e-4)


@given(jobs(zero_length=False))
def test_any_prices_give_a_true_bound(job):
    job["rules"]["max_vehicles_per_trip"] = 5
    search = search_of(job)
    optimum = optimal_cost(search.problem) or np.inf
    formulation = formulate(search.instance, search.options)
    relaxation = Relaxation(replace(formulation, shortage_price=10**13))
    relaxation.converge(0.01, 10, lambda: False)
    if not formulation.has_depot_choice:
        relaxation = relaxation.with_cuts(find_cuts(relaxation))
    for noise in (0, 0.1, 30):
        relaxation.price += np.random.default_rng(0).normal(0, noise, len(relaxation.price))
        assert proven_bound(relaxation) / search.instance.scale <= optimum + 1e-4
