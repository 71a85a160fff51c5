"""Buses, each with its trips in order, as arrays."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Columns, Flags, Ints, ints
from solver.links.costs import UNREACHABLE
from solver.links.rule import Links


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
    def starts_day(self) -> Flags:
        return np.diff(self.bus, prepend=-1).astype(np.bool_)

    @property
    def ends_day(self) -> Flags:
        return np.roll(self.starts_day, -1)

    @property
    def start_depot(self) -> Ints:
        """Per row, where its bus starts the day."""
        return ints(self.from_depot[self.starts_day][np.cumsum(self.starts_day) - 1])


def cost_of(links: Links, blocks: Blocks) -> int | None:
    """In scaled units, or None where a bus cannot drive its day."""
    first, last = blocks[blocks.starts_day], blocks[blocks.ends_day]
    before, after = blocks[~blocks.ends_day], blocks[~blocks.starts_day]
    leaves = links.departures(first.trip, first.offset)
    ends = links.arrivals(last.trip, last.offset)
    trips = (before.trip, before.offset), (after.trip, after.offset)
    parts = (
        links.costs.fixed[first.vehicle_type],
        links.pull_out(first.vehicle_type, leaves, first.from_depot).cost,
        links.service(blocks.vehicle_type, blocks.trip),
        links.between(before.vehicle_type, *trips, before.to_depot),
        links.pull_in(last.vehicle_type, ends, last.to_depot).cost,
    )
    costs = np.concatenate(parts)
    return int(costs.sum()) if costs.max() < UNREACHABLE else None
