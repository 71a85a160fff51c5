"""A formulation's LP relaxation as a matrix, without its waiting arcs.

Standing costs are moved onto the arcs that enter and leave a timeline. Waiting is then free, and
all that its arcs say is that the prices of a timeline's nodes never rise. The method keeps them so
directly, which carries information along a whole day in one step. Only a waiting arc that is in a
cut needs a column, and its timeline is broken there.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Flags, Floats, Ints, ints, totals
from solver.milp.formulation import Formulation
from solver.network.graph import Arc
from solver.relaxation.steps import Matrix, plus_column_sums

_Entries = tuple[Ints, Ints, Ints | Floats | int]
"""Rows, columns, and what stands there."""


@dataclass(frozen=True, eq=False)
class Cuts:
    """Inequalities Σ factor·x ≥ `least`, with a `cut`, a `variable` and a `factor` per term.

    The variables are the network's arcs, and then the options.
    """

    cut: Ints
    variable: Ints
    factor: Ints
    least: Ints

    def __len__(self) -> int:
        return len(self.least)

    def __getitem__(self, kept: Flags) -> Self:
        terms, number = kept[self.cut], np.cumsum(kept) - 1
        cut = number[self.cut[terms]]
        return type(self)(cut, self.variable[terms], self.factor[terms], self.least[kept])

    def __add__(self, other: Self) -> Self:
        return type(self)(
            np.append(self.cut, other.cut + len(self)),
            np.append(self.variable, other.variable),
            np.append(self.factor, other.factor),
            np.append(self.least, other.least),
        )


NO_CUTS = Cuts(ints([]), ints([]), ints([]), ints([]))


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """min cost·x subject to matrix·x = demand and x ≥ 0, in the formulation's `cost_unit`.

    The slices name the columns and rows. A node's row is outflow less inflow, and may be off by
    what waits along its timeline. A price is a row's multiplier: column j's reduced cost is
    cost[j] + price·matrix[:, j]. The fleet limits and the cuts come last. They are inequalities, so
    their prices are tolls from 0 to `highest_toll`. A cut's row is divided by its `least`.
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
    highest_toll: float
    node_rows: slice
    task_count: int
    limit_rows: slice
    cut_rows: slice


def linear_program(formulation: Formulation, cuts: Cuts) -> LinearProgram:
    network, options, limits = formulation.network, formulation.options, formulation.limits
    waits = network.kind == Arc.WAIT
    implied = waits & ~np.isin(np.arange(len(waits)), cuts.variable)
    arcs = np.flatnonzero(~implied)
    tasks, task_row = np.unique(options.task, return_inverse=True)
    leg_count = len(formulation.legs) if formulation.has_depot_choice else 0
    slot_count = formulation.slot_count if formulation.has_depot_choice else 0
    flows, choices, legs = _slices(len(arcs), len(options), leg_count)
    nodes, covers, slots, caps, cut_rows = _slices(
        network.node_count, len(tasks), slot_count, len(limits), len(cuts)
    )
    fleet = np.flatnonzero(network.kind[arcs] == Arc.OVERNIGHT)

    part = choices.start + options.part_option
    column = np.append(np.cumsum(~implied) - 1, _range(choices))
    entries: list[_Entries] = [
        (network.tail[arcs], _range(flows), 1),
        (network.head[arcs], _range(flows), -1),
        (covers.start + task_row, _range(choices), 1),
    ]
    if formulation.has_depot_choice:
        entries += [
            (network.start, _range(legs), 1),
            (network.end, _range(legs), -1),
            (slots.start + formulation.leg_slot, _range(legs), -1),
            (slots.start + formulation.part_slot, part, options.count),
        ]
    else:
        entries += [
            (network.start[formulation.part_leg], part, options.count),
            (network.end[formulation.part_leg], part, -options.count),
        ]
    for row, limit in enumerate(limits, start=caps.start):
        entries.append((np.full_like(limit.yards, row), fleet[limit.yards], 1))
    share = cuts.factor / cuts.least[cuts.cut]
    matrix = _matrix([*entries, (cut_rows.start + cuts.cut, column[cuts.variable], -share)])

    demand = np.zeros(cut_rows.stop)
    demand[nodes], demand[cut_rows] = formulation.supply, -1
    demand[covers], demand[caps] = 1, [limit.vehicles for limit in limits]
    stood = np.cumsum(totals(network.head[waits], network.cost[waits], network.node_count))
    standing_cost = np.zeros_like(demand)
    standing_cost[nodes] = (stood - stood[network.timeline]) / formulation.cost_unit
    cost = np.zeros(legs.stop)
    cost[flows] = network.cost[arcs] / formulation.cost_unit
    cost[choices] = formulation.option_cost / formulation.cost_unit
    return LinearProgram(
        matrix=matrix,
        cost=plus_column_sums(cost, standing_cost, matrix),
        demand=demand,
        timeline_starts=np.setdiff1d(
            np.arange(network.node_count + 1), network.head[implied], True
        ),
        standing_cost=standing_cost,
        arcs=arcs,
        options=choices,
        legs=legs,
        fleet=fleet,
        highest_toll=(formulation.shortage_price or np.inf) / formulation.cost_unit,
        node_rows=nodes,
        task_count=len(tasks),
        limit_rows=caps,
        cut_rows=cut_rows,
    )


def _slices(*sizes: int) -> list[slice]:
    ends = np.cumsum(sizes).tolist()
    return [slice(end - size, end) for end, size in zip(ends, sizes, strict=True)]


def _range(span: slice) -> Ints:
    return np.arange(span.start, span.stop)


def _matrix(entries: list[_Entries]) -> Matrix:
    row = np.concatenate([row for row, _, _ in entries]).astype(np.uint32)
    column = np.concatenate([column for _, column, _ in entries]).astype(np.uint32)
    value = np.concatenate([np.broadcast_to(value, at.shape) for at, _, value in entries])
    return Matrix(row, column, value.astype(float))
