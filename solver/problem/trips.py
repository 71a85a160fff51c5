"""Fills in each trip's type, demand, length, layover and headway."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np

from solver.problem.advice import note_missing_lengths
from solver.problem.fleet import Fleet
from solver.problem.geography import NOWHERE, points_of, straight_km
from solver.problem.job import Inputs, Job
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import ServiceCall, ServiceTrip
from solver.problem.rules import Estimates, Rules
from solver.problem.timetable import PassengerCount, Trip

MAX_HEADWAY_SECONDS = 3600
TRIP_KMH = 22
"""The speed that gives a trip its length where coordinates cannot, and a battery needs one."""


def service_trips(
    job: Job, inputs: Inputs, fleet: Fleet, names: Names, remarks: Remarks
) -> tuple[ServiceTrip, ...]:
    """The timetable's trips, in its order. `job.rules` must name stations by their own id."""
    trips, rules, station = inputs.timetable.trips, job.rules, names.station_ids
    capacities = {kind.id: kind.capacity for kind in fleet.vehicle_types}
    columns = zip(
        trips,
        _current_types(trips, fleet, remarks),
        _loads(trips, inputs.passenger_counts, names, remarks),
        _lengths_km(trips, fleet, job.estimates, names, remarks),
        _headways_seconds(trips, rules, names),
        strict=True,
    )
    layover_seconds = cache(partial(_layover_seconds, rules))
    return tuple(
        ServiceTrip(
            id=trip.id,
            line=trip.line,
            direction=trip.direction,
            origin=station[trip.origin],
            destination=station[trip.destination],
            departure=int(trip.departure),
            arrival=int(trip.arrival),
            km=km,
            kwh=trip.kwh,
            passengers=load,
            demand=capacities[kind] if load is None else _demand(load, rules),
            vehicle_type=kind,
            block=trip.block,
            layover_seconds=layover_seconds(
                station[trip.destination], trip.arrival - trip.departure
            ),
            headway_seconds=headway,
            calls=tuple(
                ServiceCall(station[call.station], int(call.arrival), int(call.departure))
                for call in trip.calls
            ),
        )
        for trip, kind, load, km, headway in columns
    )


def _round_up(value: float) -> int:
    # 50 passengers and a tenth more are 55, though 50 * 1.1 is a little above it.
    return math.ceil(round(value, 7))


def _demand(passengers: float, rules: Rules) -> int:
    return max(1, _round_up(passengers * (100 + rules.passenger_buffer_percent) / 100))


def _layover_seconds(rules: Rules, station: str, trip_seconds: int) -> int:
    minutes = rules.station_layover_minutes.get(station, rules.min_layover_minutes)
    share = trip_seconds * rules.layover_percent / 100
    return max(round(minutes * 60), _round_up(share))


def _current_types(trips: Sequence[Trip], fleet: Fleet, remarks: Remarks) -> list[str]:
    by_line, first = fleet.line_vehicle_types, fleet.vehicle_types[0].id
    given = [t.vehicle_type or by_line.get(t.line, fleet.default_vehicle_type) for t in trips]
    if len(fleet.vehicle_types) > 1:
        remarks.assume(
            "assumed_current_type",
            f"These trips have no vehicle type, so the fleet's first, {first}, is taken as today's",
            (trip.id for trip, kind in zip(trips, given, strict=True) if kind is None),
        )
    return [kind or first for kind in given]


def _loads(
    trips: Sequence[Trip], counts: Iterable[PassengerCount], names: Names, remarks: Remarks
) -> list[float | None]:
    counted: dict[str, list[float]] = defaultdict(list)
    for count in counts:
        counted[count.trip].append(count.passengers)
    remarks.warn(
        "unmatched_counts",
        "These counts are for trips that do not run on this day",
        (name for name in counted if name not in names.trips),
    )
    remarks.warn(
        "repeated_counts",
        "These trips are counted more than once, so the highest count is used",
        (name for name, values in counted.items() if len(set(values)) > 1),
    )
    loads = [max(counted[trip.id]) if trip.id in counted else trip.passengers for trip in trips]
    remarks.assume(
        "unknown_loads",
        "These trips have no passenger count, so each needs the capacity of its current type",
        (trip.id for trip, load in zip(trips, loads, strict=True) if load is None),
    )
    return loads


def _lengths_km(
    trips: Sequence[Trip], fleet: Fleet, estimates: Estimates, names: Names, remarks: Remarks
) -> list[float]:
    points = points_of(names.stations.values())

    @cache
    def estimate(*stops: str) -> float:
        """The longer of the way from stop to stop, and the straight line with its detour."""
        path = np.array([points.get(names.place(stop), NOWHERE) for stop in stops])
        direct = float(straight_km(path[0], path[-1])) * estimates.detour_factor
        path = path[~np.isnan(path[:, 0])]
        return round(float(np.maximum(direct, straight_km(path[:-1], path[1:]).sum())), 3)

    guesses = {
        trip.id: estimate(trip.origin, *(call.station for call in trip.calls), trip.destination)
        for trip in trips
        if trip.km is None
    }
    estimated = {name: km for name, km in guesses.items() if km > 0}
    unknown = [name for name in guesses if name not in estimated]
    note_missing_lengths("trip", estimated, () if fleet.electric else unknown, fleet, remarks)
    if fleet.electric:
        hours = {trip.id: (trip.arrival - trip.departure) / 3600 for trip in trips}
        estimated |= {name: round(hours[name] * TRIP_KMH, 3) for name in unknown}
        message = f"The length of these trips is estimated from their time, at {TRIP_KMH} km/h"
        remarks.assume("estimated_trip_km", message, unknown)
    return [estimated.get(trip.id, 0.0) if trip.km is None else trip.km for trip in trips]


def _headways_seconds(trips: Sequence[Trip], rules: Rules, names: Names) -> list[int]:
    routes = [(t.line, names.place(t.origin), names.place(t.destination)) for t in trips]
    departures: dict[tuple[str, str, str], set[int]] = defaultdict(set)
    for route, trip in zip(routes, trips, strict=True):
        departures[route].add(trip.departure)
    headways = {}
    for route, times in departures.items():
        ordered = sorted(times)
        gaps = [later - time for time, later in pairwise(ordered)] or [MAX_HEADWAY_SECONDS]
        cap = rules.line_split_headway_minutes.get(route[0], rules.max_split_headway_minutes) * 60
        for time, gap in zip(ordered, [*gaps, gaps[-1]], strict=False):
            headways[route, time] = min(gap, cap)
    return [headways[route, trip.departure] for route, trip in zip(routes, trips, strict=True)]
