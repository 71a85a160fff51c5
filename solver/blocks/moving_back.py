"""Passengers notice a moved trip: takes back each minute of a trip's own shift that saves
nothing."""

from dataclasses import replace

import numpy as np
import scipy

from solver.arrays import Flags, Ints, ints, totals
from solver.blocks.blocks import Blocks, PricedRows, price_rows
from solver.links.rule import Links
from solver.links.ways import NO_DEPOT, Count


def moved_back(links: Links, blocks: Blocks, target: Ints, connections: Ints) -> Blocks:
    """The same buses and links, at no higher cost, with each trip nearer to its `target` minutes.

    First whole runs of trips that moved the same way go back together, and then single trips. A
    chain of through trips always moves as one. `connections` has rows of arriving trips, of
    departing ones, and of the least and the most minutes that the second may move beyond the first.
    """
    sign = np.sign(blocks.trip_minutes - target)
    if not sign.any():
        return blocks
    linked = blocks.to_depot == NO_DEPOT
    before, after = blocks.trip[linked], np.roll(blocks.trip, -1)[linked]
    for joined in sign[before] == sign[after], links.roles.through_to[before] == after:
        pairs = np.ones(joined.sum()), (before[joined], after[joined])
        graph = scipy.sparse.coo_array(pairs, shape=(len(sign), len(sign)))
        _, unit = scipy.sparse.csgraph.connected_components(graph, directed=False)
        blocks = _descend(links, blocks, target, connections, ints(unit))
    return blocks


def _descend(
    links: Links, blocks: Blocks, target: Ints, connections: Ints, trip_unit: Ints
) -> Blocks:
    """Move units of trips by a minute at a time. Each round tries units of which no two follow or
    meet each other, so that one pricing tells what each costs."""
    unit, count, rng = trip_unit[blocks.trip], len(trip_unit), np.random.default_rng(0)
    following, sizes = np.roll(unit, -1), np.bincount(trip_unit, minlength=count).clip(1)
    crossing = ~blocks.ends_day & (unit != following)
    arrives, leaves, low, high = connections
    pairs = np.hstack(([unit[crossing], following[crossing]], trip_unit[connections[:2]]))
    (before, after), untried = pairs[:, pairs[0] != pairs[1]], np.ones(count, np.bool_)
    while True:
        wanted = totals(trip_unit, np.sign(target - blocks.trip_minutes), count)
        tried = untried & (np.abs(wanted) == sizes)
        if not tried.any():
            return blocks
        priority, step = rng.random(count) * tried, 60 * np.sign(wanted)
        tried[np.where(priority[before] < priority[after], before, after)] = False
        trial = replace(blocks, offset=blocks.offset + (step * tried)[unit])
        owner = np.where(crossing & ~tried[unit], following, unit)
        prices = price_rows(links, blocks), price_rows(links, trial)
        free = tried & _no_worse(links, *prices, unit, owner)
        change = trial.trip_minutes[leaves] - trial.trip_minutes[arrives]
        free[trip_unit[connections[:2, (change < low) | (change > high)]]] = False
        blocks = replace(blocks, offset=blocks.offset + (step * free)[unit])
        untried[tried & ~free] = False
        untried[before[free[after]]] = untried[after[free[before]]] = True


def _no_worse(links: Links, old: PricedRows, new: PricedRows, unit: Ints, owner: Ints) -> Flags:
    """Per unit. A row's own cost counts for its `unit`, and its way onward for its `owner`."""
    count = len(links.trips)
    dearer = totals(unit, new.own_cost - old.own_cost, count)
    dearer += totals(owner, new.onward_cost - old.onward_cost, count)
    short = Count.SHORT_LAYOVERS
    tighter = totals(owner, short.within(new.counted) - short.within(old.counted), count)
    return (dearer <= 0) & (tighter * links.counts_matter <= 0)
