"""The step of a solve that adds duties to the buses, and under `integrated` changes both."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from solver.column_generation.generation import Budget
from solver.column_generation.neighbourhoods import NeighbourhoodParameters
from solver.column_generation.search import SearchParameters
from solver.duties.cutting import Crewed, cut_duties
from solver.duties.objective import bus_objective, with_drivers_wage
from solver.schedule.result import Vehicle
from solver.schedule.schedule import Schedule
from solver.search.state import Search
from solver.threads import Deadline

Offer = Callable[[Schedule], None]


@dataclass(frozen=True)
class DutyStepParameters:
    """However little time is left, a first legal set of duties may take `first_seconds`.

    Days of up to `quick_trips` get their duties so soon that they need none before the buses are
    final.
    """

    weight: float = 5
    first_seconds: float = 20
    quick_trips: int = 200


class DutyStep:
    """Satisfies `solver.planning.steps.Step`."""

    def __init__(self, search: Search, parameters: DutyStepParameters | None = None) -> None:
        self._search, self._problem = search, search.problem
        self._parameters = parameters or DutyStepParameters()
        self._early: tuple[Vehicle, ...] = ()
        limits = search.limits
        self._cutting = SearchParameters(
            gap=limits.gap,
            seed=limits.seed,
            neighbourhoods=NeighbourhoodParameters(tries=limits.iterations),
        )

    @property
    def weight(self) -> float:
        return self._parameters.weight

    def run(
        self, given: Schedule, best: Schedule | None, deadline: Deadline, offer: Offer
    ) -> Schedule | None:
        if deadline.passed and not self._search.deadline.passed:
            return self._early_schedule(given, deadline)
        self._search.status.set("duties")
        start = self._start(given, best)
        crewed = Crewed.of(self._problem, start.vehicles, start.duties)
        tell = partial(self._tell, offer, start)
        if best is None and deadline.seconds_left < self._parameters.first_seconds / 4:
            crewed = self._first(crewed, deadline)
        if not deadline.passed:
            budget = Budget(deadline.at, deadline.halt.is_set, self._search.cores)
            crewed = cut_duties(crewed, self._cutting, budget, tell)
        if crewed.is_legal:
            return self._schedule(start, crewed)
        if best is None and not deadline.halt.is_set():
            raise crewed.failure()
        return None

    def _early_schedule(self, given: Schedule, deadline: Deadline) -> Schedule | None:
        """For buses that are not final, so that a job which is stopped early has a plan."""
        if len(self._problem.trips) <= self._parameters.quick_trips:
            return None
        self._search.status.set("first duties")
        seconds = min(self._parameters.first_seconds, self._search.deadline.seconds_left / 20)
        crewed = self._first(Crewed.of(self._problem, given.vehicles, ()), deadline, seconds)
        self._early = crewed.vehicles
        return replace(self._schedule(given, crewed), optimal=False) if crewed.is_legal else None

    def _first(self, crewed: Crewed, deadline: Deadline, seconds: float | None = None) -> Crewed:
        found: list[Crewed] = []
        at = time.monotonic() + (self._parameters.first_seconds if seconds is None else seconds)
        budget = Budget(at, lambda: bool(found) or deadline.halt.is_set(), self._search.cores)
        return cut_duties(crewed, self._cutting, budget, found.append)

    def _start(self, given: Schedule, best: Schedule | None) -> Schedule:
        """The schedule that a resumed job had reached, unless the buses are now better."""
        if best is None or best.vehicles is self._early:
            return given
        waged = with_drivers_wage(self._problem)
        old, new = (bus_objective(waged, each.vehicles, each.shifts) for each in (best, given))
        integrated = self._problem.crew_rules.terms.method == "integrated"
        return best if integrated or old <= new + 0.01 else given

    def _tell(self, offer: Offer, buses: Schedule, crewed: Crewed) -> None:
        offer(self._schedule(buses, crewed))

    def _schedule(self, buses: Schedule, crewed: Crewed) -> Schedule:
        """The bounds of the buses' search hold a wage, so they say nothing of the whole job."""
        problem, cost = self._problem, crewed.solution.cost
        closed = crewed.bound >= cost * (1 - self._search.limits.gap) - 0.005
        sequential = problem.crew_rules.terms.method == "sequential"
        return replace(
            buses,
            vehicles=crewed.vehicles,
            objective=round(bus_objective(problem, crewed.vehicles, buses.shifts) + cost, 6),
            bound=None,
            objective_bound=None,
            duties=tuple(crewed.duties),
            crew_bound=crewed.bound if crewed.bound > 0 else None,
            optimal=sequential and closed and self._search.best.settled,
        )
