"""Solves the LP relaxation approximately, on the few columns that price near zero.

The method is restarted Halpern PDHG: Lu and Yang, "Restarted Halpern PDHG for linear programming".
"""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, ints
from solver.network.choices import best_together
from solver.program.formulation import Formulation, Selection
from solver.program.rows import NO_ROWS, Rows
from solver.relaxation.linear_program import linear_program
from solver.relaxation.steps import Side, only_columns, plus_column_sums, plus_row_sums, take_steps


@dataclass(frozen=True)
class PdhgParameters:
    """Costs and prices are in the formulation's cost unit."""

    steps_per_round: int = 100
    first_steps: int = 20
    """The first rounds are short, as which columns matter changes fast then."""
    step_growth: int = 10
    active_below: float = 3.0
    """A column with no value takes part in a round if its reduced cost is below this."""
    binding_above: float = 0.01
    fleet_weight: float = 20.0
    idle_weight: float = 0.1
    primal_weight: float = 12.0
    """How much further prices step than values do, at least."""
    most_primal_weight: float = 5000.0
    drift_ratio: float = 3.0
    """Where prices move so many times further than values, they have a long way to go."""


PDHG = PdhgParameters()


class Relaxation:
    """A point near the LP's optimum. Nothing here is exact; `bound.py` makes a proof of it."""

    def __init__(self, formulation: Formulation, cuts: Rows = NO_ROWS) -> None:
        self.formulation, self.cuts = formulation, cuts
        self.program = linear_program(formulation, cuts)
        self.cost = self.program.cost.copy()
        self.value = np.zeros(len(self.cost))
        self.price = -self.program.standing_cost
        self.rounds, self._trip_count = 0, len(np.unique(formulation.options.trip))
        self.primal_weight, self.movement = PDHG.primal_weight, math.inf
        """How far the last round moved, per trip. That falls to 0 at the optimum."""

    def fork(self) -> Self:
        """A copy whose costs can be changed without harm to this one."""
        other = copy.copy(self)
        other.cost, other.value, other.price = map(np.copy, (self.cost, self.value, self.price))
        return other

    def with_cuts(self, new: Rows) -> Self:
        """The LP with its own costs at this point, with new cuts in place of those that do not
        bind."""
        price, cut_price = np.split(self.price, [self.program.cut_rows.start])
        binding = cut_price > PDHG.binding_above
        other = type(self)(self.formulation, Rows.stacked((self.cuts[binding], new)))
        choices = self.value[self.program.options.start :]
        other.value = np.append(self.arc_value[other.program.arcs], choices)
        other.price = np.concatenate((price, cut_price[binding], np.zeros(len(new))))
        other.rounds = self.rounds
        return other

    @property
    def reduced_cost(self) -> Floats:
        return plus_column_sums(self.cost, self.price, self.program.matrix)

    @property
    def arc_reduced_cost(self) -> Floats:
        """For every arc of the network."""
        network, arcs = self.formulation.network, self.program.arcs
        reduced = self.price[network.tail] - self.price[network.head]
        reduced[arcs] = self.reduced_cost[: len(arcs)]
        return reduced

    @property
    def arc_value(self) -> Floats:
        """For every arc of the network. What a node does not pass on, waits."""
        program, starts = self.program, self.program.timeline_starts
        left = -plus_row_sums(-program.demand, program.matrix, self.value)[program.node_rows]
        waiting = np.cumsum(left)
        waiting -= np.repeat((waiting - left)[starts[:-1]], np.diff(starts))
        flow = np.maximum(waiting[self.formulation.network.tail], 0)
        flow[program.arcs] = self.value[: len(program.arcs)]
        return flow

    @property
    def option_value(self) -> Floats:
        return self.value[self.program.options]

    @property
    def leg_value(self) -> Floats:
        formulation, options = self.formulation, self.formulation.options
        if formulation.has_depot_choice:
            return self.value[self.program.legs]
        asked = self.option_value[options.part_option] * options.count
        return np.bincount(formulation.part_leg, asked).astype(float)

    @property
    def estimate(self) -> float:
        """The LP's optimum in scaled units, by the Lagrangian, whose error is of second order."""
        program = self.program
        lagrangian = self.reduced_cost @ self.value - self.price @ program.demand
        return float(lagrangian - program.standing_cost @ program.demand) * self.unit

    @property
    def unit(self) -> float:
        return self.formulation.cost_unit

    def advance(self, most_steps: int = PDHG.steps_per_round) -> None:
        """One round of steps."""
        program = self.program
        steps = min(PDHG.first_steps + PDHG.step_growth * self.rounds, most_steps)
        active = (self.value > 0) | (self.reduced_cost < PDHG.active_below)
        active[program.options] |= self.rounds == 0
        # A column in use gets longer steps, at the expense of the idle ones in its rows.
        weight = np.minimum(2 * self.value + (PDHG.idle_weight if self.rounds else 1), 1)
        active[program.fleet], weight[program.fleet] = True, PDHG.fleet_weight
        matrix, weight = only_columns(program.matrix, active), weight[active]
        sizes = matrix._replace(entry=abs(matrix.entry))
        column_size = plus_column_sums(np.zeros_like(weight), np.ones_like(self.price), sizes)
        row_size = plus_row_sums(np.zeros_like(self.price), sizes, weight)
        value_step = weight / np.maximum(column_size, 1) / self.primal_weight
        price_step = self.primal_weight / np.maximum(row_size, PDHG.idle_weight / 2)
        values = Side(self.value[active], self.cost[active], value_step)
        prices = Side(self.price.copy(), program.demand, price_step)
        inequalities = program.limit_rows.start, program.highest_price
        take_steps(matrix, values, prices, program.timeline_starts, *inequalities, steps)
        primal = np.sum((values.point - self.value[active]) ** 2 / value_step)
        dual = np.sum((prices.point - self.price) ** 2 / price_step)
        self.value[active], self.price = values.point, prices.point
        self.rounds += 1
        factor = self.primal_weight / PDHG.primal_weight
        self.movement = math.sqrt((primal / factor + dual * factor) / self._trip_count)
        self._balance(math.sqrt(dual / max(primal, 1e-12)))

    def _balance(self, ratio: float) -> None:
        """The primal weight update of PDLP (Applegate and others, 2021), here only upward from a
        weight that suits most jobs. It ends the long drift of prices where a bus is just
        lacking."""
        growth = min(max(math.sqrt(ratio / PDHG.drift_ratio), 0.5), 2)
        weight = self.primal_weight * growth
        self.primal_weight = min(max(weight, PDHG.primal_weight), PDHG.most_primal_weight)

    def converge(self, tolerance: float, most_rounds: int, should_stop: Callable[[], bool]) -> None:
        """Advance until a round moves less than `tolerance`."""
        for _ in range(most_rounds):
            if should_stop():
                return
            self.advance()
            if self.movement < tolerance:
                return

    def rounded(self) -> Selection:
        """Each trip's most used option, and each depot fleet to the nearest vehicle."""
        chosen = best_together(self.formulation.options, -self.option_value)
        legs = self.formulation.leg_vehicles(chosen, self.leg_value)
        return Selection(chosen, legs, ints(np.rint(self.value[self.program.fleet])))
