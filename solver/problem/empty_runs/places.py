"""The depots, and the empty runs that join them and the terminals."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.problem.advice import note_missing_lengths
from solver.problem.crew_rules import stops_for_reliefs
from solver.problem.empty_runs.block_runs import driven_seconds, gaps_in_blocks, note_short_gaps
from solver.problem.empty_runs.catalogue import read_catalogue
from solver.problem.empty_runs.depots import are_as_assumed, assume_depots
from solver.problem.empty_runs.estimate import Roads
from solver.problem.empty_runs.matrix import quickest_runs
from solver.problem.fleet import Depot, Fleet
from solver.problem.geography import points_of
from solver.problem.job import Inputs
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.paths import paths_of_trips
from solver.problem.problem import NO_RUN, EmptyRuns, ServiceTrip
from solver.problem.rules import Estimates

REMOTE_HOURS = 4


def depots_and_runs(
    trips: Sequence[ServiceTrip],
    fleet: Fleet,
    inputs: Inputs,
    estimates: Estimates,
    names: Names,
    remarks: Remarks,
) -> tuple[tuple[Depot, ...], EmptyRuns]:
    """A depot that has a station's id or alias stands at that station."""
    terminals = list(dict.fromkeys(end for t in trips for end in (t.origin, t.destination)))
    depots = fleet.depots or _garages(inputs.garages, remarks)
    points = {names.place(name): point for name, point in points_of(depots).items()}
    points |= points_of(names.stations.values())
    catalogue = read_catalogue(inputs.deadheads, inputs.garage_runs, names, remarks)
    measured = {trip.id for trip in inputs.timetable.trips if trip.km}
    paths = inputs.paths or paths_of_trips(trips, points, measured)
    roads = Roads(catalogue, points, estimates, paths, inputs.road_map)
    if not depots or are_as_assumed(depots, trips, names, roads):
        depots, roads = assume_depots(trips, names, roads, remarks, depots)
    _note_catalogue_gaps(roads, depots, fleet, names, remarks)
    places = {name: names.place(name) for name in [*terminals, *(depot.id for depot in depots)]}
    places |= {charger.at: names.place(charger.at) for charger in fleet.chargers or ()}
    places |= {stop: stop for stop in stops_for_reliefs(inputs, trips, depots, names)}
    gaps = gaps_in_blocks(trips, roads)
    driven = driven_seconds(gaps, roads) if estimates.from_blocks else {}
    runs = quickest_runs(places, roads, driven, remarks)
    note_short_gaps(gaps, runs, remarks)
    remarks.warn(
        "unreachable_depot",
        "No bus can leave and reach these depots. Give them coordinates or deadheads, or set "
        "estimates.unknown_minutes. Depots",
        (depot.id for depot in depots if not _reachable(depot, terminals, runs)),
    )
    remarks.warn(
        "remote_places",
        f"These depots or terminals lie over {REMOTE_HOURS} hours from every other terminal. Check "
        "that they belong to this network, and that lat and lon are not swapped",
        _remote_places(terminals, runs),
    )
    return depots, runs


def _garages(garages: tuple[Depot, ...], remarks: Remarks) -> tuple[Depot, ...]:
    message = "No depot was given, so buses are kept where the timetable's garage runs start"
    remarks.assume("depots_from_garage_runs", message, (each.name or each.id for each in garages))
    return garages


def _remote_places(terminals: Sequence[str], runs: EmptyRuns) -> Iterator[str]:
    columns = np.array([runs.index[name] for name in terminals])
    for name, row in runs.index.items():
        nearest = runs.seconds[row, columns[columns != row]].min(initial=NO_RUN)
        if REMOTE_HOURS * 3600 < nearest < NO_RUN:
            yield name


def _reachable(depot: Depot, terminals: Sequence[str], runs: EmptyRuns) -> bool:
    row, others = runs.index[depot.id], [runs.index[name] for name in terminals]
    out, back = runs.period_seconds[:, row, others], runs.period_seconds[:, others, row]
    return bool(max(out.min(), back.min()) < NO_RUN)


def _note_catalogue_gaps(
    roads: Roads, depots: Sequence[Depot], fleet: Fleet, names: Names, remarks: Remarks
) -> None:
    known = {*names.stations, *(depot.id for depot in depots)}
    remarks.warn(
        "unknown_deadhead_place",
        "The deadheads name places that are neither a station of this day nor a depot",
        (name for name in roads.catalogue.places if name not in known),
    )
    estimated: list[str] = []
    unknown: list[str] = []
    for (origin, destination), run in roads.catalogue.runs.items():
        if run.km is None:
            located = origin in roads.points and destination in roads.points
            (estimated if located else unknown).append(f"{origin} to {destination}")
    note_missing_lengths("deadhead", estimated, unknown, fleet, remarks)
