"""Buses, each with its trips in order, as arrays."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Columns, Flags, Ints, best_per_group, ints
from solver.blocks.offsets import minutes_moved
from solver.links.costs import UNREACHABLE
from solver.links.rule import Links
from solver.links.ways import Count, add_up


@dataclass(frozen=True, eq=False)
class Blocks(Columns):
    """A row per bus on a trip, by bus and then by time.

    The bus leaves `offset` seconds after the published time. It comes `from_depot` and goes on
    `to_depot`; each is `NO_DEPOT` where a link takes its place.
    """

    bus: Ints
    vehicle_type: Ints
    trip: Ints
    offset: Ints
    from_depot: Ints
    to_depot: Ints

    @property
    def trip_minutes(self) -> Ints:
        return minutes_moved(self.trip, self.offset)

    @property
    def starts_day(self) -> Flags:
        return np.diff(self.bus, prepend=-1).astype(np.bool_)

    @property
    def ends_day(self) -> Flags:
        return np.roll(self.starts_day, -1)

    @property
    def start_depot(self) -> Ints:
        """Per row, where its bus starts the day."""
        return ints(self.from_depot[self.starts_day][np.cumsum(self.starts_day) - 1])


@dataclass(frozen=True, eq=False)
class PricedRows:
    """Per row of some blocks, in scaled units and with penalties: the cost of the trip, with the
    vehicle and its pull-out where the day starts; and that of the way onward, which is `counted`.

    The run after the trip sets off in `period`, and a pull-out before it in `pull_out_period`.
    """

    own_cost: Ints
    onward_cost: Ints
    counted: Ints
    period: Ints
    pull_out_period: Ints

    @property
    def cost(self) -> int | None:
        """None where a bus cannot drive its day."""
        drivable = max(self.own_cost.max(), self.onward_cost.max()) < UNREACHABLE
        return int(self.own_cost.sum() + self.onward_cost.sum()) if drivable else None

    @property
    def counts(self) -> Ints:
        return add_up(self.counted)


def price_rows(links: Links, blocks: Blocks) -> PricedRows:
    role, kind, offset = roles_in(links, blocks), blocks.vehicle_type, blocks.offset
    first, last = blocks.starts_day, blocks.ends_day
    leaves, ends = links.departures(role, offset)[first], links.arrivals(role, offset)[last]
    pull_out = links.pull_out(kind[first], leaves, blocks.from_depot[first])
    pull_in = links.pull_in(kind[last], ends, blocks.to_depot[last])
    before, after = (role[~last], offset[~last]), (role[~first], offset[~first])
    ways = links.ways(kind[~last], before, after, blocks.to_depot[~last])

    def per_row(marked: Flags, there: Ints, elsewhere: Ints) -> Ints:
        values = np.empty(len(blocks), np.int64)
        values[marked], values[~marked] = there, elsewhere
        return values

    own_cost = links.service(kind, blocks.trip)
    own_cost[first] += links.costs.fixed[kind[first]] + pull_out.cost
    own_cost[first & ~links.roles.free_before[role]] = UNREACHABLE
    own_cost[last & ~links.roles.free_after[role]] = UNREACHABLE
    return PricedRows(
        own_cost=own_cost,
        onward_cost=per_row(last, pull_in.cost, ways.cost),
        counted=per_row(last, Count.PULL_OUTS.bit(True), ways.counted),
        period=per_row(last, pull_in.period, ways.period),
        pull_out_period=per_row(first, pull_out.period, ways.pull_out_period),
    )


def cost_of(links: Links, blocks: Blocks) -> int | None:
    """In scaled units and with penalties, or None where a bus cannot drive its day."""
    return price_rows(links, blocks).cost


def roles_in(links: Links, blocks: Blocks) -> Ints:
    """Each row's role. A lock that no bus keeps falls on the first bus of each of its trips."""
    roles, trip = links.roles, blocks.trip
    if len(roles.trip) == len(links.trips) or np.bincount(trip).max() == 1:
        return trip
    role, free = roles.ordinary[trip], np.ones(len(blocks), np.bool_)
    kept = links.named.find(trip, np.roll(trip, -1)).in_base & ~blocks.ends_day
    best = best_per_group(trip, 1 - kept)
    for lock in roles.locks:
        trips = roles.trip[lock]
        for row in np.flatnonzero(trip == trips[0]).tolist():
            rows = slice(row, row + len(lock))
            runs_it = np.array_equal(trip[rows], trips) and not np.ptp(blocks.bus[rows])
            if runs_it and free[rows].all():
                role[rows], free[rows] = lock, False
                break
    lacking = best[~np.isin(trip[best], role)]
    role[lacking] = trip[lacking]
    for keeper in roles.spare_keepers.tolist():
        rows_left = np.flatnonzero(role == roles.ordinary[roles.trip[keeper]])
        role[rows_left[np.argsort(~kept[rows_left], kind="stable")[:1]]] = keeper
    return role
