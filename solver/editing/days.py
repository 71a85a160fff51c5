"""From edited buses to days by position, with whatever they leave open taken from the plan."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from solver.editing.edits import EditedBus, EditedTrip
from solver.editing.routing import OPEN, Day
from solver.errors import Fault
from solver.links.rule import NO_DEPOT
from solver.problem.fleet import VehicleType
from solver.problem.problem import Problem, ServiceTrip
from solver.problem.validation import pointer, refuse, unknown
from solver.schedule.result import Vehicle


def may_run(problem: Problem, kind: VehicleType, trip: ServiceTrip, buses: int = 1) -> bool:
    """Whether the model lets the type run the trip, as one of so many equal `buses`."""
    is_current = kind.id == trip.vehicle_type
    if problem.model == "sv-ft" or not (is_current or kind.admits(trip.line)):
        return is_current
    if problem.model == "sv-mt":
        current = next(each for each in problem.vehicle_types if each.id == trip.vehicle_type)
        return kind.capacity >= current.capacity
    return kind.capacity * buses >= trip.demand


class Days:
    """Reads buses of the `problem`. `planned` has the days of the `vehicles` that are edited."""

    def __init__(self, problem: Problem, vehicles: Sequence[Vehicle]) -> None:
        self._problem = problem
        self.trips = {trip.id: number for number, trip in enumerate(problem.trips)}
        self._kinds = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
        self._depots = {depot.id: number for number, depot in enumerate(problem.depots)}
        self.planned = {vehicle.id: self.of_vehicle(vehicle) for vehicle in vehicles}
        self._visits: dict[tuple[int, int], int] = {}
        self._delays: dict[int, int] = {}
        for day in self.planned.values():
            self._visits.update(zip(pairwise(day.trips), day.visits, strict=True))
            for trip, delay in zip(day.trips, day.delays, strict=True):
                self._delays[trip] = min(delay, self._delays.get(trip, delay))

    def of_vehicle(self, vehicle: Vehicle) -> Day:
        trips, delays, visits = [], [], []
        for step in vehicle.activities:
            if step.trip is not None:
                trips.append(self.trips[step.trip])
                delays.append(step.start - self._problem.trips[trips[-1]].departure)
                visits.append(NO_DEPOT)
            elif step.kind == "pull_in":
                visits[-1] = self._depots[step.destination]
        start, end = self._depots[vehicle.activities[0].origin], visits.pop()
        kind = self._kinds[vehicle.type]
        return Day(vehicle.id, kind, tuple(trips), tuple(delays), tuple(visits), start, end)

    def of_edits(self, buses: Sequence[EditedBus]) -> list[Day]:
        """The days of the buses with trips. Raises an InputError that names each unknown id."""
        refuse(self._faults(buses))
        sharing = Counter(each.trip for bus in buses for each in _trips(bus))
        return [self._of_edit(bus, sharing) for bus in buses if bus.trips]

    def with_trips(self, day: Day, runs: Sequence[tuple[int, int]]) -> Day:
        """The day with these trips and their delays, by departure. Planned ways are kept."""
        known = self._problem.trips
        ordered = sorted(
            runs, key=lambda r: (known[r[0]].departure + r[1], known[r[0]].arrival + r[1])
        )
        trips, delays = zip(*ordered, strict=True)
        planned = self.planned.get(day.id, day)
        own = dict(zip(pairwise(planned.trips), planned.visits, strict=True))
        visits = tuple(own.get(pair, self._visits.get(pair, OPEN)) for pair in pairwise(trips))
        return replace(day, trips=trips, delays=delays, visits=visits)

    def _of_edit(self, bus: EditedBus, sharing: Counter[str]) -> Day:
        planned = self.planned.get(bus.id)
        own = dict(zip(planned.trips, planned.delays, strict=True)) if planned else {}
        runs = []
        for each in _trips(bus):
            trip, delay = self.trips[each.trip], each.delay_seconds
            runs.append(
                (trip, own.get(trip, self._delays.get(trip, 0)) if delay is None else delay)
            )
        if bus.type is not None:
            kind = self._kinds[bus.type]
        else:
            kind = planned.kind if planned else self._cheapest_kind(runs, sharing)
        start, end = (self._depots.get(name or "", OPEN) for name in (bus.depot, bus.end_depot))
        day = self.with_trips(Day(bus.id, kind, (), (), (), start, end), runs)
        if bus.visits is not None:
            names = (bus.visits.get(self._problem.trips[trip].id, "") for trip in day.trips[:-1])
            day = replace(day, visits=tuple(self._depots.get(name, NO_DEPOT) for name in names))
        if planned and replace(day, start=planned.start, end=planned.end) == planned:
            stays = start in (OPEN, planned.start) and end in (OPEN, planned.end)
            return planned if stays else day
        return day

    def _cheapest_kind(self, runs: Sequence[tuple[int, int]], sharing: Counter[str]) -> int:
        """The cheapest of the types that may run most of the trips."""
        problem = self._problem
        trips = [problem.trips[trip] for trip, _ in runs]
        hours = sum(trip.arrival - trip.departure for trip in trips) / 3600
        km = sum(trip.km for trip in trips)

        def rank(kind: VehicleType) -> tuple[int, float]:
            barred = sum(not may_run(problem, kind, trip, sharing[trip.id]) for trip in trips)
            return barred, kind.fixed_cost + hours * kind.cost_per_hour + km * kind.cost_per_km

        return self._kinds[min(problem.vehicle_types, key=rank).id]

    def _faults(self, buses: Sequence[EditedBus]) -> Iterator[Fault]:
        seen = set()
        for number, bus in enumerate(buses):
            if bus.id in seen:
                message = f"The bus {bus.id!r} is listed twice. Give all its trips in one place."
                yield Fault(code="duplicate_id", message=message, pointer=pointer("buses", number))
            seen.add(bus.id)
            for turn, each in enumerate(_trips(bus)):
                yield from unknown("trip", each.trip, self.trips, "buses", number, "trips", turn)
            depots = [("depot", bus.depot), ("end_depot", bus.end_depot)]
            depots += [("visits", name) for name in (bus.visits or {}).values()]
            named = [("depot", name, self._depots, field) for field, name in depots]
            for what, name, known, field in [
                *named,
                ("vehicle type", bus.type, self._kinds, "type"),
            ]:
                if name is not None:
                    yield from unknown(what, name, known, "buses", number, field, owner="fleet")


def _trips(bus: EditedBus) -> Iterator[EditedTrip]:
    return (EditedTrip(trip=each) if isinstance(each, str) else each for each in bus.trips)
