"""Going between options and legs: which option a plan uses, and a first choice for each task."""

import numpy as np

from solver.arrays import Floats, Ints, ints, starts, totals
from solver.network.instance import Instance, Legs
from solver.network.options import Options


def best_per_task(options: Options, score: Floats | Ints) -> Ints:
    """For each task that has options, the one with the lowest score."""
    order = np.lexsort((score, options.task))
    return ints(order[np.append(True, np.diff(options.task) != 0)])


def options_used(instance: Instance, options: Options, legs: Legs) -> Ints:
    """Per task, the option that `legs` carry out, or -1 where none does."""
    task_count = len(instance.tasks)
    leg_type = instance.layer_types()[legs.layer]
    used = totals(legs.task, legs.count * _mark(leg_type, legs.offset), task_count)
    marks = options.count * _mark(options.vehicle_type, options.offset)
    same = np.flatnonzero(totals(options.part_option, marks, len(options)) == used[options.task])
    chosen = np.full(task_count, -1)
    chosen[options.task[same]] = same
    return chosen


def split_kinds(options: Options) -> Ints:
    """Each option's kind, named by the first option of it. A task's options with one vehicle are
    of one kind, and each other option is its own."""
    single = totals(options.part_option, options.count, len(options)) == 1
    _, task = np.unique(options.task, return_inverse=True)
    return np.where(single, best_per_task(options, 1 - single)[task], np.arange(len(options)))


def service_costs(instance: Instance, options: Options) -> Ints:
    """What each option's vehicles cost while they run the task."""
    by_type = {layer.vehicle_type: layer.tariff.task for layer in instance.layers}
    task_cost = np.array([by_type[kind] for kind in sorted(by_type)])
    cost = task_cost[options.vehicle_type, options.part_task] * options.count
    return totals(options.part_option, cost, len(options))


def nearest_to_today(instance: Instance, options: Options) -> Ints:
    """Per task, the unmoved option with the fewest vehicles: of its current type, else cheapest."""
    vehicles = totals(options.part_option, options.count, len(options))
    first_part = starts(options.part_option, len(options))[:-1]
    changed = options.vehicle_type[first_part] != instance.tasks.current_type[options.task]
    cost = service_costs(instance, options)
    moved = np.abs(options.shift_minutes)
    return best_per_task(options, 1000 * moved + 2 * vehicles + changed + cost / (cost.max() + 1))


def _mark(vehicle_type: Ints, offset: Ints) -> Ints:
    """A 52-bit hash, so that equal sums of marks mean equal sets of vehicles."""
    mixed = (offset * 4099 + vehicle_type + (1 << 40)).astype(np.uint64)
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(multiplier)
    return ints(mixed >> np.uint64(12))
