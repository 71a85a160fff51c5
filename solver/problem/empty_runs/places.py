"""The depots, and the empty runs that join them and the terminals."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.problem.advice import note_missing_lengths
from solver.problem.defaults import assume_depot
from solver.problem.empty_runs.block_runs import driven_seconds, gaps_in_blocks, note_short_gaps
from solver.problem.empty_runs.catalogue import read_catalogue
from solver.problem.empty_runs.matrix import Roads, quickest_runs
from solver.problem.fleet import Deadhead, Depot, Fleet
from solver.problem.geography import points_of
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import NO_RUN, EmptyRuns, ServiceTrip
from solver.problem.rules import Estimates

REMOTE_HOURS = 4


def depots_and_runs(
    trips: Sequence[ServiceTrip],
    fleet: Fleet,
    deadheads: Sequence[Deadhead],
    estimates: Estimates,
    names: Names,
    remarks: Remarks,
) -> tuple[tuple[Depot, ...], EmptyRuns]:
    """A depot that has a station's id or alias stands at that station."""
    terminals = Counter(name for trip in trips for name in (trip.origin, trip.destination))
    points = {names.place(name): point for name, point in points_of(fleet.depots).items()}
    points |= points_of(names.stations.values())
    roads = Roads(read_catalogue(deadheads, names, remarks), points, estimates)
    _note_catalogue_gaps(roads, fleet, names, remarks)
    depots = fleet.depots
    if not depots:
        depot, roads = assume_depot(terminals, names, roads, remarks)
        depots = (depot,)
    places = {name: names.place(name) for name in [*terminals, *(depot.id for depot in depots)]}
    places |= {charger.at: names.place(charger.at) for charger in fleet.chargers or ()}
    gaps = gaps_in_blocks(trips, roads)
    if estimates.from_blocks:
        roads = replace(roads, driven_seconds=driven_seconds(gaps, roads))
    runs = quickest_runs(places, roads, remarks)
    note_short_gaps(gaps, runs, remarks)
    remarks.warn(
        "unreachable_depot",
        "No bus can leave and reach these depots. Give them coordinates or deadheads",
        (depot.id for depot in depots if not _reachable(depot, list(terminals), runs)),
    )
    remarks.warn(
        "remote_places",
        f"These depots or terminals lie over {REMOTE_HOURS} hours from every other terminal. Check "
        "that they belong to this network, and that lat and lon are not swapped",
        _remote_places(list(terminals), runs),
    )
    return depots, runs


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


def _note_catalogue_gaps(roads: Roads, fleet: Fleet, names: Names, remarks: Remarks) -> None:
    known = {*names.stations, *(depot.id for depot in fleet.depots)}
    remarks.warn(
        "unknown_deadhead_place",
        "The deadheads name places that are neither a station of this day nor a depot",
        (name for name in roads.catalogue.places if name not in known),
    )
    estimated: list[str] = []
    unknown: list[str] = []
    for (origin, destination), (_, km) in roads.catalogue.runs.items():
        if km is None:
            located = origin in roads.points and destination in roads.points
            (estimated if located else unknown).append(f"{origin} to {destination}")
    note_missing_lengths("deadhead", estimated, unknown, fleet, remarks)
