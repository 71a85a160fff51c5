"""Some duties and the links on them, as a program of their own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import ints
from solver.column_generation.columns import Columns
from solver.column_generation.first import duals_by_time
from solver.column_generation.master import Master
from solver.column_generation.program import NO_ROW, Program, Solution
from solver.duties.integrated.candidates import candidates, move_costs
from solver.duties.integrated.equations import bus_equations
from solver.duties.integrated.moves import PULL_IN, Legs, Move
from solver.duties.integrated.roster import NO_KIND, Path
from solver.duties.kinds import duty_program
from solver.duties.tasks import in_time_order

_MARGIN_IN_BUSES = 2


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
        choices: int | None,
        random: np.random.Generator,
    ) -> Self:
        """With no limit on the `choices` of link, it leaves nothing out."""
        own = [move for path in freed for move in path.moves]
        moves = candidates(legs, own, choices, random)
        records, stands = legs.tasks(moves)
        order = in_time_order(records)
        moves, current = [moves[task] for task in order.tolist()], order < len(own)
        staying = [move for path in others for move in path.moves]
        margin = len(legs) if choices is None else _MARGIN_IN_BUSES
        side, variables = bus_equations(legs, moves, current, staying, margin)
        parts = ints([NO_ROW if m.part == PULL_IN else legs.part_number(m) for m in moves])
        row = np.where(
            parts == NO_ROW, NO_ROW, np.searchsorted(np.unique(parts[parts >= 0]), parts)
        )
        program = duty_program(legs.problem, records[order], stands)
        kinds = ints([path.kind for path in others if path.kind != NO_KIND])
        elsewhere = np.bincount(kinds, minlength=len(program.kinds))
        task_cost = move_costs(legs, moves)[0]
        program = replace(program, row=row, task_cost=task_cost, side=side, elsewhere=elsewhere)

        old = _columns(program, moves, freed)
        guess, duals = duals_by_time(program, old) + task_cost, np.zeros(program.row_count)
        duals[row[current & (row != NO_ROW)]] = guess[current & (row != NO_ROW)]
        master = Master(program, old, duals)
        master.values[:], master.variables = 1, variables
        legal = not Solution.of(program, old).faults
        return cls(moves, master, old.cost.sum() + side.cost @ variables if legal else math.inf)

    def paths(self, solution: Solution) -> list[Path] | None:
        """None where the solution's moves do not make whole buses."""
        columns = solution.columns
        if solution.faults > sum(self.master.program.overruns(columns)) + 1e-6:
            return None
        return [
            Path(kind, tuple(self.moves[task] for task in columns.path(column)))
            for column, kind in enumerate(columns.kind.tolist())
        ]


def _columns(program: Program, moves: Sequence[Move], paths: Sequence[Path]) -> Columns:
    number = {move: task for task, move in enumerate(moves)}
    duties = [path for path in paths if path.kind != NO_KIND]
    columns = Columns.of([number[move] for move in path.moves] for path in duties)
    return program.priced_as(replace(columns, kind=ints([path.kind for path in duties])))
