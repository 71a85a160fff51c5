"""Proves a lower bound by exact pricing, and for a small program the optimum by enumeration."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.column_generation.columns import Columns
from solver.column_generation.generation import Budget, Generation, GenerationParameters
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Program, Solution

_STRICTNESS, _ROUNDS_WITHOUT_COSTS = 10, 100


@dataclass(frozen=True)
class ProofParameters:
    """The bound is raised to within `tolerance` of the LP's value, with a beam that widens from
    `first_width`. HiGHS solves masters of up to `exact_rows`. An enumeration that finds over
    `most_columns` is given up."""

    tolerance: float = 1e-3
    first_width: int = 2700
    last_width: int = 8100
    rounds: int = 40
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
    master, width = generation.master, parameters.first_width
    exact = master.row_count <= parameters.exact_rows
    tolerance = 1e-7 if exact else parameters.tolerance
    on_bound(generation.bound)
    for _ in range(parameters.rounds):
        if budget.spent():
            return
        if exact:
            master.solve(budget.seconds)
        else:
            generation.converge(budget, rounds=3, level=len(generation.parameters.efforts) - 1)
            master.improve(40, 1e-4, generation.parameters.step)
        promise = generation.price(Effort(width), budget, every_kind=True)
        on_bound(generation.bound)
        missing = master.value - generation.bound
        if missing <= tolerance * abs(master.value):
            return
        if promise < missing / 4:
            # The beam's overflow holds the bound down, more than the missing columns do.
            if width == parameters.last_width and promise <= tolerance * abs(master.value):
                return
            width = min(3 * width, parameters.last_width)


def enumerate_and_solve(
    generation: Generation, parameters: ProofParameters, budget: Budget, under: float
) -> tuple[Solution | None, float]:
    """The best solution that costs less than `under`, if one is found, and a proven bound.

    Only a column whose reduced cost is less than the gap can be in it. HiGHS chooses among all of
    those (Baldacci, Christofides and Mingozzi, 2008). An infinite bound says that none exists.
    """
    master, program = generation.master, generation.master.program
    master.duals, kinds = generation.proving_duals.copy(), range(len(program.kinds))
    effort = Effort(parameters.last_width)
    least = generation.least_reduced(generation.price_kinds(kinds, effort, budget))
    floor = master.dual_value() + float(least.sum())
    reach, found, count = max(under - floor, 0) + master.scale / 100, [], 0
    for kind in kinds:
        (priced,) = generation.price_kinds([kind], effort, budget, reach)
        count += len(priced.columns)
        if priced.unseen < math.inf or count > parameters.most_columns:
            return None, -math.inf
        found.append(priced.columns)
    columns = Columns.joined(*found)
    whole = Master(program, columns)
    solution, bound = whole.solve_whole(budget.seconds, parameters.nodes, under, elastic=False)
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
