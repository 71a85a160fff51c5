"""Adds retiming to the Pyomo model: u[g, m] says that group g of lines moves at least m minutes.

A branch on "at least m" halves a range, where one on "just m" would barely cut it.
"""

from itertools import pairwise, permutations
from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, Var

from solver.arrays import distinct_rows, starts
from solver.network.options import Options
from solver.program.formulation import Formulation, LineShifts


def add_line_shifts(model: ConcreteModel, formulation: Formulation, shifts: LineShifts) -> None:
    steps = [(g, m) for g in range(len(shifts.low)) for m in _steps(shifts, g)]
    model.u = Var(
        steps, domain=Binary, initialize={(g, m): int(shifts.start[g] >= m) for g, m in steps}
    )
    add_lines_move_whole(model, formulation.options, shifts)
    add_connections(model, shifts)
    add_trip_connections(model, formulation.options, shifts)
    add_shift_price(model, formulation, shifts)


def add_lines_move_whole(model: ConcreteModel, options: Options, shifts: LineShifts) -> None:
    """Σ y[o] over a trip's options at shift m = u[g, m] - u[g, m + 1], for its group g."""
    first, row = distinct_rows(options.trip, options.shift_minutes)
    order = np.argsort(row, kind="stable")
    model.lines_move_whole = ConstraintList()
    for one, (start, stop) in zip(first, pairwise(starts(row[order], len(first))), strict=True):
        g, m = shifts.trip_group[options.trip[one]], options.shift_minutes[one]
        taken = sum(model.y[option] for option in order[start:stop].tolist())
        model.lines_move_whole.add(taken == _u(model, shifts, g, m) - _u(model, shifts, g, m + 1))


def add_connections(model: ConcreteModel, shifts: LineShifts) -> None:
    """u[h, m + lead[g, h]] ≤ u[g, m]: h moves that far only where g follows closely enough."""
    model.connections = ConstraintList()
    for g, h in permutations(np.flatnonzero(shifts.low < shifts.high).tolist(), 2):
        for minutes in _steps(shifts, g):
            if (ahead := minutes + shifts.lead[g, h]) <= shifts.high[h]:
                model.connections.add(_u(model, shifts, h, ahead) <= model.u[g, minutes])


def add_trip_connections(model: ConcreteModel, options: Options, shifts: LineShifts) -> None:
    """low ≤ d[j] - d[i] ≤ high for a connection from trip i to j, where d is Σ minutes[o]·y[o]."""
    first, minutes = starts(options.trip, len(shifts.trip_group)).tolist(), options.minutes.tolist()

    def moved(trip: int) -> Any:
        return sum(
            minutes[o] * model.y[o] for o in range(first[trip], first[trip + 1]) if minutes[o]
        )

    model.trip_connections = ConstraintList()
    for arrives, leaves, low, high in shifts.trip_connections:
        if not isinstance(change := moved(leaves) - moved(arrives), int):
            model.trip_connections.add((low, change, high))


def add_shift_price(model: ConcreteModel, formulation: Formulation, shifts: LineShifts) -> None:
    """The objective gains Σ p[g]·|m|·(u[g, m] - u[g, m + 1]), here charged to the options."""
    options = formulation.options
    group = shifts.trip_group[options.trip]
    _, first_trip = np.unique(shifts.trip_group, return_index=True)
    price = shifts.minute_price[group] * np.abs(options.shift_minutes) / formulation.cost_unit
    charged = np.flatnonzero((options.trip == first_trip[group]) & (price > 0))
    model.cost.expr += sum(float(price[o]) * model.y[o] for o in charged.tolist())


def _steps(shifts: LineShifts, group: int) -> range:
    return range(shifts.low[group] + 1, shifts.high[group] + 1)


def _u(model: ConcreteModel, shifts: LineShifts, group: int, minutes: int) -> Any:
    if minutes in _steps(shifts, group):
        return model.u[group, minutes]
    return int(minutes <= shifts.low[group])
