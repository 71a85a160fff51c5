"""Chains of trips that stay on one bus, because passengers ride through."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.errors import Fault
from solver.problem.fields import Clock
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import NO_RUN, EmptyRuns, ServiceTrip
from solver.problem.rules import Rules
from solver.problem.split_journeys import split_journeys
from solver.problem.validation import pointer, refuse


class _Links:
    """Disjoint, drivable chains, grown one pair of trip positions at a time."""

    def __init__(self, trips: Sequence[ServiceTrip], runs: EmptyRuns) -> None:
        self._trips, self._runs = trips, runs
        self._next: dict[int, int] = {}
        self._previous: dict[int, int] = {}

    def join(self, first: int, second: int) -> str | None:
        """Links two trips, or says why they cannot be linked."""
        if self._next.get(first) == second:
            return None
        before, after = self._trips[first], self._trips[second]
        obstacle = self._conflict(first, second) or obstacle_between(self._runs, before, after)
        if obstacle is None:
            self._next[first], self._previous[second] = second, first
        return obstacle

    def chains(self) -> tuple[tuple[int, ...], ...]:
        return tuple(
            tuple(self._onward(head)) for head in sorted(self._next.keys() - self._previous)
        )

    def _onward(self, position: int) -> Iterator[int]:
        yield position
        while position in self._next:
            position = self._next[position]
            yield position

    def _conflict(self, first: int, second: int) -> str | None:
        trips = self._trips
        if first in self._next:
            return f"{trips[first].id!r} already continues as {trips[self._next[first]].id!r}"
        if second in self._previous:
            return f"{trips[second].id!r} already follows {trips[self._previous[second]].id!r}"
        if first in self._onward(second):
            return "the trips would form a loop"
        return None


def obstacle_between(
    runs: EmptyRuns, before: ServiceTrip, after: ServiceTrip, room_seconds: int = 0
) -> str | None:
    """Why no bus gets from one trip to the other, even with no layover and so much more time."""
    seconds = runs.period_seconds[:, runs.index[before.destination], runs.index[after.origin]]
    # A bus may wait for a quicker period, and a trip that moves may end in an earlier one.
    arrivals = [
        max(before.arrival, int(runs.period_starts[period]) - room_seconds) + int(seconds[period])
        for period in range(runs.period(before.arrival - room_seconds), len(seconds))
        if seconds[period] < NO_RUN
    ]
    if not arrivals:
        return f"no empty run leads from {before.destination!r} to {after.origin!r}"
    if min(arrivals) > after.departure + room_seconds:
        ready, due = Clock(min(arrivals)), Clock(after.departure)
        return f"the bus is there at {ready}, after the departure at {due}"
    return None


def through_chains(
    trips: Sequence[ServiceTrip],
    runs: EmptyRuns,
    rules: Rules,
    in_seat_transfers: Sequence[tuple[str, str]],
    names: Names,
    remarks: Remarks,
) -> tuple[tuple[int, ...], ...]:
    """The job's own list must hold. Pairs taken from the timetable give way, with a warning."""
    links = _Links(trips, runs)
    refuse(_join_listed(links, rules, names))
    if rules.in_seat_transfers:
        remarks.warn(
            "dropped_in_seat_transfers",
            "These in-seat transfers name an unknown trip, cannot be driven or clash with others",
            [
                f"{first} to {second}"
                for first, second in in_seat_transfers
                if not {first, second} <= names.trips.keys()
                or links.join(names.trips[first], names.trips[second])
            ],
        )
    else:
        remarks.warn(
            "unused_in_seat_transfers",
            "The timetable links these trips to one bus, but the plan may part them. "
            "To keep them on one bus, set rules.in_seat_transfers. Trips",
            map(" to ".join, in_seat_transfers),
        )
    if rules.through_line_changes:
        remarks.warn(
            "dropped_line_changes",
            "These line changes in today's blocks clash with other through trips",
            [
                f"{trips[a].id} to {trips[b].id}"
                for a, b in _line_changes(trips)
                if links.join(a, b)
            ],
        )
    if rules.through_journeys:
        remarks.warn(
            "dropped_through_journeys",
            "These parts of one journey clash with other through trips",
            [
                f"{first} to {second}"
                for first, second in split_journeys(trips, names)
                if links.join(names.trips[first], names.trips[second])
            ],
        )
    return links.chains()


def _join_listed(links: _Links, rules: Rules, names: Names) -> Iterator[Fault]:
    for position, group in enumerate(rules.through_trips):
        for number, (first, second) in enumerate(pairwise(group), start=1):
            if obstacle := links.join(names.trips[first], names.trips[second]):
                yield Fault(
                    code="impossible_through_trip",
                    message=f"One bus cannot run {second!r} straight after {first!r}: {obstacle}.",
                    pointer=pointer("rules", "through_trips", position, number),
                )


def todays_blocks(trips: Sequence[ServiceTrip]) -> dict[str, list[int]]:
    """The positions of each block's trips, in the order of time."""
    blocks: dict[str, list[int]] = defaultdict(list)
    blocked = (
        (trip.departure, trip.arrival, position, trip.block)
        for position, trip in enumerate(trips)
        if trip.block is not None
    )
    for *_, position, block in sorted(blocked):
        blocks[block].append(position)
    return dict(blocks)


def _line_changes(trips: Sequence[ServiceTrip]) -> Iterator[tuple[int, int]]:
    for block in todays_blocks(trips).values():
        for first, second in pairwise(block):
            before, after = trips[first], trips[second]
            at_once = (before.destination, before.arrival) == (after.origin, after.departure)
            if at_once and before.line != after.line:
                yield first, second
