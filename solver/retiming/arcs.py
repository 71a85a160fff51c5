"""Lists the links that one vehicle might run at some allowed shifts, as arcs for the annealing."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Columns, Ints, ints, join, spread
from solver.links.candidates import pairs_within
from solver.links.costs import UNREACHABLE
from solver.links.locks import NO_TRIP
from solver.links.rule import NO_DEPOT, Events, Links
from solver.network.instance import Layer, Legs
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
    """For legs of one vehicle each, sorted by departure. Beyond `most` the longest are left out."""
    arrivals = links.arrivals(legs.trip, legs.offset)
    departures = links.departures(legs.trip, legs.offset)
    group, kind, ticks = domain.trip_group[legs.trip], layer.vehicle_type, links.ticks_per_second
    ends, starts = (ints([n.place, n.time, n.tick, group]) for n in (arrivals, departures))
    longest = _useless_gaps(links, layer, arrivals)
    horizon = 12 * 3600
    found = np.empty((3, most), np.int64)
    while (
        count := pairs_within(ends, starts, links.runs.seconds, longest, domain.lead, ticks, found)
    ) > most:
        horizon = int(horizon * 0.9 * (most / count) ** 0.5)
        longest = np.minimum(longest, horizon or -_NEVER)
    gives, takes = (
        other[legs.trip] == NO_TRIP for other in (links.locks.following, links.locks.previous)
    )
    arcs = [_locked_arcs(links, domain, layer, legs)]
    for before, after, need in np.array_split(
        found[:, :count], count // _PRICED_AT_ONCE + 1, axis=1
    ):
        moved = links.departures(legs.trip[after], legs.offset[after] + 60 * need)
        cost = links.direct(kind, arrivals[before], moved)
        arcs.append(ShiftArcs(before, after, need, cost)[gives[before] & takes[after]])
    every = ShiftArcs.joined(arcs)
    return replace(every, cost=every.cost - 60 * links.costs.standing[kind] * every.need)


def _locked_arcs(links: Links, domain: ShiftDomain, layer: Layer, legs: Legs) -> ShiftArcs:
    """Each locked link's cheapest way, at each difference of shifts that allows one."""
    before, after = join(links.locks.following[legs.trip], legs.trip)
    own, other = domain.trip_group[legs.trip[before]], domain.trip_group[legs.trip[after]]
    pair, nth = spread(domain.lead[own, other] + domain.lead[other, own] + 1)
    before, after, need = before[pair], after[pair], nth - domain.lead[other, own][pair]
    trips = (
        (legs.trip[before], legs.offset[before]),
        (legs.trip[after], legs.offset[after] + 60 * need),
    )
    cost = np.min(
        [links.between(layer.vehicle_type, *trips, n) for n in (NO_DEPOT, *layer.depots)], axis=0
    )
    return ShiftArcs(before, after, need, cost)[cost < UNREACHABLE]


def _useless_gaps(links: Links, layer: Layer, arrivals: Events) -> Ints:
    """Per pair of places, the gap between two legs from which a depot visit serves as well."""
    kind = layer.vehicle_type
    ticks = links.ticks_per_second
    place = np.arange(len(links.runs.index))
    layover = np.zeros_like(place)
    midnight = np.zeros_like(place)
    standing = links.costs.standing[kind]
    np.maximum.at(layover, arrivals.place, arrivals.tick - arrivals.time * ticks)
    cost, seconds = links.empty_run(kind, place[:, None], place)
    useless = np.where(cost < UNREACHABLE, _NEVER, -_NEVER)
    cost -= standing * np.where(cost < UNREACHABLE, seconds, 0)
    for depot in layer.depots:
        pull_in = links.pull_in(kind, Events(place, midnight, layover), depot)
        pull_out = links.pull_out(kind, Events(place, midnight, midnight), depot)
        in_time = pull_in.tick[:, None] // ticks - pull_out.tick // ticks + 1
        dearer_by = pull_in.cost[:, None] + pull_out.cost - cost
        as_cheap = -(-dearer_by // standing) if standing else np.where(dearer_by > 0, _NEVER, 0)
        useless = np.minimum(useless, np.maximum(in_time, as_cheap))
    return useless
