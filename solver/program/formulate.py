"""Builds a formulation from options, and goes between its solutions and plans."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Ints, distinct_rows, ints, spread, starts
from solver.blocks.blocks import Blocks
from solver.links.ways import NO_DEPOT
from solver.network.choices import options_used, service_costs
from solver.network.decomposition import decompose
from solver.network.graph import Network
from solver.network.instance import Instance
from solver.network.legs import Legs
from solver.network.options import Options
from solver.network.plan import Plan, legs_in, plan_of_blocks, route
from solver.network.routing import Hint
from solver.network.timespace import build_network
from solver.program.formulation import Formulation, Selection

_UNITS_PER_TRIP = 40


def formulate(
    instance: Instance, options: Options, rest: Blocks | None = None, only_legs: Legs | None = None
) -> Formulation:
    """The program that picks one of `options` for each trip that has any.

    The other trips stay as they are in the blocks `rest`, with the links between them locked.
    `only_legs` narrows the choice of home depots.
    """
    part_slot, legs, leg_slot = _list_legs(instance, options)
    if only_legs is not None:
        listed = vehicles_on(legs, only_legs) > 0
        keep = listed | ~np.isin(leg_slot, leg_slot[listed])
        legs, leg_slot = legs[keep], leg_slot[keep]
    heads = tails = legs[ints([])]
    if rest is not None:
        kept, (opens, closes) = legs_in(instance, rest), _locked_runs(rest, options)
        heads, tails = kept[opens], kept[closes]
    every = legs + heads + tails
    layers = enumerate(instance.layers)
    network = _stacked(
        [build_network(instance.links, one, every[every.layer == n]) for n, one in layers]
    )
    position = np.argsort(np.argsort(every.layer, kind="stable"))
    own, first, last = np.split(position, [len(legs), len(legs) + len(heads)])
    around = replace(network, start=network.start[first], end=network.end[last])
    return Formulation(
        options=options,
        option_cost=service_costs(instance, options),
        part_slot=part_slot,
        legs=legs,
        leg_slot=leg_slot,
        network=replace(network, start=network.start[own], end=network.end[own]),
        limits=instance.limits,
        supply=around.supply(heads.count),
        cost_unit=float(np.median(instance.trip_costs)) / _UNITS_PER_TRIP,
    )


def _locked_runs(blocks: Blocks, options: Options) -> tuple[Flags, Flags]:
    """The first and the last row of each run of linked trips that have no options."""
    kept = ~np.isin(blocks.trip, options.trip)
    locked = kept & np.roll(kept, -1) & (blocks.to_depot == NO_DEPOT)
    return kept & ~np.roll(locked, 1), kept & ~locked


def _list_legs(instance: Instance, options: Options) -> tuple[Ints, Legs, Ints]:
    """Each part's slot, a leg per slot and layer of its type, and each leg's slot."""
    first, part_slot = distinct_rows(options.vehicle_type, options.role, options.offset)
    most = np.zeros(len(first), np.int64)
    np.maximum.at(most, part_slot, options.count)
    layer_type = instance.layer_types()
    slots_of = starts(options.vehicle_type[first], layer_type.max() + 1)
    layer, nth = spread(np.diff(slots_of)[layer_type])
    leg_slot = slots_of[layer_type[layer]] + nth
    part = first[leg_slot]
    trip, role = options.part_trip[part], options.role[part]
    legs = Legs(trip, role, layer, options.offset[part], most[leg_slot])
    return part_slot, legs, leg_slot


def selection_of(instance: Instance, formulation: Formulation, plan: Plan) -> Selection | None:
    """`plan` as a solution of the formulation, if its options are among those listed."""
    chosen = options_used(instance, formulation.options, plan.legs)
    chosen = chosen[np.unique(formulation.options.trip)]
    if (chosen < 0).any():
        return None
    return Selection(chosen, vehicles_on(formulation.legs, plan.legs), plan.fleet)


def plan_of(instance: Instance, formulation: Formulation, selection: Selection) -> Plan | None:
    """The cheapest plan found for a solution's legs. It is priced exactly, whatever HiGHS said."""
    if selection.flow is None:
        return route(instance, formulation.legs_run(selection.leg_vehicles), Hint(selection.fleet))
    legs = replace(formulation.legs, count=selection.leg_vehicles)
    return plan_of_blocks(instance, decompose(instance, formulation.network, selection.flow, legs))


def vehicles_on(listed: Legs, run: Legs) -> Ints:
    """For each of the `listed` legs, the vehicles that `run` has on it."""
    _, rank = distinct_rows(
        np.append(listed.layer, run.layer),
        np.append(listed.role, run.role),
        np.append(listed.offset, run.offset),
    )
    vehicles = np.zeros(len(rank), np.int64)
    vehicles[rank[len(listed) :]] = run.count
    return vehicles[rank[: len(listed)]]


def _stacked(networks: Sequence[Network]) -> Network:
    """One network of unconnected layers."""
    first_nodes = np.cumsum([0, *(network.node_count for network in networks[:-1])])

    def nodes(field: str) -> Ints:
        renumbered = (getattr(n, field) + at for n, at in zip(networks, first_nodes, strict=True))
        return ints(np.concatenate(list(renumbered)))

    return Network(
        timeline=nodes("timeline"),
        tail=nodes("tail"),
        head=nodes("head"),
        cost=np.concatenate([network.cost for network in networks]),
        kind=np.concatenate([network.kind for network in networks]),
        depot=np.concatenate([network.depot for network in networks]),
        counted=np.concatenate([network.counted for network in networks]),
        start=nodes("start"),
        end=nodes("end"),
    )
