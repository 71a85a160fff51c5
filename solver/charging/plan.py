"""A plan of the search: its buses with their ways and charges, and the chargers' bookings."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.blocks.blocks import Blocks
from solver.charging.kernels import records
from solver.charging.kernels.entries import replan
from solver.charging.kernels.records import (
    ANY_WAY,
    AT_END,
    AT_START,
    DIRECT,
    NONE,
    WHERE_QUIET,
    Network,
    Records,
    State,
    Supply,
)
from solver.charging.supply import empty_ticks, new_supply
from solver.links.rule import NO_DEPOT
from solver.problem.problem import LinkCounts, Problem

_TRIED_BUSES = 2
"""The first rows of `State.buses` hold what a move is trying, and are no part of the plan."""
_FIRST_SHORTAGE_PRICE = 1e-3
"""So low that the first ways add next to no cost."""
_UNLIMITED = 1 << 40
_PLACEMENTS = WHERE_QUIET, AT_START, AT_END


@dataclass(frozen=True, eq=False)
class Plan:
    """A mutable plan, which may break rules. The kernels change its arrays in place."""

    supply: Supply
    state: State

    @property
    def totals(self) -> np.void:
        totals: np.void = self.state.totals[0]
        return totals

    @property
    def cost(self) -> float:
        """The cost with the rules' penalties, and with a tiny amount for each charge."""
        return float(self.totals["cost"])

    @property
    def feasible(self) -> bool:
        """Whether every battery lasts, and every limit holds."""
        return not (self.totals["short_buses"] or self.totals["overrun"])

    @property
    def shortage(self) -> float:
        """The kWh that all buses lack."""
        return float(self.state.buses["shortage"][self.buses_in_use].sum())

    @property
    def penalised_cost(self) -> float:
        """The cost plus the price of its shortage, less the discount on its premiums."""
        premium = self.state.buses["premium"][self.buses_in_use].sum()
        price, discount = self.totals[["shortage_price", "premium_discount"]].item()
        return float(self.cost + price * self.shortage - discount * premium)

    @property
    def unavoidable_premium_share(self) -> float:
        """What its kWh would cost above the lowest price if all chargers ran flat out in the
        cheapest hours, over what they do cost."""
        buses, charges = self.state.buses[self.buses_in_use], self.state.charges[self.buses_in_use]
        kwh = charges["kwh"][np.arange(charges.shape[1]) < buses["charges"][:, None]].sum()
        chargers, prices = self.supply.chargers, self.supply.prices
        kw = np.minimum(chargers["points"] * chargers["kw"], chargers["grid_kw"]).sum()
        order = np.argsort(prices["premium"])
        supplied = np.cumsum(np.diff(prices["end"], prepend=0)[order]) * kw / 3600
        least = np.diff(np.minimum(supplied, kwh), prepend=0) @ prices["premium"][order]
        return float(least / max(buses["premium"].sum(), least, 1e-9))

    @property
    def cost_by_leg(self) -> Floats:
        """Each leg's equal part of its bus's cost, without the premiums."""
        buses = self.state.buses[self.state.visits["bus"]]
        return np.asarray((buses["cost"] - buses["premium"]) / buses["size"])

    @property
    def mean_link_cost(self) -> float:
        """The mean cost between two legs, with no battery. It is above 0, so it can be a unit."""
        of_a_bus = float(self.state.buses["least_cost"][self.buses_in_use].mean())
        return max(float(self.state.visits["least_cost"].mean()), 1e-4 * of_a_bus, 1e-6)

    @property
    def highest_bus_cost(self) -> float:
        """The cost of the dearest bus, with no battery."""
        return float(self.state.buses["least_cost"][self.buses_in_use].max())

    @property
    def bus_numbers(self) -> Ints:
        """The numbers of all buses that it has room for."""
        return np.arange(_TRIED_BUSES, len(self.state.buses))

    @property
    def buses_in_use(self) -> Ints:
        return ints(np.flatnonzero(self.state.buses["size"][_TRIED_BUSES:]) + _TRIED_BUSES)

    def weigh_legs(self, temperatures: Floats) -> None:
        """Makes moves from each leg hotter, in proportion. Hotter legs are also drawn more often,
        and above the median their shortage is as much dearer."""
        buses, visits = self.state.buses, self.state.visits
        visits["extra_temperature"] = temperatures / temperatures.min() - 1
        visits["extra_price"] = np.maximum(temperatures / np.median(temperatures) - 1, 0)
        visits["rarity"] = 1 - np.sqrt(temperatures / temperatures.max())
        buses["extra_price"] = visits["extra_price"][buses["first"]]

    def copy(self) -> Self:
        supply, state = ([part.copy() for part in each] for each in (self.supply, self.state))
        return type(self)(Supply(*supply), State(*state))

    def rebooked(self, net: Network) -> Self:
        """The same blocks and ways, with all charges booked anew: the best of several ways."""
        packed = (self._rebooked(net, placement) for placement in _PLACEMENTS)
        return min(packed, key=lambda plan: (round(plan.shortage, 3), plan.cost))

    def _rebooked(self, net: Network, placement: int) -> Self:
        """List scheduling. The buses book as they come home, or backwards from the morning."""
        visits, backwards = self.state.visits, -1 if placement == AT_END else 1
        lasts = np.flatnonzero(visits["after"] == NONE)
        order = ints(visits["bus"][lasts[np.argsort(backwards * net.legs["arrival"][lasts])]])
        plan = self.copy()
        plan.supply.chargers["placement"] = placement
        plan.supply.ticks[:] = empty_ticks(plan.supply.chargers)
        plan.state.counts["value"] = 0
        plan.state.totals[["cost", "short_buses", "overrun"]] = 0
        if not replan(net, plan.supply, plan.state, order):
            raise RuntimeError("The search for charges cannot follow a bus of its plan.")
        plan.supply.chargers["placement"] = WHERE_QUIET
        return plan


def start_plan(
    problem: Problem,
    net: Network,
    blocks: Blocks,
    leg_of_row: Ints,
    limits: LinkCounts | None,
    supply: Supply | None = None,
    shortage_price: float = _FIRST_SHORTAGE_PRICE,
) -> Plan | None:
    """The blocks as a plan, each bus with the charges that it can get. It may not be feasible.

    Under `limits` the buses visit the depots that the blocks visit; otherwise they choose anew.
    None where the network lacks one of their links. A `supply` may hold other buses' bookings.
    """
    legs, firsts = len(net.legs), np.flatnonzero(blocks.starts_day)
    room = _TRIED_BUSES + 1 + min(legs, 3 * len(firsts) + 32)
    state = State(
        buses=np.zeros(room, records.BUS),
        visits=np.zeros(legs, records.VISIT),
        charges=np.zeros((room, records.MAX_CHARGES), records.CHARGE),
        counts=_counts(problem, limits),
        totals=np.zeros(1, records.TOTALS),
        steps=np.zeros((_TRIED_BUSES, legs + 1), records.STEP),
        labels=np.zeros((legs + 2, records.MAX_LABELS), records.LABEL),
    )
    state.buses["first"] = state.visits["bus"] = NONE
    state.totals["shortage_price"] = shortage_price
    buses, visits = state.buses[_TRIED_BUSES:][: len(firsts)], state.visits
    buses["kind"], buses["first"] = blocks.vehicle_type[firsts], leg_of_row[firsts]
    buses["start"], buses["end"] = blocks.from_depot[firsts], blocks.to_depot[blocks.ends_day]
    buses["size"], buses["last_way"] = np.diff(firsts, append=legs), ANY_WAY
    visits["after"][leg_of_row] = np.where(blocks.ends_day, NONE, np.roll(leg_of_row, -1))
    kept = np.where(blocks.from_depot == NO_DEPOT, DIRECT, blocks.from_depot)
    visits["way"][leg_of_row] = np.where(blocks.starts_day | (limits is None), ANY_WAY, kept)
    plan = Plan(supply or new_supply(problem, 3 * legs), state)
    return plan if replan(net, plan.supply, state, plan.buses_in_use) else None


def _counts(problem: Problem, limits: LinkCounts | None) -> Records:
    links: list[int | None] = [None] * records.FIRST_FLEET_COUNT
    if limits:
        links = [limits.line_changes, limits.pull_outs, limits.short_layovers]
    most = [
        *links,
        *(kind.available for kind in problem.vehicle_types),
        *(depot.capacity for depot in problem.depots),
        *[0] * (len(problem.vehicle_types) * len(problem.depots)),
    ]
    counts = np.zeros(len(most), records.COUNT)
    counts["most"] = [_UNLIMITED if limit is None else limit for limit in most]
    return counts
