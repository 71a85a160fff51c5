"""The batteries, chargers and prices of a problem, as the kernels' records."""

import math

import numpy as np

from solver.charging.kernels.records import (
    CHARGER,
    DAY,
    KIND,
    MAX_SLOTS,
    PRICE,
    SLOT,
    STAND,
    TICK,
    Records,
    Supply,
)
from solver.problem.electric import Battery, Charger
from solver.problem.problem import Problem, ServiceTrip

SHORTEST_CHARGE_SECONDS = 120
"""A bus that plugs in charges for at least this long, unless it is full or must leave."""

_TICK_SECONDS, _FINE_TICK_SECONDS, _FEW_TRIPS = 15, 5, 100
"""How finely a station's points are booked. A depot's ticks are four times as long."""
_UNLIMITED = 1 << 30


def lowest_price(problem: Problem) -> float:
    return min((price.per_kwh for price in problem.energy_prices), default=0.0)


def most_kw(charger: Charger) -> float:
    """The most power of all its points together."""
    by_points = math.inf if charger.points is None else charger.points * charger.kw
    return min(by_points, charger.grid_kw or math.inf)


def kwh_by_rates(battery: Battery, km: float, seconds: int) -> float:
    return battery.kwh_per_km * km + battery.kwh_per_hour * seconds / 3600


def trip_kwh(battery: Battery, trip: ServiceTrip) -> float:
    if trip.kwh is not None:
        return trip.kwh
    return kwh_by_rates(battery, trip.km, trip.arrival - trip.departure)


def list_batteries(problem: Problem) -> Records:
    """A `KIND` per vehicle type, with all but its costs."""
    kinds = np.zeros(len(problem.vehicle_types), KIND)
    for kind, vehicle_type in zip(kinds, problem.vehicle_types, strict=True):
        if (battery := vehicle_type.battery) is None:
            continue
        tops = sorted({battery.kwh, *(step.above_kwh for step in battery.taper)} - {0})
        kind["electric"], kind["bands"] = True, len(tops)
        kind["full"], kind["reserve"] = battery.kwh, battery.reserve_kwh
        kind["kwh_per_km"], kind["kwh_per_second"] = battery.kwh_per_km, battery.kwh_per_hour / 3600
        for band, top in enumerate(tops):
            limits = [step.max_kw for step in battery.taper if step.above_kwh < top]
            kind["band_top"][band] = top
            kind["band_kw"][band] = _exact(min([battery.max_kw or _UNLIMITED, *limits]))
    return kinds


def new_supply(problem: Problem, most_stands: int) -> Supply:
    """The chargers with nothing booked. A placeholder comes last, so that there always is one."""
    chargers = np.zeros(len(problem.chargers) + 1, CHARGER)
    depots, booked = {depot.id for depot in problem.depots}, 0
    station_tick = _FINE_TICK_SECONDS if len(problem.trips) <= _FEW_TRIPS else _TICK_SECONDS
    for record, charger in zip(chargers, problem.chargers, strict=False):
        record["points"] = _UNLIMITED if charger.points is None else charger.points
        record["grid_kw"] = _exact(charger.grid_kw or _UNLIMITED)
        record["kw"] = min(_exact(charger.kw), record["grid_kw"])
        record["setup"] = round(charger.setup_minutes * 60)
        if charger.points is not None or charger.grid_kw is not None:
            record["tick_seconds"] = station_tick * (4 if charger.at in depots else 1)
            record["first_tick"], record["ticks"] = booked, DAY // record["tick_seconds"]
            booked += record["ticks"]
    stands, slots = np.zeros(most_stands, STAND), np.zeros(MAX_SLOTS, SLOT)
    return Supply(chargers, empty_ticks(chargers), _premiums(problem), stands, slots)


def empty_ticks(chargers: Records) -> Records:
    ticks = np.zeros(chargers["ticks"].sum() + 1, TICK)
    ticks["free_kw"][:-1] = np.repeat(chargers["kw"], chargers["ticks"])
    return ticks


def _exact(kw: float) -> float:
    """Rounded down to a binary fraction, so that booking and freeing it leaves no error."""
    return math.floor(kw * 2**16) / 2**16


def _premiums(problem: Problem) -> Records:
    prices, lowest = problem.energy_prices, lowest_price(problem)
    parts, holding = list[tuple[int, float]](), prices[-1].per_kwh if prices else 0.0
    for price in prices:
        if price.start > 0 and price.per_kwh != holding:
            parts.append((price.start, holding))
        holding = price.per_kwh
    parts.append((DAY, holding))
    premiums = np.zeros(len(parts), PRICE)
    premiums["end"] = [end for end, _ in parts]
    premiums["premium"] = [per_kwh - lowest for _, per_kwh in parts]
    return premiums
