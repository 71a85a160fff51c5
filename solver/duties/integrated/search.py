"""The order of `integrated`: promising buses, their duties, the whole day, and neighbourhoods."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from solver import clock
from solver.column_generation.budget import Budget
from solver.column_generation.search import SearchParameters
from solver.duties.alternatives import AlternativeParameters, best_paired, best_priced
from solver.duties.cutting import Crewed, cut_duties
from solver.duties.integrated.relinking import Relinking, RelinkingParameters
from solver.duties.integrated.whole_day import WholeDayParameters, relinked_whole_day
from solver.duties.objective import bus_objective


@dataclass(frozen=True)
class IntegratedParameters:
    """Shares are of the time that is left. The rest is for the final duties and their bound."""

    first_tries: int = 60
    """The neighbourhoods for the duties of buses that may yet change."""
    whole_day_share: float = 0.8
    whole_day_tries: int = 6
    whole_day_margin: float = 0.8
    """The whole day is solved up to so many times, each only if this many times the last step's
    seconds are left."""
    relinking_share: float = 0.4
    """For the neighbourhoods of buses and duties."""
    whole_day: WholeDayParameters = field(default_factory=WholeDayParameters)
    relinking: RelinkingParameters = field(default_factory=RelinkingParameters)


class IntegratedSearch:
    """`cutting` is for the duties of given buses, and its `tries` limit every loop.

    With the links open, no plan has an objective under `bound`.
    """

    def __init__(
        self,
        parameters: IntegratedParameters,
        cutting: SearchParameters,
        on_better: Callable[[Crewed], object],
    ) -> None:
        self._parameters, self._cutting, self._on_better = parameters, cutting, on_better
        self._random = np.random.default_rng(cutting.seed)
        self._tries, self._last_seconds = cutting.neighbourhoods.tries, 0.0
        self.bound = -math.inf

    def first_plan(
        self, start: Crewed, alternatives: AlternativeParameters, budget: Budget
    ) -> Crewed:
        """A small day also gets the plan of `sequential`, so that it is never dearer."""
        began = clock.now()
        plans = [best_priced(start, alternatives, budget, self._random)]
        if start.is_legal or self._is_small(start):
            plans.insert(0, best_paired(start, alternatives, budget, self._random))
        best = min((self._cut_briefly(each, budget) for each in dict.fromkeys(plans)), key=_rank)
        self._last_seconds = clock.now() - began
        return best

    def relinked(self, crewed: Crewed, budget: Budget) -> Crewed:
        parameters = self._parameters
        if len(crewed.problem.trips) > parameters.relinking.small_legs:
            crewed = self._by_whole_day(crewed, budget.share(parameters.whole_day_share))
        relinking = replace(parameters.relinking, tries=self._tries)
        neighbourhoods = Relinking(crewed, relinking, self._on_better)
        neighbourhoods.work(budget.share(parameters.relinking_share), self._random)
        self.bound = neighbourhoods.bound
        return neighbourhoods.best if neighbourhoods.best.is_legal else crewed

    def _by_whole_day(self, crewed: Crewed, budget: Budget) -> Crewed:
        """Solves the whole day again while that gains, since each plan has other likely links."""
        parameters = self._parameters
        for _ in range(parameters.whole_day_tries if self._tries is None else 1):
            if budget.halted() or budget.seconds < parameters.whole_day_margin * self._last_seconds:
                break
            began = clock.now()
            new = relinked_whole_day(crewed, parameters.whole_day, budget, self._random)
            if new is not None and not new.is_legal:
                new = self._cut_briefly(new, budget)
            if new is None or _rank(new) >= _rank(crewed):
                break
            crewed, self._last_seconds = new, clock.now() - began
            if crewed.is_legal:
                self._on_better(crewed)
        return crewed

    def _cut_briefly(self, crewed: Crewed, budget: Budget) -> Crewed:
        """Finds duties for vehicles that may yet change, so only a small day is worth a proof."""
        cutting = self._cutting
        tries = self._parameters.first_tries if self._tries is None else self._tries
        few = replace(cutting.neighbourhoods, tries=tries)
        proof = cutting.proof if self._is_small(crewed) else None
        brief = replace(cutting, neighbourhoods=few, proof=proof)
        return cut_duties(crewed, brief, budget, self._on_better)

    def _is_small(self, crewed: Crewed) -> bool:
        return len(crewed.tasks.records) <= self._cutting.small_tasks


def _rank(crewed: Crewed) -> tuple[float, float]:
    buses = bus_objective(crewed.problem, crewed.vehicles, ())
    return crewed.solution.faults, buses + crewed.solution.cost
