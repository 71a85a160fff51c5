"""Which shifts a job allows: groups of lines that move as one, their ranges and their distances."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.arrays import Ints, ints
from solver.network.instance import Instance
from solver.network.legs import Legs
from solver.network.options import Options
from solver.problem.connections import (
    Connection,
    protected_connections,
    shift_ranges,
    trip_shift_ranges,
)
from solver.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class ShiftDomain:
    """*Shifts* are minutes per group. They are allowed where `low <= shifts <= high`, and
    `shifts[h] - shifts[g] <= lead[g, h]` for all pairs. No shift at all is always allowed.

    Each bound is as tight as the others imply. So any group can take any shift in its range, by
    dragging along just those that it would leave too far behind. Where trips may also move by
    themselves, `own_ranges` has a row of their least minutes and one of their greatest.
    """

    lines: tuple[tuple[str, ...], ...]
    trip_group: Ints
    low: Ints
    high: Ints
    lead: Ints
    minute_price: Ints
    own_ranges: Ints | None = None

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def movable(self) -> Ints:
        return np.flatnonzero(self.low < self.high)

    @property
    def sweep(self) -> int:
        """A number of moves: one for each other shift of each group."""
        return int((self.high - self.low).sum())

    @property
    def unmoved(self) -> Ints:
        return np.zeros(len(self), np.int64)

    def allows(self, shifts: Ints) -> bool:
        in_range = np.all((self.low <= shifts) & (shifts <= self.high))
        return bool(in_range and np.all(shifts - shifts[:, None] <= self.lead))

    def dragged(self, shifts: Ints, group: int, minutes: int) -> Ints:
        """The allowed shifts nearest to `shifts` in which `group` has these `minutes`."""
        return np.clip(shifts, minutes - self.lead[:, group], minutes + self.lead[group])

    def centred(self, shifts: Ints) -> Ints:
        """Allowed `shifts` less their median, as far as the ranges let each group go."""
        return np.clip(shifts - int(np.median(shifts[self.movable])), self.low, self.high)

    def penalty(self, shifts: Ints) -> int:
        return int(self.minute_price @ np.abs(shifts))

    @property
    def most_penalty(self) -> int:
        return self.penalty(np.maximum(self.high, -self.low))

    def shifts_in(self, legs: Legs) -> Ints:
        """Where trips move by themselves too, the shifts that their moves suggest, or with a price
        on shifts the least that explain them."""
        moved, group = legs.trip_shifts(len(self.trip_group)), self.trip_group
        mean = ints(np.rint(np.bincount(group, moved, len(self)) / np.bincount(group).clip(1)))
        if self.own_ranges is None:
            return mean
        low, high = self.low.copy(), self.high.copy()
        np.maximum.at(low, group, moved - self.own_ranges[1])
        np.minimum.at(high, group, moved - self.own_ranges[0])
        low, high = (low - self.lead).max(axis=1), (high + self.lead.T).min(axis=1)
        usual = np.clip(mean, low, high)
        return usual if self.allows(usual) and not self.most_penalty else np.clip(0, low, high)

    def holds(self, legs: Legs) -> bool:
        """Whether the times of the legs lie within this domain."""
        shifts = self.shifts_in(legs)
        own = legs.trip_shifts(len(self.trip_group)) - shifts[self.trip_group]
        low, high = (0, 0) if self.own_ranges is None else self.own_ranges
        return self.allows(shifts) and bool(np.all((low <= own) & (own <= high)))

    def moved(self, options: Options, shifts: Ints) -> Options:
        return options.shifted(shifts[self.trip_group[options.trip]])


def shift_domain(problem: Problem, instance: Instance, *, widest: bool = False) -> ShiftDomain:
    """Where trips move by themselves too, the `widest` holds every timetable that the job allows.
    It then leaves the connections and midnight to be checked trip by trip."""
    own = trip_shift_ranges(problem, widest=widest)
    lead = _closed_leads(problem, widest and bool(own))
    between, low, high = lead[:-1, :-1], -lead[:-1, -1], lead[-1, :-1]
    first, group = np.unique((between + between.T == 0).argmax(axis=1), return_inverse=True)
    price = problem.retiming.cost_per_minute_shifted if problem.retiming else 0
    # A price above this forbids as surely, and sums of it stay within 64 bits.
    line_price = min(round(price * instance.scale), (1 << 60) // max(int((high - low).sum()), 1))
    return ShiftDomain(
        lines=tuple(
            tuple(problem.lines[line].id for line in np.flatnonzero(group == number))
            for number in range(len(first))
        ),
        trip_group=ints(group[instance.trips.line]),
        low=low[first],
        high=high[first],
        lead=between[np.ix_(first, first)],
        minute_price=line_price * np.bincount(group),
        own_ranges=ints(own).T if own else None,
    )


def _closed_leads(problem: Problem, widest: bool) -> Ints:
    """The most that each line may move beyond each other. The last row is a line that stays."""
    position = {line.id: number for number, line in enumerate(problem.lines)}
    ranges = shift_ranges(problem, widest=widest)
    low, high = ints([*(ranges[line] for line in position), (0, 0)]).T
    lead = high - low[:, None]
    np.fill_diagonal(lead, 0)
    bound = {len(position)}
    for line, other, minutes in _leads(problem, () if widest else protected_connections(problem)):
        pair = position[line], position[other]
        lead[pair] = min(lead[pair], minutes)
        bound.update(pair)
    for via in bound:
        np.minimum(lead, lead[:, via, None] + lead[via], out=lead)
    return ints(lead)


def _leads(problem: Problem, connections: Sequence[Connection]) -> Iterator[tuple[str, str, int]]:
    """Two lines, and the most minutes by which the second's shift may exceed the first's."""
    for connection in connections:
        yield connection.from_line, connection.to_line, connection.max_change_seconds // 60
        yield connection.to_line, connection.from_line, -connection.min_change_seconds // 60
    through = ([problem.trips[trip].line for trip in chain] for chain in problem.through_trips)
    for tied in (*through, *(problem.retiming.tied_lines if problem.retiming else ())):
        for line, other in pairwise(tied):
            yield line, other, 0
            yield other, line, 0
