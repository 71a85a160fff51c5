"""The ways in which a bus gets from a leg to the next, and what each costs."""

import math
from typing import NamedTuple

from solver.charging.kernels.records import DAY, DIRECT, NONE, Network, Record
from solver.compiled import inner


class Way(NamedTuple):
    """Its cost, infinite if it cannot be driven; the kWh before and after its stand; that stand.

    At the ends of the day the stand lasts only as long as the charge, so here it has no length.
    """

    cost: float
    kwh_before: float
    kwh_after: float
    start: int
    end: int
    running_seconds: int


@inner
def way_between(
    net: Network, bus: Record, before: int, after: int, site: int, lead: int, lag: int
) -> Way:
    """The way of a bus between two legs, or between its depot and a leg, by a site or direct."""
    rules, kind = net.rules[0], net.kinds[bus.kind]
    start, end, first, second, first_km, second_km = 0, 0, 0, 0, 0.0, 0.0
    standing, penalty = 0, rules.pull_out_cost if before == NONE else 0.0
    if before != NONE and (site != DIRECT or after == NONE):
        run = net.outward[before, bus.end if site == DIRECT else site]
        first, first_km, start = run.end - run.start, run.km, run.end + lead
        end, standing = start, run.start + lead - net.legs[before].arrival
    if after != NONE and (site != DIRECT or before == NONE):
        run = net.inward[after, bus.start if site == DIRECT else site]
        second, second_km, end = run.end - run.start, run.km, run.start - lag
        start = end if before == NONE else start
        standing += net.legs[after].departure - run.end + lag
    if before == NONE and site != DIRECT:
        first, first_km = net.depot_runs[bus.start, site].end, net.depot_runs[bus.start, site].km
    elif after == NONE and site != DIRECT:
        second, second_km = net.depot_runs[site, bus.end].end, net.depot_runs[site, bus.end].km
    allowed = first < DAY and second < DAY
    if before != NONE and after != NONE:
        leg = net.legs[before]
        if site != DIRECT and site < rules.depots:
            penalty = rules.pull_out_cost
            allowed &= end - start >= leg.depot_stay
        elif 0 <= after - leg.first_linked < leg.link_count:
            link = net.links[leg.link_start + after - leg.first_linked]
            if site == DIRECT:
                first, first_km = int(link.seconds), float(link.km)
            gap = net.legs[after].departure - leg.arrival
            standing = gap - first - second
            # The link's own penalty covers the short layover of the direct run.
            shorter = max(0, rules.preferred_layover - standing)
            shorter -= max(0, rules.preferred_layover - gap + link.seconds)
            penalty = link.penalty + rules.short_layover_cost * shorter
            allowed &= end >= start and standing >= min(leg.layover, gap - link.seconds)
        else:
            allowed = False
    cost = penalty + kind.per_second * (first + second) + kind.per_km * (first_km + second_km)
    return Way(
        cost + kind.per_standing_second * max(standing, 0) if allowed else math.inf,
        kind.kwh_per_km * first_km + kind.kwh_per_second * first,
        kind.kwh_per_km * second_km + kind.kwh_per_second * second,
        start,
        end,
        first + second,
    )


@inner
def may_visit(net: Network, bus: Record, before: int, after: int, site: int) -> bool:
    """Whether the rules let the bus go by a site here. Between legs it needs time to stand."""
    rules, access = net.rules[0], net.access[bus.kind, site]
    if before != NONE and after != NONE:
        if net.inward[after, site].start < net.outward[before, site].end:
            return False
        if site < rules.depots:
            return bool(access.parks and (site == bus.start or not rules.home))
        return bool(access.charges)
    terminal = net.legs[after].origin if before == NONE else net.legs[before].destination
    in_reach = rules.day_end_detours or net.sites[site].place == terminal
    return bool(site >= rules.depots and access.charges and in_reach)


@inner
def breaks_lock(net: Network, before: int, after: int) -> bool:
    """Whether either leg is locked to another."""
    if before != NONE and net.legs[before].locked_after != NONE:
        return bool(net.legs[before].locked_after != after)
    return bool(after != NONE and net.legs[after].locked_before != NONE)


@inner
def least_cost(net: Network, bus: Record, before: int, after: int) -> float:
    """The cost of the cheapest way with no detour, or infinity where there is none."""
    if breaks_lock(net, before, after):
        return math.inf
    cost = way_between(net, bus, before, after, DIRECT, 0, 0).cost
    if before != NONE and after != NONE:
        if after <= before:
            return math.inf
        for depot in range(net.rules[0].depots):
            if net.inward[after, depot].start >= net.outward[before, depot].end:  # noqa: SIM102
                if may_visit(net, bus, before, after, depot):
                    cost = min(cost, way_between(net, bus, before, after, depot, 0, 0).cost)
    return cost


@inner
def may_charge_beside(net: Network, bus: Record, leg: int, site: int, leads: bool) -> bool:
    """Whether the bus can charge at the leg's terminal: with `leads` before it runs to the site,
    and otherwise after it has come from there."""
    terminal = net.legs[leg].destination_site if leads else net.legs[leg].origin_site
    if terminal == NONE or site == DIRECT or not net.access[bus.kind, terminal].charges:
        return False
    run = net.outward[leg, site] if leads else net.inward[leg, site]
    return bool(run.steady and net.sites[terminal].place != net.sites[site].place)
