"""Narrows a region down to the small integer program that is worth giving to HiGHS.

The region's LP is drawn toward the plan, so it departs from it only where that pays. What remains
is a choice between the plan and the LP for those tasks, over the arcs that price near zero.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Flags
from solver.milp.formulate import Stretches, formulate, selection_of
from solver.milp.formulation import Formulation, Selection
from solver.network.choices import split_kinds
from solver.network.instance import Legs
from solver.network.options import Options
from solver.network.plan import Plan
from solver.network.simplex import UNLIMITED, min_cost_flow
from solver.relaxation.method import Relaxation
from solver.relaxation.rounding import SPLIT_BUILD_UP, Rounder
from solver.search.state import Search

_TOLERANCE, _MOST_ROUNDS = 0.25, 40
_USED_ABOVE = 0.05
_NEAR_OPTION, _NEAR_ARC, _WORTH_A_TRY = 0.2, 3.0, 0.3
"""Reduced costs and a gain, in the formulation's cost unit."""


@dataclass(frozen=True)
class Style:
    """How many vehicle types take part, how strongly the LP is drawn to the plan's options, and for
    how long it is then rounded.

    With a `split_pull` it is drawn to the plan's splits as well, and only those are rounded.
    """

    type_count: int
    pull: float
    rounding_rounds: int
    split_pull: float = 0


@dataclass(frozen=True, eq=False)
class Region:
    """The `free` tasks of a plan, their `options`, and the stretches around them."""

    search: Search
    plan: Plan
    free: Flags
    options: Options
    stretches: Stretches
    shortage_price: int

    def program(
        self, style: Style, rng: np.random.Generator
    ) -> tuple[Formulation, Selection] | None:
        """A program and the plan as its solution, or None where nothing is to be gained."""
        should_stop, wide = self.search.should_stop, self._relaxation(self.options)
        now = self._selection(wide.formulation)
        cost = wide.cost[wide.program.options]
        cost[now.options] -= rng.exponential(style.pull, len(now.options))
        kind = split_kinds(self.options) if style.split_pull else None
        if kind is not None:
            pulls = np.zeros(len(kind))
            pulls[kind[now.options]] = rng.exponential(style.split_pull, len(now.options))
            cost -= pulls[kind]
        wide.converge(_TOLERANCE, _MOST_ROUNDS, should_stop)
        rounder = Rounder(wide, rng, kind)
        rounder.press(style.rounding_rounds, 1 if kind is None else SPLIT_BUILD_UP, should_stop)
        narrow = self._relaxation(*_disputed(rounder.bent, now))
        narrow.converge(_TOLERANCE, _MOST_ROUNDS, should_stop)
        return None if should_stop() else self._without_dear_arcs(narrow)

    def _relaxation(self, options: Options, legs: Legs | None = None) -> Relaxation:
        formulation = formulate(self.search.instance, options, self.stretches, legs)
        return Relaxation(replace(formulation, shortage_price=self.shortage_price))

    def _selection(self, formulation: Formulation) -> Selection:
        selection = selection_of(self.search.instance, formulation, self.plan)
        assert selection is not None, "a region's program holds the plan that it came from"
        return selection

    def _without_dear_arcs(self, relaxation: Relaxation) -> tuple[Formulation, Selection] | None:
        formulation, network = relaxation.formulation, relaxation.formulation.network
        now = self._selection(formulation)
        room = np.full(len(network.cost), UNLIMITED)
        room[network.overnight] = self.plan.fleet
        supply = formulation.supply + network.supply(now.leg_vehicles)
        flow = min_cost_flow(network.tail, network.head, network.cost, supply, room)
        cost = flow.cost + formulation.option_cost[now.options].sum()
        cost += self.shortage_price * self.search.instance.shortage(self.plan.fleet)
        gain = (cost - relaxation.estimate) / relaxation.unit
        if gain < _WORTH_A_TRY:
            return None
        keep = (flow.amount > 0) | (relaxation.arc_reduced_cost < min(_NEAR_ARC, gain))
        return formulation.with_arcs(keep), replace(now, fleet=flow.amount[network.overnight])


def _disputed(relaxation: Relaxation, now: Selection) -> tuple[Options, Legs]:
    """The plan's options and legs, and those that the LP likes where it disagrees."""
    formulation, value = relaxation.formulation, relaxation.option_value
    options = formulation.options
    doubted = options.task[now.options[value[now.options] < 1 - _USED_ABOVE]]
    near = relaxation.reduced_cost[relaxation.program.options] < _NEAR_OPTION
    keep = (value > _USED_ABOVE) | (np.isin(options.task, doubted) & near)
    keep[now.options] = True
    legs = (now.leg_vehicles > 0) | (relaxation.leg_value > _USED_ABOVE)
    return options[keep], formulation.legs[legs]
