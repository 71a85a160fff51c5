"""Every way for a bus to get to a trip or from one, with its price and penalties."""

import math
from itertools import pairwise
from typing import NamedTuple

from solver.problem.problem import NO_RUN


class Way(NamedTuple):
    """`price` includes the penalties on the three counts."""

    price: float
    line_changes: int = 0
    pull_outs: int = 0
    short_layovers: int = 0


def total(ways):
    return Way(*map(sum, zip(*ways, strict=True)))


def successions(problem, blocks):
    """The pairs of trip ids that follow each other in these lists of positions."""
    ids = [trip.id for trip in problem.trips]
    return {(ids[a], ids[b]) for block in blocks for a, b in pairwise(block)}


class Ways:
    """For one vehicle type. A trip comes with the time at which this bus ends or starts it."""

    def __init__(self, problem, kind):
        self.problem, self.rules, self.kind = problem, problem.rules, kind
        self.joined = successions(problem, (*problem.through_trips, *problem.locked_blocks))
        trips = problem.trips
        self.todays = {
            (trips[a].id, trips[b].id): gap for (a, b), gap in problem.standing_links.items()
        }

    def moving(self, seconds, km):
        return self.kind.cost_per_hour * seconds / 3600 + self.kind.cost_per_km * km

    def standing(self, seconds):
        rates = [self.kind.cost_per_hour, self.kind.waiting_cost_per_hour]
        return min(rate for rate in rates if rate is not None) * max(seconds, 0) / 3600

    def pull_ins(self, trip, free, depot):
        """(when the bus is in, way) for each run that it can wait for."""
        return [
            (start + seconds, Way(self.standing(start - free) + self.moving(seconds, km)))
            for first, last, seconds, km in self._runs(trip.destination, depot)
            if (start := max(free, first)) <= last and seconds < NO_RUN
        ]

    def pull_outs(self, depot, trip, due):
        """(when the bus leaves, way) for each run that gets it there in time."""
        ways = []
        for first, last, seconds, km in self._runs(depot, trip.origin):
            if (start := min(due - seconds, last)) >= first and seconds < NO_RUN:
                price = self.moving(seconds, km) + self.standing(due - start - seconds)
                ways.append((start, Way(price + self.rules.pull_out_cost, pull_outs=1)))
        return ways

    def by_depot(self, before, free, depot, after, due):
        stay = max(self._layover(before, after), self.rules.min_depot_stay_minutes * 60)
        return [
            total([way_in, way_out])
            for arrives, way_in in self.pull_ins(before, free, depot)
            for leaves, way_out in self.pull_outs(depot, after, due)
            if leaves - arrives >= stay
        ]

    def links(self, before, free, after, due):
        """The ways with no depot visit."""
        pair, gap = (before.id, after.id), due - free
        groups = {line: group for group in self.rules.line_groups for line in group}
        waived = pair in self.joined or pair in self.todays
        if groups.get(before.line) != groups.get(after.line) and not waived:
            return []
        as_today = gap >= self.todays.get(pair, math.inf)
        layover = 0 if as_today else self._layover(before, after)
        ways = []
        for first, last, seconds, km in self._runs(before.destination, after.origin):
            start = max(free, first)
            if start <= last and start + seconds <= due and gap - seconds >= layover:
                ways.append(self._link(before, after, gap, seconds, km))
            elif as_today and first <= free <= last:
                ways.append(self._link(before, after, gap, max(gap, 0), km * (seconds < NO_RUN)))
        return ways

    def _link(self, before, after, gap, seconds, km):
        rules, changes = self.rules, before.line != after.line
        lacking = max(rules.preferred_layover_minutes - (gap - seconds) / 60, 0)
        price = self.moving(seconds, km) + self.standing(gap - seconds)
        price += changes * rules.line_change_cost + lacking * rules.short_layover_cost_per_minute
        return Way(price, line_changes=changes, short_layovers=lacking > 0)

    def _layover(self, before, after):
        return 0 if (before.id, after.id) in self.joined else before.layover_seconds

    def _runs(self, origin, destination):
        """(first second, last second, running seconds, km) of each period of the day."""
        runs = self.problem.empty_runs
        cell = slice(None), runs.index[origin], runs.index[destination]
        starts = runs.period_starts.tolist()
        lasts = [start - 1 for start in starts[1:]] + [math.inf]
        seconds, km = runs.period_seconds[cell].tolist(), runs.period_km[cell].tolist()
        return zip(starts, lasts, seconds, km, strict=True)
