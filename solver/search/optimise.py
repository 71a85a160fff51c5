"""Chooses an option per task, as near to optimal as the time allows, with a proven bound."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.milp.formulate import formulate
from solver.relaxation.bound import proven_bound
from solver.relaxation.method import Relaxation
from solver.relaxation.rounding import Rounder
from solver.search.draft import Draft
from solver.search.exact import EXACT_UP_TO_SIZE, solve_exactly
from solver.search.polish import Polisher
from solver.search.state import Search
from solver.search.threads import side_by_side

_RELAXING_SHARE = 0.3
_TOLERANCES = (1.0, 0.3, 0.1, 0.05)
"""The LP is taken to each of these in turn, and each gives a bound."""
_ROUNDING_SHARE = 0.5
_ROUNDS_PER_TRY = 10
_BUILD_UPS = (1, 1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 16)
_ROUND_ABOVE_GAP = 0.005
"""Rounding rarely beats a plan that is already nearer to the bound than this."""
_STALLED_AFTER = 12
_PROVE_UP_TO_SIZE = 40_000
_MOST_LANES = 4


def optimise(search: Search) -> None:
    """Improve `search.best` and its bound until the gap closes or the deadline passes."""
    if search.should_stop():
        return
    formulation = formulate(search.instance, search.options)
    if formulation.size <= EXACT_UP_TO_SIZE:
        search.status.set("branching")
        solve_exactly(search, formulation)
        return
    draft = Draft(search)
    relaxation = Relaxation(replace(formulation, shortage_price=draft.shortage_price))
    _relax(search, relaxation, draft)
    lanes = range(min(search.cores, _MOST_LANES))
    side_by_side([partial(_run_lane, search, relaxation, draft, lane) for lane in lanes])


def _relax(search: Search, relaxation: Relaxation, draft: Draft) -> None:
    search.status.set("bounding")
    deadline = search.deadline.share(_RELAXING_SHARE)
    for tolerance in _TOLERANCES:
        relaxation.converge(tolerance, 25, lambda: deadline.passed)
        search.best.raise_bound(proven_bound(relaxation))
        if tolerance == _TOLERANCES[0] and not search.should_stop():
            draft.try_selection(relaxation.formulation, relaxation.rounded())
        if deadline.passed or search.should_stop():
            return


def _run_lane(search: Search, relaxation: Relaxation, draft: Draft, lane: int) -> None:
    """One core's work: a rounding of its own, then regions. The first lane also tries a proof."""
    rng = np.random.default_rng([search.limits.seed, lane])
    if not search.best.is_within(_ROUND_ABOVE_GAP):
        _round(search, Rounder(relaxation, rng), draft)
    search.status.set("improving")
    polisher = Polisher(search, draft, rng)
    provable = lane == 0 and relaxation.formulation.size <= _PROVE_UP_TO_SIZE
    while draft.plan is not None and not search.should_stop():
        if provable and polisher.failures_in_a_row >= _STALLED_AFTER:
            break
        polisher.improve(draft.plan)
    if lane == 0 and not search.should_stop():
        solve_exactly(search, replace(relaxation.formulation, shortage_price=None))


def _round(search: Search, rounder: Rounder, draft: Draft) -> None:
    search.status.set("rounding")
    deadline = search.deadline.share(_ROUNDING_SHARE)
    for build_up in _BUILD_UPS:
        if deadline.passed or search.should_stop():
            return
        rounder.press(_ROUNDS_PER_TRY, build_up, lambda: deadline.passed)
        draft.try_selection(rounder.bent.formulation, rounder.bent.rounded())
