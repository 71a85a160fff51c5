"""The step that turns buses without range limits into buses with charges."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.charging.bound import bound_with_supply, ensure_bound
from solver.charging.levels import Levels
from solver.charging.obstacles import in_range, proven_obstacles
from solver.charging.plan import Plan
from solver.charging.relaxed import bound_correction
from solver.charging.search import ChargingSearch
from solver.duties.objective import bus_objective, with_drivers_wage
from solver.errors import Fault, InfeasibleError
from solver.network.choices import nearest_to_today, options_used
from solver.network.options import UNTIED
from solver.network.plan import decomposed
from solver.problem.problem import LinkCounts, Problem
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.pricing import HALF_A_CENT
from solver.schedule.result import Vehicle
from solver.schedule.schedule import Schedule, highest
from solver.search.first_plan import plan_for
from solver.search.state import Search
from solver.threads import Deadline, Throttle, in_background

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class ChargingStepParameters:
    """Each share is of the time that is left by then."""

    weight: float = 3
    """The step's time, where planning the buses gets 1."""
    weight_with_retiming: float = 1
    bound_share: float = 0.1
    """For each of the bounds that the step adds."""
    least_lp_seconds: float = 0.5
    """For the LP's bound where the buses have none. One that is cut short bounds very little."""
    reference_share: float = 0.12
    """For the charges of the reference."""
    trial_share: float = 0.06
    """For each start, where there are several."""
    search_share: float = 0.985
    """For the annealing. The rest is for merging charges and lowering peaks."""
    writing_share: float = 0.03
    """Writing out interim plans takes at most this share of one core."""


CHARGING = ChargingStepParameters()


class _Candidate(NamedTuple):
    """A search, and the schedule with the shifts that it keeps."""

    given: Schedule
    search: ChargingSearch


class ChargingStep:
    """The step that adds charges. It satisfies `solver.planning.steps.Step`.

    `search` and `reference` plan the buses of the `problem` without its range limits. After a run,
    `reference_vehicles` are the reference's buses with their charges, and `obstacles` say what
    seems short if no schedule was found.
    """

    def __init__(self, problem: Problem, search: Search, reference: Search) -> None:
        if faults := proven_obstacles(problem):
            raise InfeasibleError(faults)
        problem = with_drivers_wage(problem)
        self._problem, self._search, self._reference = problem, search, reference
        self._correction = bound_correction(problem)
        self.weight = CHARGING.weight_with_retiming if problem.retiming else CHARGING.weight
        self.reference_vehicles: Sequence[Vehicle] | None = None
        self.obstacles: list[Fault] = []
        self.out_of_moves = False

    def bound_buses(self) -> None:
        """Makes sure that the search without range limits has a bound, on which the job's rests."""
        if self._problem.crew is None:  # With a crew, the buses' bound says nothing of the job.
            deadline = self._search.deadline
            seconds = max(CHARGING.bound_share * deadline.seconds_left, CHARGING.least_lp_seconds)
            ensure_bound(replace(self._search, deadline=deadline.within(seconds)))

    def run(
        self,
        given: Schedule,
        best: Schedule | None,
        deadline: Deadline,
        offer: Callable[[Schedule], None],
    ) -> Schedule | None:
        self._search.status.set("charging")
        given = self._with_bounds(given, deadline.share(CHARGING.bound_share))
        candidates = list[_Candidate]()
        if best is not None:
            offer(replace(best, bound=given.bound, objective_bound=given.objective_bound))
        for each in self._candidates(given):
            candidates.append(each)
            if best is not None:
                each.search.go_on_from(best.vehicles)
            each.search.find_first_plan(deadline.halt.is_set)
            if (first := self._best_of(each)) and deadline.passed:
                break
            if first:
                offer(first)
        found = []
        if self._reference is not self._search and not deadline.passed:
            found += self._charge_reference(given, deadline.share(CHARGING.reference_share))
        chosen = (
            self._most_promising(candidates, deadline) if len(candidates) > 1 else candidates[0]
        )
        found += self._improve(chosen.search, chosen.given, deadline, offer)
        if not found:
            self.obstacles = chosen.search.obstacles()
        return min(reversed(found), key=lambda schedule: schedule.objective, default=None)

    def _candidates(self, given: Schedule) -> Iterator[_Candidate]:
        """The shifts and splits that are best without range limits can be bad with them. So the
        unmoved timetable, with the fewest buses on each trip, is a second start."""
        problem, instance, options = self._problem, self._search.instance, self._search.options
        blocks = blocks_of(problem, given.vehicles)
        assert blocks is not None, "these vehicles were planned for this problem"
        yield _Candidate(given, self._new_search(problem, blocks))
        if not self._search.has_splits_to_choose and problem.retiming is None:
            return
        options = options[in_range(problem, options) | (options.tie != UNTIED)]
        plain = options[nearest_to_today(instance, options)]
        split = plain.count.sum() > len(plain) and not in_range(problem, self._search.options).all()
        differs = split or plain.count.sum() != len(blocks) or _is_moved(given)
        if differs and (plan := plan_for(instance, plain)) is not None:
            blocks = decomposed(instance, plan, problem.decomposition)
            yield _Candidate(_unmoved(given), self._new_search(problem, blocks))

    def _most_promising(self, candidates: Sequence[_Candidate], deadline: Deadline) -> _Candidate:
        """The one that is best after a short search of each, or the last if none has a plan."""
        seconds, objectives = CHARGING.trial_share * deadline.seconds_left, []
        for each in candidates:
            self._search_until(each.search, deadline.within(seconds))
            schedule = self._best_of(each)
            objectives.append(schedule.objective if schedule else math.inf)
        return candidates[objectives.index(min(objectives)) if min(objectives) < math.inf else -1]

    def _search_until(self, own: ChargingSearch, deadline: Deadline) -> None:
        own.improve(lambda: deadline.seconds_left, self._search.cores)

    def _best_of(self, candidate: _Candidate) -> Schedule | None:
        if (plan := candidate.search.best.plan) is None:
            return None
        return self._schedule(candidate.given, candidate.search.vehicles(plan))

    def _new_search(self, problem: Problem, blocks: Blocks) -> ChargingSearch:
        instance = self._search.instance
        most = [limit.most for limit in instance.limits[len(instance.fleet_limits) :]]
        counts = LinkCounts(*most) if most else None
        return ChargingSearch(problem, instance.links, blocks, counts, self._search.limits)

    def _with_bounds(self, given: Schedule, deadline: Deadline) -> Schedule:
        """Turns the bounds of the job without range limits into bounds of the job itself."""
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
        self._search_until(own, deadline)
        if own.best.plan is None:
            return []
        self.reference_vehicles = own.vehicles(own.best.plan)
        allowed = np.all(options_used(search.instance, search.options, plan.legs) >= 0)
        return [self._schedule(_unmoved(given), self.reference_vehicles)] if allowed else []

    def _improve(
        self,
        own: ChargingSearch,
        given: Schedule,
        deadline: Deadline,
        offer: Callable[[Schedule], None],
    ) -> list[Schedule]:
        """Anneals on other threads, and offers their better plans from this one."""
        search, closed, until = (
            self._search,
            threading.Event(),
            deadline.share(CHARGING.search_share),
        )
        good_enough = (given.objective_bound or 0) * (1 + search.limits.gap) + HALF_A_CENT
        running = in_background(
            lambda: own.improve(lambda: 0 if closed.is_set() else until.seconds_left, search.cores)
        )
        written: Plan | None = None
        writing = Throttle(CHARGING.writing_share)
        try:
            while not running.done():
                plan = own.best.plan
                if plan is not None and plan is not written and writing.is_due:
                    with writing.timed():
                        written, schedule = plan, self._schedule(given, own.vehicles(plan))
                        offer(schedule)
                    if schedule.objective <= good_enough:
                        closed.set()
                search.status.set("charging", iteration=sum(chain.moves for chain in own.chains))
                wait([running], _POLL_SECONDS)
        finally:
            closed.set()
        self.out_of_moves = running.result()
        if (plan := own.best.plan) is not None and plan is not written:
            offer(self._schedule(given, own.vehicles(plan)))
        final = own.with_fewer_charges(lambda: deadline.seconds_left)
        return [] if final is None else [self._schedule(given, own.vehicles(final))]

    def _schedule(self, given: Schedule, vehicles: Sequence[Vehicle]) -> Schedule:
        problem = self._problem
        objective = round(bus_objective(problem, vehicles, given.shifts), 2)
        return replace(given, vehicles=tuple(with_base_ids(problem, vehicles)), objective=objective)


def _is_moved(schedule: Schedule) -> bool:
    return bool(schedule.trip_shifts) or any(shift.minutes for shift in schedule.shifts)


def _unmoved(schedule: Schedule) -> Schedule:
    return replace(schedule, shifts=(), trip_shifts=())
