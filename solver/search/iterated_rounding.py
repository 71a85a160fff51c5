"""An iterated local search that rounds the core problem's LP again and again, near the best so far.

It has two levels. The splits are judged by the LP's value with them fixed, which needs no plan.
The types and home depots that they leave open are then rounded, and judged by the plan's cost.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.network.choices import options_used, split_kinds
from solver.network.plan import Plan
from solver.program.formulate import selection_of
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import PenaltyRounding
from solver.relaxation.splits import SPLITS, PricedSplits, SplitLp
from solver.search.bounding import cut
from solver.search.core import Core
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan

Windows = tuple[tuple[float, float], ...]
"""Pairs of a number of hours and a mean weight per trip, of which each step draws one."""


@dataclass(frozen=True)
class IteratedRoundingParameters:
    """Penalties, bonuses and gains are in the formulation's cost unit."""

    split_windows: Windows = ((3, 0), (6, 1), (12, 1), (math.inf, 0.5), (math.inf, 4))
    """For how many hours of the day splits may change, and the penalty on doing so."""
    plan_windows: Windows = ((6, 0.15), (3, 0.3), (0, 0.03))
    """For how many hours the rest is free, and the bonus on the plan's choices outside them."""
    whole_windows: Windows = ((8, 1), (12, 1), (12, 0.1), (math.inf, 0))
    whole_noise: float = 0.05
    """The same for the whole LP, and the most that a choice's cost is raised at random there."""
    least_split_gain: float = 0.1
    least_plan_gain: float = 1
    moves_per_step: int = 3
    steps_per_core: int = 10
    """Then the whole LP adds to the core."""
    tolerance: float = 0.1
    most_rounds: int = 60
    cutting_rounds: int = 3
    cutting_share: float = 0.03
    """Of the time that is left. The splits round better and sooner with cuts."""


ITERATED_ROUNDING = IteratedRoundingParameters()


class Findings:
    """What the threads share besides the working plan: the core so far, and the best splits."""

    def __init__(self, core: Core) -> None:
        self.core, self._lock = core, threading.Lock()
        self.splits: Ints | None = None

    def widen(self, wider: Callable[[Core], Core]) -> None:
        with self._lock:
            self.core = wider(self.core)


class IteratedRounding:
    """One thread's search. It begins by rounding the splits afresh, within the `step`'s time."""

    def __init__(
        self,
        search: Search,
        step: Search,
        solved: Relaxation,
        working: WorkingPlan,
        findings: Findings,
        rng: np.random.Generator,
    ) -> None:
        self._search, self._working, self._findings, self._rng = search, working, findings, rng
        self._whole = SplitLp(solved, split_kinds(search.options), search.should_stop)
        self._whole_point, self._steps, self._failures = solved, 0, 0
        self._seen_plan: Plan | None = None
        findings.widen(lambda core: core.with_point(solved))
        self._lp = self._solve_core()
        first = self._lp.priced(*self._lp.round(self._lp.solved, rng, step.should_stop))
        self._current = first
        if self._may_gain():
            self._round_rest(first.fixed)
        self._catch_up()
        self._consider(first.splits, first.fixed)

    def improve(self) -> None:
        """One step, which offers any plan that it finds as the working plan."""
        if self._search.has_splits_to_choose:
            self._improve_splits()
        else:
            self._improve_on_whole()

    def _improve_splits(self) -> None:
        """Move the splits a few times, and then round the rest. The more often that was in vain
        for the same splits, the likelier it is skipped."""
        self._steps += 1
        before = self._catch_up()
        if self._steps % ITERATED_ROUNDING.steps_per_core == 0:
            self._widen_core()
        for _ in range(ITERATED_ROUNDING.moves_per_step):
            self._move_splits()
        if self._catch_up() is not before:
            self._failures = 0
        if self._rng.random() * self._failures < 1 and self._may_gain():
            improved = self._round_rest(self._near_plan(self._current.fixed))
            self._failures = 0 if improved else self._failures + 1

    def _improve_on_whole(self) -> None:
        """With no splits to choose, the core soon has nothing more to give."""
        noisy = self._whole.solved.fork()
        choices = noisy.cost[noisy.program.options.start :]
        choices += ITERATED_ROUNDING.whole_noise * self._rng.random(len(choices))
        self._round_rest(self._near_plan(noisy, ITERATED_ROUNDING.whole_windows))

    def _move_splits(self) -> None:
        """Round the LP with a penalty on leaving the best splits, and keep what is better."""
        old = self._current
        held = self._lp.held_to(old.splits, self._split_penalties(), old.fixed)
        new, near = self._lp.round(held, self._rng, self._search.should_stop)
        newest = self._catch_up()  # Another thread may have come first.
        self._consider(np.where(new != old.splits, new, newest.splits), near)

    def _round_rest(self, fixed: Relaxation) -> bool:
        """Round what the splits leave open. Tells whether the plan improved."""
        selection = PenaltyRounding(fixed, self._rng).finish(self._search.should_stop)
        return self._working.try_selection(fixed.formulation, selection)

    def _catch_up(self) -> PricedSplits:
        """Take the other threads' best splits, and try those of a new working plan."""
        if self._findings.splits is None:
            self._findings.splits = self._current.splits
        if (best := self._findings.splits) is not self._current.splits:
            self._current = self._priced(best)
        plan, search = self._working.plan, self._search
        if plan is not None and plan is not self._seen_plan:
            self._seen_plan, used = plan, options_used(search.instance, search.options, plan.legs)
            splits = self._whole.kind[used]
            worth_pricing = self._saving_on_plan() < 0 or not len(self._lp.lacking(splits))
            if (used >= 0).all() and worth_pricing:
                self._consider(splits)
        return self._current

    def _consider(self, splits: Ints, near: Relaxation | None = None) -> None:
        if np.array_equal(splits, self._current.splits):
            return
        priced = self._priced(splits, near)
        gain = (self._current.fixed.estimate - priced.fixed.estimate) / priced.fixed.unit
        if gain > ITERATED_ROUNDING.least_split_gain:
            self._current, self._findings.splits = priced, splits

    def _priced(self, splits: Ints, near: Relaxation | None = None) -> PricedSplits:
        if len(lacking := self._lp.lacking(splits)):
            self._findings.widen(lambda core: core.with_options(lacking))
            self._renew_lp()
        if near is None or near.formulation is not self._lp.solved.formulation:
            near = self._current.fixed
        return self._lp.priced(splits, near)

    def _widen_core(self) -> None:
        """Add what the whole LP uses at the best splits, near them, and near the plan."""
        whole, splits = self._whole, self._current.splits
        self._whole_point = fixed = whole.priced(splits, self._whole_point).fixed
        held = whole.settled(whole.held_to(splits, self._split_penalties(), fixed))
        near = self._near_plan(fixed)
        self._findings.widen(lambda core: core.with_point(fixed).with_point(held).with_point(near))
        self._renew_lp()

    def _renew_lp(self) -> None:
        self._findings.widen(lambda core: core.with_plan(self._working.plan))
        self._lp = self._solve_core()
        self._current = self._lp.priced(self._current.splits, self._lp.solved)
        self._lp.settled(self._current.fixed)  # It has come a long way.

    def _solve_core(self) -> SplitLp:
        core, search, given = self._findings.core, self._search, ITERATED_ROUNDING
        solved, step = Relaxation(core.formulation()), search.for_share(given.cutting_share)
        solved.converge(given.tolerance, given.most_rounds, search.should_stop)
        *_, tight = solved, *cut(search, step, solved, given.cutting_rounds)
        return SplitLp(tight, self._whole.kind[core.has_option], search.should_stop)

    def _may_gain(self) -> bool:
        enough = self._saving_on_plan() >= ITERATED_ROUNDING.least_plan_gain
        return enough and not self._search.should_stop()

    def _saving_on_plan(self) -> float:
        """How much less than the working plan the LP costs at the current splits."""
        plan, fixed = self._working.plan, self._current.fixed
        return (self._working.objective(plan) - fixed.estimate) / fixed.unit if plan else math.inf

    def _near_plan(
        self, fixed: Relaxation, windows: Windows = ITERATED_ROUNDING.plan_windows
    ) -> Relaxation:
        """The LP drawn toward the working plan, if it holds that, outside a window."""
        instance, plan = self._search.instance, self._working.plan
        selection = selection_of(instance, fixed.formulation, plan) if plan else None
        if selection is None:
            return fixed
        free, bonus = self._window(windows)
        return self._lp.drawn_to(selection, np.where(free, 0, bonus), fixed)

    def _split_penalties(self) -> Floats:
        free, penalty = self._window(ITERATED_ROUNDING.split_windows)
        return np.where(free, penalty, SPLITS.fixing_penalty)

    def _window(self, windows: Windows) -> tuple[Flags, Floats]:
        """The trips within a drawn window's hours, and a random weight of its mean per trip."""
        departure, rng = self._search.instance.trips.departure, self._rng
        hours, mean = windows[rng.integers(len(windows))]
        within = abs(departure - rng.choice(departure)) < hours * 1800
        return within, rng.exponential(mean, len(departure))
