"""Plans: blocks with their price and their fleet, made from a choice of legs or given whole."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints, ints
from solver.blocks.blocks import Blocks, cost_of
from solver.network.decomposition import decompose
from solver.network.instance import Instance, Legs
from solver.network.options import Options
from solver.network.routing import Flows, cheapest_flows, fit_fleet_limits
from solver.network.same_line import keep_lines_together
from solver.problem.rules import Decomposition


@dataclass(frozen=True, eq=False)
class Plan:
    """Blocks that can be driven, with their merged `legs`, and their `cost` in scaled units.

    `fleet` is the size of each depot fleet. `flows` are those that the blocks came from, if any.
    """

    blocks: Blocks
    legs: Legs
    fleet: Ints
    cost: int
    flows: Flows = ()


def legs_of(instance: Instance, chosen: Options) -> Legs:
    """The legs of the chosen options, each in the first layer of its type."""
    layer = ints(np.searchsorted(instance.layer_types(), chosen.vehicle_type))
    return Legs(chosen.part_trip, layer, chosen.offset, chosen.count).merged()


def legs_in(instance: Instance, blocks: Blocks) -> Legs:
    """A leg per row of the blocks. A bus's home is the depot where it starts."""
    layer_of = np.repeat(np.arange(len(instance.layers)), [len(n.depots) for n in instance.layers])
    layer = layer_of[instance.fleet_at[blocks.vehicle_type, blocks.start_depot]]
    return Legs(blocks.trip, layer, blocks.offset, np.ones_like(layer))


def plan_of_blocks(instance: Instance, blocks: Blocks, flows: Flows = ()) -> Plan | None:
    """None where the blocks cannot be driven. The fleet limits are not looked at."""
    cost, first = cost_of(instance.links, blocks), blocks[blocks.starts_day]
    if cost is None:
        return None
    depot_fleet = instance.fleet_at[first.vehicle_type, first.from_depot]
    fleet = np.bincount(depot_fleet, minlength=instance.depot_fleet_count)
    return Plan(blocks, legs_in(instance, blocks).merged(), ints(fleet), cost, flows)


def plan_of_flows(instance: Instance, flows: Flows, method: Decomposition = "fifo") -> Plan:
    """Every method of decomposition gives the same cost and the same fleet."""
    blocks = None
    for each in flows:
        network, amount = each.network, each.flow.amount
        if method == "fewest_line_changes":
            network, amount = keep_lines_together(instance.links, each)
        more = decompose(instance, network, amount, each.legs, lifo=method == "lifo")
        blocks = blocks + replace(more, bus=more.bus + blocks.bus[-1] + 1) if blocks else more
    plan = blocks and plan_of_blocks(instance, blocks, flows)
    assert plan, "the network holds only ways that the link rule allows"
    return plan


def route(instance: Instance, legs: Legs, hint: Ints | None = None) -> Plan | None:
    """A plan for merged `legs`, as near to the limits as a quick attempt gets: the cheapest where
    none binds. None where the legs cannot be driven. A `hint` suggests each depot fleet's size."""
    flows = cheapest_flows(instance, legs)
    if flows is None:
        return None
    return plan_of_flows(instance, fit_fleet_limits(instance, flows, hint))


def if_within_limits(instance: Instance, plan: Plan | None) -> Plan | None:
    return None if plan is None or instance.shortage(plan.fleet) else plan


def decomposed(instance: Instance, plan: Plan, method: Decomposition) -> Blocks:
    """The plan's blocks, with vehicles that stand together paired by `method`."""
    return plan_of_flows(instance, plan.flows, method).blocks if plan.flows else plan.blocks
