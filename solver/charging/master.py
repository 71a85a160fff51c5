"""The set partitioning problem over blocks, and its linear program by column generation.

The duals are stabilised by the boxstep method of Marsten, Hogan and Blankenship (1975).

This is not the master of `solver.column_generation`, whose HiGHS calls it shares. That one moves
approximate duals and branches on arcs between tasks. Here a column also holds its depots and its
ways to chargers, each LP is solved exactly, and a dive fixes whole columns.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, ints
from solver.charging.columns import Columns
from solver.charging.kernels.records import Network
from solver.charging.plan import Plan
from solver.charging.pricing import Pricer, PricingParameters
from solver.column_generation.first_order import LinearProgram
from solver.column_generation.highs import solve_integer, solve_linear

USED = 1e-4
"""A column with a lower value is not in use."""


@dataclass(frozen=True)
class MasterParameters:
    """Costs are in units of the mean cost between two legs."""

    pricing: PricingParameters = field(default_factory=PricingParameters)
    tolerance: float = 0.15
    """Pricing ends once no reduced cost is this far below 0."""
    most_rounds: int = 200
    box: float = 0.3
    """How far a dual may move in a round."""
    box_growth: float = 1.6
    """While a dual keeps going one way, its box grows so many times a round."""
    patient_rounds: int = 25
    least_box_growth: float = 1.15
    """After those rounds every box grows so many times a round, while any holds a dual back."""
    pool_columns: int = 100
    linear_columns: int = 5
    integer_columns: int = 10
    """For each leg, the most columns in the pool, in an LP and in an integer program."""
    least_columns: int = 150
    """An LP may have so many in any case. With fewer, a small one would cycle."""
    integer_seconds: float = 1
    integer_nodes: int = 50
    """HiGHS's limits for an integer program."""


class Node(NamedTuple):
    """The columns that are `fixed`, the legs that they leave `free`, and a solution for those."""

    fixed: Columns
    free: Flags
    columns: Columns
    values: Floats
    duals: Floats
    cost: float
    """With the fixed columns. It is infinite where the time ran out."""


class Master:
    """The pool of columns and the LP over it. It asks for no fewer buses than the `start` has."""

    def __init__(
        self,
        net: Network,
        start: Plan,
        parameters: MasterParameters,
        random: np.random.Generator,
        seconds_left: Callable[[], float],
    ) -> None:
        self._parameters, self._seconds_left, self._legs = parameters, seconds_left, len(net.legs)
        self.pricer = Pricer(net, start, parameters.pricing, random)
        self._pool, self._unit = self.pricer.columns_of(start), start.mean_link_cost
        self._penalty = 2 * start.highest_bus_cost + self._unit
        counts, ones = start.state.counts, np.ones(self._legs)
        most = np.where(counts["most"] < self._legs, counts["most"], np.inf)
        self._lower = np.concatenate([ones, counts["least"], [len(start.buses_in_use)]])
        self._upper = np.concatenate([ones, most, [np.inf]])
        duals, none = np.zeros(len(self._lower)), self._pool[ints([])]
        duals[: self._legs] = net.service["cost"].min(axis=0) + self._unit
        self.unsolved = Node(none, ones > 0, none, np.zeros(0), duals, math.inf)
        """A start for the root."""

    def add(self, columns: Columns) -> None:
        self._pool += columns[~np.isin(columns.keys, self._pool.keys)]

    def purge(self, duals: Floats) -> None:
        self._pool = self._cheapest(self._pool, duals, self._parameters.pool_columns * self._legs)

    @property
    def least_buses(self) -> int:
        return int(self._lower[-1])

    @least_buses.setter
    def least_buses(self, count: int) -> None:
        self._lower[-1] = count

    def allows(self, columns: Columns) -> bool:
        """Whether they cover each leg once, within the limits on counts."""
        totals = self.pricer.matrix(columns).sum(axis=1)
        return bool(np.all((self._lower <= totals)[:-1] & (totals <= self._upper)[:-1]))

    def solve(
        self, near: Node, fixed: Columns, rounds: int | None = None, spare: float = 0
    ) -> Node:
        """Solves and prices in turn, from the duals and the columns of a node that is `near`.

        It ends when pricing promises little, when the duals have settled after so many `rounds`,
        or with `spare` seconds left.
        """
        parameters, free = self._parameters, np.ones(self._legs, np.bool_)
        free[fixed.legs] = False
        rest = near.columns.sums(~free) == 0
        node = Node(fixed, free, near.columns[rest], near.values[rest], near.duals, fixed.cost)
        arcs, candidates = self.pricer.arcs_among(free), self._among(free)
        box, least_box, held = np.ones(free.sum()), 1.0, np.zeros(free.sum())
        thorough = free.sum() <= parameters.pricing.successors
        for done in range(parameters.most_rounds * free.any()):
            last_held, (node, held) = held, self._solve_boxed(node, candidates, box)
            growth = parameters.box_growth ** np.where(held * last_held > 0, 1, -1)
            settled = not held.any()
            if done >= parameters.patient_rounds and not settled:
                least_box *= parameters.least_box_growth
            box = np.maximum(box * growth, least_box)
            if self._seconds_left() <= spare or (settled and rounds and done >= rounds):
                break
            new = self.pricer.price(arcs, node.duals, thorough)
            new = new[~np.isin(new.keys, candidates.keys)]
            self._pool, candidates = self._pool + new, candidates + new
            least = self._reduced(candidates, node.duals).min(initial=0)
            if settled and least > -parameters.tolerance * self._unit:
                if thorough:
                    break
                thorough = True
        return node

    def solve_integer(self, node: Node, under: float) -> Columns | None:
        """A plan that completes the node from the pool and costs less than `under`, if found."""
        parameters, columns = self._parameters, self._among(node.free)
        columns = columns[self._reduced(columns, node.duals) < under - node.cost]
        columns = self._cheapest(columns, node.duals, parameters.integer_columns * node.free.sum())
        if not len(columns):
            return None
        linear = self._linear(node, columns)[0]._replace(penalty=math.inf)
        limits = min(parameters.integer_seconds, self._seconds_left()), parameters.integer_nodes
        values = solve_integer(linear, len(columns), *limits, under - node.fixed.cost).values
        return None if values is None else node.fixed + columns[values > 0.5]

    def _solve_boxed(self, node: Node, candidates: Columns, box: Floats) -> tuple[Node, Floats]:
        """Solves over the columns in use and the cheapest others, with each leg's dual in its box.

        Also gives, by free leg, the sign of the side on which the box holds the dual back.
        """
        parameters, free = self._parameters, len(box)
        most = max(parameters.linear_columns * free, parameters.least_columns)
        kept = node.columns[node.values > USED]
        added = self._cheapest(candidates, node.duals, most)
        columns = kept + added[~np.isin(added.keys, kept.keys)]
        linear, rows = self._linear(node, columns)
        centre, reach = node.duals[: self._legs][node.free], parameters.box * self._unit * box
        slack = sparse.eye_array(rows.sum(), free)
        linear = linear._replace(
            matrix=sparse.hstack([linear.matrix, slack, -slack], format="csc"),
            cost=np.concatenate([linear.cost, reach + centre, reach - centre]),
            most=np.full(len(columns) + 2 * free, np.inf),
        )
        if (point := solve_linear(linear, self._seconds_left())) is None:
            return node._replace(cost=math.inf), np.zeros(free)
        values, short, over = np.split(point.values, [len(columns), len(columns) + free])
        duals, covered = np.zeros(len(rows)), linear.matrix @ point.values
        duals[rows] = point.duals
        missed = np.abs(covered - np.clip(covered, linear.lower, linear.upper)).sum()
        cost = node.fixed.cost + linear.cost @ point.values + self._penalty * missed
        held = np.sign(short - over) * (np.abs(short - over) > USED)
        return Node(node.fixed, node.free, columns, values, duals, float(cost)), held

    def _linear(self, node: Node, columns: Columns) -> tuple[LinearProgram, Flags]:
        """The program without the rows that cannot bind, and which rows it has."""
        taken = self.pricer.matrix(node.fixed).sum(axis=1)
        lower, upper = self._lower - taken, self._upper - taken
        rows = (lower > 0) | (upper < np.inf)
        rows[: self._legs] = node.free
        matrix, most = self.pricer.matrix(columns)[rows].tocsc(), np.full(len(columns), np.inf)
        cost = columns.buses["cost"].copy()
        return LinearProgram(matrix, cost, most, lower[rows], upper[rows], self._penalty), rows

    def _among(self, free: Flags) -> Columns:
        return self._pool[self._pool.sums(~free) == 0]

    def _reduced(self, columns: Columns, duals: Floats) -> Floats:
        return np.asarray(columns.buses["cost"] - self.pricer.matrix(columns).T @ duals)

    def _cheapest(self, columns: Columns, duals: Floats, count: int) -> Columns:
        if len(columns) <= count:
            return columns
        return columns[np.argpartition(self._reduced(columns, duals), count)[:count]]
