"""Vehicle days written out by hand, for tests of what reads them."""

from solver.planning.assemble import build_result
from solver.problem.fields import Clock
from solver.schedule.result import Activity, Shift, TripShift, Vehicle


def day(problem, route, kind="bus", name="1", moved=None):
    """`route` names depots and trips in order: "D a b D c D". `moved` is minutes by trip id."""
    trips, runs = {trip.id: trip for trip in problem.trips}, problem.empty_runs
    place, *steps = route.split()
    activities, free_at = [], None

    def empty(kind, destination, end=None):
        cell = runs.index[place], runs.index[destination]
        seconds = int(runs.seconds[cell])
        start = free_at if end is None else end - seconds
        times = {"start": Clock(start), "end": Clock(start + seconds)}
        return Activity(kind=kind, origin=place, destination=destination, km=runs.km[cell], **times)

    for step in steps:
        if step not in trips:
            activities.append(empty("pull_in", step))
            place, free_at = step, None
            continue
        trip, delay = trips[step], 60 * (moved or {}).get(step, 0)
        if free_at is None:
            activities.append(empty("pull_out", trip.origin, end=trip.departure + delay))
        elif place != trip.origin:
            activities.append(empty("deadhead", trip.origin))
        place, free_at = trip.destination, trip.arrival + delay
        where = {"origin": trip.origin, "destination": place, "km": trip.km}
        times = {"start": Clock(trip.departure + delay), "end": Clock(free_at)}
        activities.append(Activity(kind="service", trip=step, line=trip.line, **where, **times))
    return Vehicle(id=name, type=kind, activities=tuple(activities))


def result_of(problem, *routes, shifts=None, trip_shifts=None, **settings):
    """The checked result of routes, each a text or (text, type) or (text, type, minutes late)."""
    shifts, own, vehicles = shifts or {}, trip_shifts or {}, []
    for number, route in enumerate(routes):
        text, kind, late = (*route, 0)[:3] if isinstance(route, tuple) else (route, "bus", 0)
        moved = {t.id: shifts.get(t.line, 0) + own.get(t.id, 0) + late for t in problem.trips}
        vehicles.append(day(problem, text, kind, str(number), moved))
    defaults = dict.fromkeys(["bound", "reference", "current"])
    defaults |= {"stop_reason": "optimal", "seconds": 0}
    defaults["trip_shifts"] = [TripShift(trip=name, minutes=n) for name, n in own.items()]
    moves = [Shift(line=line, minutes=minutes) for line, minutes in shifts.items()]
    return build_result(problem, vehicles, shifts=moves, **defaults | settings)
