"""The link rule. Every network, search and pricing asks it; only the checker has its own.

Events are ordered by *ticks*. Within a second, arrivals come first, then the trips of no duration
by rank, then departures. So a second has several ticks only where such trips exist.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Columns, Ints, ints
from solver.links.candidates import after_run
from solver.links.costs import UNREACHABLE, Costs, list_costs
from solver.links.instants import order_instants
from solver.links.locks import NO_TRIP, Locks, Terms, list_locks, through_links
from solver.links.trips import Trips, list_trips
from solver.problem.problem import NO_RUN, EmptyRuns, Problem

NO_DEPOT = -1

Each = Ints | int
"""One value for all rows, or one per row."""


@dataclass(frozen=True, eq=False)
class Events(Columns):
    """Arrivals or departures. `time` is what standing is charged by, and `tick` what orders them.

    An arrival's tick is when its layover ends.
    """

    place: Ints
    time: Ints
    tick: Ints


@dataclass(frozen=True, eq=False)
class Pulls(Columns):
    """Pull-ins, each with the first tick at which its bus may pull out again; or pull-outs, each
    with the last tick at which its bus may leave."""

    cost: Ints
    tick: Ints


@dataclass(frozen=True, eq=False)
class Links:
    """Prices ways for many rows at once. A way that the rules forbid costs `UNREACHABLE`.

    A `kind` is a vehicle type and a `depot` a depot, by its position in the problem. An `offset` is
    the seconds by which a bus runs a trip later than published.
    """

    trips: Trips
    locks: Locks
    instant_rank: Ints
    runs: EmptyRuns
    depot_places: Ints
    depot_stay_seconds: int
    costs: Costs

    @cached_property
    def ticks_per_second(self) -> int:
        return 2 * int(self.instant_rank.max()) + 1

    def departures(self, trip: Ints, offset: Each) -> Events:
        time, rank = self.trips.departure[trip] + offset, self.instant_rank[trip]
        tick = time * self.ticks_per_second + (2 * rank - 1) % self.ticks_per_second
        return Events(self.trips.origin[trip], time, tick)

    def arrivals(self, trip: Ints, offset: Each, layover: Ints | None = None) -> Events:
        time = self.trips.arrival[trip] + offset
        ready = time + (self.trips.layover_seconds[trip] if layover is None else layover)
        tick = ready * self.ticks_per_second + 2 * self.instant_rank[trip] * (ready == time)
        return Events(self.trips.destination[trip], time, tick)

    def service(self, kind: Each, trip: Ints) -> Ints:
        """What running the trips themselves costs."""
        seconds = self.trips.arrival[trip] - self.trips.departure[trip]
        return self.costs.driving(kind, seconds, self.trips.km[trip])

    def empty_run(self, kind: Each, origin: Each, destination: Each) -> tuple[Ints, Ints]:
        """The cost and the seconds of the run between two places."""
        seconds, km = self.runs.seconds[origin, destination], self.runs.km[origin, destination]
        cost = self.costs.driving(kind, np.minimum(seconds, NO_RUN) % NO_RUN, km)
        return np.where(seconds < NO_RUN, cost, UNREACHABLE), seconds

    def direct(self, kind: Each, arrivals: Events, departures: Events) -> Ints:
        """The cost of a link: one empty run at most, and standing for the rest of the gap."""
        cost, seconds = self.empty_run(kind, arrivals.place, departures.place)
        in_time = after_run(arrivals.tick, seconds, self.ticks_per_second) <= departures.tick
        slack = np.maximum(departures.time - arrivals.time - seconds, 0)
        return np.where(in_time, cost + self.costs.standing[kind] * slack, UNREACHABLE)

    def pull_in(self, kind: Each, arrivals: Events, depot: Each) -> Pulls:
        """A bus stays in the depot for the least depot stay, or for its layover if longer."""
        cost, seconds = self.empty_run(kind, arrivals.place, self.depot_places[depot])
        ticks = self.ticks_per_second
        rested = np.maximum(arrivals.tick, (arrivals.time + self.depot_stay_seconds) * ticks)
        return Pulls(cost, after_run(rested, seconds, ticks))

    def pull_out(self, kind: Each, departures: Events, depot: Each) -> Pulls:
        cost, seconds = self.empty_run(kind, self.depot_places[depot], departures.place)
        latest = (departures.time - seconds + 1) * self.ticks_per_second - 1
        return Pulls(cost, np.minimum(latest, departures.tick))

    def between(
        self, kind: Each, before: tuple[Ints, Each], after: tuple[Ints, Each], depot: Each
    ) -> Ints:
        """The cost from one (trip, offset) to another: by `depot`, or directly if `NO_DEPOT`.

        Unlike the ways between events, this knows the trips, and so obeys the locks.
        """
        locks, trip, direct = self.locks, before[0], np.equal(depot, NO_DEPOT)
        locked = locks.following[trip] == after[0]
        own_layover = np.where(direct, locks.direct_layover[trip], locks.depot_layover[trip])
        layover = np.where(locked, own_layover, self.trips.layover_seconds[trip])
        arrivals, departures = self.arrivals(*before, layover), self.departures(*after)
        pulls = self.pull_in(kind, arrivals, depot), self.pull_out(kind, departures, depot)
        cost = np.where(direct, self.direct(kind, arrivals, departures), depot_visit(*pulls))
        free = (locks.following[trip] == NO_TRIP) & (locks.previous[after[0]] == NO_TRIP)
        return np.where(free | (locked & np.equal(before[1], after[1])), cost, UNREACHABLE)


def depot_visit(pull_in: Pulls, pull_out: Pulls) -> Ints:
    """The cost of a pull-in and a later pull-out. Time in a depot is free."""
    return np.where(pull_in.tick <= pull_out.tick, pull_in.cost + pull_out.cost, UNREACHABLE)


def build_links(problem: Problem, locked: Mapping[tuple[int, int], Terms] | None = None) -> Links:
    """The job's links. Its through trips are the `locked` ones, unless others are given."""
    trips, runs = list_trips(problem), problem.empty_runs
    locks = list_locks(len(trips), through_links(problem) if locked is None else locked)
    return Links(
        trips=trips,
        locks=locks,
        instant_rank=order_instants(trips, locks, runs.seconds),
        runs=runs,
        depot_places=ints([runs.index[depot.id] for depot in problem.depots]),
        depot_stay_seconds=problem.depot_stay_seconds,
        costs=list_costs(problem, trips),
    )
