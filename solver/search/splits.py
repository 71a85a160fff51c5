"""Decides which tasks are split over several vehicles, and how.

Half of an option with two vehicles is one whole vehicle, which the LP exploits. Once the splits are
fixed it has next to no gap, so it prices a choice of splits almost exactly, and rounds at no loss.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.network.choices import best_per_task, options_used, split_kinds
from solver.network.plan import Plan
from solver.relaxation.method import Relaxation
from solver.relaxation.rounding import SPLIT_BUILD_UP, Rounder
from solver.search.draft import Draft
from solver.search.state import Deadline, Search

_BAN = 200
"""In the formulation's cost unit, as are the pulls."""
_BUILD_UP_GROWTH, _CALM_ROUNDS, _MOST_ROUNDS = 1.02, 2, 80
_TORN_ABOVE, _TASKS_PER_TORN = 0.2, 2000
"""Rounding ends once no more than one task in so many is still this far from whole."""
_TOLERANCE, _PRICING_ROUNDS = 0.15, 5
_WORTH_A_TRY = 0.1
_FINISHING_BUILD_UPS, _FINISHING_ROUNDS = (1, 2, 8), 10


@dataclass(frozen=True)
class _Style:
    """For how many `hours` of the day splits may change, and how strongly the LP is drawn to the
    plan's splits even there."""

    hours: float
    pull: float


_STYLES = (_Style(3, 0), _Style(6, 1), _Style(math.inf, 6))


class Splitter:
    """Works on the whole LP. A choice of splits is a kind per task."""

    def __init__(self, search: Search, solved: Relaxation, rng: np.random.Generator) -> None:
        self._search, self._solved, self._rng = search, solved, rng
        self._task, self._kind = search.options.task, split_kinds(search.options)
        self._last: tuple[Ints, Relaxation] | None = None

    def begin(self, draft: Draft, deadline: Deadline) -> None:
        """Offer the draft a plan from the LP alone."""
        splits, near = self._settle(self._solved, deadline)
        self._finish(draft, self._priced(splits, near))

    def improve(self, draft: Draft, plan: Plan) -> None:
        """Round the LP again while it is drawn to the plan's splits, and offer what is better."""
        old = self._splits_of(plan)
        if self._last is None or not np.array_equal(self._last[0], old):
            self._last = old, self._priced(old, self._last[1] if self._last else self._solved)
        drawn = self._drawn_to(old, self._pulls(), self._last[1])
        new, near = self._settle(drawn, self._search.deadline)
        newest = draft.plan or plan  # Another lane may have come first.
        splits = np.where(new != old, new, self._splits_of(newest))
        priced = self._priced(splits, near)
        gain = (draft.objective(newest) - priced.estimate) / priced.unit
        if gain > _WORTH_A_TRY and self._finish(draft, priced):
            self._last = splits, priced

    def _splits_of(self, plan: Plan) -> Ints:
        return self._kind[options_used(self._search.instance, self._search.options, plan.legs)]

    def _pulls(self) -> Floats:
        departure, rng = self._search.instance.tasks.departure, self._rng
        style = _STYLES[rng.integers(len(_STYLES))]
        free = abs(departure - rng.choice(departure)) <= style.hours * 1800
        return np.where(free, rng.exponential(style.pull, len(free)), _BAN)

    def _drawn_to(self, splits: Ints, pulls: Floats, near: Relaxation) -> Relaxation:
        """The LP from `near`'s point, with each task's other kinds dearer by its pull."""
        drawn = near.fork()
        drawn.cost = self._solved.cost.copy()
        drawn.cost[drawn.program.options] += pulls[self._task] * (self._kind != splits[self._task])
        return drawn

    def _priced(self, splits: Ints, near: Relaxation) -> Relaxation:
        priced = self._drawn_to(splits, np.full(len(splits), float(_BAN)), near)
        priced.converge(_TOLERANCE, _PRICING_ROUNDS, self._search.should_stop)
        return priced

    def _settle(self, start: Relaxation, deadline: Deadline) -> tuple[Ints, Relaxation]:
        """The splits that rounding arrives at, and the LP there."""
        rounder = Rounder(start, self._rng, self._kind)
        few = max(len(self._search.instance.tasks) // _TASKS_PER_TORN, 1)
        for done in range(_MOST_ROUNDS):
            settled = done > _CALM_ROUNDS and (rounder.doubt > _TORN_ABOVE).sum() <= few
            if settled or deadline.passed or self._search.should_stop():
                break
            rounder.advance(0 if done < _CALM_ROUNDS else SPLIT_BUILD_UP * _BUILD_UP_GROWTH**done)
        return self._kind[best_per_task(self._search.options, -rounder.value)], rounder.bent

    def _finish(self, draft: Draft, priced: Relaxation) -> bool:
        """Round the choices that are left. Tells whether that improved the draft."""
        rounder = Rounder(priced, self._rng)
        for build_up in _FINISHING_BUILD_UPS:
            rounder.press(_FINISHING_ROUNDS, build_up, self._search.should_stop)
        return draft.try_selection(priced.formulation, rounder.bent.rounded())
