"""The depots that are assumed where a job gives none."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solver.problem.empty_runs.catalogue import Pair, Run
from solver.problem.empty_runs.estimate import Roads
from solver.problem.empty_runs.matrix import quickest_runs
from solver.problem.fields import Notice
from solver.problem.fleet import Depot
from solver.problem.geography import NOWHERE, Point, points_of, straight_km
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import NO_RUN, RunSource, ServiceTrip
from solver.problem.timetable import Station

REACH_KM = 25
MAX_DEPOTS = 20
DEGREES_FROM_HUB = 0.015
MINUTES_FROM_HUB = 5
MINUTES_WITHOUT_A_WAY = 15


def assume_depots(
    trips: Sequence[ServiceTrip],
    names: Names,
    roads: Roads,
    remarks: Remarks,
    given: tuple[Depot, ...] = (),
) -> tuple[tuple[Depot, ...], Roads]:
    """A depot near the hub of each cluster of terminals, and roads that reach every terminal.

    Beside a catalogue a depot is joined by way of its hub, so that its runs rest on the measured
    ones. A catalogue that names the depot, as `omloop deadheads` writes it, has joined it already.
    Depots that are `given` and `are_as_assumed` keep their names, room and types.
    """
    hubs = [names.stations[name] for name in _hubs(trips, roads.points)]
    depots = tuple(_depot(number, hub, names) for number, hub in enumerate(hubs, 1))
    terminals = list(dict.fromkeys(end for t in trips for end in (t.origin, t.destination)))
    listed = set(roads.catalogue.places)
    hub_of = {}
    if listed or not all(name in roads.points for name in terminals):
        hub_of = {d.id: hub.id for d, hub in zip(depots, hubs, strict=True) if d.id not in listed}
    located = points_of(depot for depot in depots if depot.id not in hub_of)
    roads = _joined(hub_of, terminals, replace(roads, points={**roads.points, **located}), remarks)
    where = f"{MINUTES_FROM_HUB} minutes from" if hub_of else "1.7 km north of"
    which = "the busiest terminal" if len(hubs) == 1 else "the busiest terminal of each area"
    near = ", ".join(hub.name or hub.id for hub in hubs)
    lack = "The depot has no place of its own." if given else "No depot was given."
    message = f"{lack} One is assumed {where} {which}, {near}."
    remarks.assumptions.append(Notice(code="assumed_depot", message=message))
    return given or depots, roads


def are_as_assumed(
    depots: Sequence[Depot], trips: Sequence[ServiceTrip], names: Names, roads: Roads
) -> bool:
    """Whether these are the assumed depots given back, with nothing that would place them better.

    A depot's own coordinates place it only if the terminals have some.
    """
    if any(not d.id.startswith("depot") or d.id in roads.catalogue.places for d in depots):
        return False
    hubs = [names.stations[name] for name in _hubs(trips, roads.points)]
    assumed = [_depot(number, hub, names) for number, hub in enumerate(hubs, 1)]
    return len(depots) == len(assumed) and all(
        given.id == own.id and (own.lat is None or (given.lat, given.lon) == (own.lat, own.lon))
        for given, own in zip(depots, assumed, strict=True)
    )


def _hubs(trips: Sequence[ServiceTrip], points: Mapping[str, Point]) -> list[str]:
    """The busiest terminal, then the busiest of the trips that have no end in reach of a hub.

    So a town with lines of its own gets a hub, and the far end of a long line does not.
    """
    left = Counter((trip.origin, trip.destination) for trip in trips)
    hubs: list[str] = []
    while left and len(hubs) < MAX_DEPOTS:
        uses: Counter[str] = Counter()
        for ends, trip_count in left.items():
            for name in ends:
                uses[name] += trip_count
        hubs.append(uses.most_common(1)[0][0])
        located = np.array([points.get(name, NOWHERE) for name in uses])
        km = straight_km(located, np.array(points.get(hubs[-1], NOWHERE)))
        far = {name for name, away in zip(uses, km, strict=True) if away > REACH_KM}
        left = Counter({ends: number for ends, number in left.items() if far.issuperset(ends)})
    return hubs


def _depot(number: int, hub: Station, names: Names) -> Depot:
    label = "depot" if number == 1 else f"depot {number}"
    free_id = label
    while free_id in names.station_ids:
        free_id += "*"
    lat = None if hub.lat is None else round(min(hub.lat + DEGREES_FROM_HUB, 90), 6)
    return Depot(id=free_id, name=f"Assumed {label}", lat=lat, lon=hub.lon)


def _joined(
    hub_of: Mapping[str, str], terminals: Sequence[str], roads: Roads, remarks: Remarks
) -> Roads:
    minutes: dict[Pair, int] = {}
    for depot, hub in hub_of.items():
        minutes |= dict.fromkeys([(depot, hub), (hub, depot)], MINUTES_FROM_HUB)
    if hub_of and not all(name in roads.points for name in terminals):
        far = _without_a_way(*next(iter(hub_of.items())), terminals, roads)
        remarks.assume(
            "assumed_depot_runs",
            "With no coordinates or catalogue to go by, these runs are taken to last "
            f"{MINUTES_WITHOUT_A_WAY} minutes",
            map(" to ".join, far),
        )
        minutes |= dict.fromkeys(far, MINUTES_WITHOUT_A_WAY)
    speed = roads.estimates.speed_kmh
    added = {
        pair: Run(time * 60, time / 60 * speed, RunSource.ESTIMATE)
        for pair, time in minutes.items()
    }
    return replace(roads, catalogue=replace(roads.catalogue, runs=roads.catalogue.runs | added))


def _without_a_way(depot: str, hub: str, terminals: Sequence[str], roads: Roads) -> list[Pair]:
    """Only whether there is a way matters here, so the straight line will do for an estimate."""
    plain = Roads(roads.catalogue, roads.points, roads.estimates)
    runs = quickest_runs({name: name for name in terminals}, plain, {}, Remarks())
    centre = runs.index[hub]
    return [
        *((depot, name) for name, row in runs.index.items() if runs.seconds[centre, row] >= NO_RUN),
        *((name, depot) for name, row in runs.index.items() if runs.seconds[row, centre] >= NO_RUN),
    ]
