"""The plan that the search works on. It may exceed fleet limits, at a price, until it fits."""

from solver.arrays import Ints
from solver.milp.formulation import Formulation, Selection
from solver.network.instance import Legs
from solver.network.plan import Plan, route_near
from solver.search.state import Incumbent, Search

_SHORTAGE_IN_TYPICAL_TASKS, _SHORTAGE_IN_DEAREST_TASKS = 200, 40
"""A vehicle too many must cost more than any way to do without it, such as a dear hired one."""


class Draft(Incumbent):
    """Passes each plan that obeys the limits on to the search's own incumbent."""

    def __init__(self, search: Search) -> None:
        super().__init__(search.best.gap, penalty=self._shortage_cost)
        self._instance, self._best = search.instance, search.best
        dearest = max(layer.tariff.task_and_share for layer in search.instance.layers)
        typical = search.instance.typical_task_cost
        self.shortage_price = int(
            max(_SHORTAGE_IN_TYPICAL_TASKS * typical, _SHORTAGE_IN_DEAREST_TASKS * dearest)
        )
        self.offer(search.best.plan)

    def try_selection(self, formulation: Formulation, selection: Selection) -> bool:
        return self.try_legs(formulation.legs_run(selection.leg_vehicles), selection.fleet)

    def try_legs(self, legs: Legs, fleet: Ints) -> bool:
        """Offer the plan for merged legs. Where limits bind, `fleet` suggests each yard's share."""
        plan = route_near(self._instance, legs, fleet)
        if plan is not None and not self._instance.shortage(plan.fleet):
            self._best.offer(plan)
        return self.offer(plan)

    def _shortage_cost(self, plan: Plan) -> int:
        return self.shortage_price * self._instance.shortage(plan.fleet)
