"""Solves the LP and tightens it by cuts, which raises the search's bound."""

from solver.relaxation.bound import proven_bound
from solver.relaxation.method import Relaxation
from solver.search.draft import Draft
from solver.search.state import Search

_RELAXING_SHARE, _CUTTING_SHARE = 0.3, 0.15
_TOLERANCES = (2.0, 1.0, 0.3, 0.1)
"""The LP is taken to each of these in turn, and each gives a bound and a plan."""
_FINAL_TOLERANCE = 0.03
_CUTTINGS, _ROUNDS_PER_CUTTING = 8, 10


def relax(search: Search, relaxation: Relaxation, draft: Draft) -> None:
    search.status.set("bounding")
    deadline = search.deadline.share(_RELAXING_SHARE)
    for tolerance in _TOLERANCES:
        if relaxation.movement < tolerance:
            continue
        relaxation.converge(tolerance, 25, lambda: deadline.passed)
        search.best.raise_bound(proven_bound(relaxation))
        if not search.should_stop():
            draft.try_selection(relaxation.formulation, relaxation.rounded())
        if deadline.passed or search.should_stop():
            return


def tighten(search: Search, solved: Relaxation) -> Relaxation:
    """A more exact copy of a solved LP, with cuts where splits make its gap."""
    deadline, tight = search.deadline.share(_CUTTING_SHARE), solved.fork()

    def should_stop() -> bool:
        return deadline.passed or search.should_stop()

    for _ in range(_CUTTINGS if search.splits_make_the_gap else 0):
        # Only here, as SciPy can take longer to load than an `sv-mt` job takes to solve.
        from solver.relaxation.cuts import find_cuts

        if should_stop() or not (cuts := find_cuts(tight)):
            break
        tight = tight.with_cuts(cuts)
        # New cuts unsettle the point, so this goes on even past the share of the time.
        tight.converge(_TOLERANCES[-1], _ROUNDS_PER_CUTTING, search.should_stop)
        search.best.raise_bound(proven_bound(tight))
    tight.converge(_FINAL_TOLERANCE, 2 * _ROUNDS_PER_CUTTING, should_stop)
    search.best.raise_bound(proven_bound(tight))
    return tight
