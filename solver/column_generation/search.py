"""The whole method: a first solution, the LP, a dive beside the proof, and then neighbourhoods."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.diving import DivingParameters, dive
from solver.column_generation.first import completed, cut_chains, duals_by_time
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.incumbent import Incumbent, OnBetter
from solver.column_generation.master import Master
from solver.column_generation.neighbourhoods import NeighbourhoodParameters, Neighbourhoods
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Program, Solution
from solver.column_generation.proof import (
    ProofParameters,
    enumerate_and_solve,
    has_no_solution,
    raise_bound,
)
from solver.column_generation.restricted_master import RestrictedMasterParameters
from solver.threads import in_parallel


@dataclass(frozen=True)
class SearchParameters:
    """The LP may take `root_share` of the time, and the dive `dive_share` of what is then left.

    A rough dive after `early_rounds` gives a fair solution soon; each may take `early_share`.
    Without `proof`, no bound is sought. Programs of up to `small_tasks` are solved by enumeration
    where their gap allows. Beyond `whole_tasks` the arcs would not fit in memory, so there are only
    neighbourhoods, and no bound.
    """

    gap: float = 1e-4
    seed: int = 0
    root_share: float = 0.35
    dive_share: float = 0.6
    small_tasks: int = 250
    whole_tasks: int = 11_000
    generation: GenerationParameters = field(default_factory=GenerationParameters)
    diving: DivingParameters = field(
        default=DivingParameters(
            sure_share=0.3, noise=0.05, restricted_master=RestrictedMasterParameters()
        )
    )
    neighbourhoods: NeighbourhoodParameters = field(default_factory=NeighbourhoodParameters)
    early_rounds: int = 20
    early_share: float = 0.45
    early_generation: GenerationParameters = field(
        default=GenerationParameters(efforts=(Effort(4, 40),), tolerance=3e-3, restarts=2)
    )
    early_diving: DivingParameters = field(
        default=DivingParameters(share=0.35, rounds=3, level=0, sure_share=1, noise=0)
    )
    mending_tries: int = 60
    proof: ProofParameters | None = field(default_factory=ProofParameters)


def search(
    program: Program,
    parameters: SearchParameters,
    budget: Budget,
    start: Columns | None = None,
    on_better: OnBetter | None = None,
    first: Solution | None = None,
) -> Incumbent:
    """The best solution of a `covering` program that is found, from disjoint columns if given.

    It has faults only where none without was found. `on_better` may be called from any thread.
    `first` is the result of `cut_chains`, if the caller already has it.
    """
    random = np.random.default_rng(parameters.seed)
    first = first or cut_chains(program)
    given = None if start is None else Solution.of(program, start)
    best = Incumbent(given if given and given.beats(first) else first, parameters.gap, on_better)
    budget = budget.until(lambda: best.settled)
    if budget.spent():
        return best
    guide = _guessed_master(program, best.solution.columns)
    if len(program.tasks) > parameters.whole_tasks:
        Neighbourhoods(guide, best, parameters.neighbourhoods).work(budget, random)
        return best

    root = Generation(guide, parameters.generation, random)
    if len(program.tasks) > parameters.small_tasks and best.solution is first:
        root.converge(budget.share(parameters.early_share), parameters.early_rounds)
        hasty = Generation(root.master.copy(), parameters.early_generation, random)
        found = dive(hasty, parameters.early_diving, budget.share(parameters.early_share))
        best.offer(found and completed(program, found))
    root.converge(budget.share(parameters.root_share))
    diver = Generation(root.master.copy(), parameters.generation, random.spawn(1)[0])
    guide = root.master.copy()
    neighbourhoods = Neighbourhoods(guide, best, parameters.neighbourhoods)
    dived = threading.Event()

    def dive_once(own: Budget) -> None:
        try:
            found = dive(diver, parameters.diving, own.share(parameters.dive_share))
            best.offer(found and completed(program, found))
            best.offer(_mended(found, guide, parameters, own, diver.random))
        finally:
            dived.set()

    def prove(own: Budget) -> None:
        _prove(root, best, parameters, own)
        neighbourhoods.follow(root.master)

    if budget.cores == 1 or len(program.tasks) <= parameters.small_tasks:
        dive_once(budget)
        prove(budget)
        neighbourhoods.work(budget, random)
        return best

    def on_half_the_cores(step: Callable[[Budget], None], cores: int) -> None:
        step(own := replace(budget, cores=cores))
        dived.wait()
        neighbourhoods.work(own, random)

    half = budget.cores // 2
    in_parallel(
        [
            lambda: on_half_the_cores(dive_once, half),
            lambda: on_half_the_cores(prove, budget.cores - half),
        ]
    )
    return best


def _prove(root: Generation, best: Incumbent, parameters: SearchParameters, budget: Budget) -> None:
    proof, program = parameters.proof, root.master.program
    if proof is None:
        return
    raise_bound(root, proof, budget.share(0.9 if budget.cores == 1 else 0.95), best.prove)
    if best.solution.faults and has_no_solution(program, budget.share(0.3), root.random):
        best.prove(math.inf)
    if len(program.tasks) <= parameters.small_tasks and not budget.spent():
        found, bound = enumerate_and_solve(root, proof, budget.share(0.5), best.cost)
        best.offer(found)
        best.prove(bound)


def _mended(
    found: Solution | None,
    guide: Master,
    parameters: SearchParameters,
    budget: Budget,
    random: np.random.Generator,
) -> Solution | None:
    """A dive can leave a few rows open or a quota exceeded, and still be far better than the best
    legal solution. Neighbourhoods around its faults mend it."""
    if found is None or not found.faults:
        return found
    own = Incumbent(found, parameters.gap, None)
    mending = Neighbourhoods(
        guide, own, replace(parameters.neighbourhoods, tries=parameters.mending_tries)
    )
    mending.work(budget.until(lambda: not own.solution.faults), random)
    return own.solution


def _guessed_master(program: Program, columns: Columns) -> Master:
    return Master(program, columns, duals_by_time(program, columns))
