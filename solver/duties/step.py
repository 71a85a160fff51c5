"""The step of a solve that adds duties to the buses, and under `integrated` changes both."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from solver import clock
from solver.column_generation.budget import Budget
from solver.column_generation.neighbourhoods import NeighbourhoodParameters
from solver.column_generation.search import SearchParameters
from solver.duties.alternatives import AlternativeParameters, best_paired
from solver.duties.cutting import Crewed, cut_duties
from solver.duties.integrated.search import IntegratedParameters, IntegratedSearch
from solver.duties.objective import bus_objective, with_drivers_wage
from solver.problem.fields import Notice
from solver.schedule.pricing import HALF_A_CENT
from solver.schedule.result import Vehicle
from solver.schedule.schedule import Schedule
from solver.search.state import Search
from solver.threads import Deadline

Offer = Callable[[Schedule], None]
_NOT_INTEGRATED = Notice(
    code="duties_after_charging",
    message="The electric buses were planned first, and their links were not changed for duties.",
)


@dataclass(frozen=True)
class DutyStepParameters:
    """How soon a job gets its first duties, and the parameters of the methods that follow."""

    weight: float = 5
    """The step's time, where planning the buses gets 1."""
    first_seconds: float = 20
    """However little time is left, finding the first legal duties may take so long."""
    short_seconds: float = 5
    """With less time than this, legal duties are sought before anything else is tried."""
    early_share: float = 0.05
    """The share of the job's time for early duties, on buses that are not yet final."""
    quick_trips: int = 200
    """A day of up to so many trips gets its duties so soon that it needs no early ones."""
    alternatives: AlternativeParameters = field(default_factory=AlternativeParameters)
    integrated: IntegratedParameters = field(default_factory=IntegratedParameters)


class DutyStep:
    """The step that adds duties. It satisfies `solver.planning.steps.Step`."""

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
        report = partial(self._report, offer, start)
        if best is None and deadline.seconds_left < self._parameters.short_seconds:
            crewed = self._first_legal(crewed, deadline, self._parameters.first_seconds)
        budget = Budget(deadline.at, deadline.halt.is_set, self._search.cores)
        if best is None:  # Duties of one piece each, so there is a plan while buses are compared.
            cut_duties(crewed, self._cutting, budget.within(0), report)
        if self._relinks:
            crewed, bound = self._integrate(crewed, budget, report, resumed=start is best)
        else:
            random = np.random.default_rng(self._cutting.seed)
            crewed = best_paired(crewed, self._parameters.alternatives, budget, random)
            crewed, bound = cut_duties(crewed, self._cutting, budget, report), None
        if crewed.is_legal:
            return replace(self._schedule(start, crewed), bound=bound)
        if best is None and not deadline.halt.is_set():
            raise crewed.failure(buses_are_final=not self._relinks)
        return None

    @property
    def _relinks(self) -> bool:
        """Whether the buses' links are open too. New links would undo electric buses' charges."""
        return self._problem.crew_rules.terms.method == "integrated" and not self._problem.electric

    def _integrate(
        self, crewed: Crewed, budget: Budget, report: Callable[[Crewed], None], resumed: bool
    ) -> tuple[Crewed, float | None]:
        """The best buses and duties, and a bound on the whole job's cost if one is proven."""
        together = IntegratedSearch(self._parameters.integrated, self._cutting, report)
        if not (resumed and crewed.is_legal):
            crewed = together.first_plan(crewed, self._parameters.alternatives, budget)
        self._search.status.set("buses and duties")
        crewed = together.relinked(crewed, budget)
        if not crewed.is_legal:
            return crewed, None
        self._search.status.set("duties")
        proven = together.bound > 0 and _only_links_are_open(self._search)
        return cut_duties(crewed, self._cutting, budget, report), together.bound if proven else None

    def _early_schedule(self, given: Schedule, deadline: Deadline) -> Schedule | None:
        """Gives duties to buses that are not final, so that a job stopped early has a plan."""
        if len(self._problem.trips) <= self._parameters.quick_trips:
            return None
        self._search.status.set("first duties")
        parameters, left = self._parameters, self._search.deadline.seconds_left
        seconds = min(parameters.first_seconds, parameters.early_share * left)
        crewed = self._first_legal(Crewed.of(self._problem, given.vehicles, ()), deadline, seconds)
        self._early = crewed.vehicles
        return replace(self._schedule(given, crewed), optimal=False) if crewed.is_legal else None

    def _first_legal(self, crewed: Crewed, deadline: Deadline, seconds: float) -> Crewed:
        """Stops at the first legal duties. Only a halt of the deadline ends it before `seconds`."""
        found: list[Crewed] = []
        at = clock.now() + seconds
        budget = Budget(at, lambda: bool(found) or deadline.halt.is_set(), self._search.cores)
        return cut_duties(crewed, self._cutting, budget, found.append)

    def _start(self, given: Schedule, best: Schedule | None) -> Schedule:
        """The schedule that a resumed job had reached, unless the buses are now better."""
        if best is None or best.vehicles is self._early:
            return given
        waged = with_drivers_wage(self._problem)
        old, new = (bus_objective(waged, each.vehicles, each.shifts) for each in (best, given))
        return best if self._relinks or old <= new + 2 * HALF_A_CENT else given

    def _report(self, offer: Offer, buses: Schedule, crewed: Crewed) -> None:
        offer(self._schedule(buses, crewed))

    def _schedule(self, buses: Schedule, crewed: Crewed) -> Schedule:
        """The bounds of the buses' search hold a wage, so they say nothing of the whole job."""
        problem, cost = self._problem, crewed.solution.cost
        closed = crewed.bound >= cost * (1 - self._search.limits.gap) - HALF_A_CENT
        sequential = problem.crew_rules.terms.method == "sequential"
        fallback = () if sequential or self._relinks else (_NOT_INTEGRATED,)
        enough = (buses.objective_bound or 0) * (1 + self._search.limits.gap) + HALF_A_CENT
        settled = buses.objective <= enough if problem.electric else self._search.best.settled
        return replace(
            buses,
            vehicles=crewed.vehicles,
            warnings=tuple(dict.fromkeys((*buses.warnings, *fallback))),
            objective=round(bus_objective(problem, crewed.vehicles, buses.shifts) + cost, 6),
            bound=None,
            objective_bound=None,
            duties=tuple(crewed.duties),
            crew_bound=crewed.bound if crewed.bound > 0 else None,
            optimal=sequential and closed and settled,
        )


def _only_links_are_open(search: Search) -> bool:
    """Whether a choice of links, each at its own price, is all that the job leaves to the buses."""
    problem = search.problem
    one_period = len(problem.empty_runs.period_starts) == 1
    fixed = problem.model == "sv-ft" and problem.retiming is None
    return fixed and one_period and search.proofs_hold and not problem.rules.penalises_links
