"""The plan that the search works on. It may exceed the limits, at a price, until it fits."""

import numpy as np

from solver.arrays import Ints
from solver.network.legs import Legs
from solver.network.plan import Plan, if_within_limits, route
from solver.network.routing import Hint
from solver.program.formulation import Formulation, Selection
from solver.search.state import Incumbent, Search

_SHORTAGE_IN_TYPICAL_TRIPS, _SHORTAGE_IN_DEAREST_TRIPS = 200, 40
"""A vehicle too many must cost more than any way to do without it, such as a dear hired one."""


class WorkingPlan(Incumbent):
    """Passes each plan that obeys the limits on to the search's own incumbent."""

    def __init__(self, search: Search) -> None:
        super().__init__(search.best.gap, penalty=self._shortage_cost)
        self._instance, self._best, costs = search.instance, search.best, search.instance.trip_costs
        typical = _SHORTAGE_IN_TYPICAL_TRIPS * np.median(costs)
        dearest = _SHORTAGE_IN_DEAREST_TRIPS * costs.max()
        self.shortage_price = int(max(typical, dearest))
        self.offer(search.best.plan)

    def try_selection(self, formulation: Formulation, selection: Selection) -> bool:
        return self.try_legs(formulation.legs_run(selection.leg_vehicles), selection.fleet)

    def try_legs(self, legs: Legs, fleet: Ints) -> bool:
        """Offer the plan for merged legs. Where limits bind, `fleet` suggests each depot's
        share. Tells whether it is better. An equal one is taken too, to cross plateaus."""
        prices = self._best.count_prices
        plan = route(self._instance, legs, Hint(fleet, prices))
        self._best.offer(if_within_limits(self._instance, plan))
        before = self.plan
        if plan is None or not self.offer(plan, or_equal=True):
            return False
        return before is None or self.objective(plan) < self.objective(before)

    def _shortage_cost(self, plan: Plan) -> int:
        return self.shortage_price * self._instance.shortage(plan.usage)
