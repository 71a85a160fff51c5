"""Proves, where it can, that batteries or chargers leave a job with no schedule."""

import numpy as np

from solver.arrays import Flags, Floats, ints
from solver.charging.relaxed import least_by_trip
from solver.charging.supply import most_kw, trip_kwh
from solver.errors import Fault
from solver.network.options import Options, list_options
from solver.problem.fleet import VehicleType
from solver.problem.problem import NO_RUN, Problem

MOST_NAMED = 20
_KWH_TOLERANCE = 0.01
_PROVEN = "It is proven that no schedule exists."


def proven_obstacles(problem: Problem) -> list[Fault]:
    """The faults that rule out every schedule. A job with none may still have no schedule."""
    options, kinds = list_options(problem, problem.model), problem.vehicle_types
    uses, needs, usable = _energies(problem)
    lacking = least_by_trip(options, np.maximum(needs - usable[:, None], 0))
    faults = []
    for trip in np.flatnonzero(lacking > _KWH_TOLERANCE)[:MOST_NAMED]:
        tried = np.unique(options.vehicle_type[options.part_trip == trip])
        kind = min(tried, key=lambda n: (needs[n, trip] <= usable[n], needs[n, trip] - usable[n]))
        faults.append(_too_far(problem, trip, kinds[kind], uses[kind, trip], needs[kind, trip]))
    if faults:
        return list(dict.fromkeys(faults))
    used, supplied = least_by_trip(options, uses).sum(), sum(map(most_kw, problem.chargers)) * 24
    if used <= supplied + _KWH_TOLERANCE * len(problem.trips):
        return []
    message = (
        f"The trips alone use {used:,.0f} kWh a day, and the chargers' points and grid_kw give at "
        f"most {supplied:,.0f} kWh in 24 hours. {_PROVEN} Add points, or raise grid_kw."
    )
    return [Fault(code="chargers_too_weak", message=message, pointer="/fleet/chargers")]


def in_range(problem: Problem, options: Options) -> Flags:
    """False for each option with a bus that is proven unable to run its trip."""
    _, needs, usable = _energies(problem)
    short = (needs > usable[:, None] + _KWH_TOLERANCE)[options.vehicle_type, options.part_trip]
    return np.asarray(np.bincount(options.part_option, short) == 0)


def _energies(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """By type and trip the kWh that it uses and that it needs, and by type what a battery has."""
    kinds = problem.vehicle_types
    uses = np.array([_uses(problem, kind) for kind in kinds])
    needs = np.array([_needs(problem, kind, use) for kind, use in zip(kinds, uses, strict=True)])
    return uses, needs, np.array([_usable(kind) for kind in kinds])


def _usable(kind: VehicleType) -> float:
    return kind.battery.kwh - kind.battery.reserve_kwh if kind.battery else 0


def _uses(problem: Problem, kind: VehicleType) -> list[float]:
    return [trip_kwh(kind.battery, trip) if kind.battery else 0 for trip in problem.trips]


def _needs(problem: Problem, kind: VehicleType, uses: Floats) -> Floats:
    """The least kWh from a full battery, over each trip, to a charger; infinite with no night's.

    The bus may take any empty runs and any trips on the way, whatever their times.
    """
    if (battery := kind.battery) is None:
        return uses
    runs = problem.empty_runs
    chargers = {charger.at for charger in problem.chargers if charger.admits(kind.id)}
    depots = {depot.id for depot in problem.depots if depot.admits(kind.id)}
    if not chargers & depots:
        return np.full(len(uses), np.inf)
    by_run = battery.kwh_per_km * runs.period_km + battery.kwh_per_hour * runs.period_seconds / 3600
    steps = np.where(runs.period_seconds < NO_RUN, by_run, np.inf).min(axis=0)
    origin, goal = ints(
        [(runs.index[t.origin], runs.index[t.destination]) for t in problem.trips]
    ).T
    np.minimum.at(steps, (origin, goal), uses)
    sources = [runs.index[place] for place in chargers]
    there, back = _distances(steps, sources)[origin], _distances(steps.T, sources)[goal]
    # A trip that no run reaches has its own error, which names the missing runs.
    return np.asarray(uses + np.nan_to_num(there + back, posinf=0))


def _distances(steps: Floats, sources: list[int]) -> Floats:
    """Bellman and Ford's shortest paths from the nearest source."""
    reached = np.full(len(steps), np.inf)
    reached[sources] = 0
    while ((further := (reached[:, None] + steps).min(axis=0)) < reached).any():
        reached = np.minimum(reached, further)
    return reached


def _too_far(problem: Problem, position: int, kind: VehicleType, use: float, need: float) -> Fault:
    trip = problem.trips[position]
    if need == np.inf:
        message = (
            f"Trips need type {kind.id}, but no depot that holds it has a charger for it, so it "
            f"cannot be charged at night. {_PROVEN} Add a charger at one of its depots."
        )
        return Fault(code="no_depot_charger", message=message, pointer="/fleet/chargers")
    message = (
        f"No bus can run trip {trip.id} of line {trip.line} on a full battery. Type {kind.id} uses "
        f"{use:,.1f} kWh on it and {need - use:,.1f} kWh from and to the nearest chargers, and has "
        f"{_usable(kind):,.1f} kWh above its reserve. {_PROVEN} Use a larger battery or another "
        "type, or add a charger near the trip."
    )
    return Fault(code="trip_out_of_range", message=message)
