"""Plans: blocks with their price and their fleet, made from a choice of legs or given whole."""

from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Ints, ints
from solver.blocks.blocks import Blocks, price_rows, roles_in
from solver.links.ways import NO_DEPOT, Count
from solver.network.decomposition import decompose
from solver.network.instance import Instance
from solver.network.legs import Legs
from solver.network.options import Options
from solver.network.routing import NO_HINT, Flows, Hint, Routed, cheapest_flows, fit_limits
from solver.network.same_line import keep_lines_together
from solver.problem.rules import Decomposition


@dataclass(frozen=True, eq=False)
class Plan:
    """Blocks that can be driven, with their merged `legs`, and what they use of the limits.

    `cost` is in scaled units, with the penalties of links. `flows` are the cheapest flows that the
    blocks came from, if any, and `count_prices` the multipliers that kept them within the limits.
    """

    blocks: Blocks
    legs: Legs
    usage: Ints
    cost: int
    flows: Flows = ()
    count_prices: Ints = field(default_factory=lambda: NO_HINT.count_prices)

    @property
    def fleet(self) -> Ints:
        """The size of each depot fleet."""
        return self.usage[: -len(Count)]

    @property
    def hint(self) -> Hint:
        return Hint(self.fleet, self.count_prices)


def legs_of(instance: Instance, chosen: Options) -> Legs:
    """The legs of the chosen options, each in the first layer of its type."""
    layer = ints(np.searchsorted(instance.layer_types(), chosen.vehicle_type))
    return Legs(chosen.part_trip, chosen.role, layer, chosen.offset, chosen.count).merged()


def legs_in(instance: Instance, blocks: Blocks) -> Legs:
    """A leg per row of the blocks. A bus's home is the depot where it starts."""
    layer = _layers(instance, blocks.vehicle_type, blocks.start_depot)
    role = roles_in(instance.links, blocks)
    return Legs(blocks.trip, role, layer, blocks.offset, np.ones_like(layer))


def _layers(instance: Instance, kind: Ints, depot: Ints) -> Ints:
    """The layer in which each type uses each depot, or -1 where the depot does not keep it."""
    layer_of = np.repeat(np.arange(len(instance.layers)), [len(n.depots) for n in instance.layers])
    return np.append(layer_of, -1)[instance.fleet_at[kind, depot]]


def keeps_depots(instance: Instance, blocks: Blocks) -> bool:
    """Whether each bus starts at a depot that keeps its type, and goes on from where it parks."""
    parks, leaves = blocks.to_depot != NO_DEPOT, blocks.from_depot != NO_DEPOT
    whole = parks[blocks.ends_day].all() and leaves[blocks.starts_day].all()
    goes_on = np.array_equal(
        blocks.to_depot[~blocks.ends_day], blocks.from_depot[~blocks.starts_day]
    )
    kept = instance.fleet_at[blocks.vehicle_type, blocks.start_depot] >= 0
    return bool(whole and goes_on and kept.all())


def plan_of_blocks(instance: Instance, blocks: Blocks) -> Plan | None:
    """None where the blocks cannot be driven, or break a depot's rules. Limits are not looked
    at."""
    priced, legs, kind = (
        price_rows(instance.links, blocks),
        legs_in(instance, blocks),
        blocks.vehicle_type,
    )
    parked = _layers(instance, kind, blocks.to_depot)[blocks.to_depot != NO_DEPOT]
    cost, at_home = priced.cost, np.array_equal(parked, legs.layer[blocks.to_depot != NO_DEPOT])
    if cost is None or not at_home or not keeps_depots(instance, blocks):
        return None
    morning, night = (
        np.bincount(instance.fleet_at[kind, depot][rows], minlength=instance.depot_fleet_count)
        for rows, depot in (
            (blocks.starts_day, blocks.from_depot),
            (blocks.ends_day, blocks.to_depot),
        )
    )
    usage = np.append(morning, priced.counts)
    return Plan(blocks, legs.merged(), usage, cost) if np.array_equal(morning, night) else None


def plan_of_flows(instance: Instance, flows: Flows, method: Decomposition = "fifo") -> Plan:
    """Every method of decomposition gives the flows' fleet, at no more than their cost."""
    blocks = None
    for each in flows:
        network, amount = each.network, each.flow.amount
        if method == "fewest_line_changes":
            network, amount = keep_lines_together(instance.links, each)
        more = decompose(instance, network, amount, each.legs, lifo=method == "lifo")
        blocks = blocks + replace(more, bus=more.bus + blocks.bus[-1] + 1) if blocks else more
    plan = blocks and plan_of_blocks(instance, blocks)
    assert plan, "the network holds only ways that the link rule allows"
    return replace(plan, flows=() if instance.links.counts_matter else flows)


def plan_of_routed(instance: Instance, routed: Routed, method: Decomposition = "fifo") -> Plan:
    return replace(plan_of_flows(instance, routed.flows, method), count_prices=routed.count_prices)


def route(instance: Instance, legs: Legs, hint: Hint = NO_HINT) -> Plan | None:
    """A plan for merged `legs`, as near to the limits as a quick attempt gets: the cheapest where
    none binds. None where the legs cannot be driven."""
    flows = cheapest_flows(instance, legs)
    return None if flows is None else plan_of_routed(instance, fit_limits(instance, flows, hint))


def if_within_limits(instance: Instance, plan: Plan | None) -> Plan | None:
    return None if plan is None or instance.shortage(plan.usage) else plan


def decomposed(instance: Instance, plan: Plan, method: Decomposition) -> Blocks:
    """The plan's blocks, with vehicles that stand together paired by `method` if that is free."""
    other = plan_of_flows(instance, plan.flows, method) if plan.flows else plan
    return other.blocks if other.cost <= plan.cost else plan.blocks
