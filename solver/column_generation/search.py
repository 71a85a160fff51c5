"""The whole method: a first solution, the LP, a dive beside the proof, and then neighbourhoods."""

import copy
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from solver.column_generation.columns import Columns
from solver.column_generation.diving import DivingParameters, dive
from solver.column_generation.first import cut_chains, duals_by_time
from solver.column_generation.generation import Budget, Generation, GenerationParameters
from solver.column_generation.graph import NOTHING
from solver.column_generation.incumbent import Incumbent, OnBetter
from solver.column_generation.master import Master
from solver.column_generation.neighbourhoods import NeighbourhoodParameters, Neighbourhoods
from solver.column_generation.pricing import Decisions, Effort
from solver.column_generation.program import Program, Solution
from solver.column_generation.proof import (
    ProofParameters,
    enumerate_and_solve,
    has_no_solution,
    raise_bound,
)

_HURRIED = GenerationParameters(efforts=(Effort(4, 40),), tolerance=3e-3, restarts=2)
_HURRIED_DIVE = DivingParameters(share=0.4, rounds=2, level=0)


@dataclass(frozen=True)
class SearchParameters:
    """The LP may take `root_share` of the time, and the dive `dive_share` of what is then left.

    Without `proof`, no bound is sought. `tries` limits the number of neighbourhoods. Programs of up
    to `small_tasks` are solved by enumeration where their gap allows. Beyond `whole_tasks` the arcs
    would not fit in memory, so there are only neighbourhoods, and no bound.
    """

    gap: float = 1e-4
    seed: int = 0
    tries: int | None = None
    root_share: float = 0.35
    dive_share: float = 0.6
    small_tasks: int = 250
    whole_tasks: int = 11_000
    generation: GenerationParameters = field(default_factory=GenerationParameters)
    diving: DivingParameters = field(default_factory=DivingParameters)
    neighbourhoods: NeighbourhoodParameters = field(default_factory=NeighbourhoodParameters)
    proof: ProofParameters | None = field(default_factory=ProofParameters)


def search(
    program: Program,
    parameters: SearchParameters,
    budget: Budget,
    start: Columns | None = None,
    on_better: OnBetter | None = None,
) -> Incumbent:
    """The best solution of a `covering` program that is found, from disjoint columns if given.

    It has faults only where none without was found. `on_better` may be called from any thread.
    """
    random = np.random.default_rng(parameters.seed)
    cut, pieces = cut_chains(program)
    given = None if start is None else Solution.of(program, start)
    first = given if given is not None and given.beats(cut) else cut
    best = Incumbent(first, parameters.gap, on_better)
    budget = budget.until(lambda: best.settled)
    if len(program.tasks) <= parameters.whole_tasks:
        guide = _solve_whole(program, best, pieces, parameters, budget, random)
    else:
        guide = _guessed_master(program, best.solution.columns)
    neighbourhoods = Neighbourhoods(guide, best, parameters.neighbourhoods)
    works = (partial(neighbourhoods.work, budget, own) for own in random.spawn(budget.cores))
    side_by_side([partial(work, parameters.tries) for work in works])
    return best


def _solve_whole(
    program: Program,
    best: Incumbent,
    pieces: Columns,
    parameters: SearchParameters,
    budget: Budget,
    random: np.random.Generator,
) -> Master:
    """Solves the LP, dives and proves. Gives the LP's master."""
    small = len(program.tasks) <= parameters.small_tasks
    if not small:
        _join_pieces(program, best, parameters, budget.share(0.25), random)

    columns = best.solution.columns
    master = Master(program, Columns.joined(columns, pieces), duals_by_time(program, columns))
    root = Generation(master, parameters.generation, random)
    root.converge(budget.share(parameters.root_share))
    guide = _copied(master)
    diver = Generation(_copied(master), parameters.generation, random.spawn(1)[0])

    def dive_once() -> None:
        best.offer(dive(diver, parameters.diving, _own(budget, 2).share(parameters.dive_share)))

    def prove() -> None:
        if parameters.proof is None:
            return
        raise_bound(root, parameters.proof, _own(budget, 2).share(0.8), best.prove)
        if small and not budget.spent():
            found, bound = enumerate_and_solve(root, parameters.proof, budget.share(0.5), best.cost)
            best.offer(found)
            best.prove(bound)

    if small or budget.cores == 1:
        dive_once()
        prove()
    else:
        side_by_side([dive_once, prove])
    doubtful = best.solution.faults and parameters.proof and not budget.spent()
    if doubtful and has_no_solution(program, budget.share(0.5), random):
        best.prove(math.inf)
    return guide


def _join_pieces(
    program: Program,
    best: Incumbent,
    parameters: SearchParameters,
    budget: Budget,
    random: np.random.Generator,
) -> None:
    """A hurried dive in which the paths so far stay whole, and then a mending of its faults."""
    columns = best.solution.columns
    master = Master(program, columns, duals_by_time(program, columns) * 0.8)
    generation = Generation(master, _HURRIED, random)
    after = columns.neighbours(NOTHING)[1]
    inner = after != NOTHING
    decisions = Decisions.none(len(program.tasks))
    decisions = decisions.joining(program, columns.steps[inner], after[inner])
    master.decide(decisions)
    generation.pricer.narrow(decisions)
    generation.converge(budget.share(0.3), rounds=15)
    best.offer(dive(generation, _HURRIED_DIVE, budget.share(0.5), decisions=decisions))
    guide = _guessed_master(program, best.solution.columns)
    mending = budget.until(lambda: not best.solution.faults)
    Neighbourhoods(guide, best, parameters.neighbourhoods).work(mending, random, tries=10)


def _guessed_master(program: Program, columns: Columns) -> Master:
    return Master(program, columns, duals_by_time(program, columns))


def _copied(master: Master) -> Master:
    return copy.deepcopy(master, {id(master.program): master.program})


def _own(budget: Budget, among: int) -> Budget:
    return replace(budget, cores=max(1, budget.cores // among))


def side_by_side(works: list[Callable[[], None]]) -> None:
    with ThreadPoolExecutor(len(works)) as pool:
        for running in [pool.submit(work) for work in works]:
            running.result()
