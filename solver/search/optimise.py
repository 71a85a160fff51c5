"""Chooses an option per task, as near to optimal as the time allows, with a proven bound."""

import time
from dataclasses import replace
from functools import partial

from solver.milp.formulate import formulate
from solver.relaxation.method import Relaxation
from solver.search.bounding import relax, tighten
from solver.search.draft import Draft
from solver.search.exact import EXACT_UP_TO_SIZE, solve_exactly
from solver.search.lane import Start, run_lane
from solver.search.state import Search
from solver.search.threads import in_background, side_by_side

_ROUND_ABOVE_GAP = 0.005
"""Rounding rarely beats a plan that is already nearer to the bound than this."""
_HURRIED_BELOW = 5
"""With less time left than so many solves of the LP, rounding needs a core for all of it."""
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
    began = time.monotonic()
    relax(search, relaxation, draft)
    if search.should_stop():
        return
    hurried = search.deadline.seconds_left < _HURRIED_BELOW * (time.monotonic() - began)
    keep_as_is = hurried and search.cores == 1
    tight = in_background(lambda: relaxation if keep_as_is else tighten(search, relaxation))
    start = Start(relaxation, tight, to_round=not search.best.is_within(_ROUND_ABOVE_GAP))
    lanes = range(min(search.cores, _MOST_LANES))
    side_by_side([partial(run_lane, search, start, draft, lane) for lane in lanes])
