"""Passengers notice a moved line: takes back shifts that save nothing, and prices the others."""

from dataclasses import replace
from itertools import cycle

import numpy as np

from solver import clock
from solver.arrays import Ints
from solver.network.legs import Legs
from solver.network.plan import Plan, if_within_limits, route
from solver.retiming.chain import Chain
from solver.retiming.domain import ShiftDomain
from solver.retiming.graph import STRANDED, build_graph
from solver.search.state import Search
from solver.threads import Deadline

_MOST_SHARE, _LEAST_SECONDS, _OVERTIME_SECONDS = 0.1, 1.5, 0.7
_SECONDS_PER_TRIP_AND_GROUP, _ROUTING_FACTOR = 8e-6, 6


def before_undoing(search: Search, domain: ShiftDomain) -> Deadline:
    """When to stop moving lines. Where limits may bind, each undo cost takes a fresh routing."""
    seconds = _SECONDS_PER_TRIP_AND_GROUP * len(search.instance.trips) * len(domain.movable)
    seconds *= _ROUTING_FACTOR if search.instance.limits else 1
    left = search.deadline.seconds_left
    return search.deadline.within(left - min(_LEAST_SECONDS + seconds, _MOST_SHARE * left))


def undo_useless_shifts(search: Search, domain: ShiftDomain) -> dict[str, float]:
    """Put each group of the best plan back where that is no dearer. Gives, in money, what it would
    cost to put back each line that stays moved and may go back alone."""
    plan = search.best.plan
    deadline = Deadline(clock.now() + search.deadline.seconds_left + _OVERTIME_SECONDS)
    if plan is None or not domain.shifts_in(plan.legs).any():
        return {}
    if not domain.holds(plan.legs):  # Its trips make up for their lines at a connection.
        return {}
    pricer, costs = _Pricer(search, domain, plan), dict[str, float]()
    centred = domain.centred(pricer.shifts)
    if np.abs(centred).sum() < np.abs(pricer.shifts).sum():
        pricer.move_if_no_dearer(centred, pricer.cost_at(centred))
    groups, unchecked = cycle(range(len(domain))), len(domain)
    while unchecked and not deadline.passed:
        group, unchecked = next(groups), unchecked - 1
        shifts = domain.dragged(pricer.shifts, group, 0)
        cost = pricer.cost_at(shifts) if pricer.shifts[group] else None
        if cost is None:
            continue
        if pricer.move_if_no_dearer(shifts, cost):
            costs, unchecked = {}, len(domain)
        elif len(domain.lines[group]) == np.count_nonzero(shifts != pricer.shifts) == 1:
            costs[domain.lines[group][0]] = round((cost - pricer.cost) / search.instance.scale, 2)
    return costs


class _Pricer:
    """Prices a plan's legs at other shifts, each leg keeping its type and home depot.

    The warm flow answers where it is exact and within the limits, and a fresh routing elsewhere.
    """

    def __init__(self, search: Search, domain: ShiftDomain, plan: Plan) -> None:
        self._search, self._domain, self._plan = search, domain, plan
        self.shifts, self.cost = domain.shifts_in(plan.legs), plan.cost
        self._legs = self._moved(plan.legs, -self.shifts)
        instance, self._chain = search.instance, None
        if instance.links.only_gaps_matter and not instance.links.counts_matter:
            chain = Chain(build_graph(instance, domain, self._legs), domain, self.shifts)
            self._chain = chain if chain.cost <= plan.cost else None

    def cost_at(self, shifts: Ints) -> int | None:
        """None where no way is found to obey the fleet limits."""
        if self._chain is not None:
            self._chain.move_to(shifts)
            fits = not self._search.instance.broken_limits(self._chain.fleet)
            if fits and self._chain.cost < self.cost + STRANDED // 2:
                return self._chain.cost
        plan = self._route(shifts)
        return None if plan is None else plan.cost

    def move_if_no_dearer(self, shifts: Ints, cost: int | None) -> bool:
        """Make the plan at `shifts` the best, if its `cost` and price together allow."""
        saved_price = self._domain.penalty(self.shifts) - self._domain.penalty(shifts)
        if cost is None or cost - saved_price > self.cost:
            return False
        plan = self._route(shifts)
        if plan is None or not self._search.best.offer(plan, or_equal=True):
            return False
        self._plan, self.shifts, self.cost = plan, shifts, plan.cost
        return True

    def _route(self, shifts: Ints) -> Plan | None:
        instance, legs = self._search.instance, self._moved(self._legs, shifts)
        return if_within_limits(instance, route(instance, legs, self._plan.hint))

    def _moved(self, legs: Legs, shifts: Ints) -> Legs:
        return replace(legs, offset=legs.offset + 60 * shifts[self._domain.trip_group[legs.trip]])
