"""Solves the LP and tightens it by cutting planes, which raises the search's bound."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.relaxation.bound import proven_bound
from solver.relaxation.cuts import find_cuts
from solver.relaxation.pdhg import Relaxation
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan


@dataclass(frozen=True)
class BoundingParameters:
    """Shares are of the time that is left."""

    lp_share: float = 0.3
    tolerances: tuple[float, ...] = (2.0, 1.0, 0.3, 0.1)
    """The LP is taken to each of these in turn, and each gives a bound and a plan."""
    rounds_per_tolerance: int = 25
    cutting_share: float = 0.15
    cutting_rounds: int = 8
    rounds_per_cutting: int = 10
    final_tolerance: float = 0.03
    sharpest_tolerance: float = 0.005
    sharpening_rounds: int = 40
    hurried_below: float = 5
    """With less time left than so many solves of the LP, rounding needs a core for all of it."""


BOUNDING = BoundingParameters()


def relax(search: Search, relaxation: Relaxation, working: WorkingPlan) -> None:
    search.status.set("bounding")
    step = search.for_share(BOUNDING.lp_share)
    for tolerance in BOUNDING.tolerances:
        if relaxation.movement < tolerance:
            continue
        relaxation.converge(tolerance, BOUNDING.rounds_per_tolerance, step.should_stop)
        search.best.raise_bound(proven_bound(relaxation))
        if not search.should_stop():
            working.try_selection(relaxation.formulation, relaxation.rounded())
        if step.should_stop():
            return


def tighten(search: Search, solved: Relaxation, lp_seconds: float = 0) -> Relaxation:
    """A more exact copy of an LP that took `lp_seconds`, with cuts where splits make its gap."""
    if search.cores == 1 and search.deadline.seconds_left < BOUNDING.hurried_below * lp_seconds:
        return solved
    step, tight = search.for_share(BOUNDING.cutting_share), solved.fork()
    for tighter in cut(search, step, solved, BOUNDING.cutting_rounds):
        tight = tighter
        search.best.raise_bound(proven_bound(tight))
    tight.converge(BOUNDING.final_tolerance, 2 * BOUNDING.rounds_per_cutting, step.should_stop)
    search.best.raise_bound(proven_bound(tight))
    return tight


def cut(search: Search, step: Search, solved: Relaxation, rounds: int) -> Iterator[Relaxation]:
    """The LP after each round of cuts that begins in the `step`'s time. Only splits need cuts."""
    for _ in range(rounds if search.has_splits_to_choose else 0):
        if step.should_stop() or not (cuts := find_cuts(solved)):
            return
        solved = solved.with_cuts(cuts)
        # New cuts unsettle the point, so this goes on even past the step's time.
        solved.converge(BOUNDING.tolerances[-1], BOUNDING.rounds_per_cutting, search.should_stop)
        yield solved


def sharpen(search: Search, tight: Relaxation) -> None:
    """The last thousandths of a percent, which are worth their time once the plans have stalled."""
    if search.should_stop():
        return
    step, sharp = search.for_share(BOUNDING.cutting_share), tighten(search, tight)
    sharp.converge(BOUNDING.sharpest_tolerance, BOUNDING.sharpening_rounds, step.should_stop)
    search.best.raise_bound(proven_bound(sharp))
