"""Chooses an option per task, as near to optimal as the time allows, with a proven bound."""

from dataclasses import replace
from functools import partial

from solver.milp.formulate import formulate
from solver.relaxation.bound import proven_bound
from solver.relaxation.method import Relaxation
from solver.search.draft import Draft
from solver.search.exact import EXACT_UP_TO_SIZE, solve_exactly
from solver.search.lane import run_lane
from solver.search.state import Search
from solver.search.threads import side_by_side

_RELAXING_SHARE = 0.3
_TOLERANCES = (1.0, 0.3, 0.1, 0.05)
"""The LP is taken to each of these in turn, and each gives a bound."""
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
    side_by_side([partial(run_lane, search, relaxation, draft, lane) for lane in lanes])


def _relax(search: Search, relaxation: Relaxation, draft: Draft) -> None:
    search.status.set("bounding")
    deadline = search.deadline.share(_RELAXING_SHARE)
    for tolerance in _TOLERANCES:
        relaxation.converge(tolerance, 25, lambda: deadline.passed)
        search.best.raise_bound(proven_bound(relaxation))
        if not search.should_stop():
            draft.try_selection(relaxation.formulation, relaxation.rounded())
        if deadline.passed or search.should_stop():
            return
