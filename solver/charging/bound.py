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
from solver.program.formulate import formulate
from solver.search.first_plan import find_first_plan
from solver.search.optimise import bound_by_relaxation, optimise
from solver.search.state import Search, new_search


def ensure_bound(search: Search) -> None:
    """Bounds a search by its LP, if it ran out of time before HiGHS had reported a bound.

    Starting HiGHS can take longer than the buses' share of a short limit. With retiming, the LP
    over the unmoved options proves nothing.
    """
    lacks_one = search.best.bound is None and search.best.plan is not None
    if lacks_one and search.problem.retiming is None and not search.deadline.halt.is_set():
        bound_by_relaxation(search, formulate(search.instance, search.options))


def bound_with_supply(problem: Problem, search: Search, kwh: float) -> float | None:
    """A bound on the cost, from a second search within the limits and the deadline of the first.

    It is the Lagrangian relaxation of the chargers' power (Geoffrion, 1974). Every kWh costs one
    price, less a rebate for all that the chargers could give while energy is cheaper. Any price
    gives a bound; the best is that of the last of the `kwh` that a plan needs.

    None where the job without range limits proves as much, or where trips may move.
    """
    price = _marginal_price(problem, kwh)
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


def _marginal_price(problem: Problem, kwh: float) -> float:
    """The price of the last of these kWh, if all chargers ran flat out in the cheapest hours."""
    prices, supplies = sorted({each.per_kwh for each in problem.energy_prices}), _supplies(problem)
    enough = (p for p in prices if sum(energy for energy, own in supplies if own <= p) >= kwh)
    return next(enough, max(prices, default=0.0))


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
