"""Lists the links that one vehicle might run at some allowed shifts, as arcs for the annealing."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Columns, Ints, ints, spread
from solver.links.candidates import pairs_within
from solver.links.costs import UNREACHABLE
from solver.links.rule import Links
from solver.links.ways import NO_DEPOT, Events
from solver.network.instance import Layer
from solver.network.legs import Legs
from solver.network.timespace import named_pairs
from solver.retiming.domain import ShiftDomain

_NEVER = 1 << 40
_PRICED_AT_ONCE = 1 << 16


@dataclass(frozen=True, eq=False)
class ShiftArcs(Columns):
    """An arc can be used where the later leg's shift exceeds the earlier one's by `need` minutes.

    Its cost leaves out the standing that those shifts add, so it is the same at all of them. Where
    a link gets cheaper in that sense, it has a further arc with a higher `need`.
    """

    before: Ints
    after: Ints
    need: Ints
    cost: Ints


def list_arcs(links: Links, domain: ShiftDomain, layer: Layer, legs: Legs, most: int) -> ShiftArcs:
    """For legs of one vehicle each, sorted by departure. Beyond `most` the longest are left out.

    Time bands are taken at the unmoved time of arrival.
    """
    arrivals = links.arrivals(legs.role, legs.offset)
    departures = links.departures(legs.role, legs.offset)
    group, kind, ticks = domain.trip_group[legs.trip], layer.vehicle_type, links.ticks_per_second
    ends, starts = (ints([n.place, n.time, n.tick, group]) for n in (arrivals, departures))
    longest, horizon, run = _useless_gaps(links, layer, arrivals), 12 * 3600, links.periods.quickest
    most //= 1 + links.short_below_seconds // 120
    found = np.empty((3, most), np.int64)
    while (count := pairs_within(ends, starts, run, longest, domain.lead, ticks, found)) > most:
        horizon = int(horizon * 0.9 * (most / count) ** 0.5)
        longest = np.minimum(longest, horizon or -_NEVER)
    gives, takes = links.roles.free_after[legs.role], links.roles.free_before[legs.role]
    arcs = [_named_arcs(links, domain, layer, legs)]
    for before, after, need in np.array_split(found[:, :count], count // _PRICED_AT_ONCE + 1, 1):
        own, other = group[before], group[after]
        low = np.maximum(need, -domain.lead[other, own])
        settled = links.periods.slowest[arrivals.place[before], departures.place[after]]
        settled += links.short_below_seconds + arrivals.time[before] - departures.time[after]
        high = np.clip(-(-settled // 60), low, domain.lead[own, other])
        pair, need = _needs(low, np.where(gives[before] & takes[after], high, low - 1))
        before, after = before[pair], after[pair]
        moved = links.departures(legs.role[after], legs.offset[after] + 60 * need)
        cost = links.direct(kind, arrivals[before], moved).cost
        arcs.append(_cheaper(links, layer, pair, ShiftArcs(before, after, need, cost)))
    return ShiftArcs.joined(arcs)


def _named_arcs(links: Links, domain: ShiftDomain, layer: Layer, legs: Legs) -> ShiftArcs:
    """Each named link's cheapest way, at each difference of shifts that allows one."""
    before, after = named_pairs(links, legs)
    own, other = domain.trip_group[legs.trip[before]], domain.trip_group[legs.trip[after]]
    pair, need = _needs(-domain.lead[other, own], domain.lead[own, other])
    before, after = before[pair], after[pair]
    arrives = legs.role[before], legs.offset[before]
    leaves = legs.role[after], legs.offset[after] + 60 * need
    ways = [
        links.between(layer.vehicle_type, arrives, leaves, n) for n in (NO_DEPOT, *layer.depots)
    ]
    return _cheaper(links, layer, pair, ShiftArcs(before, after, need, np.min(ways, axis=0)))


def _needs(low: Ints, high: Ints) -> tuple[Ints, Ints]:
    pair, nth = spread(high - low + 1)
    return pair, low[pair] + nth


def _cheaper(links: Links, layer: Layer, pair: Ints, arcs: ShiftArcs) -> ShiftArcs:
    """The arcs without their need's standing, less those that a pair's previous one matches."""
    cost = arcs.cost - 60 * links.costs.standing[layer.vehicle_type] * arcs.need
    new = (np.diff(pair, prepend=-1) > 0) | (np.diff(cost, prepend=0) < 0)
    return replace(arcs, cost=cost)[new & (arcs.cost < UNREACHABLE)]


def _useless_gaps(links: Links, layer: Layer, arrivals: Events) -> Ints:
    """Per pair of places, the gap between two legs from which a depot visit serves as well."""
    kind, ticks = layer.vehicle_type, links.ticks_per_second
    place, standing = np.arange(len(links.runs.index)), links.costs.standing[kind]
    layover, zero = np.zeros((2, len(place)), np.int64)
    np.maximum.at(layover, arrivals.place, arrivals.tick - arrivals.time * ticks)
    cost, seconds = links.empty_run(kind, place[:, None], place)
    useless = np.where(cost < UNREACHABLE, _NEVER, -_NEVER)
    cost -= standing * np.where(cost < UNREACHABLE, seconds, 0)
    for depot in layer.depots:
        pull_in = links.pull_in(kind, Events(place, zero, layover, zero, zero, zero), depot)
        pull_out = links.pull_out(kind, Events(place, zero, zero, zero, zero, zero), depot)
        in_time = pull_in.tick[:, None] // ticks - pull_out.tick // ticks + 1
        dearer_by = pull_in.cost[:, None] + pull_out.cost - cost
        as_cheap = -(-dearer_by // standing) if standing else np.where(dearer_by > 0, _NEVER, 0)
        useless = np.minimum(useless, np.maximum(in_time, as_cheap))
    return useless
