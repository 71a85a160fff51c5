"""The core problem: the few options and home depots that the LP has had any use for.

A network of only those is a third to a fifth of the whole, and its LP is that much quicker. See
Balas and Zemel, "An algorithm for large zero-one knapsack problems".
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Flags, Ints
from solver.network.instance import Instance
from solver.network.legs import Legs
from solver.network.options import Options
from solver.network.plan import Plan
from solver.program.formulate import formulate, selection_of
from solver.program.formulation import Formulation
from solver.relaxation.pdhg import Relaxation


@dataclass(frozen=True)
class CoreParameters:
    """The reduced cost is in the formulation's cost unit."""

    used_above: float = 0.01
    near_option: float = 1.0
    """A trip that the LP splits also keeps its unused options that price below this."""


CORE = CoreParameters()


@dataclass(frozen=True, eq=False)
class Core:
    """Which options and legs of the `whole` formulation belong to the core. A bound on the core
    does not hold for the job."""

    instance: Instance
    whole: Formulation
    has_option: Flags
    has_leg: Flags

    @classmethod
    def of(cls, instance: Instance, solved: Relaxation) -> Self:
        whole = solved.formulation
        no_options, no_legs = (
            np.zeros(len(each), np.bool_) for each in (whole.options, whole.legs)
        )
        return cls(instance, whole, no_options, no_legs).with_point(solved)

    @property
    def options(self) -> Options:
        return self.whole.options[self.has_option]

    @property
    def legs(self) -> Legs:
        return self.whole.legs[self.has_leg]

    def formulation(self) -> Formulation:
        narrow = formulate(self.instance, self.options, only_legs=self.legs)
        return replace(narrow, shortage_price=self.whole.shortage_price)

    def with_point(self, relaxation: Relaxation) -> Self:
        """This core, and all that a point of the whole LP uses, with an option for each trip."""
        options, used = self.whole.options, relaxation.option_value > CORE.used_above
        splits = options.vehicle_count > 1
        near = relaxation.reduced_cost[relaxation.program.options] < CORE.near_option
        near &= np.isin(options.trip, options.trip[used & splits])
        has_leg = self.has_leg | (relaxation.leg_value > CORE.used_above)
        wider = replace(self, has_option=self.has_option | used | near, has_leg=has_leg)
        return wider.with_options(relaxation.rounded().options)

    def with_plan(self, plan: Plan | None) -> Self:
        """This core, and all that a plan uses of the whole formulation."""
        selection = selection_of(self.instance, self.whole, plan) if plan else None
        if selection is None:
            return self
        has_leg = self.has_leg | (selection.leg_vehicles > 0)
        return replace(self, has_leg=has_leg).with_options(selection.options)

    def with_options(self, options: Ints) -> Self:
        has_option = self.has_option.copy()
        has_option[options] = True
        return replace(self, has_option=has_option)
