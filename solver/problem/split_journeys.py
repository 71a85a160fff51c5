"""Journeys that are published as two trips of one line, with passengers riding through."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

import numpy as np

from solver.problem.geography import NOWHERE, points_of, straight_km
from solver.problem.names import Names
from solver.problem.problem import ServiceTrip
from solver.problem.timetable import Trip

AnyTrip = TypeVar("AnyTrip", Trip, ServiceTrip)

MAX_STAND_SECONDS = 120
"""A bus that stands longer between two trips of a block has a layover there."""
MIN_PART_KM = 1
"""A shorter part is a move to a stand, which the bus makes for its own sake."""
MIN_SHARE_GOING_ON = 0.5
ONWARD_SHARE = 0.25
"""The journey's ends lie further apart than its longer part, by this share of the shorter."""


def split_journeys(trips: Sequence[AnyTrip], names: Names) -> list[tuple[str, str]]:
    """The pairs of trips in which a line goes on from a station at once, and does not turn back."""
    place, blocks = names.place, _blocks(trips)
    pairs = [
        (first, second)
        for first, second in _successions(blocks, names)
        if (first.line, first.direction) == (second.line, second.direction)
        and place(first.destination) == place(second.origin)
        and len({place(first.origin), place(second.origin), place(second.destination)}) == 3
    ]
    points = points_of(names.stations.values())
    ends = [(first.origin, second.origin, second.destination) for first, second in pairs]
    located = np.array([[points.get(place(name), NOWHERE) for name in three] for three in ends])
    start, middle, end = located.reshape(-1, 3, 2).swapaxes(0, 1)
    shorter, longer = np.sort([straight_km(start, middle), straight_km(middle, end)], axis=0)
    whole = straight_km(start, end)
    onward = (shorter >= MIN_PART_KM) & (whole > longer + ONWARD_SHARE * shorter)
    found = [
        (first, second)
        for (first, second), goes_on, km in zip(pairs, onward, longer, strict=True)
        # Without coordinates, it takes the operator's block or direction to show the way.
        if goes_on or (np.isnan(km) and (first.block or first.direction))
    ]
    # Where most of a line's trips end their journey, the odd one that goes on is on its way to or
    # from the depot.
    arrivals = Counter((trip.line, place(trip.destination)) for trip in trips if found)
    going_on = Counter((first.line, place(first.destination)) for first, _ in found)
    halts = {key for key, count in going_on.items() if count >= MIN_SHARE_GOING_ON * arrivals[key]}
    # So are all, where a line goes on only as its buses start or end their day.
    edges = _block_edges(blocks)
    halts &= {(a.line, place(a.destination)) for a, b in found if edges.isdisjoint((a.id, b.id))}
    return [(a.id, b.id) for a, b in found if (a.line, place(a.destination)) in halts]


def _block_edges(blocks: Mapping[str | None, list[AnyTrip]]) -> set[str]:
    """The first and last trip of each block that is long enough to have journeys between them."""
    long = (block for name, block in blocks.items() if name and len(block) >= 6)
    return {block[end].id for block in long for end in (0, -1)}


def _blocks(trips: Sequence[AnyTrip]) -> dict[str | None, list[AnyTrip]]:
    blocks: defaultdict[str | None, list[AnyTrip]] = defaultdict(list)
    for trip in trips:
        blocks[trip.block].append(trip)
    for name in blocks.keys() - {None}:
        blocks[name].sort(key=attrgetter("departure", "arrival"))
    return blocks


def _successions(
    blocks: Mapping[str | None, list[AnyTrip]], names: Names
) -> Iterator[tuple[AnyTrip, AnyTrip]]:
    """The trips that follow at once in a block, or without blocks, in the very same second."""
    loose = blocks.get(None, [])
    for block in (block for name, block in blocks.items() if name is not None):
        for first, second in pairwise(block):
            if 0 <= second.departure - first.arrival <= MAX_STAND_SECONDS:
                yield first, second
    leaving = {(t.line, t.direction, names.place(t.origin), t.departure): t for t in loose}
    for first in loose:
        key = first.line, first.direction, names.place(first.destination), first.arrival
        if key in leaving:
            yield first, leaving.pop(key)
