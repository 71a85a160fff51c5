"""The destroy step of the large neighbourhood search: which trips of a plan are freed.

They are those of related vehicles of some types, for some hours or all day, as in Shaw's removal.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, ints, totals
from solver.blocks.blocks import Blocks
from solver.links.trips import Trips
from solver.network.instance import Instance
from solver.network.options import Options
from solver.network.plan import Plan


@dataclass(frozen=True)
class RemovalParameters:
    window_hours: tuple[int, ...] = (4, 6, 9, 100, 100)
    least_weight: int = 3
    """Added to a type's vehicles when types are drawn, so that an unused one is drawn too."""


REMOVAL = RemovalParameters()


def pick_types(
    instance: Instance, options: Options, plan: Plan, count: int, rng: np.random.Generator
) -> tuple[Options, Flags]:
    """The options within `count` drawn types, and the trips that `plan` runs within those.

    The fewer types share the trips, the nearer their LP is to whole, and the more trips fit.
    """
    layer_type, types = instance.layer_types(), np.unique(options.vehicle_type)
    fleet = ints([plan.fleet[layer.depot_fleets].sum() for layer in instance.layers])
    weights = totals(layer_type, fleet, layer_type.max() + 1)[types] + REMOVAL.least_weight
    drawn = rng.choice(types, min(count, len(types)), replace=False, p=weights / weights.sum())
    within, run_within = np.ones(len(options), np.bool_), np.ones(len(instance.trips), np.bool_)
    within[options.part_option[~np.isin(options.vehicle_type, drawn)]] = False
    run_within[plan.legs.trip[~np.isin(layer_type[plan.legs.layer], drawn)]] = False
    return options[within], run_within


def pick_trips(trips: Trips, blocks: Blocks, size: int, rng: np.random.Generator) -> Flags:
    """About `size` trips of the blocks, of vehicles that are often at one station in one hour."""
    trip, free = blocks.trip, np.zeros(len(trips), np.bool_)
    time = trips.departure[trip]
    middle = rng.choice(time)
    reach = max(rng.choice(REMOVAL.window_hours) * 1800, np.sort(abs(time - middle))[:size][-1])
    inside = np.flatnonzero(abs(time - middle) <= reach)
    vehicle = blocks.bus[inside]
    _, place_hour = np.unique(trips.origin[trip] * 10_000 + time // 3600, return_inverse=True)
    place_hour = place_hour[inside]

    meetings = np.zeros(place_hour.max() + 1)
    waiting = np.bincount(vehicle) > 0
    while waiting.any() and free.sum() < size:
        relatedness = np.where(waiting, np.bincount(vehicle, meetings[place_hour]) + 0.01, 0) ** 2
        joins = rng.choice(len(waiting), p=relatedness / relatedness.sum())
        waiting[joins] = False
        free[trip[inside[vehicle == joins]]] = True
        # Only the first meeting counts fully, so that a hub does not outweigh all else.
        meetings[place_hour[vehicle == joins]] = 1
    return free
