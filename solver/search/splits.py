"""A local search over which trips are split over several vehicles, and how.

Half of an option with two vehicles is one whole vehicle, which the LP exploits. Once the splits are
fixed it has next to no gap, so it prices a choice of splits almost exactly, and rounds at no loss.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.network.choices import best_together, options_used, split_kinds
from solver.network.plan import Plan
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import ROUNDING, PenaltyRounding
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan


@dataclass(frozen=True)
class SplitParameters:
    """Penalties and the gain are in the formulation's cost unit."""

    windows: tuple[tuple[float, float], ...] = ((3, 0), (6, 1), (math.inf, 6))
    """For how many hours of the day splits may change, and the mean penalty on doing so."""
    fixing_penalty: float = 200
    rounds_without_growth: int = 2
    growth_factor: float = 1.02
    most_rounds: int = 80
    fractional_above: float = 0.2
    trips_per_fractional: int = 2000
    """Rounding ends once no more than one trip in so many is still fractional."""
    tolerance: float = 0.15
    pricing_rounds: int = 5
    least_gain: float = 0.1
    finishing_growths: tuple[int, ...] = (1, 2, 8)
    finishing_rounds: int = 10


SPLITS = SplitParameters()


class SplitSearch:
    """Works on the whole LP. A choice of splits is a kind of option per trip."""

    def __init__(self, search: Search, solved: Relaxation, rng: np.random.Generator) -> None:
        self._search, self._solved, self._rng = search, solved, rng
        self._trip, self._kind = search.options.trip, split_kinds(search.options)
        self._last: tuple[Ints, Relaxation] | None = None

    def begin(self, working: WorkingPlan, step: Search) -> None:
        """Offer a plan from the LP alone. Its splits are chosen within the `step`'s time."""
        self._finish(working, self._fixed(*self._round(self._solved, step)))

    def improve(self, working: WorkingPlan, plan: Plan) -> None:
        """Round the LP again with a penalty on leaving the plan's splits, and offer what is
        better."""
        old = self._splits_of(plan)
        if self._last is None or not np.array_equal(self._last[0], old):
            self._last = old, self._fixed(old, self._last[1] if self._last else self._solved)
        new, near = self._round(self._held_to(old, self._penalties(), self._last[1]), self._search)
        newest = working.plan or plan  # Another thread may have come first.
        splits = np.where(new != old, new, self._splits_of(newest))
        fixed = self._fixed(splits, near)
        gain = (working.objective(newest) - fixed.estimate) / fixed.unit
        if gain > SPLITS.least_gain and self._finish(working, fixed):
            self._last = splits, fixed

    def _splits_of(self, plan: Plan) -> Ints:
        return self._kind[options_used(self._search.instance, self._search.options, plan.legs)]

    def _penalties(self) -> Floats:
        departure, rng = self._search.instance.trips.departure, self._rng
        hours, mean = SPLITS.windows[rng.integers(len(SPLITS.windows))]
        free = abs(departure - rng.choice(departure)) <= hours * 1800
        return np.where(free, rng.exponential(mean, len(free)), SPLITS.fixing_penalty)

    def _held_to(self, splits: Ints, penalty: Floats, near: Relaxation) -> Relaxation:
        """The LP from `near`'s point, with each trip's other kinds dearer by its penalty."""
        held = near.fork()
        held.cost = self._solved.cost.copy()
        held.cost[held.program.options] += penalty[self._trip] * (self._kind != splits[self._trip])
        return held

    def _fixed(self, splits: Ints, near: Relaxation) -> Relaxation:
        fixed = self._held_to(splits, np.full(len(splits), float(SPLITS.fixing_penalty)), near)
        fixed.converge(SPLITS.tolerance, SPLITS.pricing_rounds, self._search.should_stop)
        return fixed

    def _round(self, start: Relaxation, step: Search) -> tuple[Ints, Relaxation]:
        """The splits that rounding arrives at, and the LP there."""
        rounding = PenaltyRounding(start, self._rng, self._kind)
        level = SPLITS.rounds_without_growth
        few = max(len(step.instance.trips) // SPLITS.trips_per_fractional, 1)
        for done in range(SPLITS.most_rounds):
            left = (rounding.fractionality > SPLITS.fractional_above).sum()
            if (done > level and left <= few) or step.should_stop():
                break
            rounding.advance((done >= level) * ROUNDING.split_growth * SPLITS.growth_factor**done)
        return self._kind[best_together(step.options, -rounding.value)], rounding.penalised

    def _finish(self, working: WorkingPlan, fixed: Relaxation) -> bool:
        """Round the choices that are left. Tells whether that improved the working plan."""
        rounding = PenaltyRounding(fixed, self._rng)
        for growth in SPLITS.finishing_growths:
            rounding.run(SPLITS.finishing_rounds, growth, self._search.should_stop)
        return working.try_selection(fixed.formulation, rounding.penalised.rounded())
