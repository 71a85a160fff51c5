"""Finds the few pairs of an arrival and a departure that are worth pricing as links."""

from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.compiled import inner, kernel


@inner
def after_run(tick: Any, seconds: Any, ticks_per_second: int) -> Any:
    """The tick at which an empty run ends. One that takes time ends with its second's arrivals."""
    return tick + seconds * ticks_per_second - (seconds > 0) * (tick % ticks_per_second)


@kernel
def latest_first_matches(
    arrival_starts: Ints, ready: Ints, departure_starts: Ints, leave: Ints, run: Ints, ticks: int
) -> tuple[Ints, Ints]:
    """The paper's section 2.1: pair each arrival with the first departure that it reaches on each
    timeline, and keep the pair only if no later arrival on its own reaches that departure too.

    `ready` and `leave` are ticks, sorted per timeline; the `starts` delimit the timelines, and
    `run` has the seconds between each two.
    """
    room = 0
    for origin in range(run.shape[0]):
        arrivals = arrival_starts[origin + 1] - arrival_starts[origin]
        for destination in range(run.shape[1]):
            room += min(arrivals, departure_starts[destination + 1] - departure_starts[destination])
    tails, heads, found = np.empty(room, np.int64), np.empty(room, np.int64), 0
    for origin in range(run.shape[0]):
        for destination in range(run.shape[1]):
            first, stop = departure_starts[destination], departure_starts[destination + 1]
            departure = matched = stop
            for arrival in range(arrival_starts[origin + 1] - 1, arrival_starts[origin] - 1, -1):
                there = after_run(ready[arrival], run[origin, destination], ticks)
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
