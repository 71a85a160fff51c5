"""The job without range limits, which gives the search its start and the job its bound."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.charging.supply import kwh_by_rates, lowest_price, trip_kwh
from solver.network.options import Options, list_options
from solver.problem.fleet import VehicleType
from solver.problem.problem import NO_RUN, Problem


def without_range_limits(problem: Problem) -> Problem:
    """The same job with no batteries, where each kWh costs the lowest price as it is used."""
    price = lowest_price(problem)
    kinds = tuple(_with_energy_in_rates(kind, price) for kind in problem.vehicle_types)
    return replace(problem, vehicle_types=kinds, chargers=(), energy_prices=())


def _with_energy_in_rates(kind: VehicleType, price: float) -> VehicleType:
    if kind.battery is None:
        return kind
    rates = {
        "cost_per_km": kind.cost_per_km + price * kind.battery.kwh_per_km,
        "cost_per_hour": kind.cost_per_hour + price * kind.battery.kwh_per_hour,
        "waiting_cost_per_hour": kind.standing_cost_per_hour,
    }
    return kind.model_copy(update={"battery": None, **rates})


def own_kwh_costs(problem: Problem) -> Floats:
    """By type and trip, what a trip's own `kwh` costs above the use that the rates give."""
    extra = np.zeros((len(problem.vehicle_types), len(problem.trips)))
    for row, kind in zip(extra, problem.vehicle_types, strict=True):
        if battery := kind.battery:
            row[:] = [
                trip_kwh(battery, trip)
                - kwh_by_rates(battery, trip.km, trip.arrival - trip.departure)
                for trip in problem.trips
            ]
    return extra * lowest_price(problem)


def bound_correction(problem: Problem) -> float | None:
    """What to add to a bound of the job without range limits, to bound the job itself.

    Every kWh is charged again at the lowest price or more, so leaving out a schedule's charges and
    detours gives one of that job. It costs no more, but for the trips with their own `kwh`, and
    detours that are shorter than the direct run. None where a detour may be quicker than that run,
    since the job without detours then proves nothing.
    """
    savings = _detour_savings(problem)
    if savings is None:
        return None
    options, place = list_options(problem, problem.model), problem.empty_runs.index
    ends = np.array([(place[trip.origin], place[trip.destination]) for trip in problem.trips])
    after, before = savings
    per_bus = own_kwh_costs(problem) - after[:, ends[:, 1]] - before[:, ends[:, 0]]
    return float(least_by_trip(options, per_bus).sum())


def least_by_trip(options: Options, amounts: Floats) -> Floats:
    """Of amounts by type and trip, the least sum that any option of each trip has."""
    parts = options.count * amounts[options.vehicle_type, options.part_trip]
    least = np.full(amounts.shape[1], np.inf)
    np.minimum.at(least, options.trip, np.bincount(options.part_option, parts))
    return least


def _detour_savings(problem: Problem) -> tuple[Floats, Floats] | None:
    """By type and place, the most that a detour saves after a trip there, and before the first."""
    runs, kinds = problem.empty_runs, without_range_limits(problem).vehicle_types
    quickest, slowest = runs.period_seconds.min(axis=0), runs.period_seconds.max(axis=0)
    shortest, longest = runs.period_km.min(axis=0), runs.period_km.max(axis=0)
    origins = sorted({runs.index[trip.origin] for trip in problem.trips})
    destinations = sorted({runs.index[trip.destination] for trip in problem.trips})
    depots = [runs.index[depot.id] for depot in problem.depots]
    after, before = np.zeros((2, len(kinds), len(runs.index)))
    ways = [(destinations, origins, after, 1)]
    if problem.rules.charge_at_day_ends:
        ways += [(destinations, depots, after, 1), (depots, origins, before, 0)]
    stations = {station.id for station in problem.stations}
    for via in (runs.index[charger.at] for charger in problem.chargers if charger.at in stations):
        for starts, goals, saved, axis in ways:
            start, goal = np.ix_(*([p for p in places if p != via] for places in (starts, goals)))
            seconds = quickest[start, via] + quickest[via, goal]
            longer = np.where(seconds < NO_RUN, seconds - slowest[start, goal], NO_RUN)
            if (longer < 0).any():
                return None
            further = shortest[start, via] + shortest[via, goal] - longest[start, goal]
            further *= seconds < NO_RUN
            at = (start if axis else goal).ravel()
            for number, kind in enumerate(kinds):
                per_second = (kind.cost_per_hour - kind.standing_cost_per_hour) / 3600
                gain = (-per_second * longer - kind.cost_per_km * further).max(axis, initial=0)
                saved[number, at] = np.maximum(saved[number, at], gain)
    return after, before
