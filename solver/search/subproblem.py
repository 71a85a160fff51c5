"""Narrows a neighbourhood down to the small integer program that is worth giving to HiGHS.

Its LP gives the plan's own options a bonus, so it departs from them only where that pays. What
remains is a choice between the plan and the LP where they disagree, over the arcs that price near
zero. That is RINS: Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods".
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.network.choices import split_kinds
from solver.network.legs import Legs
from solver.network.options import Options
from solver.network.plan import Plan
from solver.network.simplex import UNLIMITED, min_cost_flow
from solver.program.formulate import formulate, selection_of
from solver.program.formulation import Formulation, Selection
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import ROUNDING, PenaltyRounding
from solver.search.state import Search


@dataclass(frozen=True)
class RinsParameters:
    """Reduced costs and the gain are in the formulation's cost unit."""

    tolerance: float = 0.25
    most_rounds: int = 40
    used_above: float = 0.05
    near_option: float = 0.2
    near_arc: float = 3.0
    least_gain: float = 0.3


RINS = RinsParameters()


@dataclass(frozen=True)
class Operator:
    """How many vehicle types take part, the mean bonus on the plan's options, and for how long the
    LP is then rounded. With a `split_bonus` on the plan's splits as well, only those are
    rounded."""

    type_count: int
    bonus: float
    rounding_rounds: int
    split_bonus: float = 0


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A plan in which only the trips of these `options` are free. `legs` narrow the choice of
    home depots."""

    search: Search
    plan: Plan
    options: Options
    shortage_price: int
    legs: Legs | None = None

    def program(
        self, operator: Operator, rng: np.random.Generator
    ) -> tuple[Formulation, Selection] | None:
        """A program and the plan as its solution, or None where nothing is to be gained."""
        should_stop, wide = self.search.should_stop, self._relaxation(self.options, self.legs)
        now = self._selection(wide.formulation)
        cost = wide.cost[wide.program.options]
        cost[now.options] -= rng.exponential(operator.bonus, len(now.options))
        kind = split_kinds(self.options) if operator.split_bonus else None
        if kind is not None:
            bonus = np.zeros(len(kind))
            bonus[kind[now.options]] = rng.exponential(operator.split_bonus, len(now.options))
            cost -= bonus[kind]
        wide.converge(RINS.tolerance, RINS.most_rounds, should_stop)
        rounding = PenaltyRounding(wide, rng, kind)
        growth = 1 if kind is None else ROUNDING.split_growth
        rounding.run(operator.rounding_rounds, growth, should_stop)
        narrow = self._relaxation(*_disputed(rounding.penalised, now))
        narrow.converge(RINS.tolerance, RINS.most_rounds, should_stop)
        return None if should_stop() else self._without_dear_arcs(narrow)

    def _relaxation(self, options: Options, legs: Legs | None = None) -> Relaxation:
        formulation = formulate(self.search.instance, options, self.plan.blocks, legs)
        return Relaxation(replace(formulation, shortage_price=self.shortage_price))

    def _selection(self, formulation: Formulation) -> Selection:
        selection = selection_of(self.search.instance, formulation, self.plan)
        assert selection is not None, "a neighbourhood holds the plan that it came from"
        return selection

    def _without_dear_arcs(self, relaxation: Relaxation) -> tuple[Formulation, Selection] | None:
        formulation, network = relaxation.formulation, relaxation.formulation.network
        now = self._selection(formulation)
        room = np.full(len(network.cost), UNLIMITED)
        room[network.overnight] = self.plan.fleet
        supply = formulation.supply + network.supply(now.leg_vehicles)
        flow = min_cost_flow(network.tail, network.head, network.cost, supply, room)
        cost = flow.cost + formulation.option_cost[now.options].sum()
        cost += self.shortage_price * self.search.instance.shortage(self.plan.usage)
        gain = (cost - relaxation.estimate) / relaxation.unit
        if gain < RINS.least_gain:
            return None
        keep = (flow.amount > 0) | (relaxation.arc_reduced_cost < min(RINS.near_arc, gain))
        return formulation.with_arcs(keep), replace(now, fleet=flow.amount[network.overnight])


def _disputed(relaxation: Relaxation, now: Selection) -> tuple[Options, Legs]:
    """The plan's options and legs, and those that the LP likes where it disagrees."""
    formulation, value, used = relaxation.formulation, relaxation.option_value, RINS.used_above
    options = formulation.options
    disputed = options.trip[now.options[value[now.options] < 1 - used]]
    near = relaxation.reduced_cost[relaxation.program.options] < RINS.near_option
    keep = (value > used) | (np.isin(options.trip, disputed) & near)
    keep[now.options] = True
    return options[keep], formulation.legs[(now.leg_vehicles > 0) | (relaxation.leg_value > used)]
