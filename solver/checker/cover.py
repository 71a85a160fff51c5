"""Checks that every trip is run, by the vehicles and at the times that the model allows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.checker.days import KM_TOLERANCE
from solver.checker.rules import Breach, Rule, on_trips
from solver.problem.fleet import VehicleType
from solver.problem.problem import Problem, ServiceTrip
from solver.schedule.result import Activity, Result


class _Run(NamedTuple):
    """One vehicle on one trip. `turn` counts its trips and depot visits so far."""

    vehicle: str
    turn: int
    delay_seconds: int
    type: str


def check_cover(problem: Problem, result: Result) -> Iterator[Breach]:
    trips = {trip.id: trip for trip in problem.trips}
    shifts = {shift.line: shift.minutes * 60 for shift in result.shifts}
    own_shifts = {shift.trip: shift.minutes * 60 for shift in result.trip_shifts}
    runs: dict[str, list[_Run]] = defaultdict(list)
    for vehicle in result.vehicles:
        for turn, activity in enumerate(a for a in vehicle.activities if a.kind != "deadhead"):
            if activity.kind == "service":
                trip = trips[activity.trip or ""]
                due = trip.departure + shifts.get(trip.line, 0) + own_shifts.get(trip.id, 0)
                runs[trip.id].append(_Run(vehicle.id, turn, activity.start - due, vehicle.type))
                if not _as_published(activity, trip):
                    yield Rule.TRIP_DETAILS, trip.id
    yield from ((Rule.UNCOVERED_TRIP, on_trips(name)) for name in trips if name not in runs)

    types = {kind.id: kind for kind in problem.vehicle_types}
    for chain in _chains(problem):
        if _runs_as_today(problem, types, chain, runs[chain[0].id]):
            continue
        for before, after in pairwise(chain):
            onward = [run._replace(turn=run.turn + 1) for run in runs[before.id]]
            if onward != runs[after.id]:
                yield Rule.THROUGH_TRIP, on_trips(before.id, after.id)
        if first := runs[chain[0].id]:
            broken = _model_rules(problem, types, chain, first)
            yield from ((rule, on_trips(chain[0].id)) for rule in broken)


def _runs_as_today(
    problem: Problem,
    types: Mapping[str, VehicleType],
    chain: Sequence[ServiceTrip],
    runs: Sequence[_Run],
) -> bool:
    """The usual case, which every model allows: a lone trip on time, in one bus of its type."""
    if len(chain) != 1 or len(runs) != 1:
        return False
    (trip,), (run,) = chain, runs
    fits = problem.model in ("sv-ft", "sv-mt") or 0 < trip.demand <= types[run.type].capacity
    return fits and run.type == trip.vehicle_type and run.delay_seconds == 0


def _as_published(activity: Activity, trip: ServiceTrip) -> bool:
    stated = activity.line, activity.origin, activity.destination, activity.end - activity.start
    published = trip.line, trip.origin, trip.destination, trip.arrival - trip.departure
    return stated == published and abs(activity.km - trip.km) <= KM_TOLERANCE


def _chains(problem: Problem) -> Iterator[list[ServiceTrip]]:
    """The chains of through trips, and every other trip as a chain of one."""
    linked = {position for chain in problem.through_trips for position in chain}
    yield from ([problem.trips[position] for position in chain] for chain in problem.through_trips)
    yield from ([trip] for position, trip in enumerate(problem.trips) if position not in linked)


def _admits(kind: VehicleType, trip: ServiceTrip) -> bool:
    listed = kind.only_lines is None or trip.line in kind.only_lines
    return kind.id == trip.vehicle_type or (listed and trip.line not in kind.except_lines)


def _model_rules(
    problem: Problem,
    types: Mapping[str, VehicleType],
    chain: Sequence[ServiceTrip],
    runs: Sequence[_Run],
) -> Iterator[Rule]:
    """The rules that the vehicles of a chain break."""
    current = max((types[trip.vehicle_type] for trip in chain), key=lambda kind: kind.capacity)
    used = [types[run.type] for run in runs]
    allowed = all(kind is current or all(_admits(kind, trip) for trip in chain) for kind in used)
    suited = {
        "sv-ft": used[0] is current,
        "sv-mt": used[0].capacity >= current.capacity,
        "mv-mt": True,
        "mv-st": all(kind is used[0] for kind in used),
    }
    if not (allowed and suited[problem.model]):
        yield Rule.VEHICLE_TYPE

    count = len(runs)
    if problem.model in ("sv-ft", "sv-mt"):
        right_number = count == 1
    else:
        spare = sum(kind.capacity for kind in used) - max(trip.demand for trip in chain)
        minimal = 0 <= spare < min(kind.capacity for kind in used)
        distinct = len({(run.vehicle, run.delay_seconds) for run in runs}) == count
        right_number = minimal and distinct and count <= problem.rules.max_vehicles_per_trip
    if not right_number:
        yield Rule.VEHICLES_PER_TRIP

    span = min(trip.headway_seconds for trip in chain) if problem.model == "mv-st" else 0
    due = [number * span // (count * 60) * 60 for number in range(count)]
    if sorted(run.delay_seconds for run in runs) != due:
        yield Rule.TRIP_TIME
