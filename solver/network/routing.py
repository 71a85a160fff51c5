"""Routing: completes a choice of legs by a min-cost flow per layer, within the fleet limits."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints, totals
from solver.network.graph import Network
from solver.network.instance import Instance, Layer, Legs
from solver.network.simplex import UNLIMITED, Flow, min_cost_flow
from solver.network.timespace import build_network

_SURCHARGES = (0, 1 / 8, 1 / 2, 2, 10_000)
"""Tried in turn to fit a fleet: the extra price of a vehicle, as a share of its whole day."""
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


Flows = tuple[LayerFlow, ...]


def legs_by_layer(instance: Instance, legs: Legs) -> list[tuple[Layer, Legs]]:
    return [(instance.layers[n], legs[legs.layer == n]) for n in np.unique(legs.layer)]


def cheapest_flows(instance: Instance, legs: Legs) -> Flows | None:
    """The flows for merged `legs` with no regard to the limits, if they can be driven at all."""
    layers = legs_by_layer(instance, legs)
    flows = tuple(_route(one, own, build_network(instance.links, one, own)) for one, own in layers)
    return flows if all(each.flow.feasible for each in flows) else None


def fit_fleet_limits(instance: Instance, free: Flows, hint: Ints | None = None) -> Flows:
    """Flows for the same legs that exceed the limits as little as a quick attempt can.

    A `hint` suggests each depot fleet's size. Limits tie depot fleets together, which no flow can
    express, so where the hint fails the layers share out the room that is left one after another.
    """
    flows = free
    if hint is not None and instance.shortage(_fleet(instance, flows)):
        flows = tuple(_route(f.layer, f.legs, f.network, hint[f.layer.depot_fleets]) for f in free)
    if not instance.shortage(_fleet(instance, flows)):
        return flows
    costs = (
        each.flow.cost
        + instance.links.service(each.layer.vehicle_type, each.legs.trip) @ each.legs.count
        for each in free
    )
    day_cost = max(sum(costs) // _fleet(instance, free).sum(), 1)
    surcharges = [min(int(share * day_cost), _BEYOND_ROOM // 4) for share in _SURCHARGES]
    order = sorted(free, key=lambda each: (len(each.layer.depots), -each.fleet.sum()))
    for tried in (surcharges, surcharges[-1:]):
        fitted: Flows = ()
        while len(fitted) < len(order) and (
            one := _fit(instance, order[len(fitted)], fitted, tried)
        ):
            fitted += (one,)
        if len(fitted) == len(order):
            return fitted
    return flows


def _fit(
    instance: Instance, free: LayerFlow, others: Flows, surcharges: list[int]
) -> LayerFlow | None:
    """A flow in the room that `others` leave, with vehicles made dearer until all fit."""
    taken, room = _fleet(instance, others), np.full(instance.depot_fleet_count, UNLIMITED)
    for limit in instance.limits:
        left = limit.vehicles - taken[limit.depot_fleets].sum()
        room[limit.depot_fleets] = np.minimum(room[limit.depot_fleets], left)
    room = room[free.layer.depot_fleets]
    for surcharge in surcharges:
        fitted = _route(free.layer, free.legs, free.network, room, surcharge)
        if (fitted.fleet > room).any():
            return None
        if not instance.shortage(_fleet(instance, (*others, fitted))):
            return fitted
    return None


def _route(
    layer: Layer, legs: Legs, network: Network, room: Ints | None = None, surcharge: int = 0
) -> LayerFlow:
    """The cheapest flow for one layer's legs, of those that exceed each depot's `room` least."""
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


def _fleet(instance: Instance, flows: Flows) -> Ints:
    fleet = np.zeros(instance.depot_fleet_count, np.int64)
    for each in flows:
        fleet[each.layer.depot_fleets] = each.fleet
    return fleet
