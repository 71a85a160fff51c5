"""The data of an integer program: options, and the stacked layers that hold all their legs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Flags, Floats, Ints, best_per_group, group_means, ints, totals
from solver.network.graph import Arc, Network
from solver.network.legs import Legs
from solver.network.limits import Limit
from solver.network.options import UNTIED, Options

SHORTAGE_UNIT = 1_000_000
"""What a vehicle too many costs in a program that only counts them."""


@dataclass(frozen=True, eq=False)
class Selection:
    """The integer part of a solution: the options taken, and the vehicles per leg and depot
    fleet. Where counts are limited, the vehicles per arc belong to it too."""

    options: Ints
    leg_vehicles: Ints
    fleet: Ints
    flow: Ints | None = None


class LineShifts(NamedTuple):
    """How groups of lines may move, as in a `ShiftDomain`, and their shifts at the `start`.

    `trip_connections` holds those pairs of trips whose own shifts could break their connection.
    """

    trip_group: Ints
    low: Ints
    high: Ints
    lead: Ints
    minute_price: Ints
    start: Ints
    trip_connections: Sequence[tuple[int, int, int, int]] = ()


@dataclass(frozen=True, eq=False)
class Formulation:
    """Options ask for vehicles in *slots*, and legs provide them.

    A slot is a role on a trip, a type and an offset. It has one leg per layer of its type: several
    where vehicles return to their home depot, and otherwise one. A leg's `count` is the most it can
    need.

    `supply` is what each node gains from the rest of a plan, where this is only a part of it. With
    a `shortage_price`, limits may be exceeded at that price per vehicle. With `shifts`, the options
    are listed at every shift of their line. Floating-point solvers take `cost_unit` as 1, which
    makes their tolerances independent of the currency.
    """

    options: Options
    option_cost: Ints
    part_slot: Ints
    legs: Legs
    leg_slot: Ints
    network: Network
    limits: tuple[Limit, ...]
    supply: Ints
    cost_unit: float
    shortage_price: int | None = None
    shifts: LineShifts | None = None

    @property
    def slot_count(self) -> int:
        return int(self.leg_slot.max()) + 1

    @property
    def has_depot_choice(self) -> bool:
        return len(self.legs) > self.slot_count

    @property
    def limits_counts(self) -> bool:
        fleets = len(self.network.overnight)
        return any(limit.entries[0] >= fleets for limit in self.limits)

    @property
    def first_option(self) -> int:
        """The columns are x for the arcs, y for the options, and z for a choice of legs."""
        return len(self.network.cost)

    @property
    def first_leg(self) -> int:
        return self.first_option + len(self.options)

    @property
    def size(self) -> int:
        """The number of columns."""
        return self.first_leg + len(self.legs) * self.has_depot_choice

    @property
    def slot_leg(self) -> Ints:
        """Each slot's first leg."""
        return ints(np.unique(self.leg_slot, return_index=True)[1])

    @property
    def part_leg(self) -> Ints:
        """Each part's leg, where there is no choice of depot."""
        return self.slot_leg[self.part_slot]

    def leg_vehicles(self, chosen: Ints, preference: Floats) -> Ints:
        """Fill each slot one vehicle at a time, from the leg whose preference is least used up."""
        options = self.options
        taken = np.isin(options.part_option, chosen)
        wanted = totals(self.part_slot, taken * options.count, self.slot_count)
        if not self.has_depot_choice:
            return wanted[self.leg_slot]
        tie = np.full(self.slot_count, UNTIED)  # Locked trips need the same home depot too.
        first = taken & (options.role == options.part_trip)
        tie[self.part_slot[first]] = options.tie[options.part_option[first]]
        tie, vehicles = tie[self.leg_slot], np.zeros(len(self.legs), np.int64)
        shared = group_means(tie * (self.legs.layer.max() + 1) + self.legs.layer, preference)
        preference = np.where(tie == UNTIED, preference, shared)
        for nth in range(wanted.max()):
            vehicles[best_per_group(self.leg_slot, vehicles - preference)] += wanted > nth
        return vehicles

    def legs_run(self, leg_vehicles: Ints) -> Legs:
        return replace(self.legs, count=leg_vehicles).merged()

    def counting_shortage(self) -> Self:
        """The program whose only cost is the number of vehicles beyond the limits."""
        return replace(
            self,
            option_cost=np.zeros_like(self.option_cost),
            network=replace(self.network, cost=np.zeros_like(self.network.cost)),
            cost_unit=SHORTAGE_UNIT / 100,
            shortage_price=SHORTAGE_UNIT,
        )

    def with_arcs(self, keep: Flags) -> Self:
        """The program with only these arcs, and all waiting and overnight ones."""
        keep = keep | (self.network.kind == Arc.WAIT) | (self.network.kind == Arc.OVERNIGHT)
        return replace(self, network=self.network.only_arcs(keep))
