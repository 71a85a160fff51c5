"""Picks a part of a plan to solve again: related vehicles of some types, for hours or all day."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints, ints, totals
from solver.milp.formulate import Stretches
from solver.network.instance import Instance, Legs
from solver.network.options import Options
from solver.network.plan import Plan
from solver.schedule.decompose import decompose

_WINDOW_HOURS = (4, 6, 9, 100, 100)
_HEAD_START = 3
"""Added to a type's vehicles when types are drawn, so that an unused one gets its turn."""


@dataclass(frozen=True, eq=False)
class Days:
    """A plan's legs, a row per vehicle on each, by vehicle and then by time.

    An *outing* is what a vehicle does between a pull-out and the next pull-in.
    """

    legs: Legs
    vehicle: Ints
    outing: Ints


def list_days(instance: Instance, plan: Plan, rng: np.random.Generator) -> Days:
    rows, vehicle = [], 0
    for routed in plan.flows:
        legs = np.column_stack((routed.legs.task, routed.legs.layer, routed.legs.offset)).tolist()
        for day in decompose(instance, routed, "fifo" if rng.random() < 0.5 else "lifo"):
            for leg, depot in zip(day.legs, day.depots, strict=False):
                rows.append((*legs[leg], vehicle, depot is not None))
            vehicle += 1
    task, layer, offset, vehicles, pulls_out = ints(rows).T
    return Days(Legs(task, layer, offset, np.ones_like(task)), vehicles, np.cumsum(pulls_out))


def pick_types(
    instance: Instance, options: Options, plan: Plan, count: int, rng: np.random.Generator
) -> tuple[Options, Flags]:
    """The options within `count` drawn types, and the tasks that `plan` runs within those.

    The fewer types share the tasks, the nearer their LP is to whole, and the more tasks fit.
    """
    layer_type, types = instance.layer_types(), np.unique(options.vehicle_type)
    fleet = ints([plan.fleet[layer.yards].sum() for layer in instance.layers])
    weights = totals(layer_type, fleet, layer_type.max() + 1)[types] + _HEAD_START
    drawn = rng.choice(types, min(count, len(types)), replace=False, p=weights / weights.sum())
    within, run_within = np.ones(len(options), np.bool_), np.ones(len(instance.tasks), np.bool_)
    within[options.part_option[~np.isin(options.vehicle_type, drawn)]] = False
    run_within[plan.legs.task[~np.isin(layer_type[plan.legs.layer], drawn)]] = False
    return options[within], run_within


def pick_region(
    instance: Instance, days: Days, among: Flags, size: int, rng: np.random.Generator
) -> Flags:
    """About `size` tasks `among` some, of vehicles that are often at one station in one hour."""
    rows = among[days.legs.task]
    tasks, task = instance.tasks, days.legs.task[rows]
    free = np.zeros(len(tasks), np.bool_)
    time = tasks.departure[task]
    middle = rng.choice(time)
    reach = max(rng.choice(_WINDOW_HOURS) * 1800, np.sort(abs(time - middle))[:size][-1])
    inside = np.flatnonzero(abs(time - middle) <= reach)
    vehicle = days.vehicle[rows][inside]
    _, place_hour = np.unique(tasks.origin[task] * 10_000 + time // 3600, return_inverse=True)
    place_hour = place_hour[inside]

    meetings = np.zeros(place_hour.max() + 1)
    waiting = np.bincount(vehicle) > 0
    while waiting.any() and free.sum() < size:
        kinship = np.bincount(vehicle, meetings[place_hour])
        joins = _draw(np.where(waiting, kinship + 0.01, 0.0) ** 2, rng)
        waiting[joins] = False
        free[task[inside[vehicle == joins]]] = True
        # Only the first meeting counts fully, so that a hub does not outweigh all else.
        meetings[place_hour[vehicle == joins]] = 1
    return free


def stretches_outside(days: Days, free: Flags) -> Stretches:
    """The runs of legs that stay as they are, each within one outing."""
    kept = np.flatnonzero(~free[days.legs.task])
    breaks = (np.diff(kept) > 1) | (np.diff(days.outing[kept]) != 0)
    first, last = np.append(True, breaks)[: len(kept)], np.append(breaks, True)[: len(kept)]
    return Stretches(days.legs[kept[first]], days.legs[kept[last]])


def _draw(weights: Floats, rng: np.random.Generator) -> int:
    return int(rng.choice(len(weights), p=weights / weights.sum()))
