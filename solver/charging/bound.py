"""Proven bounds beyond that of the job without range limits."""

from dataclasses import replace

import numpy as np

from solver.charging.relaxed import bound_correction, without_range_limits
from solver.charging.supply import lowest_price, most_kw
from solver.network.instance import build_instance
from solver.problem.electric import EnergyPrice
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.problem import EmptyRuns, Problem
from solver.problem.rules import LINK_PENALTIES
from solver.search.first_plan import find_first_plan
from solver.search.optimise import optimise
from solver.search.state import Search, new_search


def bound_with_supply(problem: Problem, search: Search, kwh: float) -> float | None:
    """A bound on the cost, from a second search within the limits and the deadline of the first.

    It is the Lagrangian relaxation of the chargers' power (Geoffrion, 1974). Every kWh costs one
    price, less a rebate for all that the chargers could give while energy is cheaper. Any price
    gives a bound; the best is that of the last of the `kwh` that a plan needs.

    None where the job without range limits proves as much, or where trips may move.
    """
    prices = sorted({price.per_kwh for price in problem.energy_prices}) or [0.0]
    enough = (p for p in prices if sum(e for e, own in _supplies(problem) if own <= p) >= kwh)
    price = next(enough, prices[-1]) if problem.energy_prices else 0.0
    if problem.retiming or (
        price == lowest_price(problem) and bound_correction(problem) is not None
    ):
        return None
    flat = replace(
        problem,
        energy_prices=(EnergyPrice.model_validate({"from": Clock(0), "per_kwh": price}),),
        base_vehicles=(),
        empty_runs=_quickest(problem),
        rules=problem.rules.model_copy(update=dict.fromkeys(LINK_PENALTIES, 0)),
    )
    relaxed, correction = without_range_limits(flat), bound_correction(flat)
    own = new_search(relaxed, build_instance(relaxed), search.limits, search.cores, search.deadline)
    find_first_plan(own)
    optimise(own)
    if own.best.bound is None or not own.proofs_hold or correction is None:
        return None
    rebate = sum(energy * (price - own) for energy, own in _supplies(problem) if own < price)
    return own.best.bound / own.instance.scale + correction - rebate


def _supplies(problem: Problem) -> list[tuple[float, float]]:
    """For each price, the most kWh that all chargers can give while it holds, and the price."""
    prices, kw = problem.energy_prices, sum(map(most_kw, problem.chargers))
    ends = [*(price.start for price in prices[1:]), *(p.start + DAY_SECONDS for p in prices[:1])]
    return [(kw * (end - p.start) / 3600, p.per_kwh) for p, end in zip(prices, ends, strict=True)]


def _quickest(problem: Problem) -> EmptyRuns:
    """Runs that are as quick and as short as at any time of day, also by way of a charger."""
    runs = problem.empty_runs
    seconds, km = runs.period_seconds.min(axis=0), runs.period_km.min(axis=0)
    for via in (runs.index[charger.at] for charger in problem.chargers):
        through = seconds[:, via, None] + seconds[via]
        km = np.where(through < seconds, np.minimum(km, km[:, via, None] + km[via]), km)
        seconds = np.minimum(seconds, through)
    first = runs.period_starts[:1]
    return EmptyRuns(runs.index, first, seconds[None], km[None], runs.period_source[:1])
