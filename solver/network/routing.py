"""Routing: completes a choice of legs by a min-cost flow per layer, within the limits."""

from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Ints, ints, totals
from solver.links.ways import Count
from solver.network.graph import Network
from solver.network.instance import Instance, Layer
from solver.network.legs import Legs
from solver.network.side_constraints import constrained_flows
from solver.network.simplex import UNLIMITED, Flow, min_cost_flow
from solver.network.timespace import build_network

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


@dataclass(frozen=True, eq=False)
class Hint:
    """What a similar plan suggests: each depot fleet's size, and the price of each `Count`."""

    fleet: Ints | None = None
    count_prices: Ints = field(default_factory=lambda: np.zeros(len(Count), np.int64))


NO_HINT = Hint()


@dataclass(frozen=True, eq=False)
class Routed:
    """`surplus` is proven: within the limits, the legs cost so much more than their free flows."""

    flows: Flows
    count_prices: Ints
    surplus: int = 0


def legs_by_layer(instance: Instance, legs: Legs) -> list[tuple[Layer, Legs]]:
    return [(instance.layers[n], legs[legs.layer == n]) for n in np.unique(legs.layer)]


def cheapest_flows(instance: Instance, legs: Legs) -> Flows | None:
    """The flows for merged `legs` with no regard to the limits, if they can be driven at all."""
    layers = legs_by_layer(instance, legs)
    flows = tuple(_route(one, own, build_network(instance.links, one, own)) for one, own in layers)
    return flows if all(each.flow.feasible for each in flows) else None


def fit_limits(instance: Instance, free: Flows, hint: Hint = NO_HINT) -> Routed:
    """Flows for the same legs that exceed the limits as little as a quick attempt can."""
    if not instance.limits or not instance.shortage(_usage(instance, free)):
        return Routed(free, NO_HINT.count_prices)
    counted = instance.links.counts_matter
    if hint.fleet is not None and not counted:
        flows = _within(free, hint.fleet)
        if not instance.shortage(_usage(instance, flows)):
            return Routed(flows, NO_HINT.count_prices)
    prices = np.append(ints([0] * len(instance.fleet_limits)), hint.count_prices)
    networks = [(each.layer, each.network, each.network.supply(each.legs.count)) for each in free]
    found = constrained_flows(instance, networks, prices[: len(instance.limits)])
    flows = tuple(map(_with_amount, free, found.amounts))
    surplus = max(found.bound - sum(each.flow.cost for each in free), 0)
    if counted:
        return Routed(flows, found.prices[-len(Count) :], surplus)
    return Routed(_within(free, _usage(instance, flows)), NO_HINT.count_prices, surplus)


def _within(flows: Flows, fleet: Ints) -> Flows:
    return tuple(_route(f.layer, f.legs, f.network, fleet[f.layer.depot_fleets]) for f in flows)


def _route(layer: Layer, legs: Legs, network: Network, room: Ints | None = None) -> LayerFlow:
    """The cheapest flow for one layer's legs, of those that exceed each depot's `room` least."""
    supply, arcs, overnight = network.supply(legs.count), len(network.cost), network.overnight
    if room is None:
        flow = min_cost_flow(network.tail, network.head, network.cost, supply)
        return LayerFlow(layer, legs, network, flow)
    every = np.append(np.arange(arcs), overnight)  # A twin for the vehicles beyond the room.
    cost, capacity = network.cost[every], np.full(len(every), UNLIMITED)
    capacity[overnight], cost[arcs:] = np.maximum(room, 0), _BEYOND_ROOM
    flow = min_cost_flow(network.tail[every], network.head[every], cost, supply, capacity)
    return _with_amount(LayerFlow(layer, legs, network, flow), totals(every, flow.amount, arcs))


def _with_amount(routed: LayerFlow, amount: Ints) -> LayerFlow:
    flow = replace(routed.flow, amount=amount, cost=int(amount @ routed.network.cost))
    return replace(routed, flow=flow)


def _usage(instance: Instance, flows: Flows) -> Ints:
    usage = np.zeros(instance.depot_fleet_count + len(Count), np.int64)
    for each in flows:
        arc, entry = each.network.uses(each.layer.depot_fleets, instance.depot_fleet_count)
        usage += totals(entry, each.flow.amount[arc], len(usage))
    return usage
