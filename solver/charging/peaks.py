"""Spreads a finished plan's charges, so that each charger needs few points."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.charging.kernels.records import DAY, Network
from solver.charging.plan import Plan
from solver.charging.supply import new_supply
from solver.problem.problem import Problem

_TOLERANCE = 1e-4
"""In money. It is far less than a charge counts for, so no charge is added."""


def with_lower_peaks(
    problem: Problem, net: Network, plan: Plan, seconds_left: Callable[[], float]
) -> Plan:
    """Bisects each charger's points, while the buses can book their charges again at no cost."""
    highest_cost = plan.cost + _TOLERANCE
    for number in range(len(problem.chargers)):
        too_few, enough = 0, _peak(plan, number)
        problem = _with_points(problem, number, enough)
        while enough - too_few > 1 and seconds_left() > 0:
            points = (too_few + enough) // 2
            fewer = _with_points(problem, number, points)
            tried = Plan(new_supply(fewer, len(plan.supply.stands)), plan.state).rebooked(net)
            if tried.feasible and tried.cost <= highest_cost:
                problem, plan, enough = fewer, tried, points
            else:
                too_few = points
    return plan


def _with_points(problem: Problem, number: int, points: int) -> Problem:
    chargers = list(problem.chargers)
    chargers[number] = chargers[number].model_copy(update={"points": points})
    return replace(problem, chargers=tuple(chargers))


def _peak(plan: Plan, charger: int) -> int:
    """The most points in use at once."""
    buses, charges = plan.state.buses[plan.buses_in_use], plan.state.charges[plan.buses_in_use]
    charges = charges[np.arange(charges.shape[1]) < buses["charges"][:, None]]
    start, end = (charges[charges["charger"] == charger][name] for name in ("start", "end"))
    changes = np.bincount(start % DAY, minlength=DAY) - np.bincount(end % DAY, minlength=DAY)
    return int(changes.cumsum().max() + (end // DAY - start // DAY).sum())
