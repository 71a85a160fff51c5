"""Builds a layer of the time-space network of the paper's section 2.1.

A station has two timelines, one of arrivals and one of departures, and a depot has one. A vehicle
that leaves the arrivals thus makes exactly one empty run, or one depot visit, before its next leg.
The ends of a locked link are on no timeline, so that link is their only arc.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Ints, distinct_rows, join, starts
from solver.links.candidates import latest_first_matches
from solver.links.costs import UNREACHABLE
from solver.links.locks import NO_TRIP
from solver.links.rule import NO_DEPOT, Each, Events, Links, Pulls, depot_visit
from solver.network.graph import Arc, Network
from solver.network.instance import Layer, Legs


def build_network(links: Links, layer: Layer, legs: Legs, *, reduce: bool = True) -> Network:
    """The network in which `layer`'s vehicles may run these legs.

    Without `reduce` it has all matches and no merged nodes, which only tests want.
    """
    build, end, start = _Builder(links, layer, reduce), *np.empty((2, len(legs)), np.int64)
    gives = links.locks.following[legs.trip] == NO_TRIP
    takes = links.locks.previous[legs.trip] == NO_TRIP
    ends_at = links.arrivals(legs.trip[gives], legs.offset[gives])
    starts_at = links.departures(legs.trip[takes], legs.offset[takes])
    first, leaves = distinct_rows(starts_at.place, starts_at.tick)
    departures = starts_at[first]
    first, joins = distinct_rows(ends_at.place, ends_at.tick)
    arrivals = _after_least_layover(links, ends_at)[first]

    # A leg with a longer layover may pull in before it joins the timeline, from a node of its own.
    longer = arrivals.time[joins] - ends_at.time
    lingers = np.flatnonzero(longer)
    end[~gives], own_node = build.add_nodes((~gives).sum()), build.add_nodes(len(lingers))
    arrival_node = build.add_stations(arrivals)
    end[gives] = arrival_node[joins]
    build.add_arcs(Arc.LAYOVER, own_node, end[gives][lingers], longer[lingers] * build.standing)
    end[np.flatnonzero(gives)[lingers]] = own_node

    leaving, leaving_node = ends_at[lingers] + arrivals, np.append(own_node, arrival_node)
    depots = [build.add_depot(depot, leaving, leaving_node, departures) for depot in layer.depots]
    departure_node = build.add_stations(departures)
    start[takes], start[~takes] = departure_node[leaves], build.add_nodes((~takes).sum())
    for depot, (due, cost) in zip(layer.depots, depots, strict=True):
        build.add_arcs(Arc.PULL_OUT, due, departure_node, cost, depot)
    build.add_links(arrivals, arrival_node, departures, departure_node)
    build.add_locked_links(legs, end, start)
    tail, head, cost, kind, depot = np.concatenate(build.arcs, axis=1)
    return Network(np.concatenate(build.timelines), tail, head, cost, kind, depot, start, end)


def _after_least_layover(links: Links, arrivals: Events) -> Events:
    """The arrivals, each timed as if its layover were the least at its station."""
    ready = arrivals.tick // links.ticks_per_second
    least = np.full(len(links.runs.index), np.iinfo(np.int64).max)
    np.minimum.at(least, arrivals.place, ready - arrivals.time)
    return replace(arrivals, time=ready - least[arrivals.place])


class _Builder:
    """Collects nodes and arcs. An arc that cannot be driven is left out."""

    def __init__(self, links: Links, layer: Layer, reduce: bool) -> None:
        self.links, self.kind, self.depots = links, layer.vehicle_type, layer.depots
        self.standing, self.reduce = links.costs.standing[self.kind], reduce
        self.timelines: list[Ints] = []
        self.arcs: list[Ints] = []

    def add_arcs(
        self, kind: Arc, tail: Ints, head: Ints, cost: Ints, depot: Each = NO_DEPOT
    ) -> None:
        arcs = np.stack(np.broadcast_arrays(tail, head, cost, kind.value, depot))
        self.arcs.append(arcs.compress(cost < UNREACHABLE, axis=1))

    def add_timelines(self, timeline: Ints, standing_cost: Ints) -> Ints:
        """Add a node per entry, with waiting arcs between neighbours of the same `timeline`."""
        node = sum(map(len, self.timelines)) + np.arange(len(timeline))
        same = np.diff(timeline) == 0
        self.add_arcs(Arc.WAIT, node[:-1][same], node[1:][same], np.diff(standing_cost)[same])
        opens = np.append(True, ~same)[: len(timeline)]
        self.timelines.append(np.maximum.accumulate(np.where(opens, node, 0)))
        return node

    def add_nodes(self, count: int) -> Ints:
        return self.add_timelines(np.arange(count), np.arange(count))

    def add_stations(self, events: Events) -> Ints:
        return self.add_timelines(events.place, events.time * self.standing)

    def add_depot(
        self, depot: int, arrivals: Events, tails: Ints, departures: Events
    ) -> tuple[Ints, Ints]:
        """Add a depot's timeline, pull-ins and overnight arc. Gives each pull-out's tail and cost.

        Node merging makes one node of each run of pull-ins and the pull-outs after it.
        """
        pull_in, pull_out = self.pulls(depot, arrivals, departures)
        order = np.argsort(np.append(pull_in.tick, pull_out.tick), kind="stable")
        pulls_in = order < len(pull_in)
        opens = np.append(True, pulls_in[1:] & ~pulls_in[:-1]) | (not self.reduce)
        position = np.empty_like(order)
        position[order] = np.cumsum(opens[: len(order)])
        free = np.zeros(opens.sum() + 2, np.int64)  # With the day's start and end.
        node = self.add_timelines(free, free)
        self.add_arcs(Arc.PULL_IN, tails, node[position[: len(pull_in)]], pull_in.cost, depot)
        self.add_arcs(Arc.OVERNIGHT, node[-1:], node[:1], self.links.costs.fixed[[self.kind]])
        return node[position[len(pull_in) :]], pull_out.cost

    def pulls(self, depot: int, arrivals: Events, departures: Events) -> tuple[Pulls, Pulls]:
        links, kind = self.links, self.kind
        return links.pull_in(kind, arrivals, depot), links.pull_out(kind, departures, depot)

    def add_links(self, arrivals: Events, tails: Ints, departures: Events, heads: Ints) -> None:
        """The latest first matches between the timelines, less those that a depot visit beats."""
        links, places = self.links, len(self.links.runs.index)
        if self.reduce:
            ready = starts(arrivals.place, places), arrivals.tick
            leave = starts(departures.place, places), departures.tick
            seconds, ticks = links.runs.seconds, links.ticks_per_second
            before, after = latest_first_matches(*ready, *leave, seconds, ticks)
        else:
            before, after = np.indices((len(arrivals), len(departures))).reshape(2, -1)
        cost = links.direct(self.kind, arrivals[before], departures[after])
        for depot in self.depots if self.reduce else ():
            # Standing only adds to a link's cost, so a visit that beats it beats all it stands for.
            pull_in, pull_out = self.pulls(depot, arrivals, departures)
            cost[depot_visit(pull_in[before], pull_out[after]) < cost] = UNREACHABLE
        self.add_arcs(Arc.LINK, tails[before], heads[after], cost)

    def add_locked_links(self, legs: Legs, tails: Ints, heads: Ints) -> None:
        """An arc for each way between the legs of two trips that are locked together."""
        before, after = join(self.links.locks.following[legs.trip], legs.trip)
        trips = (legs.trip[before], legs.offset[before]), (legs.trip[after], legs.offset[after])
        for depot in (NO_DEPOT, *self.depots) if len(before) else ():
            cost = self.links.between(self.kind, *trips, depot)
            self.add_arcs(Arc.LINK, tails[before], heads[after], cost, depot)
