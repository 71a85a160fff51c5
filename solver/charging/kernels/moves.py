"""The moves of the annealing.

An exchange of tails is 2-opt* (Potvin and Rousseau, 1995), and one of segments is the CROSS
exchange (Taillard, Badeau, Gendreau, Guertin and Potvin, 1997).
"""

import math

import numpy as np

from solver.charging.kernels.bookings import tick_at
from solver.charging.kernels.records import (
    DAY,
    DIRECT,
    NONE,
    Network,
    Record,
    State,
    Supply,
)
from solver.charging.kernels.trial import penalised_cost, price_without_battery, replace_buses
from solver.charging.kernels.ways import least_cost
from solver.compiled import inner

_LONGEST_CHANGE = 900.0
"""Of a stand at a terminal, in seconds."""
_FEEDERS = 12
"""How many of the last arrivals at a leg's first station an exchange draws from."""
_REDRAWS = 8
"""How often an exchange looks further for a bus whose type may run the leg."""


@inner
def try_move(
    net: Network, supply: Supply, state: State, temperature: float, exchange_share: float
) -> None:
    """Draws a move, and makes it if the Metropolis rule accepts it.

    Most moves exchange legs between two buses. The others change types or depots, or only plan the
    ways and charges of a bus anew: before those of a rival for its points, or with one way forced.
    """
    leg, keep_ways = _pick_leg(net, state), _chance(0.3)
    one, rules = state.visits[leg].bus, net.rules[0]
    if _chance(exchange_share):
        other = _exchange(net, state, leg)
        if other == NONE:
            return
    elif _chance(0.3):
        other = _reassign(net, state, one)
    elif _chance(0.3) and rules.depots > 1 and not rules.home:
        other = _move_night(net, state, one)
    else:
        other = _rival(net, supply, state, leg)
        copy_bus(state, 0, one)
        if other != NONE:
            copy_bus(state, 1, other)
    for tried in range(1 if other == NONE else 2):
        if price_without_battery(net, state, tried, keep_ways) == math.inf:
            return
    if other == NONE and _chance(0.5):
        _force_way(net, state)
    temperature *= 1 + state.visits[leg].extra_temperature
    allowance = -temperature * math.log(1 - np.random.random())
    totals = state.totals[0]
    granted = totals.granted_buses > 0 and other != NONE and state.buses[other].size == 0
    if granted and state.buses[one].shortage > 0 and state.buses[0].size > 0:
        allowance += net.kinds[state.buses[1].kind].fixed
    if replace_buses(net, supply, state, one, other, allowance, 0.9 * _chance(0.5)):
        totals.granted_buses -= granted


@inner
def _force_way(net: Network, state: State) -> None:
    """Sets one way of the first tried bus, or changes the length of a lead or a lag."""
    size = state.buses[0].size
    for position in range(size * _chance(0.5)):
        step = state.steps[0, position]
        visit = state.visits[step.leg]
        if visit.lead + visit.lag and _chance(0.7):
            change = int(_LONGEST_CHANGE ** np.random.random()) * (1 if _chance(0.3) else -1)
            step.way, step.lead = visit.way, max(visit.lead + change, 0) * (visit.lead > 0)
            step.lag = max(visit.lag + change, 0) * (visit.lag > 0)
            return
    step = state.steps[0, _below(size + 1)]
    step.way, step.lead, step.lag = DIRECT + _below(len(net.sites) + 1), 0, 0


@inner
def _chance(probability: float) -> bool:
    return np.random.random() < probability


@inner
def _below(limit: int) -> int:
    return int(np.random.random() * limit)


@inner
def _pick_leg(net: Network, state: State) -> int:
    """A random leg, more often of a bus whose battery costs it much."""
    chosen, most = 0, -math.inf
    for _ in range(1 if _chance(0.5) else 6):
        leg = _below(len(net.legs))
        while state.visits[leg].rarity and _chance(state.visits[leg].rarity):
            leg = _below(len(net.legs))
        bus = state.buses[state.visits[leg].bus]
        excess = penalised_cost(net, state, bus) - bus.least_cost
        if excess > most:
            chosen, most = leg, excess
    return chosen


@inner
def _any_bus(net: Network, state: State) -> int:
    """A bus in use. Half the draws are by leg, and the others give short days their turn."""
    for _ in range(8 * _chance(0.5)):
        number = 2 + _below(len(state.buses) - 2)
        if state.buses[number].size:
            return number
    return int(state.visits[_below(len(net.legs))].bus)


@inner
def _begin(state: State, tried: int, like: Record) -> None:
    bus = state.buses[tried]
    bus.kind, bus.start, bus.end, bus.size = like.kind, like.start, like.end, 0


@inner
def _extend(state: State, tried: int, leg: int, stop: int) -> None:
    """Adds the legs from `leg` up to, but not with, `stop`."""
    bus = state.buses[tried]
    while leg != stop:
        state.steps[tried, bus.size].leg, leg = leg, state.visits[leg].after
        bus.size += 1


@inner
def copy_bus(state: State, tried: int, number: int) -> None:
    _begin(state, tried, state.buses[number])
    _extend(state, tried, state.buses[number].first, NONE)


@inner
def _taker(net: Network, state: State, leg: int) -> tuple[int, int]:
    """A bus that might take over a leg, and its own leg that would come before."""
    draw, giver = np.random.random(), state.buses[state.visits[leg].bus]
    if draw < 0.45:
        before = net.arrivals[max(0, net.legs[leg].feeder - _below(1 + _below(_FEEDERS)))]
        return state.visits[before].bus, before
    if draw < 0.47:
        for number in range(2, len(state.buses)):
            spare = state.buses[number]
            if spare.size == 0:
                spare.kind = giver.kind if _chance(0.7) else _below(len(net.kinds))
                spare.start = spare.end = _below(net.rules[0].depots)
                return number, NONE
    number, before = _any_bus(net, state), NONE
    for _ in range(_REDRAWS * _chance(0.8)):
        if net.service[state.buses[number].kind, leg].cost < math.inf:
            break
        number = _any_bus(net, state)
    after, departure = state.buses[number].first, net.legs[leg].departure
    while after != NONE and net.legs[after].arrival <= departure:
        before, after = after, state.visits[after].after
    if before != NONE and _chance(0.25):
        before = state.visits[before].before
    return number, before


@inner
def _exchange(net: Network, state: State, leg: int) -> int:
    """The leg's bus gives a stretch that starts with it to another, and takes what that displaces.

    Returns the other bus, or NONE where the move is plainly impossible.
    """
    visits, legs = state.visits, net.legs
    number, before = _taker(net, state, leg)
    giver, taker = state.buses[visits[leg].bus], state.buses[number]
    if number == visits[leg].bus or least_cost(net, taker, before, leg) == math.inf:
        return NONE
    if taker.size and net.service[taker.kind, leg].cost == math.inf:  # noqa: SIM102
        if net.service[giver.kind, taker.first].cost == math.inf:
            return NONE
    displaced = taker.first if before == NONE else visits[before].after
    giver_rest = taker_rest = NONE
    if _chance(0.65):
        last = leg
        for _ in range(_below(1 + _below(giver.size)) if _chance(0.7) else 0):
            last = last if visits[last].after == NONE else visits[last].after
        giver_rest, taker_rest = visits[last].after, displaced
        while taker_rest != NONE and (
            legs[taker_rest].departure < legs[last].arrival
            or least_cost(net, taker, last, taker_rest) == math.inf
        ):
            taker_rest = visits[taker_rest].after
    follows = giver_rest if displaced == taker_rest else displaced
    kept = visits[leg].before
    if kept != NONE and follows != NONE and legs[follows].departure < legs[kept].arrival:
        return NONE
    _begin(state, 0, giver)
    _extend(state, 0, giver.first, leg)
    _extend(state, 0, displaced, taker_rest)
    _extend(state, 0, giver_rest, NONE)
    _begin(state, 1, taker)
    _extend(state, 1, taker.first, displaced)
    _extend(state, 1, leg, giver_rest)
    _extend(state, 1, taker_rest, NONE)
    one, other = state.buses[0], state.buses[1]
    if giver_rest == NONE and taker_rest == NONE and not net.rules[0].home and _chance(0.9):
        one.end, other.end = other.end, one.end
    if net.service[other.kind, leg].cost == math.inf:
        other.kind = giver.kind
    if displaced != taker_rest and net.service[one.kind, displaced].cost == math.inf:
        one.kind = taker.kind
    if _chance(0.15):
        _vary(net, one, other)
    return number


@inner
def _vary(net: Network, one: Record, other: Record) -> None:
    """Changes the types or depots of two tried buses, mostly so that the depots stay balanced."""
    home, depot, variant = net.rules[0].home, _below(net.rules[0].depots), _below(8)
    if _chance(0.5):
        one, other = other, one
    if variant == 0:
        one.kind, other.kind = other.kind, one.kind
    elif variant == 1:
        one.kind = _below(len(net.kinds))
        if _chance(0.5):
            one.start = one.end = depot
    elif variant == 2 or (home and variant > 4):
        one.start = one.end = depot
    elif home or variant == 3:
        one.start, other.start, one.end, other.end = other.start, one.start, other.end, one.end
    elif variant == 4:
        one.end, other.end = other.end, one.end
    elif variant == 5:
        one.start, other.start = other.start, one.start
    elif variant == 6:
        one.end = other.start = depot
    elif _chance(0.5):
        one.start = depot
    else:
        one.end = depot


@inner
def _reassign(net: Network, state: State, one: int) -> int:
    """Gives a bus, and perhaps another, other types or depots. Returns that other."""
    other = _any_bus(net, state)
    copy_bus(state, 0, one)
    copy_bus(state, 1, other)
    _vary(net, state.buses[0], state.buses[1])
    return NONE if other == one else other


@inner
def _move_night(net: Network, state: State, one: int) -> int:
    """Lets a bus end in another depot. To keep the balance, a bus of its type that left from its
    old depot leaves from the new one, or one that ended in the new one ends in the old.

    That is the bus for which it costs least, of a random half. Returns it, or NONE for itself.
    """
    own, swaps = state.buses[one], _chance(0.5)
    old, depots = own.end, net.rules[0].depots
    new = (old + 1 + _below(depots - 1)) % depots
    other, least = one, math.inf
    for number in range(2, len(state.buses)):
        bus = state.buses[number]
        fits = bus.end == new if swaps else bus.start == old
        if bus.size and bus.kind == own.kind and fits and _chance(0.5):
            if swaps:
                longer = _seconds(net.outward[bus.last, old]) - _seconds(net.outward[bus.last, new])
            else:
                longer = _seconds(net.inward[bus.first, new]) - _seconds(net.inward[bus.first, old])
            if longer < least:
                other, least = number, longer
    copy_bus(state, 0, one)
    copy_bus(state, 1, other)
    state.buses[0].end, partner = new, state.buses[0 if other == one else 1]
    if swaps and other != one:
        partner.end = old
    else:
        partner.start = new
    return NONE if other == one else other


@inner
def _seconds(run: Record) -> int:
    return int(run.end - run.start)


@inner
def _rival(net: Network, supply: Supply, state: State, leg: int) -> int:
    """A bus that lately charged where and when this leg's bus stands, or NONE."""
    visit = state.visits[leg]
    bus, site = state.buses[visit.bus], visit.way
    if site != DIRECT and visit.before != NONE:
        start, end = net.outward[visit.before, site].end, net.inward[leg, site].start
    else:
        site, start, end = bus.end, 0, DAY
    if net.sites[site].charger == NONE or _chance(0.3):
        return NONE
    charger = supply.chargers[net.sites[site].charger]
    rival = int(tick_at(supply, charger, start + _below(end - start)).holder)
    return rival if rival > 1 and rival != visit.bus and state.buses[rival].size else NONE
