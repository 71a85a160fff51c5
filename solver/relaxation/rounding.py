"""Leads the LP toward whole choices.

A task's little-used options are made dearer by that task's *pressure*. Pressure builds up where a
task stays undecided and leaks away elsewhere, so the decided tasks stay free to make way. The point
then wanders among solutions that are nearly whole and nearly optimal.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints
from solver.relaxation.method import Relaxation

SPLIT_BUILD_UP = 4
"""Suits the rounding of kinds: few tasks are pressed, and each resists with a whole vehicle."""

_STEPS_PER_ROUND = 60
_LEAST_PRESSURE, _MOST_PRESSURE = 0.1, 150
_LEAK = 0.025
_DECIDED_WITHIN = 0.02
_DOUBT_EXPONENT = 0.4
"""Well below 1, or the LP escapes by spreading one half bus thinly over many tasks."""
_NOISE = 0.02
"""Parts options that are exactly as good as each other."""
_WHIM, _WHIM_CHANGES = 0.35, 0.15
"""Pressure alone leaves a task that is torn in exact halves where it is. A random liking tips it,
and is drawn anew with this chance in each round."""


class Rounder:
    """Bends the costs of `bent`, its own copy of a relaxation.

    It decides every option and leg. Given a `kind` per option, it decides only among each task's
    kinds, but by whim where it must.
    """

    def __init__(
        self, relaxation: Relaxation, rng: np.random.Generator, kind: Ints | None = None
    ) -> None:
        self.bent, self._rng = relaxation.fork(), rng
        formulation, program = relaxation.formulation, relaxation.program
        self._whim = 0 if kind is None else _WHIM
        self._kind = np.arange(program.legs.stop - program.options.start) if kind is None else kind
        count = len(self._kind)
        self._choices = slice(program.options.start, program.options.start + count)
        self._task = np.append(formulation.options.task, formulation.legs.task)[:count]
        self._honest = relaxation.cost[self._choices] + _NOISE * rng.random(count)
        self._pressure, self._dislike = np.zeros(self._task.max() + 1), rng.random(count)

    @property
    def doubt(self) -> Floats:
        """Per task, how far from whole it is: 0.5 at most."""
        value, doubt = self.value, np.zeros_like(self._pressure)
        np.maximum.at(doubt, self._task, np.abs(value - np.rint(value)))
        return doubt

    @property
    def value(self) -> Floats:
        """Per choice, what the LP takes of its kind."""
        return np.bincount(self._kind, self.bent.value[self._choices]).astype(float)[self._kind]

    def press(self, rounds: int, build_up: float, should_stop: Callable[[], bool]) -> None:
        """Advance by some rounds, or until every task is decided. A high `build_up` forces that."""
        for _ in range(rounds):
            if should_stop() or self.doubt.max() <= _DECIDED_WITHIN:
                return
            self.advance(build_up)

    def advance(self, build_up: float) -> None:
        doubt = self.doubt
        self._pressure *= 1 - _LEAK
        self._pressure += build_up * (doubt > _DECIDED_WITHIN) * (2 * doubt) ** _DOUBT_EXPONENT
        changes = (self._rng.random(len(doubt)) < _WHIM_CHANGES)[self._task]
        self._dislike[changes] = self._rng.random(changes.sum())
        pressure = np.minimum(_LEAST_PRESSURE + self._pressure[self._task], _MOST_PRESSURE)
        push = 1 - np.minimum(self.value, 1) + self._whim * self._dislike[self._kind]
        self.bent.cost[self._choices] = self._honest + pressure * push
        self.bent.advance(_STEPS_PER_ROUND)
