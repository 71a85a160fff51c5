"""An LP that prices and rounds the *splits*: which trips get several vehicles, and which ones.

Half of an option with two vehicles is one whole vehicle, which the LP exploits. Once the splits are
fixed it has next to no gap, so it prices a choice of splits almost exactly.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.network.choices import best_together, split_kinds
from solver.program.formulation import Selection
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import ROUNDING, PenaltyRounding


@dataclass(frozen=True)
class SplitParameters:
    """The penalty is in the formulation's cost unit."""

    fixing_penalty: float = 200
    rounds_without_growth: int = 2
    growth_factor: float = 1.02
    most_rounds: int = 80
    fractional_above: float = 0.2
    trips_per_fractional: int = 2000
    """Rounding ends once no more than one trip in so many is still fractional."""
    tolerance: float = 0.15
    pricing_rounds: int = 5


SPLITS = SplitParameters()


@dataclass(frozen=True, eq=False)
class PricedSplits:
    """A kind of option per trip, and the LP with those kinds fixed."""

    splits: Ints
    fixed: Relaxation


@dataclass(frozen=True, eq=False)
class SplitLp:
    """`kind` is that of each option in the `solved` LP, as `split_kinds` names it among all the
    job's options. So LPs of different options can exchange their splits."""

    solved: Relaxation
    kind: Ints
    should_stop: Callable[[], bool]

    def lacking(self, splits: Ints) -> Ints:
        """The kinds of which this LP has no option."""
        return splits[~np.isin(splits, self.kind)]

    def held_to(self, splits: Ints, penalty: Floats, near: Relaxation) -> Relaxation:
        """The LP from `near`'s point, with each trip's other kinds dearer by its penalty."""
        held, trip = near.fork(), near.formulation.options.trip
        held.cost = self.solved.cost.copy()
        held.cost[held.program.options] += penalty[trip] * (self.kind != splits[trip])
        return held

    def priced(self, splits: Ints, near: Relaxation) -> PricedSplits:
        penalty = np.full(len(splits), float(SPLITS.fixing_penalty))
        return PricedSplits(splits, self.settled(self.held_to(splits, penalty, near)))

    def drawn_to(self, selection: Selection, bonus: Floats, near: Relaxation) -> Relaxation:
        """`near`, with a selection's options and home depots cheaper by each trip's bonus."""
        drawn, formulation = near.fork(), near.formulation
        drawn.cost[drawn.program.options][selection.options] -= bonus
        if formulation.has_depot_choice:
            used = selection.leg_vehicles > 0
            drawn.cost[drawn.program.legs] -= used * bonus[formulation.legs.trip]
        return self.settled(drawn)

    def settled(self, changed: Relaxation) -> Relaxation:
        """Advances an LP whose costs were changed to its new optimum, roughly."""
        changed.converge(SPLITS.tolerance, SPLITS.pricing_rounds, self.should_stop)
        return changed

    def round(
        self, start: Relaxation, rng: np.random.Generator, should_stop: Callable[[], bool]
    ) -> tuple[Ints, Relaxation]:
        """The splits that rounding arrives at, and the LP there."""
        options, level = start.formulation.options, SPLITS.rounds_without_growth
        rounding = PenaltyRounding(start, rng, split_kinds(options))
        few = max(len(rounding.fractionality) // SPLITS.trips_per_fractional, 1)
        for done in range(SPLITS.most_rounds):
            left = (rounding.fractionality > SPLITS.fractional_above).sum()
            if (done > level and left <= few) or should_stop():
                break
            rounding.advance((done >= level) * ROUNDING.split_growth * SPLITS.growth_factor**done)
        return self.kind[best_together(options, -rounding.value)], rounding.penalised
