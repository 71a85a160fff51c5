"""The equations that make a choice of moves into buses: flow, and the fleet of each depot."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints, ints
from solver.column_generation.program import SideEquations
from solver.duties.integrated.candidates import move_costs
from solver.duties.integrated.moves import PULL_IN, Legs, Move
from solver.links.rule import NO_DEPOT


@dataclass
class _Equations:
    """Each row's target is what the current solution gives it, so that solution stays feasible."""

    by_task: list[tuple[int, int, float]] = field(default_factory=list)
    by_variable: list[tuple[int, int, float]] = field(default_factory=list)
    variables: list[tuple[float, float, float]] = field(default_factory=list)
    row_count: int = 0

    def variable(self, now: float, upper: float, cost: float = 0) -> int:
        self.variables.append((now, upper, cost))
        return len(self.variables) - 1

    def row(self, tasks: Sequence[tuple[int, float]], *variables: tuple[int, float]) -> None:
        self.by_task += [(task, self.row_count, sign) for task, sign in tasks]
        self.by_variable += [(self.row_count, variable, sign) for variable, sign in variables]
        self.row_count += 1


def bus_equations(
    legs: Legs, moves: Sequence[Move], current: Flags, others: Sequence[Move], margin: int
) -> tuple[SideEquations, Floats]:
    """The equations over `moves`, and their variables' values while the `current` ones are used.

    The `others` stay. A depot's fleet may change by up to `margin` buses.
    """
    equations = _Equations()
    at_node = defaultdict(list)
    for task, move in enumerate(moves):
        for node, sign in zip(legs.nodes(move), (-1.0, 1.0), strict=True):
            at_node[node].append((task, sign))
    for node, tasks in at_node.items():
        if node >= 0:
            equations.row(tasks)
    _add_fleets(equations, legs, moves, current, others, margin)
    now, upper, cost = np.array(equations.variables).reshape(-1, 3).T
    by_task = _matrix(equations.by_task, (len(moves), equations.row_count)).tocsr()
    by_variable = _matrix(equations.by_variable, (equations.row_count, len(now))).tocsc()
    target = by_task.T @ current.astype(np.float64) + by_variable @ now
    return SideEquations(by_task, by_variable, target, cost.copy(), upper.copy()), now.copy()


def _matrix(cells: Sequence[tuple[int, int, float]], shape: tuple[int, int]) -> sparse.coo_array:
    rows, columns, values = np.array(cells).reshape(-1, 3).T
    return sparse.coo_array((values, (ints(rows), ints(columns))), shape=shape)


def _add_fleets(
    equations: _Equations,
    legs: Legs,
    moves: Sequence[Move],
    current: Flags,
    others: Sequence[Move],
    margin: int,
) -> None:
    """A depot's fleet is the most by which its pull-outs are ever ahead of its pull-ins."""
    instance, every = legs.instance, [*moves, *(move for move in others if move.depot != NO_DEPOT)]
    leg, part, _, depot, _ = ints(every).T
    kind, tick = legs.rows.vehicle_type[leg], move_costs(legs, every)[1]
    fleet = np.where(depot == NO_DEPOT, -1, instance.fleet_at[kind, depot])
    sign, used = np.where(part == PULL_IN, -1, 1), np.ones(len(every), np.bool_)
    used[: len(moves)] = current
    sizes, growth = np.zeros(instance.depot_fleet_count, np.int64), {}
    for number in np.unique(fleet[fleet >= 0]).tolist():
        pulls = np.flatnonzero(fleet == number)
        pulls = pulls[np.lexsort((sign[pulls], tick[pulls]))]
        out = np.cumsum(sign[pulls] * used[pulls])
        sizes[number] = size = max(out.max(), 0)
        if not (free := pulls < len(moves)).any():
            continue
        fixed = instance.links.costs.fixed[kind[pulls[0]]] / instance.scale
        growth[number] = equations.variable(min(margin, size), 2 * margin, fixed)
        terms = [(task, float(sign[task])) for task in pulls[free].tolist()]
        for count, spare in _peaks(sign[pulls], free, size - out, margin).items():
            idle = equations.variable(spare, 4 * margin)
            equations.row(terms[:count], (growth[number], -1), (idle, 1))
        if not legs.returns_home:
            equations.row(terms)
    for limit in instance.fleet_limits:
        own = [(growth[number], 1.0) for number in limit.entries.tolist() if number in growth]
        spare = limit.most - int(sizes[limit.entries].sum())
        if spare < margin * len(own):
            equations.row((), *own, (equations.variable(spare, spare + margin * len(own)), 1))


def _peaks(sign: Ints, free: Flags, spare: Ints, margin: int) -> dict[int, int]:
    """The fewest buses that stand spare after each number of the free pulls, where that is few."""
    peaks: dict[int, int] = {}
    rows = np.flatnonzero((sign > 0) & (np.append(sign[1:], -1) < 0) & (spare <= margin))
    for count, buses in zip(np.cumsum(free)[rows].tolist(), spare[rows].tolist(), strict=True):
        peaks[count] = min(buses, peaks.get(count, buses))
    return peaks
