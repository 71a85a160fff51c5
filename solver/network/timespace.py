"""Builds a layer of the time-space network of the paper's section 2.1.

A station has two timelines, one of arrivals and one of departures, and a depot has one. A vehicle
that leaves the arrivals thus makes exactly one empty run, or one depot visit, before its next leg.
"""

import numpy as np

from solver.arrays import Ints, distinct_rows, starts
from solver.network.graph import Arc, Network
from solver.network.instance import Instance, Layer
from solver.network.matches import latest_first_matches
from solver.network.tariff import UNREACHABLE
from solver.network.ticks import Events, due_ticks, leg_events, parked_ticks


class _Builder:
    """Collects nodes and arcs."""

    def __init__(self, instance: Instance, layer: Layer) -> None:
        self.instance = instance
        self.seconds, self.ticks = instance.run_seconds, instance.ticks_per_second
        self.depots = layer.depot_places
        self.tariff = layer.tariff
        self.timelines: list[Ints] = []
        self.arcs: list[tuple[Ints, Ints, Ints, Ints]] = []

    def add_arcs(self, kind: Arc, tail: Ints, head: Ints, cost: Ints) -> None:
        self.arcs.append((tail, head, cost, np.full(len(tail), kind.value)))

    def add_timelines(self, line: Ints, standing_cost: Ints) -> Ints:
        """Add a node per entry, with waiting arcs between neighbours of the same `line`."""
        first = sum(map(len, self.timelines))
        node = first + np.arange(len(line))
        same = np.diff(line) == 0
        self.add_arcs(Arc.WAIT, node[:-1][same], node[1:][same], np.diff(standing_cost)[same])
        opens = np.append(True, ~same)[: len(line)]
        self.timelines.append(np.maximum.accumulate(np.where(opens, node, 0)))
        return node

    def add_stations(self, events: Events) -> Ints:
        return self.add_timelines(events.place, events.time * self.tariff.standing)

    def parked(self, arrivals: Events, depot: int) -> Ints:
        return parked_ticks(self.instance, arrivals, self.seconds[arrivals.place, depot])

    def due(self, departures: Events, depot: int) -> Ints:
        return due_ticks(self.instance, departures, self.seconds[depot, departures.place])

    def add_depot(
        self, depot: int, arrivals: Events, departures: Events, merge: bool
    ) -> tuple[Ints, Ints, Ints]:
        """Add a depot's timeline. Gives its nodes, and those of each pull-in and pull-out.

        Merging makes one node of each run of pull-ins and the pull-outs after it.
        """
        ticks = np.concatenate((self.parked(arrivals, depot), self.due(departures, depot)))
        order = np.argsort(ticks, kind="stable")
        pulls_in = order < len(arrivals.tick)
        opens = np.append(True, pulls_in[1:] & ~pulls_in[:-1]) | (not merge)
        position = np.empty_like(order)
        position[order] = np.cumsum(opens[: len(order)])
        free = np.zeros(opens.sum() + 2, np.int64)  # With the day's start and end.
        node = self.add_timelines(free, free)
        return node, node[position[: len(arrivals.tick)]], node[position[len(arrivals.tick) :]]

    def add_pulls(self, kind: Arc, tail: Ints, head: Ints, cost: Ints) -> None:
        drivable = cost < UNREACHABLE
        self.add_arcs(kind, tail[drivable], head[drivable], cost[drivable])

    def links(self, arrivals: Events, departures: Events, reduce: bool) -> tuple[Ints, ...]:
        """The arrival, the departure and the cost of each link."""
        if reduce:
            places = len(self.seconds)
            tail, head = latest_first_matches(
                starts(arrivals.place, places),
                arrivals.tick,
                starts(departures.place, places),
                departures.tick,
                self.seconds,
                self.ticks,
            )
        else:
            run = self.seconds[np.ix_(arrivals.place, departures.place)]
            ready = arrivals.tick[:, None]
            there = np.where(run == 0, ready, (ready // self.ticks + run) * self.ticks)
            tail, head = np.nonzero(there <= departures.tick)
        origin, destination = arrivals.place[tail], departures.place[head]
        standing = departures.time[head] - arrivals.time[tail] - self.seconds[origin, destination]
        cost = self.tariff.run[origin, destination] + self.tariff.standing * standing
        keep = np.ones(len(tail), np.bool_)
        for depot in self.depots if reduce else ():
            # Standing only adds to a link's cost, so a visit that beats it beats all it stands for.
            visit = self.tariff.run[origin, depot] + self.tariff.run[depot, destination]
            in_time = self.parked(arrivals, depot)[tail] <= self.due(departures, depot)[head]
            keep &= ~(in_time & (visit < cost))
        return tail[keep], head[keep], cost[keep]

    def network(self, start: Ints, end: Ints) -> Network:
        tail, head, cost, kind = map(np.concatenate, zip(*self.arcs, strict=True))
        return Network(np.concatenate(self.timelines), tail, head, cost, kind, start, end)


def build_network(
    instance: Instance, layer: Layer, task: Ints, offset: Ints, *, reduce: bool = True
) -> Network:
    """The network in which `layer`'s vehicles may run these versions of tasks.

    Without `reduce` it has all matches and no merged nodes, which only tests want.
    """
    build = _Builder(instance, layer)
    starts_at, ends_at = leg_events(instance, task, offset)
    first, start = distinct_rows(starts_at.place, starts_at.tick)
    departures = starts_at[first]
    first, joins = distinct_rows(ends_at.place, ends_at.tick)
    arrivals = _after_least_layover(ends_at, first, build.ticks, len(build.seconds))

    # A leg with a longer layover may pull in before it joins the timeline, from a node of its own.
    lingers = np.flatnonzero(ends_at.time < arrivals.time[joins])
    own_node = build.add_timelines(lingers, lingers)
    arrival_node = build.add_stations(arrivals)
    end = arrival_node[joins]
    longer = (arrivals.time[joins] - ends_at.time)[lingers]
    build.add_arcs(Arc.LAYOVER, own_node, end[lingers], longer * layer.tariff.standing)
    end[lingers] = own_node

    leaving = ends_at[lingers] + arrivals
    leaving_node = np.concatenate((own_node, arrival_node))
    depots = [build.add_depot(depot, leaving, departures, reduce) for depot in build.depots]
    departure_node = build.add_stations(departures)

    tail, head, cost = build.links(arrivals, departures, reduce)
    build.add_arcs(Arc.LINK, arrival_node[tail], departure_node[head], cost)
    run = layer.tariff.run
    for depot, (_, parked, due) in zip(build.depots, depots, strict=True):
        build.add_pulls(Arc.PULL_IN, leaving_node, parked, run[leaving.place, depot])
        build.add_pulls(Arc.PULL_OUT, due, departure_node, run[depot, departures.place])
    for node, _, _ in depots:
        build.add_arcs(Arc.OVERNIGHT, node[-1:], node[:1], np.array([layer.tariff.fixed]))
    return build.network(departure_node[start], end)


def _after_least_layover(ends: Events, rows: Ints, ticks: int, place_count: int) -> Events:
    """The arrivals at `rows`, each timed as if its layover were the least at its station."""
    ready = ends.tick // ticks
    least = np.full(place_count, np.iinfo(np.int64).max)
    np.minimum.at(least, ends.place, ready - ends.time)
    return Events(ends.place, ready - least[ends.place], ends.tick)[rows]
