"""Empty runs by the period in which a bus sets off."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Ints, ints
from solver.problem.problem import EARLIEST, NO_RUN, EmptyRuns


@dataclass(frozen=True, eq=False)
class Periods:
    """Period p lasts from `starts[p]` up to `ends[p]`. Without time bands there is only one."""

    runs: EmptyRuns

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def starts(self) -> Ints:
        return self.runs.period_starts

    @cached_property
    def ends(self) -> Ints:
        return np.append(self.starts[1:], -EARLIEST)

    @cached_property
    def quickest(self) -> Ints:
        """The least seconds between each two places, at any time."""
        return self.runs.seconds if len(self) == 1 else ints(self.runs.period_seconds.min(axis=0))

    @cached_property
    def slowest(self) -> Ints:
        """The most seconds of a run that can be driven, or -`NO_RUN` where none can."""
        seconds = self.runs.period_seconds
        return ints(np.where(seconds < NO_RUN, seconds, -NO_RUN).max(axis=0))

    def at(self, time: Ints) -> Ints:
        return ints(np.searchsorted(self.starts[1:], time, side="right"))

    def spanned(self, first: Ints, last: Ints | int) -> Ints:
        """The periods from one time to another, down a new first axis. Short spans repeat."""
        if len(self) == 1:
            return np.zeros((1, 1), np.int64)
        start = self.at(first)
        steps = self.at(ints(last)) - start
        nth = np.arange(np.abs(steps).max(initial=0) + 1)[:, None]
        return ints(start + np.sign(steps) * np.minimum(nth, np.abs(steps)))
