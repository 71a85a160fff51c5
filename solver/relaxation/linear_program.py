"""The program's rows in the form that the first-order method needs: without the waiting arcs.

Standing costs are moved onto the arcs that enter and leave a timeline. Waiting is then free, and
all that its arcs say is that the dual prices of a timeline's nodes never rise. The method keeps
them so directly, which carries information along a whole day in one step. Only a waiting arc that
is in a cut needs a column, and its timeline is broken there.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.arrays import Floats, Ints, totals
from solver.network.graph import Arc
from solver.program.constraints import EQUATIONS, cost, within_limits
from solver.program.formulation import Formulation
from solver.program.rows import Rows
from solver.relaxation.steps import Matrix, only_columns, plus_column_sums


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """min cost·x subject to matrix·x = demand and x ≥ 0, in the formulation's `cost_unit`.

    The slices name the columns and rows. A node's row may be off by what waits along its timeline.
    Column j's reduced cost is cost[j] + price·matrix[:, j]. The limits and the cuts come last. They
    are inequalities, so their prices lie from 0 to `highest_price`. A cut's row is divided by its
    right-hand side.
    """

    matrix: Matrix
    cost: Floats
    demand: Floats
    timeline_starts: Ints
    standing_cost: Floats
    arcs: Ints
    options: slice
    legs: slice
    fleet: Ints
    highest_price: float
    node_rows: slice
    limit_rows: slice
    cut_rows: slice


def linear_program(formulation: Formulation, cuts: Rows) -> LinearProgram:
    """`cuts` are inequalities that are at least their right-hand side."""
    network, unit = formulation.network, formulation.cost_unit
    families = [*(family(formulation) for family in (*EQUATIONS, within_limits)), cuts]
    rows, ends = Rows.stacked(families), np.cumsum([0, *map(len, families)]).tolist()
    node_rows, *_, limit_rows, cut_rows = (slice(*span) for span in pairwise(ends))
    factor = np.append(np.ones(cut_rows.start), -1 / cuts.right)
    entries = rows.coefficient * factor[rows.row]
    waits, kept = network.kind == Arc.WAIT, np.ones(formulation.size, np.bool_)
    kept[: len(waits)] = ~waits
    kept[cuts.column] = True
    whole = Matrix(rows.row.astype(np.uint32), rows.column.astype(np.uint32), entries)
    matrix = only_columns(whole, kept)

    stood = np.cumsum(totals(network.head[waits], network.cost[waits], network.node_count))
    standing_cost = np.pad(stood - stood[network.timeline], (0, len(rows) - len(stood))) / unit
    arcs, implied = np.flatnonzero(kept[: len(waits)]), ~kept[: len(waits)]
    first_leg = len(arcs) + len(formulation.options)
    return LinearProgram(
        matrix=matrix,
        cost=plus_column_sums(cost(formulation)[kept] / unit, standing_cost, matrix),
        demand=rows.right * factor,
        timeline_starts=np.setdiff1d(np.arange(len(stood) + 1), network.head[implied], True),
        standing_cost=standing_cost,
        arcs=arcs,
        options=slice(len(arcs), first_leg),
        legs=slice(first_leg, kept.sum()),
        fleet=np.flatnonzero(network.kind[arcs] == Arc.OVERNIGHT),
        highest_price=(formulation.shortage_price or np.inf) / unit,
        node_rows=node_rows,
        limit_rows=limit_rows,
        cut_rows=cut_rows,
    )
