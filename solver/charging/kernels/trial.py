"""Prices the two buses that a move would make, and puts them into the plan if that pays."""

import math

from solver.charging.kernels.bookings import book
from solver.charging.kernels.charges import WORTHWHILE_SECONDS, plan_charges
from solver.charging.kernels.curve import seconds_to
from solver.charging.kernels.labels import choose_ways
from solver.charging.kernels.records import (
    AFTER_LAST_TRIP,
    ANY_WAY,
    BEFORE_FIRST_TRIP,
    BETWEEN_TRIPS,
    DAY,
    DIRECT,
    FIRST_FLEET_COUNT,
    LINE_CHANGES,
    NIGHT,
    NONE,
    PULL_OUTS,
    SHORT_LAYOVERS,
    Network,
    Record,
    Records,
    State,
    Supply,
)
from solver.charging.kernels.ways import least_cost, way_between
from solver.compiled import inner

_QUEUE_SECONDS = 1800
"""How long a bus may wait for a point before its first trip or after its last."""
_SHORTAGE_SURCHARGE = 0.01
"""Any shortage counts as this share of the battery more, so that the last crumbs matter."""


@inner
def penalised_cost(net: Network, state: State, bus: Record) -> float:
    cost = bus.cost - state.totals[0].premium_discount * bus.premium
    if bus.shortage == 0:
        return float(cost)
    lacking = bus.shortage + _SHORTAGE_SURCHARGE * net.kinds[bus.kind].full
    return float(cost + state.totals[0].shortage_price * (1 + bus.extra_price) * lacking)


@inner
def keep_way(step: Record, visit: Record) -> None:
    step.way, step.lead, step.lag = visit.way, visit.lead, visit.lag


@inner
def price_without_battery(net: Network, state: State, tried: int, keep_ways: bool) -> float:
    """Sets and returns the `least_cost` of a tried bus whose type, depots and legs are given.

    With `keep_ways`, two legs that follow each other in the plan stay joined as they are.
    """
    bus, steps, rules = state.buses[tried], state.steps[tried], net.rules[0]
    bus.least_cost = 0.0
    if bus.size == 0:
        return 0.0
    if not (net.access[bus.kind, bus.start].parks and net.access[bus.kind, bus.end].parks):
        return math.inf
    total, before = net.kinds[bus.kind].fixed, NONE
    steps[bus.size].leg, bus.extra_price = NONE, state.visits[steps[0].leg].extra_price
    for position in range(bus.size + 1):
        step = steps[position]
        after, known = step.leg, False
        step.way, step.lead, step.lag = ANY_WAY, 0, 0
        if after != NONE:
            total += net.service[bus.kind, after].cost
            visit = state.visits[after]
            if visit.bus != NONE and visit.before == before:
                old = state.buses[visit.bus]
                same_depot = old.start == bus.start or not (rules.home or before == NONE)
                known = old.kind == bus.kind and same_depot
            if known:
                step.least_cost = visit.least_cost
                if keep_ways:
                    keep_way(step, visit)
        if not known:
            step.least_cost = least_cost(net, bus, before, after)
        total += step.least_cost
        if before != NONE and net.legs[before].base_after != NONE:
            total += rules.link_change_cost * (net.legs[before].base_after != after)
        if total == math.inf:
            return math.inf
        before = after
    bus.least_cost = total
    return float(total)


@inner
def _add_stand(stands: Records, count: int, charger: int, when: int, used: float) -> Record:
    stand = stands[count]
    stand.charger, stand.when, stand.used = charger, when, used
    return stand


@inner
def price_with_battery(
    net: Network, supply: Supply, state: State, tried: int, noise: float
) -> None:
    """Follows the chosen ways: counts the links, lists the stands and plans the charges."""
    bus, rules = state.buses[tried], net.rules[0]
    kind, before = net.kinds[bus.kind], NONE
    count, used, leaves, returns = 0, 0.0, 0, 0
    bus.cost, bus.pull_outs = bus.least_cost, 1
    for position in range(bus.size + 1):
        step = state.steps[tried, position]
        after, site = step.leg, step.way
        way = way_between(net, bus, before, after, site, step.lead, step.lag)
        bus.cost += way.cost - step.least_cost
        if step.lead:
            leg = net.legs[before]
            charger = net.sites[leg.destination_site].charger
            stand = _add_stand(supply.stands, count, charger, BETWEEN_TRIPS, used)
            stand.start, stand.end, count = leg.arrival, leg.arrival + step.lead, count + 1
        used += way.kwh_before
        when, start, end = BETWEEN_TRIPS, way.start, way.end
        if before == NONE:
            when = BEFORE_FIRST_TRIP
            leaves = start - (0 if site == DIRECT else net.depot_runs[bus.start, site].end)
        elif after == NONE:
            when = AFTER_LAST_TRIP
            returns = end + (0 if site == DIRECT else net.depot_runs[site, bus.end].end)
        elif site != DIRECT and site < rules.depots:
            bus.pull_outs += 1
        else:
            slack = net.legs[after].departure - net.legs[before].arrival - way.running_seconds
            bus.short_layovers += slack < rules.preferred_layover
            bus.line_changes += net.legs[before].line != net.legs[after].line
        if site != DIRECT and net.access[bus.kind, site].charges:
            stand = _add_stand(supply.stands, count, net.sites[site].charger, when, used)
            if when != BETWEEN_TRIPS:
                point, lowest = supply.chargers[stand.charger], max(kind.full - used, 0.0)
                longest = seconds_to(kind, point.kw, lowest, kind.full) + point.setup
                start -= (longest + _QUEUE_SECONDS) * (before == NONE)
                end += (longest + _QUEUE_SECONDS) * (after == NONE)
            stand.start, stand.end, count = start, end, count + 1
        used += way.kwh_after
        if step.lag:
            leg = net.legs[after]
            charger = net.sites[leg.origin_site].charger
            stand = _add_stand(supply.stands, count, charger, BETWEEN_TRIPS, used)
            stand.start, stand.end, count = leg.departure - step.lag, leg.departure, count + 1
        used += net.service[bus.kind, after].kwh if after != NONE else 0.0
        before = after
    if kind.electric:
        at_home = net.sites[bus.end].charger if net.access[bus.kind, bus.end].charges else NONE
        night = _add_stand(supply.stands, count, at_home, NIGHT, used)
        night.start, night.end = returns, leaves + DAY
        charges, shortest = state.charges[tried], rules.shortest_charge
        bus.cost += plan_charges(supply, count + 1, kind, bus, charges, shortest, noise)
        bus.cost += rules.charge_cost * bus.charges
        bus.cost += rules.brief_charge_cost * _brief_plug_ins(bus, charges)


@inner
def _brief_plug_ins(bus: Record, charges: Records) -> int:
    """How often the bus is plugged in for only a few minutes, in a night with several plug-ins."""
    plug_ins = brief = seconds = 0
    for number in range(bus.day_charges, bus.charges):
        seconds += charges[number].end - charges[number].start
        if number + 1 == bus.charges or charges[number + 1].start != charges[number].end:
            plug_ins, brief, seconds = plug_ins + 1, brief + (seconds < WORTHWHILE_SECONDS), 0
    return brief if plug_ins > 1 else 0


@inner
def _count(state: State, position: int, change: int) -> None:
    count, totals = state.counts[position], state.totals[0]
    totals.overrun -= max(0, count.value - count.most, count.least - count.value)
    count.value += change
    totals.overrun += max(0, count.value - count.most, count.least - count.value)


@inner
def enter(net: Network, supply: Supply, state: State, number: int, name: int, sign: int) -> None:
    """Adds a bus to the bookings and the totals with a `sign` of 1, and removes it with -1."""
    bus, totals = state.buses[number], state.totals[0]
    if bus.size == 0:
        return
    book(supply, state.charges[number], bus.charges, name, sign)
    totals.cost += sign * bus.cost
    totals.short_buses += sign * (bus.shortage > 0)
    depots, first_depot = net.rules[0].depots, FIRST_FLEET_COUNT + len(net.kinds)
    _count(state, LINE_CHANGES, sign * bus.line_changes)
    _count(state, PULL_OUTS, sign * bus.pull_outs)
    _count(state, SHORT_LAYOVERS, sign * bus.short_layovers)
    _count(state, FIRST_FLEET_COUNT + bus.kind, sign)
    _count(state, first_depot + bus.start, sign)
    _count(state, first_depot + depots * (bus.kind + 1) + bus.start, sign)
    _count(state, first_depot + depots * (bus.kind + 1) + bus.end, -sign)


@inner
def replace_buses(
    net: Network, supply: Supply, state: State, one: int, other: int, allowance: float, noise: float
) -> bool:
    """Puts the tried buses 0 and 1 in the place of `one` and `other`, unless that adds more than
    `allowance` to the penalised cost. With `other` NONE, only bus 0 is tried.

    Their `least_cost` must be set. Most moves fail on that alone, and the rest of the budget
    prunes the labels.
    """
    totals, count = state.totals[0], 1 if other == NONE else 2
    budget = allowance + totals.overrun_price * totals.overrun + 1e-9
    for tried in range(count):
        budget += penalised_cost(net, state, state.buses[other if tried else one])
        budget -= state.buses[tried].least_cost
    if budget < 0:
        return False
    for tried in range(count):
        enter(net, supply, state, other if tried else one, other if tried else one, -1)
    entered, saves_bus = 0, state.buses[0].size == 0
    while entered < count and budget >= 0:
        bus = state.buses[entered]
        bus.cost = bus.shortage = bus.premium = 0.0
        bus.charges = bus.day_charges = bus.early = bus.late = 0
        bus.line_changes = bus.short_layovers = 0
        if bus.size:
            if not choose_ways(net, supply, state, entered, budget):
                break
            price_with_battery(net, supply, state, entered, noise)
            budget -= penalised_cost(net, state, bus) - bus.least_cost
            if budget < 0 or (saves_bus and totals.keeps_buses and bus.shortage > 0):
                break
        enter(net, supply, state, entered, other if entered else one, 1)
        entered += 1
    if entered == count and budget >= totals.overrun_price * totals.overrun:
        for tried in range(count):
            _adopt(state, tried, other if tried else one)
        return True
    for tried in range(entered):
        enter(net, supply, state, tried, other if tried else one, -1)
    for tried in range(count):
        enter(net, supply, state, other if tried else one, other if tried else one, 1)
    return False


@inner
def _adopt(state: State, tried: int, number: int) -> None:
    bus, steps, before = state.buses[tried], state.steps[tried], NONE
    bus.first, bus.last_way = steps[0].leg if bus.size else NONE, steps[bus.size].way
    bus.last = steps[max(bus.size - 1, 0)].leg
    state.buses[number] = bus
    for charge in range(bus.charges):
        state.charges[number, charge] = state.charges[tried, charge]
    for position in range(bus.size):
        step = steps[position]
        visit = state.visits[step.leg]
        visit.bus, visit.before, visit.after = number, before, steps[position + 1].leg
        visit.way, visit.lead, visit.lag = step.way, step.lead, step.lag
        visit.least_cost, before = step.least_cost, step.leg
