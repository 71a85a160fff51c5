"""Finds the few pairs of an arrival and a departure that are worth pricing as links."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Ints, ints
from solver.compiled import inner, kernel
from solver.links.ways import Events


@inner
def after_run(tick: Any, seconds: Any, ticks_per_second: int) -> Any:
    """The tick at which an empty run ends. One that takes time ends with its second's arrivals."""
    return tick + seconds * ticks_per_second - (seconds > 0) * (tick % ticks_per_second)


class Timelines(NamedTuple):
    """Events sorted by timeline and then by `tick`. Per timeline, `starts` has its first event, and
    `place` its place. Timelines are sorted by `pool`, and only those of one pool are linked."""

    tick: Ints
    starts: Ints
    place: Ints
    pool: Ints


@kernel
def latest_first_matches(
    arrivals: Timelines, departures: Timelines, run: Ints, ticks: int
) -> tuple[Ints, Ints]:
    """The paper's section 2.1: pair each arrival with the first departure that it reaches on each
    timeline, and keep the pair only if no later arrival on its own reaches that departure too.

    `run` has the seconds between each two places.
    """
    ready, leave, room = arrivals.tick, departures.tick, 0
    firsts, stops = np.zeros_like(arrivals.pool), np.zeros_like(arrivals.pool)
    for origin, pool in enumerate(arrivals.pool):
        for destination, other in enumerate(departures.pool):
            firsts[origin] += other < pool
            stops[origin] += other <= pool
            own = arrivals.starts[origin + 1] - arrivals.starts[origin]
            theirs = departures.starts[destination + 1] - departures.starts[destination]
            room += min(own, theirs) * (other == pool)
    tails, heads, found = np.empty(room, np.int64), np.empty(room, np.int64), 0
    for origin, place in enumerate(arrivals.place):
        for destination in range(firsts[origin], stops[origin]):
            first, stop = departures.starts[destination], departures.starts[destination + 1]
            departure, matched, seconds = stop, stop, run[place, departures.place[destination]]
            for arrival in range(arrivals.starts[origin + 1] - 1, arrivals.starts[origin] - 1, -1):
                there = after_run(ready[arrival], seconds, ticks)
                while departure > first and leave[departure - 1] >= there:
                    departure -= 1
                if departure < matched:
                    matched = departure
                    tails[found], heads[found] = arrival, departure
                    found += 1
    return tails[:found], heads[:found]


@kernel
def pairs_within(
    arrivals: Ints, departures: Ints, run: Ints, longest: Ints, lead: Ints, ticks: int, found: Ints
) -> int:
    """Count the pairs that a bus can run, at some shifts, with a gap below `longest` seconds.

    `arrivals` and `departures` have the rows place, time, tick and group; departures are sorted by
    time. Group h may move up to `lead[g, h]` minutes beyond g. As far as `found` has room, it gets
    each pair, and the least minutes by which the departure must move beyond the arrival.
    """
    count, minute, reach = 0, 60 * ticks, 60 * lead.max()
    for before in range(arrivals.shape[1]):
        place, time, ready, group = arrivals[:, before]
        last = time + longest[place].max() + reach
        for after in range(np.searchsorted(departures[1], time - reach), departures.shape[1]):
            goal = departures[0, after]
            gap = departures[1, after] - time
            other = departures[3, after]
            if time + gap > last:
                break
            short = after_run(ready, run[place, goal], ticks) - departures[2, after]
            if short <= minute * lead[group, other]:
                need = -(-short // minute)
                if gap + 60 * max(need, -lead[other, group]) < longest[place, goal]:
                    if count < found.shape[1]:
                        found[0, count], found[1, count], found[2, count] = before, after, need
                    count += 1
    return count


def short_pairs(
    arrivals: Events, departures: Events, run: Ints, longest: Ints, ticks: int
) -> tuple[Ints, Ints]:
    """The positions of the pairs that a bus can run with a gap below `longest` seconds."""
    order, unmoved = np.argsort(departures.time, kind="stable"), np.zeros((1, 1), np.int64)
    ends, starts = (
        ints([n.place, n.time, n.tick, 0 * n.time]) for n in (arrivals, departures[order])
    )
    count = pairs_within(ends, starts, run, longest, unmoved, ticks, np.empty((3, 0), np.int64))
    found = np.empty((3, count), np.int64)
    pairs_within(ends, starts, run, longest, unmoved, ticks, found)
    return found[0], order[found[1]]
