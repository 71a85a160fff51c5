"""Going between options and legs: which option a plan uses, and a first choice for each trip."""

import numpy as np

from solver.arrays import (
    Floats,
    Ints,
    best_per_group,
    distinct_rows,
    group_means,
    ints,
    starts,
    totals,
)
from solver.network.instance import Instance
from solver.network.legs import Legs
from solver.network.options import Options


def best_per_trip(options: Options, score: Floats | Ints) -> Ints:
    """For each trip that has options, the one with the lowest score."""
    return best_per_group(options.trip, score)


def best_together(options: Options, score: Floats) -> Ints:
    """As `best_per_trip`, but trips that are locked together take the tie with the best mean."""
    best = best_per_group(distinct_rows(options.trip, options.tie)[1], score)
    tie = options.tie[best]
    return best[best_per_group(options.trip[best], group_means(tie, score[best]), tie)]


def options_used(instance: Instance, options: Options, legs: Legs) -> Ints:
    """Per trip, the option that `legs` carry out, or -1 where none does."""
    trip_count, leg_type = len(instance.trips), instance.layer_types()[legs.layer]
    used = totals(legs.trip, legs.count * _mark(leg_type, legs.offset, legs.role), trip_count)
    marks = options.count * _mark(options.vehicle_type, options.offset, options.role)
    same = np.flatnonzero(totals(options.part_option, marks, len(options)) == used[options.trip])
    chosen = np.full(trip_count, -1)
    chosen[options.trip[same]] = same
    return chosen


def split_kinds(options: Options) -> Ints:
    """Each option's kind, named by the first option of it. A trip's options with one vehicle are
    of one kind, and each other option is its own."""
    single = options.vehicle_count == 1
    _, trip = np.unique(options.trip, return_inverse=True)
    return np.where(single, best_per_trip(options, 1 - single)[trip], np.arange(len(options)))


def service_costs(instance: Instance, options: Options) -> Ints:
    """What each option's vehicles cost while they run the trip."""
    cost = instance.links.service(options.vehicle_type, options.part_trip) * options.count
    return totals(options.part_option, cost, len(options))


def nearest_to_today(instance: Instance, options: Options) -> Ints:
    """Per trip, the unmoved option with the fewest vehicles: of its own type, else cheapest."""
    first_part = starts(options.part_option, len(options))[:-1]
    changed = options.vehicle_type[first_part] != instance.trips.current_type[options.trip]
    cost = service_costs(instance, options)
    moved = options.minutes != options.shift_minutes
    return best_together(
        options, 2 * options.vehicle_count + moved + changed + cost / (cost.max() + 1)
    )


def _mark(vehicle_type: Ints, offset: Ints, role: Ints) -> Ints:
    """A 52-bit hash, so that equal sums of marks mean equal sets of vehicles."""
    mixed = (offset * 4099 + vehicle_type + (role + 1 << 40)).astype(np.uint64)
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(multiplier)
    return ints(mixed >> np.uint64(12))
