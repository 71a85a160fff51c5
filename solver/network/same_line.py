"""Among a layer's cheapest flows, finds one in which vehicles change line least often.

The cheapest flows are those that use only arcs of zero reduced cost. A second min-cost flow over
those arcs charges each link 1, and offers a free shortcut wherever a vehicle can go on with its own
line at no loss.
"""

import numpy as np

from solver.arrays import Ints, spread
from solver.links.rule import Links
from solver.links.ways import NO_DEPOT
from solver.network.graph import Arc, Network
from solver.network.parts import cheapest_by_parts
from solver.network.routing import LayerFlow

_LOOK_AHEAD = 48
"""How many of its line's next departures an arriving vehicle considers."""
_LEGS_AT_ONCE = 2048


def keep_lines_together(links: Links, routed: LayerFlow) -> tuple[Network, Ints]:
    """The second flow's network, in which each leg has nodes of its own, and that flow."""
    old, potential, count = routed.network, routed.flow.potential, len(routed.legs)
    tight = old.cost + potential[old.tail] == potential[old.head]
    kept = tight | (old.kind == Arc.OVERNIGHT)
    old = old.only_arcs(kept)
    before, after = _free_continuations(links, routed)
    end, start = np.arange(count), count + old.node_count + np.arange(count)
    added = len(before) + 2 * count
    network = Network(
        timeline=np.concatenate((end, count + old.timeline, start)),
        tail=np.concatenate((count + old.tail, end[before], end, count + old.start)),
        head=np.concatenate((count + old.head, start[after], count + old.end, start)),
        cost=np.pad(1 * (old.kind == Arc.LINK), (0, added)),
        kind=np.append(old.kind, np.full(added, Arc.LINK)),
        depot=np.append(old.depot, np.full(added, NO_DEPOT)),
        counted=np.pad(old.counted, (0, added)),
        start=start,
        end=end,
    )
    supply = network.supply(routed.legs.count)
    nights = network.overnight
    by_day = network.kind != Arc.OVERNIGHT
    supply[network.head[nights]] += routed.fleet
    supply[network.tail[nights]] -= routed.fleet
    day, amount = network.only_arcs(by_day), np.zeros_like(network.cost)
    used = np.append(routed.flow.amount[kept] > 0, np.arange(added) >= len(before))
    amount[by_day] = cheapest_by_parts(day.tail, day.head, day.cost, supply, used[by_day])
    amount[nights] = routed.fleet
    return network, amount


def _free_continuations(links: Links, routed: LayerFlow) -> tuple[Ints, Ints]:
    """The pairs of legs of one line whose link has zero reduced cost."""
    trip, offset, line_span = routed.legs.trip, routed.legs.offset, 1 << 32
    line = links.trips.line[trip] * line_span
    departure = line + links.trips.departure[trip] + offset
    order = np.argsort(departure, kind="stable")
    first = np.searchsorted(departure[order], line + links.trips.arrival[trip] + offset)
    stop = np.searchsorted(departure[order], line + line_span // 2)
    kind, potential, network = routed.layer.vehicle_type, routed.flow.potential, routed.network
    role, ahead = routed.legs.role, np.minimum(stop - first, _LOOK_AHEAD)
    arrivals, departures = links.arrivals(role, offset), links.departures(role, offset)
    # No link costs less than its standing, at the lower of the two hourly prices.
    least = min(links.costs.standing[kind], links.costs.moving[kind])
    found = []
    for leg in range(0, len(trip), _LEGS_AT_ONCE):
        row, nth = spread(ahead[leg : leg + _LEGS_AT_ONCE])
        before, after = leg + row, order[first[leg + row] + nth]
        gain = potential[network.start[after]] - potential[network.end[before]]
        near = gain >= least * (departures.time[after] - arrivals.time[before])
        before, after, gain = before[near], after[near], gain[near]
        ends = (role[before], offset[before]), (role[after], offset[after])
        found.append(np.stack((before, after))[:, links.between(kind, *ends, NO_DEPOT) == gain])
    before, after = np.concatenate(found, axis=1)
    return before, after
