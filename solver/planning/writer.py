"""Writes a search's plans out as schedules, in money."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from solver.arrays import ints
from solver.blocks.blocks import Blocks, cost_of
from solver.blocks.moving_back import moved_back
from solver.blocks.vehicles import vehicles_of
from solver.links.costs import TIE_BREAK
from solver.network.plan import Plan, decomposed
from solver.problem.connections import trip_connections
from solver.retiming.domain import shift_domain
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.result import Shift, TripShift, Vehicle
from solver.schedule.schedule import Schedule, highest
from solver.search.state import Search


class Writer:
    """Converts the plans and bounds of a search from scaled units to schedules and money.

    `for_bound` is the search whose bound holds for the cost, where the job's own does not.
    """

    def __init__(self, search: Search, for_bound: Search | None) -> None:
        self._search, self._for_bound, self._scale = search, for_bound, search.instance.scale
        self._domain = shift_domain(search.problem, search.instance, widest=True)
        self._blocks, self.vehicles = lru_cache(2)(self._final_blocks), lru_cache(2)(self._vehicles)
        self.cost = lru_cache(1)(self._cost)

    def schedule(self, plan: Plan, undo_costs: Mapping[str, float]) -> Schedule:
        problem, lines = self._search.problem, self._domain.lines
        shifts = self._domain.shifts_in(plan.legs)
        minutes = {line: n for own, n in zip(lines, shifts.tolist(), strict=True) for line in own}
        own = self._blocks(plan).trip_minutes - shifts[self._domain.trip_group]
        return Schedule(
            vehicles=self.vehicles(plan),
            objective=self._search.best.objective(plan) / self._scale,
            bound=self.bound,
            objective_bound=self.objective_bound,
            shifts=tuple(
                Shift(line=line.id, minutes=minutes[line.id], undo_cost=undo_costs.get(line.id))
                for line in problem.lines
            ),
            trip_shifts=tuple(
                TripShift(trip=problem.trips[trip].id, minutes=own.item(trip))
                for trip in np.flatnonzero(own).tolist()
            ),
        )

    @property
    def objective_bound(self) -> float | None:
        """A bound on the objective. There is none with a crew, whose wage here is a guess."""
        search = self._search
        if search.best.bound is None or search.problem.crew or not search.proofs_hold:
            return None
        links = search.instance.links
        overpriced = TIE_BREAK * len(search.problem.trips) * bool(search.problem.base_vehicles)
        overpriced += links.penalties.link_change * len(links.roles.spare_keepers)
        return (search.best.bound - overpriced) / self._scale

    @property
    def bound(self) -> float | None:
        """A bound on the cost alone, so it is lower by the most that shifts can be charged."""
        other, own = self._for_bound, self.objective_bound
        bounds = [other.best.bound] if other and other.proofs_hold else []
        if own is not None and not self._search.problem.rules.penalises_links:
            bounds.append(max(int(own * self._scale) - self._domain.most_penalty, 0))
        return highest(*(None if each is None else each / self._scale for each in bounds))

    def _cost(self, plan: Plan) -> float:
        if not self._search.problem.rules.penalises_links:
            return plan.cost / self._scale
        links = self._search.instance.links.without_penalties()
        return (cost_of(links, plan.blocks) or 0) / self._scale

    def _final_blocks(self, plan: Plan) -> Blocks:
        instance, domain = self._search.instance, self._domain
        blocks = decomposed(instance, plan, self._search.problem.decomposition)
        line_minutes = domain.shifts_in(plan.legs)[domain.trip_group]
        target = np.maximum(line_minutes, -(instance.trips.departure // 60))
        connections = ints(trip_connections(self._search.problem)).reshape(-1, 4).T
        return moved_back(instance.links, blocks, target, connections)

    def _vehicles(self, plan: Plan) -> tuple[Vehicle, ...]:
        problem, links = self._search.problem, self._search.instance.links
        return tuple(with_base_ids(problem, vehicles_of(problem, self._blocks(plan), links)))
