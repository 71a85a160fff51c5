"""Writes a search's plans out as schedules, in money."""

from collections.abc import Mapping
from functools import lru_cache

from solver.blocks.vehicles import vehicles_of
from solver.network.plan import Plan, decomposed
from solver.retiming.domain import shift_domain
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.result import Shift, Vehicle
from solver.schedule.schedule import Schedule
from solver.search.state import Search


class Writer:
    def __init__(self, search: Search) -> None:
        self._search, self._scale = search, search.instance.scale
        self._domain = shift_domain(search.problem, search.instance)
        self.vehicles = lru_cache(2)(self._vehicles)

    def schedule(self, plan: Plan, undo_costs: Mapping[str, float]) -> Schedule:
        return Schedule(
            vehicles=self.vehicles(plan),
            objective=self._search.best.objective(plan) / self._scale,
            bound=self.bound,
            objective_bound=self.objective_bound,
            shifts=self._shifts(plan, undo_costs),
        )

    def cost(self, plan: Plan) -> float:
        return plan.cost / self._scale

    @property
    def objective_bound(self) -> float | None:
        """None with a crew, for which the buses are planned at a wage that is only a guess."""
        search = self._search
        bound = search.best.bound if search.proofs_hold and not search.problem.crew else None
        return None if bound is None else bound / self._scale

    @property
    def bound(self) -> float | None:
        """On the cost alone, so it is lower by the most that shifts can be charged."""
        bound = self.objective_bound
        return None if bound is None else max(bound - self._domain.most_penalty / self._scale, 0)

    def _vehicles(self, plan: Plan) -> tuple[Vehicle, ...]:
        problem = self._search.problem
        blocks = decomposed(self._search.instance, plan, problem.decomposition)
        return tuple(with_base_ids(problem, vehicles_of(problem, blocks)))

    def _shifts(self, plan: Plan, undo_costs: Mapping[str, float]) -> tuple[Shift, ...]:
        groups = zip(self._domain.lines, self._domain.shifts_in(plan.legs).tolist(), strict=True)
        minutes = {line: shift for lines, shift in groups for line in lines}
        return tuple(
            Shift(line=line.id, minutes=minutes[line.id], undo_cost=undo_costs.get(line.id))
            for line in self._search.problem.lines
        )
