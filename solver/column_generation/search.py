"""The whole method: a first solution, the LP, a dive beside the proof, and then neighbourhoods."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.construction import completed, cut_chains, duals_by_time
from solver.column_generation.diving import DivingParameters, dive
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
    """Each share is of the time that is left by then."""

    gap: float = 1e-4
    seed: int = 0
    root_share: float = 0.35
    """For the LP of the whole program."""
    dive_share: float = 0.6
    bound_share: float = 0.95
    bound_share_on_one_core: float = 0.9
    """For raising the bound by exact pricing."""
    infeasibility_share: float = 0.3
    """For proving that no solution exists, where none has been found."""
    enumeration_share: float = 0.5
    small_tasks: int = 250
    """A program of up to so many tasks is solved by enumeration, where its gap allows."""
    whole_tasks: int = 11_000
    """With more, the arcs would not fit in memory: there are only neighbourhoods, and no bound."""
    generation: GenerationParameters = field(default_factory=GenerationParameters)
    diving: DivingParameters = field(
        default=DivingParameters(
            sure_share=0.3, noise=0.05, restricted_master=RestrictedMasterParameters()
        )
    )
    neighbourhoods: NeighbourhoodParameters = field(default_factory=NeighbourhoodParameters)
    early_rounds: int = 20
    early_share: float = 0.45
    """A rough dive after so many rounds gives a fair solution soon. Each may take this share."""
    early_generation: GenerationParameters = field(
        default=GenerationParameters(efforts=(Effort(4, 40),), tolerance=3e-3, restarts=2)
    )
    early_diving: DivingParameters = field(
        default=DivingParameters(share=0.35, rounds=3, level=0, sure_share=1, noise=0)
    )
    repair_tries: int = 60
    """The most neighbourhoods for repairing the faults that a dive leaves."""
    proof: ProofParameters | None = field(default_factory=ProofParameters)
    """With None, no bound is sought."""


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
    columns = best.solution.columns
    master = Master(program, columns, duals_by_time(program, columns))
    if len(program.tasks) > parameters.whole_tasks:
        Neighbourhoods(master, best, parameters.neighbourhoods).work(budget, random)
        return best

    root = Generation(master, parameters.generation, random)
    if len(program.tasks) > parameters.small_tasks and best.solution is first:
        root.converge(budget.share(parameters.early_share), parameters.early_rounds)
        early = Generation(root.master.copy(), parameters.early_generation, random)
        found = dive(early, parameters.early_diving, budget.share(parameters.early_share))
        best.offer(found and completed(program, found))
    root.converge(budget.share(parameters.root_share))
    diver = Generation(root.master.copy(), parameters.generation, random.spawn(1)[0])
    converged = root.master.copy()
    neighbourhoods = Neighbourhoods(converged, best, parameters.neighbourhoods)
    dived = threading.Event()

    def dive_once(own: Budget) -> None:
        try:
            found = dive(diver, parameters.diving, own.share(parameters.dive_share))
            best.offer(found and completed(program, found))
            best.offer(_repaired(found, converged, parameters, own, diver.random))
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
    share = parameters.bound_share if budget.cores > 1 else parameters.bound_share_on_one_core
    raise_bound(root, proof, budget.share(share), best.prove)
    own = budget.share(parameters.infeasibility_share)
    if best.solution.faults and has_no_solution(program, proof, own, root.random):
        best.prove(math.inf)
    if len(program.tasks) <= parameters.small_tasks and not budget.spent():
        own = budget.share(parameters.enumeration_share)
        found, bound = enumerate_and_solve(root, proof, own, best.cost)
        best.offer(found)
        best.prove(bound)


def _repaired(
    found: Solution | None,
    converged: Master,
    parameters: SearchParameters,
    budget: Budget,
    random: np.random.Generator,
) -> Solution | None:
    """A dive can leave a few rows open or a quota exceeded, and still be far better than the best
    legal solution. Neighbourhoods around its faults repair it."""
    if found is None or not found.faults:
        return found
    own = Incumbent(found, parameters.gap, None)
    repair = Neighbourhoods(
        converged, own, replace(parameters.neighbourhoods, tries=parameters.repair_tries)
    )
    repair.work(budget.until(lambda: not own.solution.faults), random)
    return own.solution
