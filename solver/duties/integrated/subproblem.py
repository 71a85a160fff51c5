"""Some duties and the links on them, as a program of their own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver import clock
from solver.arrays import Floats, ints
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.construction import duals_by_time
from solver.column_generation.master import Master
from solver.column_generation.program import NO_ROW, Program, Solution
from solver.duties.integrated.candidates import candidates, move_costs
from solver.duties.integrated.equations import bus_equations
from solver.duties.integrated.moves import PULL_IN, Legs, Move
from solver.duties.integrated.solution import NO_KIND, Path
from solver.duties.kinds import duty_program
from solver.duties.tasks import in_time_order


@dataclass(frozen=True)
class SubproblemParameters:
    """What a subproblem leaves out, and the limits of its programs for the buses alone."""

    links_per_trip: int = 4
    """Each start and end of a trip gets about so many candidate links."""
    noise: float = 0.003
    """Up to this share of a duty's highest cost is added to each candidate's reduced cost."""
    fleet_margin: int = 2
    """A depot's fleet may change by up to so many buses."""
    bus_seconds: float = 10
    bus_nodes: int = 100


SUBPROBLEM = SubproblemParameters()


@dataclass(frozen=True, eq=False)
class Subproblem:
    """`master` starts from the freed duties, which `cost` this much with their links and buses."""

    moves: Sequence[Move]
    master: Master
    cost: float

    @classmethod
    def of(
        cls,
        legs: Legs,
        freed: Sequence[Path],
        others: Sequence[Path],
        alternatives: float | None,
        random: np.random.Generator,
    ) -> Self:
        """Keeps about so many `alternatives` per freed move. With None, it keeps them all."""
        own = [move for path in freed for move in path.moves]
        moves = candidates(
            legs, own, None if alternatives is None else SUBPROBLEM.links_per_trip, random
        )
        margin = len(legs) if alternatives is None else SUBPROBLEM.fleet_margin
        moves, program, variables = _program(legs, own, moves, others, margin)
        buses = _buses_alone(program, _columns(program, moves, freed))
        if alternatives is not None:
            # Only moves that cost the buses little are likely to pay for the drivers.
            noise = program.highest_cost * SUBPROBLEM.noise * random.random(len(moves))
            reduced = buses.reduced(buses.columns) + noise
            likely = np.argsort(reduced)[: round((1 + alternatives) * len(own))]
            kept = list(dict.fromkeys([*own, *(moves[task] for task in np.sort(likely))]))
            moves, program, variables = _program(legs, own, kept, others, margin)
            buses = _buses_alone(program, _columns(program, moves, freed))
        old = _columns(program, moves, freed)
        master = Master(program, old, buses.duals[:-1])
        master.values[:], master.variables = 1, variables
        assert program.side is not None
        legal = not Solution.of(program, old).faults
        cost = old.cost.sum() + program.side.cost @ variables
        return cls(moves, master, cost if legal else math.inf)

    def paths(self, solution: Solution) -> list[Path] | None:
        """None where the solution's moves do not make whole buses."""
        columns = solution.columns
        if solution.faults > sum(self.master.program.overruns(columns)) + 1e-6:
            return None
        return self._as_paths(columns)

    def nearest_paths(self, solution: Solution, budget: Budget) -> list[Path] | None:
        """Whole buses with the most of the solution's moves, and its duties that lie on them."""
        program, columns = self.master.program, solution.columns
        cost = program.task_cost.copy()
        cost[columns.steps] -= program.highest_cost
        alone = replace(Columns.of([task] for task in range(len(cost))), cost=cost)
        own = replace(budget, deadline=clock.now() + SUBPROBLEM.bus_seconds)
        master = Master(replace(program, quotas=()), alone)
        buses, _ = master.solve_integer(own, SUBPROBLEM.bus_nodes, elastic=False)
        if buses is None:
            return None
        undriven = np.isin(np.arange(len(cost)), buses.columns.steps)
        kept = columns[columns.all(undriven[columns.steps])]
        undriven[kept.steps] = False
        alone = replace(alone[undriven], kind=np.full(undriven.sum(), NO_KIND))
        return self._as_paths(Columns.joined(kept, alone))

    def _as_paths(self, columns: Columns) -> list[Path]:
        return [
            Path(kind, tuple(self.moves[task] for task in columns.path(column)))
            for column, kind in enumerate(columns.kind.tolist())
        ]


def _columns(program: Program, moves: Sequence[Move], paths: Sequence[Path]) -> Columns:
    number = {move: task for task, move in enumerate(moves)}
    duties = [path for path in paths if path.kind != NO_KIND]
    columns = Columns.of([number[move] for move in path.moves] for path in duties)
    return program.priced_as(replace(columns, kind=ints([path.kind for path in duties])))


def _program(
    legs: Legs, own: Sequence[Move], moves: Sequence[Move], others: Sequence[Path], margin: int
) -> tuple[list[Move], Program, Floats]:
    """The moves in the order of the program's tasks, and its variables' values today.

    `moves` start with the freed ones, `own`.
    """
    records, stands = legs.tasks(moves)
    order = in_time_order(records)
    moves, staying = [moves[task] for task in order], [m for path in others for m in path.moves]
    side, variables = bus_equations(legs, moves, order < len(own), staying, margin)
    parts = ints([NO_ROW if move.part == PULL_IN else legs.part_number(move) for move in moves])
    row = np.where(parts == NO_ROW, NO_ROW, np.searchsorted(np.unique(parts[parts >= 0]), parts))
    program = duty_program(legs.problem, records[order], stands)
    kinds = ints([path.kind for path in others if path.kind != NO_KIND])
    elsewhere = np.bincount(kinds, minlength=len(program.kinds))
    task_cost = move_costs(legs, moves)[0]
    program = replace(program, row=row, task_cost=task_cost, side=side, elsewhere=elsewhere)
    return moves, program, variables


def _buses_alone(program: Program, duties: Columns) -> Master:
    """The LP in which a driver simply costs so much a second. Its duals are a good start."""
    alone = Columns.of([task] for task in range(len(program.tasks)))
    alone = replace(alone, cost=program.task_cost + duals_by_time(program, duties))
    assert program.side is not None
    # Many duals are free to cancel each other, and go as far as the penalty lets them.
    enough = alone.cost.max() + program.side.cost.max(initial=0)
    modest = min(program.highest_cost, program.highest_cost * enough / program.penalty)
    master = Master(replace(program, quotas=(), highest_cost=modest), alone)
    master.solve(SUBPROBLEM.bus_seconds)
    return master
