"""One core's search for options: a rounding of the LP, then new splits and regions in turn."""

import time
from concurrent.futures import Future
from dataclasses import dataclass, replace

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
_REGIONS_SHARE, _HEAD_START_SECONDS = 0.6, 3
"""Of the time, where there are splits to choose too. Those gain the most at first."""
_STALLED_AFTER = 12
_PROVE_UP_TO_SIZE = 40_000


@dataclass(frozen=True)
class Start:
    """The LP and its `tight` successor, which no lane changes, and whether to round them."""

    solved: Relaxation
    tight: Future[Relaxation]
    to_round: bool


def run_lane(search: Search, start: Start, draft: Draft, number: int) -> None:
    """Lanes share the draft, and all wait for the tight LP. Cuts take long, so meanwhile all but
    the first round the plain one. The first also tries a proof."""
    rng = np.random.default_rng([search.limits.seed, number])
    if start.to_round and number > 0 and search.splits_make_the_gap:
        _round(search, start.solved, draft, rng)
    solved = start.tight.result()
    if start.to_round and not search.should_stop():
        _round(search, solved, draft, rng)
    splitter = Splitter(search, solved, rng) if search.splits_make_the_gap else None
    provable = number == 0 and solved.formulation.size <= _PROVE_UP_TO_SIZE
    _improve(search, draft, splitter, Polisher(search, draft, rng), until_stalled=provable)
    if number == 0 and not search.should_stop():
        solve_exactly(search, replace(solved.formulation, shortage_price=None))


def _round(search: Search, solved: Relaxation, draft: Draft, rng: np.random.Generator) -> None:
    search.status.set("rounding")
    deadline = search.deadline.share(_ROUNDING_SHARE)
    if search.splits_make_the_gap:
        Splitter(search, solved, rng).begin(draft, deadline)
        return
    rounder = Rounder(solved, rng)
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
