"""Sorts arrivals and departures onto timelines, and matches those of one pool."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints, distinct_rows, ints, starts
from solver.links.candidates import Timelines, latest_first_matches
from solver.links.rule import Links
from solver.links.ways import Events


@dataclass(frozen=True, eq=False)
class PoolTimelines:
    """The distinct `events` by timeline and tick, with each one's `timeline` and `pool`.

    `position` tells where each of the events that were given went.
    """

    events: Events
    timeline: Ints
    pool: Ints
    position: Ints

    def timelines(self, kept: Ints, tick: Ints) -> Timelines:
        """Of only the `kept` events, at other ticks."""
        first, number = distinct_rows(self.timeline[kept])
        place, pool = self.events.place[kept][first], self.pool[kept][first]
        return Timelines(tick[kept], starts(number, len(first)), place, pool)


def departure_timelines(departures: Events, pool: Ints) -> PoolTimelines:
    return _sorted(departures, pool, distinct_rows(pool, departures.place)[1])


def arrival_timelines(links: Links, arrivals: Events, pool: Ints) -> PoolTimelines:
    """Each arrival is timed as if its layover were the least on its timeline.

    Where that would move it into another period, it gets a timeline for its own layover.
    """
    ready, at = arrivals.tick // links.ticks_per_second, links.periods.at
    layover = ready - arrivals.time

    def least_layover(timeline: Ints) -> Ints:
        least = np.full(len(timeline), np.iinfo(np.int64).max)
        np.minimum.at(least, timeline, layover)
        return least[timeline]

    _, timeline = distinct_rows(pool, arrivals.place)
    crosses = at(ready - least_layover(timeline)) != at(arrivals.time)
    _, timeline = distinct_rows(timeline, layover * crosses)
    joined = replace(arrivals, time=ready - least_layover(timeline), penalty=0 * ready)
    return _sorted(joined, pool, timeline)


def _sorted(events: Events, pool: Ints, timeline: Ints) -> PoolTimelines:
    first, position = distinct_rows(timeline, events.tick)
    return PoolTimelines(events[first], timeline[first], pool[first], position)


def matches(links: Links, arrivals: PoolTimelines, departures: PoolTimelines) -> tuple[Ints, Ints]:
    """The positions of the latest first matches, for a bus that sets off in any of the periods."""
    periods, ticks, found = links.periods, links.ticks_per_second, []
    leave = departures.timelines(np.arange(len(departures.events)), departures.events.tick)
    for start, end, run in zip(
        periods.starts, periods.ends, links.runs.period_seconds, strict=True
    ):
        in_time = np.flatnonzero(arrivals.events.time < end)
        ready = arrivals.timelines(in_time, np.maximum(arrivals.events.tick, start * ticks))
        before, after = latest_first_matches(ready, leave, run, ticks)
        found.append((in_time[before], after))
    before, after = found[0] if len(found) == 1 else np.unique(np.hstack(found), axis=1)
    return ints(before), ints(after)
