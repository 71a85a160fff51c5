"""Chooses an option per trip, as near to optimal as the time allows, with a proven bound.

A small program goes to HiGHS whole. For a larger one the LP gives the bound, and each core rounds
it and then improves the shared plan by local search.
"""

from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver import clock
from solver.program.formulate import formulate
from solver.program.formulation import Formulation
from solver.relaxation.bound import proven_bound
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import PenaltyRounding
from solver.search.bounding import BOUNDING, relax, tighten
from solver.search.branch_and_bound import EXACT_UP_TO_SIZE, solve_exactly
from solver.search.lns import LargeNeighbourhoodSearch
from solver.search.splits import SplitSearch
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan
from solver.threads import in_background, in_parallel


@dataclass(frozen=True)
class SearchParameters:
    """Shares are of the time that is left."""

    most_threads: int = 4
    round_above_gap: float = 0.005
    """Rounding rarely beats a plan that is already nearer to the bound than this."""
    rounding_share: float = 0.5
    penalty_growths: tuple[int, ...] = (1, 1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 16)
    rounds_per_growth: int = 10
    lns_share: float = 0.6
    """Where there are splits to choose too. Those gain the most at first."""
    lns_delay_seconds: float = 3
    stalled_after: int = 12
    prove_up_to_size: int = 40_000
    flows_suffice_within: float = 0.002
    """Where only links are chosen, routing has solved the LP, and local search adds nothing."""


SEARCH = SearchParameters()


def optimise(search: Search) -> None:
    """Improve `search.best` and its bound until the gap closes or the deadline passes."""
    if search.should_stop():
        return
    formulation = formulate(search.instance, search.options)
    if formulation.size <= EXACT_UP_TO_SIZE or search.problem.method == "milp":
        solve_exactly(search, formulation)
        return
    if not search.has_choices and search.best.is_within(SEARCH.flows_suffice_within):
        if formulation.size <= SEARCH.prove_up_to_size:
            solve_exactly(search, formulation)
        return
    working, began = WorkingPlan(search), clock.now()
    solved = Relaxation(replace(formulation, shortage_price=working.shortage_price))
    relax(search, solved, working)
    if search.should_stop():
        return
    tight = in_background(partial(tighten, search, solved, clock.now() - began))
    to_round = not search.best.is_within(SEARCH.round_above_gap)
    threads = range(min(search.cores, SEARCH.most_threads))
    in_parallel([partial(_work, search, working, solved, tight, to_round, n) for n in threads])


def prove_bound(search: Search) -> None:
    """Raise the search's bound as far as the LP goes, with no time spent on better plans."""
    if search.should_stop() or not search.has_choices:
        return
    formulation = formulate(search.instance, search.options)
    if formulation.size <= EXACT_UP_TO_SIZE:
        solve_exactly(search, formulation)
    else:
        bound_by_relaxation(search, formulation)


def bound_by_relaxation(search: Search, formulation: Formulation) -> None:
    """Raise the bound by the LP of all the search's options, which starts no other process."""
    solved = Relaxation(replace(formulation, shortage_price=WorkingPlan(search).shortage_price))
    solved.converge(BOUNDING.tolerances[-1], 4 * BOUNDING.rounds_per_tolerance, search.should_stop)
    search.best.raise_bound(proven_bound(solved))


def _work(
    search: Search,
    working: WorkingPlan,
    solved: Relaxation,
    tight: Future[Relaxation],
    to_round: bool,
    thread: int,
) -> None:
    """All threads wait for the tight LP. Cuts take long, so meanwhile all but the first round the
    plain one. The first also tries a proof by branch and bound."""
    rng = np.random.default_rng([search.limits.seed, thread])
    if to_round and thread > 0 and search.has_splits_to_choose:
        _round(search, solved, working, rng)
    solved = tight.result()
    if to_round and not search.should_stop():
        _round(search, solved, working, rng)
    provable = thread == 0 and solved.formulation.size <= SEARCH.prove_up_to_size
    _improve(search, solved, working, rng, until_stalled=provable)
    if thread == 0 and not search.should_stop():
        solve_exactly(search, replace(solved.formulation, shortage_price=None))


def _round(
    search: Search, solved: Relaxation, working: WorkingPlan, rng: np.random.Generator
) -> None:
    search.status.set("rounding")
    step = search.for_share(SEARCH.rounding_share)
    if search.splits_make_the_gap:
        SplitSearch(search, solved, rng).begin(working, step)
        return
    rounding = PenaltyRounding(solved, rng)
    for growth in SEARCH.penalty_growths:
        if step.should_stop():
            return
        rounding.run(SEARCH.rounds_per_growth, growth, step.should_stop)
        working.try_selection(solved.formulation, rounding.penalised.rounded())


def _improve(
    search: Search,
    solved: Relaxation,
    working: WorkingPlan,
    rng: np.random.Generator,
    *,
    until_stalled: bool,
) -> None:
    search.status.set("improving")
    splits = SplitSearch(search, solved, rng) if search.splits_make_the_gap else None
    lns = LargeNeighbourhoodSearch(search, working, rng)
    began, lns_seconds, failures = clock.now(), SEARCH.lns_delay_seconds, 0
    while (plan := working.plan) and not search.should_stop():
        now = clock.now()
        if splits and lns_seconds > SEARCH.lns_share * (now - began):
            splits.improve(working, plan)
        else:
            lns.improve(plan)
            lns_seconds += clock.now() - now
            failures += 1
        failures *= working.plan is plan
        if until_stalled and failures >= SEARCH.stalled_after:
            return
