"""The plan's blocks and dead runs, and the service journeys that the source lacks."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

from solver.io.exports.gtfs.names import Names, gtfs_date
from solver.io.exports.netex.xml import Ids, metres, tag, time, value
from solver.io.exports.published import Place, Published, PublishedDay, Step
from solver.schedule.result import Vehicle

_DEAD_RUN_TYPES = {"pull_out": "garageRunOut", "pull_in": "garageRunIn"}
_DIRECTIONS: dict[int | None, str] = {0: "outbound", 1: "inbound"}


class Pattern(NamedTuple):
    """That of a dead run has no line."""

    line: str | None
    direction: int | None
    places: tuple[Place, ...]


class Journeys:
    """Where the source is NeTEx, a block refers to its journeys. Only one that moves, gets a
    further bus or stands for a headway is written anew, and cancels the source's on its dates."""

    def __init__(self, plan: Published, ids: Ids) -> None:
        self._ids, self._names = ids, Names(())
        self._patterns: dict[Pattern, int] = {}
        self._written: list[tuple[str, str, Step]] = []
        self.blocks: list[str] = []
        self.cancelled: dict[tuple[str, datetime.date], None] = {}
        for day in plan.days:
            self._cancel(day, *day.withdrawn)
            for vehicle, steps in day.blocks():
                self.blocks.append(self._block(day, vehicle, steps))

    def patterns(self) -> Iterator[str]:
        ids = self._ids
        for pattern, number in self._patterns.items():
            points = (
                ids.define(_point_kind(pattern), f"{number}-{at}", self._ref(place), order=at)
                for at, place in enumerate(pattern.places, 1)
            )
            route = ""
            if pattern.line is not None:
                route = tag("RouteView", ids.timetable_ref("Line", pattern.line))
            direction = value("DirectionType", _DIRECTIONS.get(pattern.direction))
            yield ids.define(
                _pattern_kind(pattern), number, route, direction, tag("pointsInSequence", *points)
            )

    def journeys(self) -> Iterator[str]:
        for name, stamp, step in self._written:
            yield self._journey(name, stamp, step)
        for number, (journey, date) in enumerate(self.cancelled, 1):
            yield self._ids.define(
                "NormalDatedVehicleJourney",
                number,
                self._ids.timetable_ref("ServiceJourney", journey),
                self._ids.ref("OperatingDay", date),
                value("ServiceAlterationType", "cancellation"),
            )

    def _block(self, day: PublishedDay, vehicle: Vehicle, steps: list[Step]) -> str:
        ids, stamp = self._ids, gtfs_date(day.dates[0])
        name = f"{stamp}-{vehicle.id}"
        listed = [self._add(day, f"{name}-{at}", step) for at, step in enumerate(steps, 1)]
        return ids.define(
            "Block",
            name,
            value("Name", vehicle.id),
            time("Start", steps[0].activity.start, "TimeDayOffset"),
            time("End", steps[-1].activity.end, "TimeDayOffset"),
            tag("dayTypes", ids.ref("DayType", stamp)),
            ids.ref("VehicleType", vehicle.type),
            ids.ref("GaragePoint", steps[0].origin.id, "StartPoint"),
            ids.ref("GaragePoint", steps[-1].destination.id, "EndPoint"),
            tag("journeys", *listed),
        )

    def _add(self, day: PublishedDay, dead_run: str, step: Step) -> str:
        """Gives the block's reference to it."""
        ids, trip, stamp = self._ids, step.trip, gtfs_date(day.dates[0])
        if step.activity.trip and ids.source and not step.rank:
            in_place = trip.id == trip.source and step.activity.start == trip.departure
            if in_place and trip.source not in ids.source.days_early:
                return ids.timetable_ref("ServiceJourney", trip.source)
            self._cancel(day, trip.source)
        self._patterns.setdefault(_pattern(step), len(self._patterns) + 1)
        name = self._names.new(step.trip_name) if step.activity.trip else dead_run
        self._written.append((name, stamp, step))
        return ids.ref("ServiceJourney" if step.activity.trip else "DeadRun", name)

    def _cancel(self, day: PublishedDay, *journeys: str) -> None:
        if source := self._ids.source:
            for journey in journeys:
                later = datetime.timedelta(source.days_early.get(journey, 0))
                self.cancelled |= {(journey, date + later): None for date in day.dates}

    def _journey(self, name: str, stamp: str, step: Step) -> str:
        ids, activity, pattern = self._ids, step.activity, _pattern(step)
        number, seconds = self._patterns[pattern], activity.end - activity.start
        times = [each[1:] for each in step.trip.passings] if activity.trip else [(0, 0)] * 2
        times[-1] = seconds, seconds
        passing_times = (
            tag(
                "TimetabledPassingTime",
                ids.ref(_point_kind(pattern), f"{number}-{at}"),
                time("Arrival", activity.start + arrival) if at > 1 else "",
                time("Departure", activity.start + departure) if at < len(times) else "",
            )
            for at, (arrival, departure) in enumerate(times, 1)
        )
        return ids.define(
            "ServiceJourney" if activity.trip else "DeadRun",
            name,
            metres(activity.km),
            tag("dayTypes", ids.ref("DayType", stamp)),
            ids.ref(_pattern_kind(pattern), number),
            ids.timetable_ref("Line", step.trip.line) if activity.trip else "",
            tag("passingTimes", *passing_times),
            value("DeadRunType", _DEAD_RUN_TYPES.get(activity.kind)),
        )

    def _ref(self, place: Place) -> str:
        if place.is_depot:
            return self._ids.ref("GaragePoint", place.id)
        return self._ids.timetable_ref("ScheduledStopPoint", place.id)


def _pattern(step: Step) -> Pattern:
    if step.activity.trip is None:
        return Pattern(None, None, (step.origin, step.destination))
    trip = step.trip
    return Pattern(trip.line, trip.direction, tuple(Place(each.stop) for each in trip.passings))


def _pattern_kind(pattern: Pattern) -> str:
    return "DeadRunJourneyPattern" if pattern.line is None else "ServiceJourneyPattern"


def _point_kind(pattern: Pattern) -> str:
    return "TimingPointInJourneyPattern" if pattern.line is None else "StopPointInJourneyPattern"
