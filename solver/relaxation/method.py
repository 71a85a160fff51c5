"""Solves the LP relaxation approximately, on the few columns that price near zero."""

import copy
import math
from collections.abc import Callable
from typing import Self

import numpy as np

from solver.arrays import Floats, ints
from solver.milp.formulation import Formulation, Selection
from solver.network.choices import best_per_task
from solver.relaxation.program import NO_CUTS, Cuts, linear_program
from solver.relaxation.steps import Side, only_columns, plus_column_sums, plus_row_sums, take_steps

_STEPS_PER_ROUND, _FIRST_STEPS, _STEP_GROWTH = 100, 20, 10
"""The first rounds are short, as which columns matter changes fast then."""
_ACTIVE_BELOW = 3.0
"""A column with no value takes part in a round if its reduced cost is below this."""
_BINDING_ABOVE = 0.01
_FLEET_WEIGHT = 20.0
_IDLE_WEIGHT = 0.1
_BALANCE = 12.0
"""How much further prices step than values do, in the formulation's cost unit."""


class Relaxation:
    """A point near the LP's optimum. Nothing here is exact; `bound.py` makes a proof of it."""

    def __init__(self, formulation: Formulation, cuts: Cuts = NO_CUTS) -> None:
        self.formulation, self.cuts = formulation, cuts
        self.program = linear_program(formulation, cuts)
        self.cost = self.program.cost.copy()
        self.value = np.zeros(len(self.cost))
        self.price = -self.program.standing_cost
        self.rounds = 0
        self.movement = math.inf
        """How far the last round moved, per task. That falls to 0 at the optimum."""

    def fork(self) -> Self:
        """A copy whose costs can be bent without changing this one."""
        other = copy.copy(self)
        other.cost, other.value, other.price = map(np.copy, (self.cost, self.value, self.price))
        return other

    def with_cuts(self, new: Cuts) -> Self:
        """The unbent LP at this point, with new cuts in place of those that do not bind."""
        price, tolls = np.split(self.price, [self.program.cut_rows.start])
        binding = tolls > _BINDING_ABOVE
        other = type(self)(self.formulation, self.cuts[binding] + new)
        choices = self.value[self.program.options.start :]
        other.value = np.append(self.arc_value[other.program.arcs], choices)
        other.price = np.concatenate((price, tolls[binding], np.zeros(len(new))))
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

    def advance(self, most_steps: int = _STEPS_PER_ROUND) -> None:
        """One round of steps."""
        program, steps = self.program, min(_FIRST_STEPS + _STEP_GROWTH * self.rounds, most_steps)
        active = (self.value > 0) | (self.reduced_cost < _ACTIVE_BELOW)
        active[program.options] |= self.rounds == 0
        # A column in use gets longer steps, at the expense of the idle ones in its rows.
        weight = np.minimum(2 * self.value + (_IDLE_WEIGHT if self.rounds else 1), 1)
        active[program.fleet], weight[program.fleet] = True, _FLEET_WEIGHT
        matrix, weight = only_columns(program.matrix, active), weight[active]
        sizes = matrix._replace(entry=abs(matrix.entry))
        column_size = plus_column_sums(np.zeros_like(weight), np.ones_like(self.price), sizes)
        row_size = plus_row_sums(np.zeros_like(self.price), sizes, weight)
        value_step = weight / np.maximum(column_size, 1) / _BALANCE
        price_step = _BALANCE / np.maximum(row_size, _IDLE_WEIGHT / 2)
        values = Side(self.value[active], self.cost[active], value_step)
        prices = Side(self.price.copy(), program.demand, price_step)
        tolls = program.limit_rows.start, program.highest_toll
        take_steps(matrix, values, prices, program.timeline_starts, *tolls, steps)
        moved = np.sum((values.point - self.value[active]) ** 2 / value_step)
        moved += np.sum((prices.point - self.price) ** 2 / price_step)
        self.value[active], self.price = values.point, prices.point
        self.rounds += 1
        self.movement = math.sqrt(moved / program.task_count)

    def converge(self, tolerance: float, most_rounds: int, should_stop: Callable[[], bool]) -> None:
        """Advance until a round moves less than `tolerance`."""
        for _ in range(most_rounds):
            if should_stop():
                return
            self.advance()
            if self.movement < tolerance:
                return

    def rounded(self) -> Selection:
        """Each task's most used option, and each yard's fleet to the nearest vehicle."""
        chosen = best_per_task(self.formulation.options, -self.option_value)
        legs = self.formulation.leg_vehicles(chosen, self.leg_value)
        return Selection(chosen, legs, ints(np.rint(self.value[self.program.fleet])))
