"""What the link rule takes and gives: arrivals and departures, and the ways between them."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np

from solver.arrays import Columns, Flags, Ints, ints

NO_DEPOT = -1
SHORTENED = -1
"""In place of a period: a link that stands as it is today, with less time than its run takes."""

Each = Ints | int
"""One value for all rows, or one per row."""


class Count(IntEnum):
    """What `like_today` limits. A way that adds to a count has that bit of `counted` set."""

    LINE_CHANGES = 0
    PULL_OUTS = 1
    SHORT_LAYOVERS = 2

    def bit(self, applies: Flags | bool) -> Ints:
        return ints(applies) << self.value

    def within(self, counted: Ints) -> Ints:
        return (counted >> self.value) & 1


def add_up(counted: Ints, amount: Each = 1) -> Ints:
    """Each count's total over ways that `amount` buses take."""
    return ints([(count.within(counted) * amount).sum() for count in Count])


@dataclass(frozen=True, eq=False)
class Events(Columns):
    """Arrivals or departures. `time` is what standing is charged by, and `tick` what orders them.

    An arrival's tick is when its layover ends. Its `penalty` is due unless the bus keeps a link of
    the base. `group` numbers the line's group.
    """

    place: Ints
    time: Ints
    tick: Ints
    line: Ints
    group: Ints
    penalty: Ints


@dataclass(frozen=True, eq=False)
class _Priced(Columns):
    cost: Ints

    def cheapest(self) -> Self:
        """Where the last axis has the rows and the others have alternatives, each row's best."""
        count = self.cost.shape[-1]
        shape = int(np.prod(self.cost.shape[:-1])), count
        columns = [np.broadcast_to(n, self.cost.shape).reshape(shape) for n in vars(self).values()]
        best = (
            0 if shape[0] == 1 else (self._rank().reshape(shape).argmin(axis=0), np.arange(count))
        )
        return type(self)(*(column[best] for column in columns))

    def _rank(self) -> Ints:
        return self.cost

    def take_cheaper(self, rows: Flags, others: Self) -> None:
        """Replace in place those of the `rows` for which `others` has a cheaper one."""
        cheaper = others.cost < self.cost[rows]
        replaced = np.flatnonzero(rows)[cheaper]
        for own, other in zip(vars(self).values(), vars(others).values(), strict=True):
            own[replaced] = other[cheaper]


@dataclass(frozen=True, eq=False)
class Pulls(_Priced):
    """Pull-ins, each with the first tick at which its bus may pull out again; or pull-outs, each
    with the last tick at which its bus may leave. The bus sets off in `period`."""

    tick: Ints
    period: Ints


@dataclass(frozen=True, eq=False)
class Ways(_Priced):
    """Links or depot visits. The deadhead or the pull-in sets off in `period`, and the pull-out in
    `pull_out_period`."""

    counted: Ints
    period: Ints
    pull_out_period: Ints

    def _rank(self) -> Ints:
        """Of equally cheap ways, one with no short layover comes first."""
        return 2 * self.cost + Count.SHORT_LAYOVERS.within(self.counted)
