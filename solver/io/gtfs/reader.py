"""Chooses the date and the trips of a GTFS feed, and reads them."""

import datetime
from collections.abc import Mapping

from solver.errors import Fault, InputError
from solver.io import limits
from solver.io.day import Day, busiest_date, line_summaries, no_service, too_many_trips
from solver.io.findings import Findings, listed, refusal
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.paths import line_paths
from solver.io.gtfs.routes import Route, read_routes, select_routes
from solver.io.gtfs.stop_times import StopTimes
from solver.io.gtfs.stops import Stop, read_stops
from solver.io.gtfs.timetable import TimetableMaker
from solver.io.gtfs.trips import Services, read_services
from solver.problem.reading import Reading, is_time_zone
from solver.problem.rules import Retiming
from solver.problem.timetable import Line

FORMAT = "gtfs"


def read_feed(
    feed: Feed,
    date: datetime.date | None,
    reading: Reading,
    retiming: Retiming | None,
    findings: Findings,
) -> Day:
    """The selected trips of `date`, or of the earliest of the busiest dates."""
    feed.require("routes.txt", "trips.txt", "stops.txt", "stop_times.txt")
    routes = read_routes(feed)
    lines = {route.line.id: route.line for route in select_routes(routes.values(), reading)}
    services = read_services(feed, routes, lines)
    trip_counts = services.trip_counts()
    if not trip_counts:
        return _without_trips(feed, routes, services)
    _note_other_modes(routes, lines, reading, findings)
    day = date or busiest_date(trip_counts)
    per_line = services.departures_per_line(day)
    if not per_line:
        raise no_service(day, trip_counts)
    if per_line.total() > limits.MAX_TRIPS:
        faults = (too_many_trips(per_line.total(), feed.archive.name),)
        choices = line_summaries(lines.values(), per_line)
        return Day(FORMAT, None, day, trip_counts, faults=faults, lines_to_select=choices)

    stops = read_stops(feed)
    day, found, left_out = _read_day(feed, services, stops, day, may_move=date is None)
    runs = {trip: found.runs[trip] for trip in services.on(day) if trip in found.runs}
    runs = {trip: run for trip, run in runs.items() if services.departure_count(trip)}
    trip_counts = services.trip_counts(without=left_out)
    if not runs:
        raise InputError(found.faults or [_nothing_to_schedule(feed, day)])
    maker = TimetableMaker(feed, services, stops, runs, findings)
    timetable = maker.timetable(tuple(lines.values()), reading, retiming)
    others = services.all_ids - runs.keys()
    return Day(
        FORMAT,
        timetable,
        day,
        trip_counts,
        others,
        tuple(found.faults),
        time_zone=_time_zone(feed),
        calendar=services.calendar,
        trip_services={trip: services.trips[trip].service for trip in runs},
        paths=line_paths(runs, services, stops),
    )


def _time_zone(feed: Feed) -> str | None:
    """GTFS requires all agencies of a feed to have the same."""
    rows = feed.quietly().rows("agency.txt", (), ("agency_timezone",))
    return next((name for _, (name,) in rows if is_time_zone(name)), None)


def _read_day(
    feed: Feed, services: Services, stops: Mapping[str, Stop], day: datetime.date, may_move: bool
) -> tuple[datetime.date, StopTimes, set[str]]:
    """The date, its stop times, and the trips that proved unfit.

    If so many are unfit that another date looks busier, all dates are read to settle it.
    """
    trips = services.on(day)
    trial = feed.quietly()
    found = StopTimes(trial, trips, services.all_ids, stops)
    left_out = trips.keys() - found.runs.keys()
    if may_move and left_out and not found.faults:
        trip_counts = services.trip_counts(without=left_out)
        if trip_counts and busiest_date(trip_counts) != day:
            fit = StopTimes(feed.quietly(), services.trips, services.all_ids, stops).runs
            left_out = services.trips.keys() - fit.keys()
            day = busiest_date(services.trip_counts(without=left_out) or {day: 0})
            return day, StopTimes(feed, services.on(day), services.all_ids, stops), left_out
    feed.warnings.absorb(trial.warnings)
    return day, found, left_out


def _without_trips(feed: Feed, routes: Mapping[str, Route], services: Services) -> Day:
    """A feed with nothing selected may still serve a job that selects other routes."""
    if services.trips or not services.all_ids or not routes:
        message = "no trip runs on any date; check trips.txt against the calendar files"
        raise refusal("no_trips", message, feed.archive.name)
    types = listed(sorted({str(route.route_type) for route in routes.values()}))
    message = (
        f"no selected route has a trip that runs. The feed's route types are {types}; bus routes "
        "are taken unless reading.route_types or reading.lines names others"
    )
    return Day(FORMAT, None, faults=(Fault(code="no_trips", message=message, file="routes.txt"),))


def _nothing_to_schedule(feed: Feed, day: datetime.date) -> Fault:
    reasons = " ".join(notice.message for notice in feed.warnings.collected())
    message = f"no trip of {day} can be scheduled. {reasons}"
    return Fault(code="no_trips", message=message, file="stop_times.txt")


def _note_other_modes(
    routes: Mapping[str, Route], lines: Mapping[str, Line], reading: Reading, findings: Findings
) -> None:
    if reading.route_types is None and reading.lines is None:
        others = (
            f"{name} (type {route.route_type})"
            for name, route in routes.items()
            if name not in lines and not route.is_bus
        )
        message = "Only buses are planned. To add other modes, set reading.route_types. Left out"
        findings.warnings.add_any("other_modes", message, others)
