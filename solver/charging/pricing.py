"""The pricing problem over blocks, and the conversion between its columns and plans."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints, spread
from solver.charging.columns import Columns
from solver.charging.kernels.arcs import list_arcs, price_blocks
from solver.charging.kernels.pricing import cheapest_paths, likely_arcs
from solver.charging.kernels.records import (
    ARC,
    BUS,
    FIRST_FLEET_COUNT,
    NONE,
    STEP,
    Network,
    Records,
)
from solver.charging.plan import Plan
from solver.charging.supply import empty_ticks

_SHORTAGE_PRICE = 1e9
"""So high that the ways which leave no shortage come first."""


@dataclass(frozen=True)
class PricingParameters:
    """A round of pricing makes several passes of a labelling algorithm for each type."""

    passes: int = 24
    """The most passes, though each home depot gets at least one."""
    uses: int = 3
    """A pass gives at most so many columns on any leg."""
    disjoint: int = 3
    """Later passes avoid the legs of so many of its best, so that the columns fit together."""
    successors: int = 50
    """Unless a round is thorough, each leg keeps only so many of its likeliest next legs."""


class Pricer:
    """Finds columns for the master, whose rows are the legs, the counts and the number of buses.

    `template` is any plan of the network. It gives the limits on counts and the arrays' shapes.
    """

    def __init__(
        self,
        net: Network,
        template: Plan,
        parameters: PricingParameters,
        random: np.random.Generator,
    ) -> None:
        self._parameters, self._random = parameters, random
        self._net, self._template, self._scratch = net, template, template.copy()
        self._scratch.supply.ticks[:] = empty_ticks(template.supply.chargers)
        self._scratch.state.visits["bus"] = NONE
        self._scratch.totals["shortage_price"] = _SHORTAGE_PRICE
        self._depots, self._home = net.rules[0][["depots", "home"]].item()
        self._keys = np.random.default_rng(0).integers(2**52, size=len(net.legs) + 3)
        self._arcs = [self._list_arcs(kind) for kind in range(len(net.kinds))]

    def arcs_among(self, free: Flags) -> list[Records]:
        """By type, the ways between these legs and the depots."""
        free = np.append(free, True)
        return [arcs[free[arcs["before"]] & free[arcs["after"]]] for arcs in self._arcs]

    def price(self, arcs: Sequence[Records], duals: Floats, thorough: bool) -> Columns:
        """Columns on those arcs that promise a negative reduced cost."""
        legs, depots = len(self._net.legs), np.arange(self._depots)
        first_depot = legs + FIRST_FLEET_COUNT + len(arcs)
        successors = legs if thorough else min(self._parameters.successors, legs)
        found = list[tuple[Records, Ints]]()
        for kind, own in enumerate(arcs):
            balance = duals[first_depot + self._depots * (kind + 1) + depots]
            per_bus = duals[-1] + duals[legs + FIRST_FLEET_COUNT + kind]
            at_depots = np.array([-per_bus - duals[first_depot + depots] - balance, balance])
            kept = likely_arcs(own, duals[:legs], at_depots, successors)
            found += self._passes(kind, kept, duals[:legs].copy(), at_depots)
        return self._priced(*map(np.concatenate, zip(*found, strict=True)))

    def columns_of(self, plan: Plan) -> Columns:
        """Those of its buses that are not short."""
        by_bus = np.argsort(plan.state.visits["bus"], kind="stable")
        return self._priced(plan.state.buses[plan.buses_in_use], by_bus)

    def plan_of(self, columns: Columns) -> Plan | None:
        """The buses book their charges in turn, so some may be short. None if they are too many."""
        plan, legs = self._template.copy(), columns.legs
        buses, visits, numbers = plan.state.buses, plan.state.visits, plan.bus_numbers
        if len(columns) > len(numbers):
            return None
        buses[numbers] = 0
        buses["first"][numbers], used = NONE, numbers[: len(columns)]
        buses[used] = columns.buses
        buses["first"][used], buses["day_charges"][used] = legs[columns.starts], 0
        for name in ("way", "lead", "lag", "least_cost"):
            visits[name][legs] = columns.steps[name]
        visits["bus"][legs] = used[columns.owners]
        visits["before"][legs], visits["after"][legs] = np.roll(legs, 1), np.roll(legs, -1)
        visits["before"][legs[columns.starts]] = visits["after"][legs[columns.starts - 1]] = NONE
        return plan.rebooked(self._net)

    def matrix(self, columns: Columns) -> sparse.csc_array:
        shape, starts = (len(self._net.legs), len(columns)), [*columns.starts, len(columns.legs)]
        covers = sparse.csc_array((np.ones(len(columns.legs)), columns.legs, starts), shape=shape)
        return sparse.vstack([covers, self._counted(columns.buses)], format="csc")

    def _list_arcs(self, kind: int) -> Records:
        net, supply, bus = self._net, self._scratch.supply, np.zeros(1, BUS)
        room = np.zeros((len(net.legs) + 1) * (len(net.sites) + 1) * self._depots + 1, ARC)
        bus["kind"], served = kind, np.flatnonzero(net.service["cost"][kind] < np.inf).tolist()
        return np.concatenate(
            [room[: list_arcs(net, supply, bus, leg, room)].copy() for leg in (NONE, *served)]
        )

    def _passes(
        self, kind: int, arcs: Records, duals: Floats, at_depots: Floats
    ) -> Iterator[tuple[Records, Ints]]:
        """The buses and the legs that each pass finds. It changes the legs' `duals`."""
        parameters, idle = self._parameters, 0
        homes = self._random.permutation(self._depots).tolist() if self._home else [NONE]
        for home in islice(cycle(homes), max(parameters.passes, len(homes))):
            settings = home, self._random.random(), parameters.uses
            found = cheapest_paths(self._net.kinds[kind:], arcs, duals, at_depots, *settings)
            (legs, sizes, ends), buses = found, np.zeros(len(found[1]), BUS)
            buses["kind"], buses["size"], (buses["start"], buses["end"]) = kind, sizes, ends.T
            yield buses, legs
            duals[legs[: sizes[: parameters.disjoint].sum()]] = -np.inf
            idle = 0 if len(sizes) else idle + 1
            if idle == len(homes):
                return

    def _counted(self, buses: Records) -> sparse.csc_array:
        """What each bus adds to `State.counts`, and a last row of ones."""
        first_depot, rows = (
            FIRST_FLEET_COUNT + len(self._net.kinds),
            len(self._template.state.counts),
        )
        added, each = np.zeros((rows + 1, len(buses))), np.arange(len(buses))
        added[:FIRST_FLEET_COUNT] = [
            buses[name] for name in ("line_changes", "pull_outs", "short_layovers")
        ]
        added[FIRST_FLEET_COUNT + buses["kind"], each] = added[-1] = 1
        added[first_depot + buses["start"], each] = 1
        balance = first_depot + self._depots * (buses["kind"] + 1)
        added[balance + buses["start"], each] += 1
        added[balance + buses["end"], each] -= 1
        return sparse.csc_array(added)

    def _priced(self, buses: Records, legs: Ints) -> Columns:
        """Each bus's `legs` may be in any order."""
        owner, steps = spread(buses["size"])[0], np.zeros(len(legs), STEP)
        steps["leg"] = legs[np.lexsort((legs, owner))]
        price_blocks(self._net, self._scratch.supply, self._scratch.state, buses, steps)
        keys = np.array([buses[name] for name in ("kind", "start", "end")]).T @ self._keys[-3:]
        np.add.at(keys, owner, self._keys[legs])
        return Columns(buses, steps, keys)[(buses["cost"] < np.inf) & (buses["shortage"] == 0)]
