"""A plan with every stop of its trips, for the formats that are written from it and not edited."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.io.exports.gtfs.days import plan_days
from solver.io.exports.gtfs.made import published_trips
from solver.io.exports.gtfs.planned import PlannedFeed, plan_in_feed
from solver.io.findings import Notices
from solver.io.formats import feed_in
from solver.io.gtfs.calls import filled_times
from solver.io.gtfs.routes import read_routes
from solver.io.gtfs.stops import Stop, read_stops
from solver.io.source import Source
from solver.io.translation.builder import TranslatedFeed, Translation
from solver.problem.geography import points_of
from solver.problem.reading import Reading
from solver.problem.timetable import Line, Station
from solver.schedule.result import Activity, Result, Vehicle


class Passing(NamedTuple):
    """A trip at a stop, in seconds after its start."""

    stop: str
    arrival: int
    departure: int


@dataclass(frozen=True, slots=True)
class PublishedTrip:
    """One departure, before any shift. `source` is its id in the file, or its frequency's."""

    id: str
    source: str
    line: str
    direction: int | None
    departure: int
    km: float
    passings: tuple[Passing, ...]


class Place(NamedTuple):
    """An end of an empty run: a stop, or else a depot."""

    id: str
    is_depot: bool = False


class Step(NamedTuple):
    """A bus's activity. `trip` is the one that it runs, or else the next one, or else its last.

    `rank` counts the buses of one departure from 0.
    """

    activity: Activity
    trip: PublishedTrip
    origin: Place
    destination: Place
    rank: int

    @property
    def trip_name(self) -> str:
        return f"{self.trip.id}+{self.rank + 1}" if self.rank else self.trip.id


@dataclass(frozen=True)
class PublishedDay:
    """`withdrawn` are the file's garage runs and copies, which the plan does without."""

    dates: tuple[datetime.date, ...]
    result: Result
    trips: dict[str, PublishedTrip]
    withdrawn: tuple[str, ...] = ()

    def blocks(self) -> Iterator[tuple[Vehicle, list[Step]]]:
        """An empty run joins the very platforms at which the trips around it end and start."""
        served = [(a, v.id) for v in self.result.vehicles for a in v.activities if a.trip]
        places = {depot.id: Place(depot.id, True) for depot in self.result.depots}
        buses: dict[str | None, list[str]] = {}
        for activity, bus in sorted(served, key=lambda each: each[0].start):
            buses.setdefault(activity.trip, []).append(bus)
            passings = self.trips[activity.trip or ""].passings
            places[activity.origin] = Place(passings[0].stop)
            places[activity.destination] = Place(passings[-1].stop)
        for vehicle in self.result.vehicles:
            yield vehicle, list(self._steps(vehicle, places, buses))

    def _steps(
        self, vehicle: Vehicle, places: dict[str, Place], buses: dict[str | None, list[str]]
    ) -> Iterator[Step]:
        trips = [self.trips[each.trip] if each.trip else None for each in vehicle.activities]
        last = next(filter(None, reversed(trips)))
        for at, activity in enumerate(vehicle.activities):
            own = trips[at]
            before, after = trips[at - 1] if at else None, next(iter(trips[at + 1 : at + 2]), None)
            origin, destination = (
                places.get(end, Place(end)) for end in (activity.origin, activity.destination)
            )
            if own:
                origin, destination = Place(own.passings[0].stop), Place(own.passings[-1].stop)
            if activity.kind == "pull_out":
                origin = Place(activity.origin, True)
            elif before and not own:
                origin = Place(before.passings[-1].stop)
            if activity.kind == "pull_in":
                destination = Place(activity.destination, True)
            elif after and not own:
                destination = Place(after.passings[0].stop)
            rank = buses[activity.trip].index(vehicle.id) if own else 0
            yield Step(activity, next(filter(None, trips[at:]), last), origin, destination, rank)


@dataclass
class Published:
    """`translation` is that of the timetable, where it was VDV 452 or NeTEx."""

    days: list[PublishedDay] = field(default_factory=list)
    stops: dict[str, Stop] = field(default_factory=dict)
    lines: dict[str, Line] = field(default_factory=dict)
    line_numbers: dict[str, str] = field(default_factory=dict)
    time_zone: str | None = None
    translation: Translation | None = None
    notes: list[str] = field(default_factory=list)

    def used_stops(self) -> list[Stop]:
        """Those of the trips, and any others to which a bus runs empty."""
        patterns = {trip.passings for day in self.days for trip in day.trips.values()}
        used = {passing.stop for passings in patterns for passing in passings}
        steps = (step for day in self.days for _, block in day.blocks() for step in block)
        used |= {step.destination.id for step in steps if not step.destination.is_depot}
        return [self.stops.get(name) or Stop(name, "", None, name) for name in sorted(used)]


def publish(
    result: Result, timetable: Source | None, reading: Reading, all_dates: bool
) -> Published:
    feed = feed_in(timetable, reading, Notices()) if timetable else None
    found = Published()
    if feed:
        found.stops, found.time_zone = read_stops(feed), feed.time_zone()
        found.line_numbers = {name: r.short_name for name, r in read_routes(feed).items()}
        found.translation = feed.translation if isinstance(feed, TranslatedFeed) else None
    for plan, dates in plan_days(result, all_dates):
        found.lines |= {line.id: line for line in plan.lines}
        if feed:
            day = _of_feed(plan_in_feed(feed, plan, reading, dates, []), found.stops)
        else:
            day = _of_table(plan, dates, timetable, reading, found)
        found.days.append(day)
        found.stops = _as_stops(plan.stations) | found.stops
    found.days.sort(key=lambda day: day.dates)
    return found


def _of_feed(plan: PlannedFeed, stops: dict[str, Stop]) -> PublishedDay:
    departures = {trip.id: trip.departure for trip in plan.result.trips}
    trips, shared = {}, dict[tuple[Passing, ...], tuple[Passing, ...]]()
    for source, workings in plan.by_source.items():
        if not workings:
            continue
        run, given = workings[0].run, plan.services.trips[source]
        times = [t - run.departure for t in filled_times(run, (stops[s] for s in run.stops))]
        passings = tuple(map(Passing, run.stops, times[::2], times[1::2]))
        passings = shared.setdefault(passings, passings)
        for activity in (working.activity for working in workings):
            name, direction = activity.trip or "", _direction(given.direction)
            trips[name] = PublishedTrip(
                name, source, given.line, direction, departures[name], activity.km, passings
            )
    withdrawn = tuple(trip for trip, workings in plan.by_source.items() if not workings)
    return PublishedDay(plan.dates.dates, plan.result, trips, withdrawn)


def _of_table(
    plan: Result,
    dates: Sequence[datetime.date] | None,
    timetable: Source | None,
    reading: Reading,
    found: Published,
) -> PublishedDay:
    given, stations = published_trips(plan, timetable, reading)
    found.stops |= _as_stops(stations)
    own_ids = {name: each.id for each in stations for name in (*each.aliases, each.id)}
    trips = {}
    for trip in given:
        start, seconds = trip.departure, trip.arrival - trip.departure
        calls = (
            Passing(own_ids[call.station], call.arrival - start, call.departure - start)
            for call in trip.calls
            if call.station in own_ids and start <= call.arrival <= call.departure <= trip.arrival
        )
        passings = Passing(trip.origin, 0, 0), *calls, Passing(trip.destination, seconds, seconds)
        direction = _direction(trip.direction)
        trips[trip.id] = PublishedTrip(
            trip.id, trip.id, trip.line, direction, start, trip.km or 0, passings
        )
    date = plan.date or datetime.date.today()
    if plan.date is None:
        found.notes.append(f"The job has no date, so the trips run on {date}.")
    return PublishedDay(tuple(dates or [date]), plan, trips)


def _direction(label: str | None) -> int | None:
    return int(label) if label in ("0", "1") else None


def _as_stops(stations: Sequence[Station]) -> dict[str, Stop]:
    points = points_of(stations)
    return {s.id: Stop(s.id, s.name or "", points.get(s.id), s.id) for s in stations}
