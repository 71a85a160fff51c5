"""One core's search for options: a rounding of the LP, then new splits and regions in turn."""

import time
from dataclasses import replace

import numpy as np

from solver.relaxation.method import Relaxation
from solver.relaxation.rounding import Rounder
from solver.search.draft import Draft
from solver.search.exact import solve_exactly
from solver.search.polish import Polisher
from solver.search.splits import Splitter
from solver.search.state import Search

_ROUNDING_SHARE, _ROUNDS_PER_TRY = 0.5, 10
_BUILD_UPS = (1, 1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 16)
_ROUND_ABOVE_GAP = 0.005
"""Rounding rarely beats a plan that is already nearer to the bound than this."""
_REGIONS_SHARE, _HEAD_START_SECONDS = 0.6, 3
"""Of the time, where there are splits to choose too. Those gain the most at first."""
_STALLED_AFTER = 12
_PROVE_UP_TO_SIZE = 40_000


def run_lane(search: Search, solved: Relaxation, draft: Draft, number: int) -> None:
    """Lanes share the draft, and the LP, which none changes. The first also tries a proof."""
    rng = np.random.default_rng([search.limits.seed, number])
    # With a choice of home depots, the LP keeps a gap even at fixed splits.
    splits_first = search.has_splits_to_choose and not solved.formulation.has_depot_choice
    splitter = Splitter(search, solved, rng) if splits_first else None
    if not search.best.is_within(_ROUND_ABOVE_GAP):
        search.status.set("rounding")
        if splitter:
            splitter.begin(draft, search.deadline.share(_ROUNDING_SHARE))
        else:
            _round(search, Rounder(solved, rng), draft)
    provable = number == 0 and solved.formulation.size <= _PROVE_UP_TO_SIZE
    _improve(search, draft, splitter, Polisher(search, draft, rng), until_stalled=provable)
    if number == 0 and not search.should_stop():
        solve_exactly(search, replace(solved.formulation, shortage_price=None))


def _round(search: Search, rounder: Rounder, draft: Draft) -> None:
    deadline = search.deadline.share(_ROUNDING_SHARE)
    for build_up in _BUILD_UPS:
        if deadline.passed or search.should_stop():
            return
        rounder.press(_ROUNDS_PER_TRY, build_up, lambda: deadline.passed)
        draft.try_selection(rounder.bent.formulation, rounder.bent.rounded())


def _improve(
    search: Search,
    draft: Draft,
    splitter: Splitter | None,
    polisher: Polisher,
    *,
    until_stalled: bool,
) -> None:
    search.status.set("improving")
    began, region_seconds, failures = time.monotonic(), 0.0, 0
    while (plan := draft.plan) and not search.should_stop():
        now = time.monotonic()
        if splitter and region_seconds + _HEAD_START_SECONDS > _REGIONS_SHARE * (now - began):
            splitter.improve(draft, plan)
        else:
            polisher.improve(plan)
            region_seconds += time.monotonic() - now
            failures += 1
        failures *= draft.plan is plan
        if until_stalled and failures >= _STALLED_AFTER:
            return
