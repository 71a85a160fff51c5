"""A plan's figures for a planner: loads, changed trips and savings."""

from collections import defaultdict
from collections.abc import Sequence

from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.schedule.result import Baseline, Current, Figures, Saving, TripLoad, Vehicle

_GUESSED_COSTS = {
    "assumed_vehicle_types",
    "assumed_depot",
    "estimated_empty_runs",
    "unchecked_empty_runs",
}
_GUESSED_KM = {
    "estimated_trip_km",
    "estimated_deadhead_km",
    "unknown_trip_km",
    "unknown_deadhead_km",
}


def trip_loads(
    problem: Problem, vehicles: Sequence[Vehicle], earlier: Sequence[TripLoad] = ()
) -> tuple[TripLoad, ...]:
    """How each trip is run, in the order of `problem.trips`. `earlier` ones save time."""
    capacities = {kind.id: kind.capacity for kind in problem.vehicle_types}
    types: dict[str | None, list[str]] = defaultdict(list)
    for vehicle in vehicles:
        for activity in vehicle.activities:
            if activity.kind == "service":
                types[activity.trip].append(vehicle.type)
    same = {load.id: load for load in earlier if list(load.types) == types[load.id]}
    return tuple(
        same.get(trip.id)
        or TripLoad(
            id=trip.id,
            line=trip.line,
            departure=Clock(trip.departure),
            passengers=trip.passengers,
            capacity=sum(capacities[name] for name in types[trip.id]),
            current_type=trip.vehicle_type,
            types=tuple(types[trip.id]),
        )
        for trip in problem.trips
    )


def overloaded_trips(problem: Problem, loads: Sequence[TripLoad]) -> list[str]:
    """The trips whose demand, with its buffer, is more than their vehicles hold."""
    pairs = zip(problem.trips, loads, strict=True)
    return [trip.id for trip, load in pairs if trip.demand > load.capacity]


def plan_figures(
    problem: Problem,
    plan: Baseline,
    loads: Sequence[TripLoad],
    reference: Baseline | None,
    current: Current | None,
    reference_proven: bool,
) -> Figures:
    counted = [(t.passengers, t.capacity) for t in loads if t.passengers is not None and t.capacity]
    mean = highest = None
    if counted:
        mean = round(sum(load for load, _ in counted) / sum(places for _, places in counted), 4)
        highest = round(max(load / places for load, places in counted), 4)
    return Figures(
        **dict(plan.figures),
        trip_count=len(loads),
        trips_split=sum(len(load.types) > 1 for load in loads),
        trips_changed_type=sum(set(load.types) != {load.current_type} for load in loads),
        trips_overloaded=len(overloaded_trips(problem, loads)),
        mean_load_factor=mean,
        max_load_factor=highest,
        saving_against_reference=reference and saving(problem, plan, reference, reference_proven),
        saving_against_current=current
        and saving(problem, plan, current, current.cheapest_chaining),
    )


def saving(problem: Problem, plan: Baseline, other: Baseline, proven: bool) -> Saving:
    amount = round(other.cost.total - plan.cost.total, 2)
    km_priced = any(kind.cost_per_km or kind.battery for kind in problem.vehicle_types)
    guesses = _GUESSED_COSTS | _GUESSED_KM if km_priced else _GUESSED_COSTS
    return Saving(
        amount=amount,
        percent=round(100 * amount / other.cost.total, 2) if other.cost.total else 0,
        vehicles=other.vehicle_count - plan.vehicle_count,
        estimate=not proven or any(notice.code in guesses for notice in problem.assumptions),
    )
