"""Chooses the ways of a bus's whole day, so that its battery lasts at the least cost.

This is labelling, as in a shortest path with one resource (Irnich and Desaulniers, "Shortest path
problems with resource constraints", 2005). A label holds the most that the battery can hold at the
end of a leg, and the cost so far above that of the cheapest ways, with each missing kWh at its
price. Energy prices play no part.
"""

import numpy as np

from solver.charging.kernels.bookings import free_seconds
from solver.charging.kernels.curve import level_after, level_before, seconds_to
from solver.charging.kernels.records import (
    ANY_WAY,
    DAY,
    DIRECT,
    MAX_LABELS,
    NONE,
    Network,
    Record,
    Records,
    State,
    Supply,
)
from solver.charging.kernels.ways import may_charge_beside, may_visit, way_between
from solver.compiled import inner

Choice = tuple[int, int, int]
"""A way's site, lead and lag."""


@inner
def choose_ways(net: Network, supply: Supply, state: State, tried: int, budget: float) -> bool:
    """Fills in each step that has `ANY_WAY`. False if no choice stays within the budget.

    For a lead or a lag it tries one length, drawn from 1 to 32 minutes.
    """
    bus, steps, labels = state.buses[tried], state.steps[tried], state.labels
    kind = net.kinds[bus.kind]
    site_count = len(net.sites) if kind.electric else net.rules[0].depots
    labels[0, 0].excess, labels[0, 0].level = 0.0, kind.full
    count, before, seconds = 1, NONE, int(60 * 32 ** np.random.random())
    for position in range(bus.size + 1):
        step, made, place = steps[position], 0, (tried, position, count)
        after, free = step.leg, step.way == ANY_WAY
        between = before != NONE and after != NONE
        for site in range(DIRECT if free else step.way, site_count if free else step.way + 1):
            if site != DIRECT:
                if between and net.inward[after, site].start < net.outward[before, site].end:
                    continue
                if not may_visit(net, bus, before, after, site):
                    continue
            made = _extend(net, supply, state, place, (site, step.lead, step.lag), made, budget)
            if free and between and may_charge_beside(net, bus, before, site, True):
                made = _extend(net, supply, state, place, (site, seconds, 0), made, budget)
            if free and between and may_charge_beside(net, bus, after, site, False):
                made = _extend(net, supply, state, place, (site, 0, seconds), made, budget)
        if made == 0:
            return False
        count, before = made, after
    best = 0
    for other in range(count):
        if labels[bus.size + 1, other].excess < labels[bus.size + 1, best].excess:
            best = other
    for position in range(bus.size, -1, -1):
        label, step = labels[position + 1, best], steps[position]
        step.way, step.lead, step.lag, best = label.way, label.lead, label.lag, label.parent
    return True


@inner
def _extend(
    net: Network,
    supply: Supply,
    state: State,
    place: tuple[int, int, int],
    choice: Choice,
    made: int,
    budget: float,
) -> int:
    """Takes each label over one way and the next leg, and returns how many are then `made`.

    `place` is the tried bus, the step and its number of labels.
    """
    (tried, position, count), (site, lead, lag) = place, choice
    bus, steps, price = state.buses[tried], state.steps[tried], state.totals[0].shortage_price
    kind, step, price = net.kinds[bus.kind], steps[position], price * (1 + bus.extra_price)
    before, after = steps[position - 1].leg if position else NONE, step.leg
    way = way_between(net, bus, before, after, site, lead, lag)
    if not way.cost - step.least_cost <= budget:
        return made
    charges = site != DIRECT and net.access[bus.kind, site].charges
    charger = supply.chargers[net.sites[site].charger if charges else 0]
    seconds = free_seconds(supply, charger, way.start, way.end) if charges else 0.0
    on_leg, least = 0.0, kind.reserve
    if after == NONE:
        arrival = way.start + (net.depot_runs[site, bus.end].end if charges else 0)
        next_day = net.inward[steps[0].leg, bus.start].start + DAY
        least = _least_for_night(net, supply.chargers, bus, next_day - arrival)
    else:
        on_leg = net.service[bus.kind, after].kwh
    for parent in range(count):
        label = state.labels[position, parent]
        excess, level = label.excess + way.cost - step.least_cost, label.level
        if lead:
            leg = net.legs[before]
            stand = leg.destination_site, leg.arrival, leg.arrival + lead
            level = _level_after_stand(net, supply, kind, level, stand)
        level -= way.kwh_before
        lacking, level = max(0.0, kind.reserve - level), max(level, kind.reserve)
        if charges and (before == NONE or after == NONE):
            target = min(least + way.kwh_after, kind.full)
            target = kind.full if before == NONE else max(target, level)
            stands = charger.setup + seconds_to(kind, charger.kw, level, target)
            excess, level = excess + kind.per_standing_second * stands + 1e-6, target
        elif charges:
            level = level_after(kind, charger.kw, level, seconds)
        level -= way.kwh_after
        if lag:
            leg = net.legs[after]
            stand = leg.origin_site, leg.departure - lag, leg.departure
            lacking += max(0.0, kind.reserve - level)
            level = _level_after_stand(net, supply, kind, max(level, kind.reserve), stand)
        excess += price * (lacking + max(0.0, least - level + on_leg))
        if excess <= budget:
            level = max(level - on_leg, least)
            made = _add_label(
                state.labels[position + 1], made, excess, level, parent, choice, price
            )
    return made


@inner
def _level_after_stand(
    net: Network, supply: Supply, kind: Record, level: float, stand: tuple[int, int, int]
) -> float:
    site, start, end = stand
    charger = supply.chargers[net.sites[site].charger]
    return level_after(kind, charger.kw, level, free_seconds(supply, charger, start, end))


@inner
def _least_for_night(net: Network, chargers: Records, bus: Record, seconds: int) -> float:
    """The least level at the last pull-in from which a free point fills the battery in time."""
    kind = net.kinds[bus.kind]
    if not net.access[bus.kind, bus.end].charges:
        return float(kind.full)
    charger = chargers[net.sites[bus.end].charger]
    level = level_before(kind, charger.kw, kind.full, float(seconds - charger.setup))
    return float(max(level, kind.reserve))


@inner
def _add_label(
    labels: Records, count: int, excess: float, level: float, parent: int, way: Choice, price: float
) -> int:
    """Keeps the labels that no other dominates, and returns their number.

    One dominates another if it is no dearer after paying for the kWh that it holds less. Where
    there is no room, the new label replaces the one that is nearest below it.
    """
    kept, nearest = 0, NONE
    for number in range(count):
        if labels[number].excess + price * max(0.0, level - labels[number].level) <= excess + 1e-9:
            return count
    for number in range(count):
        label = labels[number]
        if excess + price * max(0.0, label.level - level) > label.excess + 1e-9:
            labels[kept] = label
            if label.level < level and (nearest == NONE or label.level > labels[nearest].level):
                nearest = kept
            kept += 1
    place = kept if kept < MAX_LABELS else nearest
    if place != NONE:
        label = labels[place]
        label.excess, label.level, label.parent = excess, level, parent
        label.way, label.lead, label.lag = way
    return min(kept + 1, MAX_LABELS)
