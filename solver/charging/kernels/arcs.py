"""The graph on which columns are priced, and the full cost of the blocks that are found on it."""

import math

from solver.charging.kernels.labels import choose_ways
from solver.charging.kernels.records import (
    DAY,
    DIRECT,
    NO_LIMIT,
    NONE,
    Network,
    Record,
    Records,
    State,
    Supply,
)
from solver.charging.kernels.trial import price_with_battery, price_without_battery
from solver.charging.kernels.ways import breaks_lock, may_visit, way_between
from solver.compiled import inner, kernel


@kernel
def list_arcs(net: Network, supply: Supply, bus: Records, before: int, arcs: Records) -> int:
    """Writes the undominated ways from a leg, or from the depots, and returns their number.

    `bus` holds one record, of which only the type is given.
    """
    own, rules, count = bus[0], net.rules[0], 0
    for position in range(before + 1, len(net.legs) + (before != NONE)):
        after, first = position if position < len(net.legs) else NONE, count
        if after != NONE and net.service[own.kind, after].cost == math.inf:
            continue
        if breaks_lock(net, before, after):
            continue
        if before == NONE or after == NONE:
            for depot in range(rules.depots):
                first = count
                for site in range(DIRECT, len(net.sites)):
                    if net.access[own.kind, depot].parks:
                        key = before, after, site, depot
                        count = _add_arc(net, supply, own, key, arcs, first, count)
        elif net.legs[after].departure >= net.legs[before].arrival:
            for site in range(DIRECT, len(net.sites)):
                key = before, after, site, site if rules.home and site < rules.depots else NONE
                count = _add_arc(net, supply, own, key, arcs, first, count)
    return count


@inner
def _add_arc(
    net: Network,
    supply: Supply,
    bus: Record,
    key: tuple[int, int, int, int],
    arcs: Records,
    first: int,
    count: int,
) -> int:
    """Adds a way to its rivals, the arcs from `first` to `count`. Returns where those then end."""
    (before, after, site, depot), kind = key, net.kinds[bus.kind]
    bus.start = bus.end = max(depot, 0)
    if site != DIRECT and not may_visit(net, bus, before, after, site):
        return count
    way, new = way_between(net, bus, before, after, site, 0, 0), arcs[count]
    if way.cost == math.inf:
        return count
    new.before, new.after, new.depot, new.cost = before, after, depot, way.cost
    new.kwh_before, new.kwh_after, new.seconds, new.kw = way.kwh_before + way.kwh_after, 0, 0, 0
    new.cost += kind.fixed if before == NONE else 0.0
    if before != NONE and net.legs[before].base_after != NONE:
        new.cost += net.rules[0].link_change_cost * (net.legs[before].base_after != after)
    if site != DIRECT and net.access[bus.kind, site].charges:
        charger = supply.chargers[net.sites[site].charger]
        new.kwh_before, new.kwh_after, new.kw = way.kwh_before, way.kwh_after, charger.kw
        new.seconds = max(way.end - way.start - charger.setup, 0)
        if before == NONE or after == NONE:
            # It stands about as long as it takes to make up for the run to or from the depot.
            kwh = way.kwh_before if before == NONE else way.kwh_after
            new.cost += kind.per_standing_second * (charger.setup + kwh * 3600 / charger.kw)
            new.seconds = DAY
    if after != NONE:
        new.cost += net.service[bus.kind, after].cost
        new.kwh_after += net.service[bus.kind, after].kwh
    for number in range(first, count):
        if _dominates(arcs[number], new):
            return count
    kept = first
    for number in range(first, count + 1):
        if number == count or not _dominates(new, arcs[number]):
            arcs[kept], kept = arcs[number], kept + 1
    return kept


@inner
def _dominates(one: Record, other: Record) -> bool:
    if one.cost > other.cost + 1e-9 or one.depot not in (NONE, other.depot):
        return False
    if other.seconds == 0:
        return bool(one.kwh_before + one.kwh_after <= other.kwh_before + other.kwh_after)
    uses_less = one.kwh_before <= other.kwh_before and one.kwh_after <= other.kwh_after
    return bool(uses_less and one.seconds >= other.seconds and one.kw >= other.kw)


@kernel
def price_blocks(
    net: Network, supply: Supply, state: State, buses: Records, steps: Records
) -> None:
    """Gives each bus its ways and its cost, as if it had the chargers to itself.

    Its type, depots and size are given, and its legs in its part of `steps`. The cost is infinite
    where it cannot run them.
    """
    first, tried = 0, state.buses[0]
    for number in range(len(buses)):
        bus = buses[number]
        tried.kind, tried.start, tried.end, tried.size = bus.kind, bus.start, bus.end, bus.size
        tried.shortage, tried.charges, tried.line_changes, tried.short_layovers = 0.0, 0, 0, 0
        for position in range(bus.size):
            state.steps[0, position].leg = steps[first + position].leg
        tried.cost, least = math.inf, price_without_battery(net, state, 0, False)
        if least < math.inf and choose_ways(net, supply, state, 0, NO_LIMIT):
            price_with_battery(net, supply, state, 0, 0.0)
        tried.last_way = state.steps[0, bus.size].way
        for position in range(bus.size):
            steps[first + position] = state.steps[0, position]
        buses[number], first = tried, first + bus.size
