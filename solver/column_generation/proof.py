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


@dataclass(frozen=True)
class ProofParameters:
    """For the bound by exact pricing, the enumeration, and the proof that nothing is feasible."""

    tolerance: float = 5e-4
    """The bound is raised until it is within this share of the LP's value."""
    width: int = 8100
    """The labels that each task may keep."""
    rounds: int = 40
    patience: int = 5
    """The most rounds of exact pricing, and the most in a row that leave the bound where it is."""
    heuristic_rounds: int = 30
    """The most rounds of cheaper pricing between two exact ones."""
    exact_rows: int = 250
    """HiGHS solves masters with up to so many rows."""
    most_columns: int = 40_000
    """An enumeration that finds more is given up."""
    nodes: int = 20_000
    """HiGHS's limit for the choice among the enumerated columns."""
    feasibility_penalty: float = 10
    feasibility_rounds: int = 100
    """To prove that no solution exists, a path is taken to cost up to so many times the most that a
    whole solution can, which sets the penalty of an open row. That LP gets so many rounds."""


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
            generation.converge(
                budget.within(clock.now() - began), parameters.heuristic_rounds, level=1
            )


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
    enumerated = Master(program, Columns.joined(*found))
    return enumerated.solve_integer(budget, parameters.nodes, under, elastic=False)


def has_no_solution(
    program: Program, parameters: ProofParameters, budget: Budget, random: np.random.Generator
) -> bool:
    """Whether it is proven that not even the LP has a solution.

    With a very high penalty on open rows, the bound of such an LP passes any solution's cost.
    """
    most = program.highest_cost * len(program.tasks)
    strict = replace(program, highest_cost=parameters.feasibility_penalty * max(most, 1))
    generation = Generation(Master(strict, Columns.of()), GenerationParameters(), random)
    budget = budget.until(lambda: generation.bound > most)
    generation.converge(budget, parameters.feasibility_rounds)
    if generation.master.value > most:
        raise_bound(generation, parameters, budget, lambda _: None)
    return generation.bound > most
