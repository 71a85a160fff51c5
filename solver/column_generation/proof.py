"""Proves a lower bound by exact pricing, and for a small program the optimum by enumeration."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver import clock
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Program, Solution

_STRICTNESS, _ROUNDS_WITHOUT_COSTS, _CHEAP_ROUNDS = 10, 100, 30


@dataclass(frozen=True)
class ProofParameters:
    """The bound is raised to within `tolerance` of the LP's value, with a beam of this `width`,
    unless `patience` rounds in a row leave it where it is. HiGHS solves masters of up to
    `exact_rows`. An enumeration that finds over `most_columns` is given up."""

    tolerance: float = 5e-4
    width: int = 8100
    rounds: int = 40
    patience: int = 5
    exact_rows: int = 250
    most_columns: int = 40_000
    nodes: int = 20_000


def raise_bound(
    generation: Generation,
    parameters: ProofParameters,
    budget: Budget,
    on_bound: Callable[[float], None],
) -> None:
    """Prices without leaving out an arc, until the bound is near the LP's value."""
    master = generation.master
    exact = master.row_count <= parameters.exact_rows
    tolerance = 1e-7 if exact else parameters.tolerance
    on_bound(generation.bound)
    stalled = 0
    for _ in range(parameters.rounds):
        if exact:
            master.solve(budget.seconds)
        else:
            master.improve(40, 1e-4, generation.parameters.step)
        before, began = generation.bound, clock.now()
        generation.price(Effort.exact(parameters.width), budget, every_kind=True)
        on_bound(generation.bound)
        stalled = 0 if exact or generation.bound > before else stalled + 1
        closed = master.value - generation.bound <= tolerance * abs(master.value)
        if closed or stalled == parameters.patience or budget.spent():
            return
        if not exact:  # An exact round is dear, so cheap ones get up to as much time again.
            generation.converge(budget.within(clock.now() - began), _CHEAP_ROUNDS, level=1)


def enumerate_and_solve(
    generation: Generation, parameters: ProofParameters, budget: Budget, under: float
) -> tuple[Solution | None, float]:
    """The best solution that costs less than `under`, if one is found, and a proven bound.

    Only a column whose reduced cost is less than the gap can be in it. HiGHS chooses among all of
    those (Baldacci, Christofides and Mingozzi, 2008). An infinite bound says that none exists.
    """
    master, program = generation.master, generation.master.program
    master.duals, kinds = generation.proving_duals.copy(), range(len(program.kinds))
    effort = Effort.exact(parameters.width)
    least = generation.least_reduced(generation.price_kinds(kinds, effort, budget))
    floor = master.dual_value() + float(least.min(axis=0).sum())
    reach, found, count = max(under - floor, 0) + master.scale / 100, [], 0
    for kind in kinds:
        (priced,) = generation.price_kinds([kind], replace(effort, dominance=False), budget, reach)
        count += len(priced.columns)
        if priced.unseen < math.inf or count > parameters.most_columns:
            return None, -math.inf
        found.append(priced.columns)
    columns = Columns.joined(*found)
    whole = Master(program, columns)
    solution, bound = whole.solve_whole(budget, parameters.nodes, under, elastic=False)
    return solution, bound


def has_no_solution(program: Program, budget: Budget, random: np.random.Generator) -> bool:
    """Whether it is proven that not even the LP has a solution.

    Beside so high a penalty costs hardly count, and the bound passes what any solution could cost.
    """
    most = program.dearest * len(program.tasks)
    strict = replace(program, dearest=_STRICTNESS * max(most, 1))
    generation = Generation(Master(strict, Columns.of()), GenerationParameters(), random)
    budget = budget.until(lambda: generation.bound > most)
    generation.converge(budget, _ROUNDS_WITHOUT_COSTS)
    if generation.master.value > most:
        raise_bound(generation, ProofParameters(), budget, lambda _: None)
    return generation.bound > most
