"""The link rule. Every network, search and pricing asks it; only the checker has its own.

Charging asks it too, and itself adds only the detours to chargers.

Events are ordered by *ticks*. Within a second, arrivals come first, then the trips of no duration
by rank, then departures. So a second has several ticks only where such trips exist.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from solver.arrays import Ints, ints
from solver.links.candidates import after_run
from solver.links.costs import UNREACHABLE, Costs, Penalties, list_costs, list_penalties
from solver.links.instants import order_instants
from solver.links.named import USUAL, NamedLinks, Pair, Terms, list_named_links, named_terms
from solver.links.periods import Periods
from solver.links.roles import Roles, list_roles
from solver.links.trips import Trips, list_trips
from solver.links.ways import NO_DEPOT, SHORTENED, Count, Each, Events, Pulls, Ways
from solver.problem.problem import EARLIEST, NO_RUN, EmptyRuns, Problem

__all__ = ["NO_DEPOT", "Links", "build_links", "depot_visit"]


@dataclass(frozen=True, eq=False)
class Links:
    """Prices ways for many rows at once, with their penalties. A way that the rules forbid costs
    `UNREACHABLE`.

    A `kind` is a vehicle type and a `depot` a depot, by its position in the problem. A `role` is a
    trip's position too, unless the trip has several buses. An `offset` is the seconds by which a
    bus runs a trip later than published. With `counts_matter`, the counts of ways are limited.
    """

    trips: Trips
    roles: Roles
    named: NamedLinks
    instant_rank: Ints
    periods: Periods
    depot_places: Ints
    depot_stay_seconds: int
    preferred_layover_seconds: int
    costs: Costs
    penalties: Penalties
    counts_matter: bool = False

    @property
    def runs(self) -> EmptyRuns:
        return self.periods.runs

    @cached_property
    def ticks_per_second(self) -> int:
        return 2 * int(self.instant_rank.max()) + 1

    @property
    def lines_matter(self) -> bool:
        return self.counts_matter or bool(self.penalties.line_change)

    @property
    def short_below_seconds(self) -> int:
        """The slack from which more of it makes no difference."""
        priced = self.penalties.short_layover or self.penalties.short_second
        return self.preferred_layover_seconds if self.counts_matter or priced else 0

    @property
    def only_gaps_matter(self) -> bool:
        """Whether a link depends on the time between its trips alone, and grows by its standing."""
        return len(self.periods) == 1 and bool(np.all(self.named.stands_from == NO_RUN))

    def without_penalties(self) -> Self:
        return replace(self, penalties=Penalties())

    def departures(self, role: Ints, offset: Each) -> Events:
        trip, ticks = self.roles.trip[role], self.ticks_per_second
        time, rank = self.trips.departure[trip] + offset, self.instant_rank[trip]
        tick = time * ticks + (2 * rank - 1) % ticks
        line, group = self.trips.line[trip], self.trips.group[trip]
        return Events(self.trips.origin[trip], time, tick, line, group, np.zeros_like(trip))

    def arrivals(self, role: Ints, offset: Each, layover: Each = USUAL) -> Events:
        trip = self.roles.trip[role]
        time = self.trips.arrival[trip] + offset
        ready = time + np.where(layover == USUAL, self.trips.layover_seconds[trip], layover)
        tick = ready * self.ticks_per_second + 2 * self.instant_rank[trip] * (ready == time)
        line, group = self.trips.line[trip], self.trips.group[trip]
        penalty = self.penalties.link_change * ints(self.roles.keeps[role])
        return Events(self.trips.destination[trip], time, tick, line, group, penalty)

    def service(self, kind: Each, trip: Ints) -> Ints:
        """What running the trips themselves costs."""
        seconds = self.trips.arrival[trip] - self.trips.departure[trip]
        return self.costs.driving(kind, seconds, self.trips.km[trip])

    def empty_run(
        self, kind: Each, origin: Each, destination: Each, period: Each = 0
    ) -> tuple[Ints, Ints]:
        """The cost and the seconds of the run between two places."""
        cell = period, origin, destination
        seconds, km = self.runs.period_seconds[cell], self.runs.period_km[cell]
        cost = self.costs.driving(kind, seconds * (seconds < NO_RUN), km)
        return np.where(seconds < NO_RUN, cost, UNREACHABLE), seconds

    def direct(self, kind: Each, arrivals: Events, departures: Events) -> Ways:
        """A link: one empty run at most, and standing for the rest of the gap, within one group.

        The bus may wait for a period with a better run.
        """
        period, ticks = self.periods.spanned(arrivals.time, departures.time), self.ticks_per_second
        cost, seconds = self.empty_run(kind, arrivals.place, departures.place, period)
        start = self.periods.starts[period]
        ready = np.maximum(arrivals.tick, np.where(start > arrivals.time, start, EARLIEST) * ticks)
        allowed = after_run(ready, seconds, ticks) <= departures.tick
        allowed &= (arrivals.group == departures.group) & (
            arrivals.time < self.periods.ends[period]
        )
        cost = np.where(allowed, cost, UNREACHABLE)
        return self._link(kind, arrivals, departures, cost, seconds * allowed, period).cheapest()

    def pull_ins(self, kind: Each, arrivals: Events, depot: Each, until: Each = -EARLIEST) -> Pulls:
        """One per period, down a new first axis. A bus stays in the depot for the least depot stay,
        or for its layover if that is longer."""
        period, ticks = self.periods.spanned(arrivals.time, until), self.ticks_per_second
        cost, seconds = self.empty_run(kind, arrivals.place, self.depot_places[depot], period)
        wait = np.maximum(self.periods.starts[period] - arrivals.time, 0)
        rested = np.maximum(arrivals.tick, (arrivals.time + self.depot_stay_seconds) * ticks)
        cost = cost + self.costs.standing[kind] * wait + arrivals.penalty
        return Pulls(cost, after_run(rested, seconds + wait, ticks), period)

    def pull_outs(
        self, kind: Each, departures: Events, depot: Each, since: Each = EARLIEST
    ) -> Pulls:
        """One per period, down a new first axis. Each sets off as late as it can."""
        period = self.periods.spanned(departures.time, since)
        cost, seconds = self.empty_run(kind, self.depot_places[depot], departures.place, period)
        leaves = np.minimum(departures.time - seconds, self.periods.ends[period] - 1)
        cost = cost + self.costs.standing[kind] * (departures.time - seconds - leaves)
        cost = np.where(leaves < self.periods.starts[period], UNREACHABLE, cost)
        latest = np.minimum((leaves + 1) * self.ticks_per_second - 1, departures.tick)
        return Pulls(cost + self.penalties.pull_out, latest, period)

    def pull_in(self, kind: Each, arrivals: Events, depot: Each) -> Pulls:
        return self.pull_ins(kind, arrivals, depot).cheapest()

    def pull_out(self, kind: Each, departures: Events, depot: Each) -> Pulls:
        return self.pull_outs(kind, departures, depot).cheapest()

    def ways(
        self, kind: Each, before: tuple[Ints, Each], after: tuple[Ints, Each], depot: Each
    ) -> Ways:
        """The cheapest from one (role, offset) to another: by `depot`, or directly if `NO_DEPOT`.

        Unlike the ways between events, this knows the trips, and so their locks and own terms.
        """
        kinds, role, offset, goal, later, depots = np.broadcast_arrays(kind, *before, *after, depot)
        terms = self.named.find(self.roles.trip[role], self.roles.trip[goal])
        departures, direct = self.departures(goal, later), depots == NO_DEPOT
        gap = departures.time - self.trips.arrival[self.roles.trip[role]] - offset
        stands = direct & (gap >= terms.stands_from)
        layover = np.where(direct, terms.direct_layover, terms.depot_layover) * ~stands
        arrivals = self.arrivals(role, offset, layover)
        group = np.where(terms.any_group, departures.group, arrivals.group)
        arrivals = replace(arrivals, group=group, penalty=arrivals.penalty * ~terms.in_base)
        ways = Ways(np.full(len(role), UNREACHABLE), *np.zeros((3, len(role)), np.int64))
        for rows, price in (direct, self.direct), (stands, self._shortened):
            ways.take_cheaper(rows, price(kinds[rows], arrivals[rows], departures[rows]))
        rows = ~direct
        visits = self._visit(kinds[rows], arrivals[rows], departures[rows], depots[rows])
        ways.take_cheaper(rows, visits)
        ways.cost[~self.roles.may_follow(role, goal, later - offset)] = UNREACHABLE
        return ways

    def between(
        self, kind: Each, before: tuple[Ints, Each], after: tuple[Ints, Each], depot: Each
    ) -> Ints:
        """The cost of the `ways`, for arrays of any shape."""
        given = np.broadcast_arrays(kind, *before, *after, depot)
        kinds, role, offset, goal, later, depots = (each.ravel() for each in given)
        return self.ways(kinds, (role, offset), (goal, later), depots).cost.reshape(given[0].shape)

    def _visit(self, kind: Ints, arrivals: Events, departures: Events, depot: Ints) -> Ways:
        ins = self.pull_ins(kind, arrivals, depot, departures.time)
        ins = Pulls(ins.cost[:, None], ins.tick[:, None], ins.period[:, None])
        outs = self.pull_outs(kind, departures, depot, arrivals.time)
        counted = Count.PULL_OUTS.bit(True)
        return Ways(depot_visit(ins, outs), counted, ins.period, outs.period).cheapest()

    def _shortened(self, kind: Each, arrivals: Events, departures: Events) -> Ways:
        """A link with too little time for its run, which then takes all the time that there is."""
        gap = departures.time - arrivals.time
        cell = self.periods.at(arrivals.time), arrivals.place, departures.place
        needed, seconds = self.runs.period_seconds[cell], np.maximum(gap, 0)
        cost = self.costs.driving(kind, seconds, self.runs.period_km[cell] * (needed < NO_RUN))
        cost = np.where(needed > gap, cost, UNREACHABLE)
        return self._link(kind, arrivals, departures, cost, seconds, ints(SHORTENED)).cheapest()

    def _link(
        self,
        kind: Each,
        arrivals: Events,
        departures: Events,
        run: Ints,
        seconds: Ints,
        period: Ints,
    ) -> Ways:
        """Adds the standing and the penalties to the cost of a `run` that takes `seconds`."""
        slack, penalties = departures.time - arrivals.time - seconds, self.penalties
        lacking = np.maximum(self.preferred_layover_seconds - slack, 0)
        changes, short = arrivals.line != departures.line, lacking > 0
        cost = run + self.costs.standing[kind] * np.maximum(slack, 0) + arrivals.penalty
        cost += penalties.line_change * changes + penalties.short_layover * short
        cost += penalties.short_second * lacking
        counted = Count.LINE_CHANGES.bit(changes) | Count.SHORT_LAYOVERS.bit(short)
        return Ways(cost, counted, period, period)


def depot_visit(pull_in: Pulls, pull_out: Pulls) -> Ints:
    """The cost of a pull-in and a later pull-out. Time in a depot is free."""
    return np.where(pull_in.tick <= pull_out.tick, pull_in.cost + pull_out.cost, UNREACHABLE)


def build_links(problem: Problem, terms: Mapping[Pair, Terms] | None = None) -> Links:
    """The job's links. Other `terms` may take the place of those of its named links."""
    trips, runs, periods = list_trips(problem), problem.empty_runs, Periods(problem.empty_runs)
    named = list_named_links(named_terms(problem) if terms is None else terms)
    costs = list_costs(problem, trips)
    return Links(
        trips=trips,
        roles=list_roles(problem, named),
        named=named,
        instant_rank=order_instants(trips, named[named.any_group], periods.quickest),
        periods=periods,
        depot_places=ints([runs.index[depot.id] for depot in problem.depots]),
        depot_stay_seconds=problem.depot_stay_seconds,
        preferred_layover_seconds=problem.rules.preferred_layover_seconds,
        costs=costs,
        penalties=list_penalties(problem, costs.scale),
    )
