"""Chooses an option per trip, as near to optimal as the time allows, with a proven bound.

A small program goes to HiGHS whole. For a larger one the LP gives the bound, and each thread
improves the shared plan by iterated rounding and by large neighbourhood search.
"""

import math
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver import clock
from solver.program.formulate import formulate
from solver.program.formulation import Formulation
from solver.relaxation.bound import proven_bound
from solver.relaxation.pdhg import Relaxation
from solver.search.bounding import BOUNDING, relax, sharpen, tighten
from solver.search.branch_and_bound import EXACT_UP_TO_SIZE, solve_exactly
from solver.search.core import Core
from solver.search.iterated_rounding import Findings, IteratedRounding
from solver.search.lns import LargeNeighbourhoodSearch
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan
from solver.threads import in_background, in_parallel


@dataclass(frozen=True)
class SearchParameters:
    """Shares are of the time that is left."""

    most_threads: int = 4
    rounding_share: float = 0.5
    lns_share: float = 0.4
    lns_after: int = 8
    """The steps without a gain after which neighbourhoods take part."""
    failures_before_sharpening: int = 1
    failures_before_proof: int = 6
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
    findings = Findings(Core.of(search.instance, solved))
    local = _LocalSearch(search, working, findings, solved, tight)
    in_parallel([partial(local.run, n) for n in range(min(search.cores, SEARCH.most_threads))])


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


@dataclass(frozen=True)
class _LocalSearch:
    """What the threads work on: the `solved` LP, and the `tight` one that is still being cut."""

    search: Search
    working: WorkingPlan
    findings: Findings
    solved: Relaxation
    tight: Future[Relaxation]

    def run(self, thread: int) -> None:
        """Cuts take long, so meanwhile all threads but the first round the plain LP. Once the
        search stalls, the first sharpens the bound, and on a small program tries a proof."""
        search, rng = self.search, np.random.default_rng([self.search.limits.seed, thread])
        if thread > 0:
            rounding = self._begin(self.solved, rng)
            while not self.tight.done() and not search.should_stop():
                rounding.improve()
        tight = self.tight.result()
        if search.should_stop():
            return
        rounding = self._begin(tight, rng)
        lns = LargeNeighbourhoodSearch(search, self.working, rng)
        if thread == 0 and tight.formulation.size <= SEARCH.prove_up_to_size:
            self._improve(rounding, lns, SEARCH.failures_before_proof)
            if not search.should_stop():
                solve_exactly(search, replace(tight.formulation, shortage_price=None))
            return
        if thread == 0:
            self._improve(rounding, lns, SEARCH.failures_before_sharpening)
            sharpen(search, tight)
        self._improve(rounding, lns, math.inf)

    def _begin(self, solved: Relaxation, rng: np.random.Generator) -> IteratedRounding:
        search, step = self.search, self.search.for_share(SEARCH.rounding_share)
        search.status.set("rounding")
        return IteratedRounding(search, step, solved, self.working, self.findings, rng)

    def _improve(
        self, rounding: IteratedRounding, lns: LargeNeighbourhoodSearch, most_failures: float
    ) -> None:
        """Until so many neighbourhoods in a row gain nothing. A step of rounding is much quicker
        than one of those, so they take part only while rounding gains nothing either."""
        search, working = self.search, self.working
        search.status.set("improving")
        began, lns_seconds, failures, idle_steps = clock.now(), 0.0, 0, 0
        while (plan := working.plan) and failures < most_failures and not search.should_stop():
            now = clock.now()
            if idle_steps < SEARCH.lns_after or lns_seconds > SEARCH.lns_share * (now - began):
                rounding.improve()
            else:
                lns.improve(plan, self.findings.core)
                lns_seconds += clock.now() - now
                failures += 1
            idle_steps += 1
            if working.objective(working.plan) < working.objective(plan):
                failures = idle_steps = 0
