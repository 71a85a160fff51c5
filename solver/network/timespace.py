"""Builds a layer of the time-space network of the paper's section 2.1.

A station has a timeline of arrivals and one of departures, and a depot has one timeline. A vehicle
that leaves the arrivals thus makes exactly one empty run, or one depot visit, before its next leg.

Each line group has its own station timelines, which are its *pool*. Where line changes matter, each
line has a pool too, and links in the group's count as changes. Timelines are entered only after the
preferred layover, where that matters. A link with less slack is an arc of its own, as is a named
link. A leg with such arcs, or with two pools, has a node to itself.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Ints, distinct_rows, join
from solver.links.candidates import short_pairs
from solver.links.costs import UNREACHABLE
from solver.links.rule import Links, depot_visit
from solver.links.ways import NO_DEPOT, Count, Each, Events, Pulls
from solver.network.graph import Arc, Network
from solver.network.instance import Layer
from solver.network.legs import Legs
from solver.network.timelines import PoolTimelines, arrival_timelines, departure_timelines, matches

_ARRIVING_LINE, _DEPARTING_LINE = -1, -2
"""In a group's pool, where the lines are not known and are taken to differ."""
_PRICED_AT_ONCE = 1 << 15


def build_network(links: Links, layer: Layer, legs: Legs, *, reduce: bool = True) -> Network:
    """The network in which `layer`'s vehicles may run these legs.

    Without `reduce` it has all matches and no merged nodes, which only tests want.
    """
    build = _Builder(links, layer, legs, reduce)
    arrivals = build.add_arrivals()
    pull_outs = [build.add_depot(depot) for depot in layer.depots]
    departures = build.add_departures()
    for depot, (tail, leg, cost) in zip(layer.depots, pull_outs, strict=True):
        build.add_arcs(Arc.PULL_OUT, tail, build.start[leg], cost, depot, Count.PULL_OUTS.bit(True))
    for ends, starts in zip(arrivals, departures, strict=True):
        build.add_matches(*ends, *starts)
    build.add_short_links()
    build.add_named_links()
    tail, head, cost, kind, depot, counted = map(np.concatenate, zip(*build.arcs, strict=True))
    timeline = np.concatenate(build.timelines)
    return Network(timeline, tail, head, cost, kind, depot, counted, build.start, build.end)


class _Builder:
    """Collects nodes and arcs. An arc that cannot be driven is left out."""

    def __init__(self, links: Links, layer: Layer, legs: Legs, reduce: bool) -> None:
        self.links, self.kind, self.depots = links, layer.vehicle_type, layer.depots
        self.legs, self.standing, self.reduce = legs, links.costs.standing[self.kind], reduce
        self.timelines: list[Ints] = []
        self.arcs: list[list[Ints]] = []
        self.end, self.start = np.empty((2, len(legs)), np.int64)
        self.arrivals = links.arrivals(legs.role, legs.offset)
        self.departures = links.departures(legs.role, legs.offset)
        self.gives = np.flatnonzero(links.roles.free_after[legs.role])
        self.takes = np.flatnonzero(links.roles.free_before[legs.role])
        self.all_apart = links.lines_matter or links.short_below_seconds > 0
        self.own_start = self.all_apart | np.isin(legs.trip, links.named.pairs.after)
        pools = self.pools(self.departures[self.takes], _DEPARTING_LINE)
        self.departure_pools = [departure_timelines(*pool) for pool in pools]

    def add_arcs(
        self,
        kind: Arc,
        tail: Ints,
        head: Ints,
        cost: Ints,
        depot: Each = NO_DEPOT,
        counted: Each = 0,
    ) -> None:
        columns = np.broadcast_arrays(tail, head, cost, np.int8(kind), depot, np.int8(counted))
        drivable = cost < UNREACHABLE
        self.arcs.append([column[drivable] for column in columns])

    def add_timelines(self, timeline: Ints, standing_cost: Ints) -> Ints:
        """Add a node per entry, with waiting arcs between neighbours of the same `timeline`."""
        node = sum(map(len, self.timelines)) + np.arange(len(timeline))
        same = np.diff(timeline) == 0
        self.add_arcs(Arc.WAIT, node[:-1][same], node[1:][same], np.diff(standing_cost)[same])
        opens = np.append(True, ~same)[: len(timeline)]
        self.timelines.append(np.maximum.accumulate(np.where(opens, node, 0)))
        return node

    def add_nodes(self, legs: Flags) -> Ints:
        return self.add_timelines(np.flatnonzero(legs), np.flatnonzero(legs))

    def add_station(self, station: PoolTimelines) -> tuple[PoolTimelines, Ints]:
        return station, self.add_timelines(station.timeline, station.events.time * self.standing)

    def pools(self, events: Events, unknown_line: int) -> list[tuple[Events, Ints]]:
        shared = replace(events, line=np.full(len(events), unknown_line)), events.group
        return [shared, (events, events.line)] if self.links.lines_matter else [shared]

    def add_arrivals(self) -> list[tuple[PoolTimelines, Ints]]:
        """Add the legs' end nodes, and each pool's timelines of arrivals.

        A leg with a longer layover has its own node too, as it may pull in before it joins one.
        """
        links, legs, gives = self.links, self.legs[self.gives], self.gives
        layover = np.maximum(links.trips.layover_seconds[legs.trip], links.short_below_seconds)
        rested = links.arrivals(legs.role, legs.offset, layover)
        stations = [arrival_timelines(links, *pool) for pool in self.pools(rested, _ARRIVING_LINE)]
        longer = [each.events.time[each.position] - rested.time for each in stations]
        own = self.all_apart | np.isin(self.legs.trip, links.named.pairs.before)
        own[gives] |= longer[0] > 0
        self.end[own], apart = self.add_nodes(own), own[gives]
        added = [self.add_station(station) for station in stations]
        for (station, node), seconds in zip(added, longer, strict=True):
            joined, cost = node[station.position], seconds * self.standing + rested.penalty
            self.add_arcs(Arc.JOIN, self.end[gives[apart]], joined[apart], cost[apart])
            self.end[gives[~apart]] = joined[~apart]
        return added

    def add_departures(self) -> list[tuple[PoolTimelines, Ints]]:
        """Add each pool's timelines of departures, and the legs' start nodes."""
        added, takes = [self.add_station(station) for station in self.departure_pools], self.takes
        self.start[self.own_start], apart = self.add_nodes(self.own_start), self.own_start[takes]
        for station, node in added:
            left = node[station.position]
            self.add_arcs(Arc.BOARD, left[apart], self.start[takes[apart]], 0 * left[apart])
            self.start[takes[~apart]] = left[~apart]
        return added

    def add_depot(self, depot: int) -> tuple[Ints, Ints, Ints]:
        """Add a depot's timeline, pull-ins and overnight arc. Gives each pull-out's tail, a leg
        that starts at its head, and its cost.

        Node merging makes one node of each run of pull-ins and the pull-outs after it.
        """
        links, gives, takes = self.links, self.gives, self.takes
        comes = gives[distinct_rows(self.end[gives])[0]]
        goes = takes[
            distinct_rows(self.departure_pools[0].position, (takes + 1) * self.own_start[takes])[0]
        ]
        comes, pull_in = _useful(comes, links.pull_ins(self.kind, self.arrivals[comes], depot), 1)
        goes, pull_out = _useful(goes, links.pull_outs(self.kind, self.departures[goes], depot), -1)
        order = np.argsort(np.append(pull_in.tick, pull_out.tick), kind="stable")
        pulls_in = order < len(pull_in)
        opens = np.append(True, pulls_in[1:] & ~pulls_in[:-1]) | (not self.reduce)
        position = np.empty_like(order)
        position[order] = np.cumsum(opens[: len(order)])
        free = np.zeros(opens.sum() + 2, np.int64)  # With the day's start and end.
        node = self.add_timelines(free, free)
        parked, due = np.split(node[position], [len(pull_in)])
        self.add_arcs(Arc.PULL_IN, self.end[comes], parked, pull_in.cost, depot)
        self.add_arcs(Arc.OVERNIGHT, node[-1:], node[:1], links.costs.fixed[[self.kind]])
        return due, goes, pull_out.cost

    def add_matches(
        self, arrivals: PoolTimelines, tails: Ints, departures: PoolTimelines, heads: Ints
    ) -> None:
        if self.reduce:
            before, after = matches(self.links, arrivals, departures)
        else:
            before, after = join(arrivals.pool, departures.pool)
        self.add_links(arrivals.events, tails, departures.events, heads, before, after)

    def add_short_links(self) -> None:
        links, gives, takes = self.links, self.gives, self.takes
        if links.short_below_seconds:
            ends, starts = self.arrivals[gives], self.departures[takes]
            longest = links.periods.slowest + links.short_below_seconds
            pairs = short_pairs(
                ends, starts, links.periods.quickest, longest, links.ticks_per_second
            )
            self.add_links(ends, self.end[gives], starts, self.start[takes], *pairs)

    def add_links(
        self,
        arrivals: Events,
        tails: Ints,
        departures: Events,
        heads: Ints,
        before: Ints,
        after: Ints,
    ) -> None:
        """The links between these positions, less those that a depot visit beats.

        Standing only adds to a link's cost, so a visit that beats it beats all that it stands for.
        """
        links, kind = self.links, self.kind
        depots = self.depots if self.reduce and not links.counts_matter else ()
        pulls = [
            (links.pull_in(kind, arrivals, n), links.pull_out(kind, departures, n)) for n in depots
        ]
        for first in range(0, len(before), _PRICED_AT_ONCE):
            ends, starts = (each[first : first + _PRICED_AT_ONCE] for each in (before, after))
            ways = links.direct(kind, arrivals[ends], departures[starts])
            cost = ways.cost
            for pull_in, pull_out in pulls:
                cost = np.where(
                    depot_visit(pull_in[ends], pull_out[starts]) < cost, UNREACHABLE, cost
                )
            self.add_arcs(Arc.LINK, tails[ends], heads[starts], cost, counted=ways.counted)

    def add_named_links(self) -> None:
        """An arc for each way between the legs of two trips that have terms of their own."""
        legs, (before, after) = self.legs, named_pairs(self.links, self.legs)
        ends = (legs.role[before], legs.offset[before]), (legs.role[after], legs.offset[after])
        for depot in (NO_DEPOT, *self.depots) if len(before) else ():
            ways = self.links.ways(self.kind, *ends, depot)
            self.add_arcs(
                Arc.LINK, self.end[before], self.start[after], ways.cost, depot, ways.counted
            )


def named_pairs(links: Links, legs: Legs) -> tuple[Ints, Ints]:
    """The positions of each two legs whose trips are a named link."""
    pairs = links.named.pairs
    before, pair = join(legs.trip, pairs.before)
    first, after = join(pairs.after[pair], legs.trip)
    return before[first], after


def _useful(legs: Ints, pulls: Pulls, direction: int) -> tuple[Ints, Pulls]:
    """Of each leg's pulls by period, those that are cheaper than all before or take less time."""
    cost, tick, period = np.broadcast_arrays(pulls.cost, pulls.tick, pulls.period)
    lateness, useful = direction * tick, cost < UNREACHABLE
    for row in range(1, len(cost)):
        useful[row] &= ~np.any(
            (cost[:row] <= cost[row]) & (lateness[:row] <= lateness[row]), axis=0
        )
    return legs[np.nonzero(useful)[1]], Pulls(cost[useful], tick[useful], period[useful])
