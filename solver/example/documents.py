"""The example's timetable, counts, fleet, empty runs and job, as a user would write them."""

from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import Any

from solver.example.feed import AGENCY, FIRST_DATES
from solver.example.lines import SHORT_BUS_LINE, ExampleLine
from solver.example.region import Place, Town, empty_minutes, road_km
from solver.example.trips import ExampleTrip
from solver.io.exports.archive import Row
from solver.problem.fields import Clock

_VEHICLE_TYPES = (
    ("L12", "Standard bus, 12 m", 50, 175, 48.0, 0.35),
    ("SER", "Accessible service bus", 22, 150, 45.5, 0.25),
    ("L18", "Articulated bus, 18 m", 90, 235, 51.0, 0.50),
    ("H10", "Short bus, 10 m", 42, 165, 47.0, 0.30),
    ("TX08", "Taxi van", 8, 95, 39.0, 0.15),
)
CAPACITIES = {type_id: capacity for type_id, _, capacity, *_ in _VEHICLE_TYPES}

JOB = {
    "name": "Doggerland weekday (invented example)",
    "timetable": "timetable.zip",
    "date": FIRST_DATES["weekday"].isoformat(),
    "passenger_counts": "counts.csv",
    "fleet": "fleet.json",
    "deadheads": "deadheads.json",
    "model": "sv-ft",
}

ELECTRIC_JOB = JOB | {
    "name": "Doggerland Sunday with electric buses and duties (invented example)",
    "date": FIRST_DATES["sunday"].isoformat(),
    "fleet": "electric-fleet.json",
    "crew": "eu-561",
    "limits": {"seconds": 30},
}
_WAGE_PER_HOUR = 30.0
_BATTERY = {"kwh": 320, "reserve_kwh": 40, "kwh_per_km": 1.1, "kwh_per_hour": 4}


def timetable_document(
    stations: Sequence[Place], lines: Sequence[ExampleLine], trips: Sequence[ExampleTrip]
) -> Row:
    return {
        "stations": [_place(station) for station in stations],
        "lines": [{"id": line.id, "name": line.id, "agency": AGENCY} for line in lines],
        "trips": [_trip(trip) for trip in trips],
    }


def count_rows(trips: Sequence[ExampleTrip]) -> list[Row]:
    return [
        {"trip_id": trip.id, "date": FIRST_DATES[trip.day], "passengers": trip.passengers}
        for trip in trips
    ]


def fleet_document(depots: Sequence[Place], lines: Sequence[ExampleLine]) -> Row:
    return {
        "vehicle_types": [
            {
                "id": type_id,
                "name": name,
                "capacity": capacity,
                "fixed_cost": fixed_cost,
                "cost_per_hour": cost_per_hour,
                "waiting_cost_per_hour": _WAGE_PER_HOUR,
                "cost_per_km": cost_per_km,
                **({"only_lines": [SHORT_BUS_LINE]} if type_id == "H10" else {}),
            }
            for type_id, name, capacity, fixed_cost, cost_per_hour, cost_per_km in _VEHICLE_TYPES
        ],
        "depots": [_place(depot) for depot in depots],
        "default_vehicle_type": "L12",
        "line_vehicle_types": {line.id: line.service.vehicle_type for line in lines},
    }


def electric_fleet_document(towns: Sequence[Town], lines: Sequence[ExampleLine]) -> Row:
    """The standard buses have batteries. No cost holds the wage, which the duties pay."""
    fleet: dict[str, Any] = dict(fleet_document([town.depot for town in towns], lines))
    for kind in fleet["vehicle_types"]:
        kind["cost_per_hour"] -= _WAGE_PER_HOUR
        kind["waiting_cost_per_hour"] -= _WAGE_PER_HOUR
        if kind["id"] == fleet["default_vehicle_type"]:
            kind |= {"name": "Battery bus, 12 m", "cost_per_km": 0.1, "battery": _BATTERY}
    at_depots = ({"at": town.depot.id, "kw": 90, "points": 16, "grid_kw": 1000} for town in towns)
    at_hubs = ({"at": town.hub.id, "kw": 300, "points": 2, "setup_minutes": 1} for town in towns)
    prices = [{"from": "07:00:00", "per_kwh": 0.3}, {"from": "23:00:00", "per_kwh": 0.18}]
    return fleet | {"chargers": [*at_depots, *at_hubs], "energy_prices": prices}


def deadhead_rows(places: Sequence[Place]) -> list[Row]:
    return [
        {"from": a.id, "to": b.id, "minutes": empty_minutes(a, b), "km": round(road_km(a, b), 1)}
        for a, b in permutations(places, 2)
    ]


def _place(place: Place) -> Row:
    lat, lon = place.position
    return {"id": place.id, "name": place.name, "lat": lat, "lon": lon}


def _trip(trip: ExampleTrip) -> Row:
    times = [str(Clock(minute * 60)) for minute in trip.minutes]
    return {
        "id": trip.id,
        "line": trip.line.id,
        "direction": str(trip.direction),
        "from": trip.stops[0].id,
        "to": trip.stops[-1].id,
        "departure": times[0],
        "arrival": times[-1],
        "km": round(sum(road_km(*leg) for leg in pairwise(trip.stops)), 1),
        "passengers": trip.passengers,
        "vehicle_type": trip.line.service.vehicle_type,
        "block": trip.block,
        "calls": [
            {"station": stop.id, "arrival": time, "departure": time}
            for stop, time in zip(trip.stops[1:-1], times[1:-1], strict=True)
        ],
    }
