"""Recombines the buses that the annealing has met, by set partitioning.

The method is Subramanian, Uchoa and Ochi's ("A hybrid algorithm for a class of vehicle routing
problems", 2013). It knows the limits on counts but not those of chargers, so its plan may not be
sound.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, ints
from solver.charging.kernels.records import FIRST_FLEET_COUNT, NONE, Network, Records
from solver.charging.plan import Plan
from solver.column_generation.first_order import Linear
from solver.column_generation.highs import solve_linear, solve_whole


@dataclass(frozen=True)
class PoolParameters:
    """Of the buses with the least reduced costs, the pool keeps so many a leg, and the integer
    program gets so many."""

    kept_per_leg: int = 60
    tried_per_leg: int = 12
    nodes: int = 100


class _Day(NamedTuple):
    bus: np.void
    legs: Ints
    visits: Records


class Pool:
    """For each set of legs, type and depots, the cheapest sound bus so far. Thread-safe."""

    def __init__(self, net: Network, parameters: PoolParameters) -> None:
        self._net, self._parameters = net, parameters
        self._days, self._lock = dict[tuple[float, int, int, int], _Day](), threading.Lock()
        self._keys = np.random.default_rng(0).integers(2**40, size=len(net.legs)).astype(float)

    def add(self, plan: Plan) -> None:
        """Takes the plan's sound buses, also where others are short."""
        visits, numbers = plan.state.visits, plan.buses_in_use
        sums, buses = np.bincount(visits["bus"], self._keys)[numbers], plan.state.buses[numbers]
        rows = buses[["kind", "start", "end", "cost", "shortage"]].tolist()
        with self._lock:
            for at, (kind, start, end, cost, shortage) in enumerate(rows):
                known = self._days.get(key := (sums.item(at), kind, start, end))
                if not shortage and (known is None or cost < known.bus["cost"] - 1e-6):
                    legs = ints(np.flatnonzero(visits["bus"] == numbers[at]))
                    self._days[key] = _Day(buses[at].copy(), legs, visits[legs])

    def recombined(self, best: Plan, seconds: float) -> Plan | None:
        """A plan of the pool's buses that costs less than the `best`, if one is found."""
        self.add(best)
        with self._lock:
            keys, days = list(self._days), list(self._days.values())
        linear, legs = self._program(days, best.state.counts), len(self._net.legs)
        if (point := solve_linear(linear, seconds / 3)) is None:
            return None
        # A share of a bus would make the reduced costs a poor guide.
        linear.lower[-1] = min(math.ceil(point.values.sum() - 1e-3), len(best.buses_in_use))
        duals = (solve_linear(linear, seconds / 3) or point).duals
        order = np.argsort(linear.cost - linear.matrix.T @ duals, kind="stable")
        with self._lock:
            for dropped in order[self._parameters.kept_per_leg * legs :].tolist():
                self._days.pop(keys[dropped], None)
        days = [days[number] for number in order[: self._parameters.tried_per_leg * legs]]
        tried = self._program(days, best.state.counts)._replace(lower=linear.lower)
        whole = solve_whole(tried, len(days), seconds / 3, self._parameters.nodes, best.cost - 1e-3)
        if whole.values is None:
            return None
        return self._plan(best, [days[number] for number in np.flatnonzero(whole.values > 0.5)])

    def _program(self, days: Sequence[_Day], counts: Records) -> Linear:
        """A row for each leg, then for each of the plan's counts, and last for all buses."""
        buses, legs = np.array([day.bus for day in days]), len(self._net.legs)
        steps, starts = np.concatenate([d.legs for d in days]), np.append(0, buses["size"].cumsum())
        covers = sparse.csc_array((np.ones(len(steps)), steps, starts), shape=(legs, len(days)))
        counted = sparse.csc_array(self._counted(buses, len(counts)))
        return Linear(
            matrix=sparse.vstack([covers, counted], format="csc"),
            cost=buses["cost"].copy(),
            most=np.full(len(days), np.inf),
            lower=np.concatenate([np.ones(legs), counts["least"], [0]]),
            upper=np.concatenate([np.ones(legs), np.minimum(counts["most"], legs), [legs]]),
            penalty=math.inf,
        )

    def _counted(self, buses: Records, count: int) -> Floats:
        """What each bus adds to `State.counts`, and a last row of ones."""
        depots, first_depot = self._net.rules[0]["depots"], FIRST_FLEET_COUNT + len(self._net.kinds)
        added, each = np.zeros((count + 1, len(buses))), np.arange(len(buses))
        added[:FIRST_FLEET_COUNT] = [
            buses[n] for n in ("line_changes", "pull_outs", "short_layovers")
        ]
        added[FIRST_FLEET_COUNT + buses["kind"], each] = added[-1] = 1
        added[first_depot + buses["start"], each] = 1
        balance = first_depot + depots * (buses["kind"] + 1)
        added[balance + buses["start"], each] += 1
        added[balance + buses["end"], each] -= 1
        return added

    def _plan(self, like: Plan, days: Sequence[_Day]) -> Plan | None:
        plan = like.copy()
        buses, visits, numbers = plan.state.buses, plan.state.visits, plan.bus_numbers
        if len(days) > len(numbers):
            return None
        buses[numbers] = 0
        buses["first"][numbers] = NONE
        for number, day in zip(numbers, days, strict=False):
            buses[number], visits[day.legs] = day.bus, day.visits
            buses["day_charges"][number], visits["bus"][day.legs] = 0, number
        return plan.repacked(self._net)
