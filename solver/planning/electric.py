"""The step that turns buses without range limits into buses with charges."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import replace

import numpy as np

from solver import clock
from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.charging.bound import bound_with_supply
from solver.charging.levels import Levels
from solver.charging.obstacles import proven_obstacles
from solver.charging.plan import Plan
from solver.charging.relaxed import bound_correction
from solver.charging.search import ChargingSearch
from solver.duties.objective import bus_objective, with_drivers_wage
from solver.errors import Fault, InfeasibleError
from solver.network.choices import options_used
from solver.network.plan import decomposed
from solver.problem.problem import LinkCounts, Problem
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.result import Vehicle
from solver.schedule.schedule import Schedule, highest
from solver.search.state import Search
from solver.threads import Deadline, in_background

_BOUND_SHARE, _REFERENCE_SHARE, _ANNEALING_SHARE = 0.1, 0.15, 0.985
"""Each is a share of the time that is left by then."""
_POLL_SECONDS = 0.05
_WRITING_SHARE = 0.03
"""Writing out interim plans takes at most this share of one core."""


class ChargingStep:
    """`search` and `reference` plan the buses of the `problem` without its range limits.

    It leaves the `reference_vehicles` with their charges, and `obstacles` if it finds no schedule.
    """

    def __init__(self, problem: Problem, search: Search, reference: Search) -> None:
        if faults := proven_obstacles(problem):
            raise InfeasibleError(faults)
        problem = with_drivers_wage(problem)
        self._problem, self._search, self._reference = problem, search, reference
        self._correction = bound_correction(problem)
        self.weight = 1.0 if problem.retiming else 3.0
        self.reference_vehicles: Sequence[Vehicle] | None = None
        self.obstacles: list[Fault] = []
        self.out_of_moves = False

    def run(
        self,
        given: Schedule,
        best: Schedule | None,
        deadline: Deadline,
        offer: Callable[[Schedule], None],
    ) -> Schedule | None:
        self._search.status.set("charging")
        given = self._with_bounds(given, deadline.share(_BOUND_SHARE))
        blocks = blocks_of(self._problem, given.vehicles)
        assert blocks is not None, "these vehicles were planned for this problem"
        own = self._new_search(self._problem, blocks)
        if best is not None:
            offer(replace(best, bound=given.bound, objective_bound=given.objective_bound))
            own.go_on_from(best.vehicles)
        own.find_first_plan(deadline.halt.is_set)
        found = []
        if self._reference is not self._search and not deadline.passed:
            if own.record.plan is not None:
                offer(self._schedule(given, own.vehicles(own.record.plan)))
            found += self._charge_reference(given, deadline.share(_REFERENCE_SHARE))
        found += self._improve(own, given, deadline, offer)
        if not found:
            self.obstacles = own.obstacles()
        return min(reversed(found), key=lambda schedule: schedule.objective, default=None)

    def _new_search(self, problem: Problem, blocks: Blocks) -> ChargingSearch:
        instance = self._search.instance
        most = [limit.most for limit in instance.limits[len(instance.fleet_limits) :]]
        counts = LinkCounts(*most) if most else None
        return ChargingSearch(problem, instance.links, blocks, counts, self._search.limits)

    def _with_bounds(self, given: Schedule, deadline: Deadline) -> Schedule:
        """`given` has the bounds of the job without range limits."""
        on_cost, on_objective = (
            None if bound is None or self._correction is None else bound + self._correction
            for bound in (given.bound, given.objective_bound)
        )
        if not deadline.passed:
            kwh = sum(map(sum, map(Levels(self._problem).uses, given.vehicles)))
            search = replace(self._search, deadline=deadline)
            on_cost = highest(on_cost, bound_with_supply(self._problem, search, kwh))
        return replace(given, bound=on_cost, objective_bound=highest(on_objective, on_cost))

    def _charge_reference(self, given: Schedule, deadline: Deadline) -> list[Schedule]:
        """The reference as a schedule of the job, if one is found and the job allows it."""
        search, plan = self._search, self._reference.best.plan
        if plan is None:
            return []
        problem = replace(self._problem, model="sv-ft", retiming=None)
        blocks = decomposed(self._reference.instance, plan, problem.decomposition)
        own = self._new_search(problem, blocks)
        own.find_first_plan(lambda: deadline.passed)
        own.improve(lambda: deadline.seconds_left, search.cores)
        if own.record.plan is None:
            return []
        self.reference_vehicles = own.vehicles(own.record.plan)
        unmoved = replace(given, shifts=(), trip_shifts=())
        allowed = np.all(options_used(search.instance, search.options, plan.legs) >= 0)
        return [self._schedule(unmoved, self.reference_vehicles)] if allowed else []

    def _improve(
        self,
        own: ChargingSearch,
        given: Schedule,
        deadline: Deadline,
        offer: Callable[[Schedule], None],
    ) -> list[Schedule]:
        """Anneals on other threads, and offers their better plans from this one."""
        search, closed, until = self._search, threading.Event(), deadline.share(_ANNEALING_SHARE)
        good_enough = (given.objective_bound or 0) * (1 + search.limits.gap) + 0.005
        running = in_background(
            lambda: own.improve(lambda: 0 if closed.is_set() else until.seconds_left, search.cores)
        )
        written: Plan | None = None
        next_writing = 0.0
        try:
            while not running.done():
                plan, began = own.record.plan, clock.now()
                if plan is not None and plan is not written and began >= next_writing:
                    written, schedule = plan, self._schedule(given, own.vehicles(plan))
                    offer(schedule)
                    if schedule.objective <= good_enough:
                        closed.set()
                    next_writing = began + (clock.now() - began) / _WRITING_SHARE
                search.status.set("charging", iteration=sum(chain.moves for chain in own.chains))
                wait([running], _POLL_SECONDS)
        finally:
            closed.set()
        self.out_of_moves = running.result()
        tidied = own.tidied(lambda: deadline.seconds_left)
        return [] if tidied is None else [self._schedule(given, own.vehicles(tidied))]

    def _schedule(self, given: Schedule, vehicles: Sequence[Vehicle]) -> Schedule:
        problem = self._problem
        objective = round(bus_objective(problem, vehicles, given.shifts), 2)
        return replace(given, vehicles=tuple(with_base_ids(problem, vehicles)), objective=objective)
