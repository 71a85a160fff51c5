"""Rounds the LP by penalties, as the feasibility pump does.

A trip's little-used options are made dearer by that trip's penalty weight. The weight grows where a
trip stays fractional and decays elsewhere, so the decided trips stay free to make way. See Geißler,
Morsi, Schewe and Schmidt, "Penalty alternating direction methods for mixed-integer optimization".
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.program.formulation import Selection
from solver.relaxation.pdhg import Relaxation


@dataclass(frozen=True)
class RoundingParameters:
    """Weights and noise are in the formulation's cost unit."""

    steps_per_round: int = 60
    weight_range: tuple[float, float] = (0.1, 150)
    decay: float = 0.025
    split_growth: float = 4
    """Suits the rounding of splits: few trips are fractional, each by a whole vehicle."""
    whole_within: float = 0.04
    growth_exponent: float = 0.4
    """Well below 1, or the LP escapes by spreading one half bus thinly over many trips."""
    noise: float = 0.02
    """Parts options that are exactly as good as each other."""
    perturbation: float = 0.35
    """A penalty alone leaves exact halves where they are. This share of it is random."""
    redraw_chance: float = 0.15
    first_growth: float = 0.1
    growth_factor: float = 1.04
    """To finish, the growth starts low and rises by this a round. A high one loses whole buses."""
    most_rounds: int = 120


ROUNDING = RoundingParameters()


class PenaltyRounding:
    """Changes the costs of `penalised`, its own copy of a relaxation.

    It decides every option and leg. Given a `kind` per option, it decides only among each trip's
    kinds.
    """

    def __init__(
        self, relaxation: Relaxation, rng: np.random.Generator, kind: Ints | None = None
    ) -> None:
        self.penalised, self._rng = relaxation.fork(), rng
        formulation, program = relaxation.formulation, relaxation.program
        self._kind = np.arange(program.legs.stop - program.options.start) if kind is None else kind
        count = len(self._kind)
        self._choices = slice(program.options.start, program.options.start + count)
        self._trip = np.append(formulation.options.trip, formulation.legs.trip)[:count]
        self._cost = relaxation.cost[self._choices] + ROUNDING.noise * rng.random(count)
        self._weight, self._random = np.zeros(self._trip.max() + 1), rng.random(count)

    @property
    def fractionality(self) -> Floats:
        """Per trip, how far from whole it is: 0.5 at most."""
        value, distance = self.value, np.zeros_like(self._weight)
        np.maximum.at(distance, self._trip, np.abs(value - np.rint(value)))
        return distance

    @property
    def value(self) -> Floats:
        """Per choice, what the LP takes of its kind."""
        taken = np.bincount(self._kind, self.penalised.value[self._choices])
        return taken.astype(float)[self._kind]

    @property
    def is_whole(self) -> bool:
        return bool(self.fractionality.max() <= ROUNDING.whole_within)

    def run(self, rounds: int, growth: float, should_stop: Callable[[], bool]) -> None:
        """Advance by some rounds, or until every trip is whole. A high `growth` forces that."""
        for _ in range(rounds):
            if should_stop() or self.is_whole:
                return
            self.advance(growth)

    def finish(self, should_stop: Callable[[], bool]) -> Selection:
        """Advance with a rising growth until every trip is whole."""
        for done in range(ROUNDING.most_rounds):
            if should_stop() or self.is_whole:
                break
            self.advance(ROUNDING.first_growth * ROUNDING.growth_factor**done)
        return self.penalised.rounded()

    def advance(self, growth: float) -> None:
        distance, (least, most) = self.fractionality, ROUNDING.weight_range
        fractional = distance > ROUNDING.whole_within
        self._weight *= 1 - ROUNDING.decay
        self._weight += growth * fractional * (2 * distance) ** ROUNDING.growth_exponent
        redrawn = (self._rng.random(len(distance)) < ROUNDING.redraw_chance)[self._trip]
        self._random[redrawn] = self._rng.random(redrawn.sum())
        weight = np.minimum(least + self._weight[self._trip], most)
        unused = 1 - np.minimum(self.value, 1) + ROUNDING.perturbation * self._random[self._kind]
        self.penalised.cost[self._choices] = self._cost + weight * unused
        self.penalised.advance(ROUNDING.steps_per_round)
