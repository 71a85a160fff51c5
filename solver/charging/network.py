"""The legs of a first plan, with every link and run that the search may use between them."""

from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Ints, ints, spread
from solver.blocks.blocks import Blocks, roles_in
from solver.charging.kernels import records
from solver.charging.kernels.records import NONE, Network, Records
from solver.charging.relaxed import own_kwh_costs
from solver.charging.sites import list_access, list_sites, runs_between_sites, runs_from, runs_to
from solver.charging.supply import SHORTEST_CHARGE_SECONDS, list_batteries, trip_kwh
from solver.links.costs import UNREACHABLE
from solver.links.rule import Links
from solver.links.ways import NO_DEPOT, SHORTENED
from solver.network.options import list_options
from solver.problem.problem import NO_RUN, Problem

MOST_LINKS = 3_000_000
"""Each leg gets its share of these, to the next legs to depart. Longer gaps go by a depot."""
_LINKS_AT_ONCE = 250_000
_CHARGE_COST_SHARE = 1e-3
"""A charge counts as this share of an hour's and a kilometre's cost, so that plans have few."""
_BRIEF_CHARGE_COST_SHARE = 1e-2
"""A plug-in of a few minutes, in a night that has others, counts as this share more."""


def build_network(problem: Problem, links: Links, blocks: Blocks) -> tuple[Network, Ints]:
    """The network, and the leg of each row of the blocks. `links` ignore range limits.

    A leg keeps its trip and its time, so the shifts and each trip's number of buses stay.
    """
    trips = links.trips
    departure, arrival = (t[blocks.trip] + blocks.offset for t in (trips.departure, trips.arrival))
    rows = np.lexsort((arrival, departure))
    leg_of_row = ints(np.argsort(rows))
    following = np.where(blocks.ends_day, NONE, np.roll(leg_of_row, -1))[rows]
    blocks, role = blocks[rows], roles_in(links, blocks)[rows]
    legs, sites = _legs(problem, links, blocks, role, following), list_sites(problem)
    arrivals = ints(np.lexsort((legs["arrival"], legs["destination"])))
    arrived = (legs["destination"] << 32) + legs["arrival"]
    leaving = (legs["origin"] << 32) + legs["departure"]
    legs["feeder"] = np.searchsorted(arrived[arrivals], leaving, side="right") - 1
    runs = problem.empty_runs
    site_at, depots = np.full(len(runs.index), NONE), len(problem.depots)
    site_at[sites["place"][depots:]] = np.arange(depots, len(sites))
    legs["origin_site"] = site_at[legs["origin"]]
    legs["destination_site"] = site_at[legs["destination"]]
    network = Network(
        legs=legs,
        links=_direct_links(links, blocks, role, legs, following),
        outward=runs_to(runs, legs["destination"], legs["arrival"], sites["place"]),
        inward=runs_from(runs, sites["place"], legs["origin"], legs["departure"]),
        depot_runs=runs_between_sites(runs, sites["place"]),
        sites=sites,
        access=list_access(problem, sites),
        kinds=_kinds(problem, links),
        service=_service(problem, links, blocks),
        rules=_rules(problem),
        arrivals=arrivals,
    )
    return network, leg_of_row


def _legs(problem: Problem, links: Links, blocks: Blocks, role: Ints, following: Ints) -> Records:
    trips, trip, legs = links.trips, blocks.trip, np.zeros(len(following), records.LEG)
    legs["trip"], legs["line"] = trip, trips.line[trip]
    legs["origin"], legs["destination"] = trips.origin[trip], trips.destination[trip]
    legs["departure"] = trips.departure[trip] + blocks.offset
    legs["arrival"] = trips.arrival[trip] + blocks.offset
    locked = (following != NONE) & ~links.roles.free_after[role]
    legs["locked_after"], legs["locked_before"] = np.where(locked, following, NONE), NONE
    legs["locked_before"][following[locked]] = np.flatnonzero(locked)
    own_layover = links.named.find(trip, trip[following]).depot_layover
    # A lock that admits no depot visit has passengers on board, so it admits no detour either.
    legs["layover"] = np.where(locked, own_layover, trips.layover_seconds[trip])
    legs["depot_stay"] = np.maximum(legs["layover"], links.depot_stay_seconds)
    legs["base_after"] = (
        _base_links(problem, trip, following) if links.penalties.link_change else NONE
    )
    return legs


def _base_links(problem: Problem, trip: Ints, following: Ints) -> Ints:
    """For one leg of each trip that goes on in the base, the leg that it should go on with."""
    a_leg = dict(zip(trip.tolist(), range(len(trip)), strict=True))
    pairs = {one: (a_leg[one], a_leg[other]) for one, other in problem.base_successions}
    for leg in np.flatnonzero(following != NONE).tolist():
        if (trip[leg], trip[following[leg]]) in problem.base_successions:
            pairs[trip[leg]] = leg, following[leg]
    wanted = np.full(len(trip), NONE)
    for leg, after in pairs.values():
        wanted[leg] = after
    return wanted


def _direct_links(
    links: Links, blocks: Blocks, role: Ints, legs: Records, following: Ints
) -> Records:
    """Sets where each leg's links lie. They include those of the first plan and of the base."""
    count, links = len(legs), replace(links, penalties=replace(links.penalties, link_change=0))
    first = np.maximum(np.searchsorted(legs["departure"], legs["arrival"]), np.arange(count) + 1)
    stop = np.minimum(first + MOST_LINKS // count, count)
    for kept in (following, legs["base_after"]):
        first = np.where(kept == NONE, first, np.minimum(first, kept))
        stop = np.maximum(stop, kept + 1)
    legs["first_linked"], legs["link_count"] = first, stop - first
    legs["link_start"] = np.cumsum(legs["link_count"]) - legs["link_count"]
    table = np.zeros(legs["link_count"].sum(), records.LINK)
    for some in np.array_split(np.arange(count), 1 + len(table) // _LINKS_AT_ONCE):
        owner, nth = spread(legs["link_count"][some])
        before, after = some[owner], first[some][owner] + nth
        table[legs["link_start"][before] + nth] = _priced(links, blocks, role, legs, before, after)
    return table


def _priced(
    links: Links, blocks: Blocks, role: Ints, legs: Records, before: Ints, after: Ints
) -> Records:
    """The run that the link rule chooses, and what it charges beyond driving and standing."""
    kind, runs = blocks.vehicle_type[before], links.runs
    ends = (role[before], blocks.offset[before]), (role[after], blocks.offset[after])
    ways, free = links.ways(kind, *ends, NO_DEPOT), legs["arrival"][before]
    gap, shortened = legs["departure"][after] - free, ways.period == SHORTENED
    period = np.where(shortened, links.periods.at(free), ways.period)
    cell = period, legs["destination"][before], legs["origin"][after]
    needed = runs.period_seconds[cell]
    seconds = np.where(shortened, np.maximum(gap, 0), np.minimum(needed, NO_RUN))
    km = runs.period_km[cell] * (needed < NO_RUN)
    money = links.costs.driving(kind, seconds * (seconds < NO_RUN), km)
    money += links.costs.standing[kind] * np.clip(gap - seconds, 0, None)
    table = np.zeros(len(before), records.LINK)
    table["start"] = np.maximum(free, runs.period_starts[period])
    table["seconds"], table["km"] = seconds, km
    penalty = (ways.cost - money) / links.costs.scale
    table["penalty"] = np.where(ways.cost < UNREACHABLE, penalty, np.inf)
    return table


def _kinds(problem: Problem, links: Links) -> Records:
    kinds, costs = list_batteries(problem), links.costs
    kinds["fixed"], kinds["per_km"] = costs.fixed / costs.scale, costs.per_km / costs.scale
    kinds["per_second"] = costs.moving / costs.scale
    kinds["per_standing_second"] = costs.standing / costs.scale
    return kinds


def _service(problem: Problem, links: Links, blocks: Blocks) -> Records:
    service = np.zeros((len(problem.vehicle_types), len(blocks.trip)), records.SERVICE)
    allowed, extra = _allowed_types(problem, blocks), own_kwh_costs(problem)[:, blocks.trip]
    for number, kind in enumerate(problem.vehicle_types):
        cost = links.service(number, blocks.trip) / links.costs.scale + extra[number]
        service["cost"][number] = np.where(allowed[number], cost, np.inf)
        if battery := kind.battery:
            uses = np.array([trip_kwh(battery, trip) for trip in problem.trips])
            service["kwh"][number] = uses[blocks.trip]
    return service


def _allowed_types(problem: Problem, blocks: Blocks) -> Flags:
    """By type and leg, whether the type may run the leg.

    A bus that has its trip alone may be of any type that can run it. One that shares its trip may
    change only to a type that can stand in for its own, whatever the others are.
    """
    options = list_options(problem, problem.model)
    shape = len(problem.vehicle_types), len(problem.trips)
    buses = np.bincount(options.part_option, options.count)[options.part_option]
    alone, at_all = np.zeros((2, *shape), np.bool_)
    at_all[options.vehicle_type, options.part_trip] = True
    alone[options.vehicle_type[buses == 1], options.part_trip[buses == 1]] = True
    capacity = ints([kind.capacity for kind in problem.vehicle_types])
    size = capacity if problem.model == "mv-mt" else np.arange(len(capacity))
    stands_in = at_all[:, blocks.trip] & (size[:, None] == size[blocks.vehicle_type])
    shared = np.bincount(blocks.trip)[blocks.trip] > 1
    return np.where(shared, stands_in, alone[:, blocks.trip])


def _rules(problem: Problem) -> Records:
    given, rules = problem.rules, np.zeros(1, records.RULES)
    rules["depots"], rules["home"] = len(problem.depots), given.depot_return == "home"
    rules["day_end_detours"] = given.charge_at_day_ends
    rules["preferred_layover"] = given.preferred_layover_seconds
    rules["short_layover_cost"] = given.short_layover_cost_per_minute / 60
    rules["pull_out_cost"] = given.pull_out_cost
    rules["shortest_charge"] = SHORTEST_CHARGE_SECONDS
    cheapest = min(kind.cost_per_hour + kind.cost_per_km for kind in problem.vehicle_types)
    rules["charge_cost"] = max(_CHARGE_COST_SHARE * cheapest, 1e-6)
    rules["brief_charge_cost"] = _BRIEF_CHARGE_COST_SHARE * cheapest
    rules["link_change_cost"] = max(given.link_change_cost, rules["charge_cost"][0])
    return rules
