"""Plans: any choice of legs, completed and priced exactly by one min-cost flow per layer."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints, ints, totals
from solver.network.graph import Network
from solver.network.instance import Instance, Layer, Legs
from solver.network.options import Options
from solver.network.simplex import UNLIMITED, Flow, min_cost_flow
from solver.network.timespace import build_network

_SURCHARGES = (0, 1 / 8, 1 / 2, 2, 10_000)
"""Tried in turn to squeeze a fleet: the extra price of a vehicle, as a share of its whole day."""
_BEYOND_ROOM = 1 << 48


@dataclass(frozen=True, eq=False)
class LayerFlow:
    """One layer's legs, their network, and the vehicles on each of its arcs."""

    layer: Layer
    legs: Legs
    network: Network
    flow: Flow

    @property
    def fleet(self) -> Ints:
        return self.flow.amount[self.network.overnight]

    @property
    def cost(self) -> int:
        return int(self.layer.tariff.task[self.legs.task] @ self.legs.count) + self.flow.cost


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule as flows. `fleet` counts vehicles per yard, and `cost` is in scaled units."""

    legs: Legs
    flows: tuple[LayerFlow, ...]
    fleet: Ints
    cost: int

    def task_shifts(self) -> Ints:
        """The minutes by which each task moved, which its first vehicle's offset tells."""
        earliest = np.full(self.legs.task.max() + 1, np.iinfo(np.int64).max)
        np.minimum.at(earliest, self.legs.task, self.legs.offset)
        return earliest // 60


def legs_of(instance: Instance, chosen: Options) -> Legs:
    """The legs of the chosen options, each in the first layer of its type."""
    layer = ints(np.searchsorted(instance.layer_types(), chosen.vehicle_type))
    return Legs(chosen.part_task, layer, chosen.offset, chosen.count).merged()


def route_layer(
    instance: Instance, layer: Layer, legs: Legs, room: Ints | None = None, surcharge: int = 0
) -> LayerFlow:
    """The cheapest flow for one layer's legs, of those that exceed each yard's `room` least."""
    network = build_network(instance, layer, legs.task, legs.offset)
    arcs, overnight = len(network.cost), network.overnight
    every = np.arange(arcs) if room is None else np.append(np.arange(arcs), overnight)
    cost, capacity = network.cost[every], np.full(len(every), UNLIMITED)
    cost[overnight] += surcharge
    if room is not None:  # Each overnight arc has a twin for the vehicles beyond the room.
        capacity[overnight], cost[arcs:] = np.maximum(room, 0), _BEYOND_ROOM
    tail, head = network.tail[every], network.head[every]
    flow = min_cost_flow(tail, head, cost, network.supply(legs.count), capacity)
    amount = totals(every, flow.amount, arcs)
    flow = replace(flow, amount=amount, cost=int(amount @ network.cost))
    return LayerFlow(layer, legs, network, flow)


def route(instance: Instance, legs: Legs, room: Ints | None = None) -> Plan | None:
    """The cheapest plan for merged `legs`, if there is one, within each yard's `room` if it can be.

    The instance's own limits are not looked at.
    """
    flows = [
        route_layer(instance, layer, own, None if room is None else room[layer.yards])
        for layer, own in legs_by_layer(instance, legs)
    ]
    return _plan(instance, legs, flows) if all(each.flow.feasible for each in flows) else None


def route_near(instance: Instance, legs: Legs, fleet: Ints) -> Plan | None:
    """A plan for merged `legs` that exceeds the limits as little as a quick attempt can.

    Where limits bind, `fleet` suggests how many vehicles each yard should get.
    """
    free = route(instance, legs)
    if free is None or not instance.shortage(free.fleet):
        return free
    guided = route(instance, legs, fleet) or free
    return (squeeze(instance, free) if instance.shortage(guided.fleet) else None) or guided


def route_like(instance: Instance, legs: Legs, fleet: Ints) -> Plan | None:
    """As `route_near`, but only a plan that is within the limits."""
    plan = route_near(instance, legs, fleet)
    return None if plan is None or instance.shortage(plan.fleet) else plan


def squeeze(instance: Instance, plan: Plan) -> Plan | None:
    """`plan` if it obeys the fleet limits, else a dearer one for the same legs, or None.

    Limits tie yards together, which no flow can express. So the layers take turns at the room that
    is left, with vehicles made dearer until all fit. None does not prove that nothing fits.
    """
    if not instance.broken_limits(plan.fleet):
        return plan
    turns = sorted(plan.flows, key=lambda each: (len(each.layer.yards), -each.fleet.sum()))
    day_cost = max(plan.cost // int(plan.fleet.sum()), 1)
    for floor in (0, len(_SURCHARGES) - 1):
        fleet, flows = np.zeros_like(plan.fleet), []
        for free in turns:
            surcharges = [
                min(int(share * day_cost), _BEYOND_ROOM // 4) for share in _SURCHARGES[floor:]
            ]
            fitted = _fit_layer(instance, free, fleet, surcharges)
            if fitted is None:
                break
            fleet[free.layer.yards] = fitted.fleet
            flows.append(fitted)
        else:
            return _plan(instance, plan.legs, flows)
    return None


def legs_by_layer(instance: Instance, legs: Legs) -> list[tuple[Layer, Legs]]:
    return [(instance.layers[n], legs[legs.layer == n]) for n in np.unique(legs.layer)]


def _fit_layer(
    instance: Instance, free: LayerFlow, taken: Ints, surcharges: list[int]
) -> LayerFlow | None:
    room = np.full_like(taken, UNLIMITED)
    for limit in instance.limits:
        left = limit.vehicles - taken[limit.yards].sum()
        room[limit.yards] = np.minimum(room[limit.yards], left)
    yards, fleet = free.layer.yards, taken.copy()
    for surcharge in surcharges:
        fitted = route_layer(instance, free.layer, free.legs, room[yards], surcharge)
        if (fitted.fleet > room[yards]).any():
            return None
        fleet[yards] = fitted.fleet
        if not instance.broken_limits(fleet):
            return fitted
    return None


def _plan(instance: Instance, legs: Legs, flows: list[LayerFlow]) -> Plan:
    fleet = np.zeros(instance.yard_count, np.int64)
    for each in flows:
        fleet[each.layer.yards] = each.fleet
    return Plan(legs, tuple(flows), fleet, sum(each.cost for each in flows))
