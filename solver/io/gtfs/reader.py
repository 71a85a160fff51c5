"""Chooses the date and the trips of a GTFS feed, and reads them."""

import datetime
from collections.abc import Mapping

from solver.errors import Fault, InputError
from solver.io import limits
from solver.io.day import Day, line_summaries, no_service, too_many_trips
from solver.io.findings import Findings, listed, refusal, setting_fault
from solver.io.gtfs.calls import ReliefStops
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.omissions import is_empty_run, left_out_count, note_doubts, note_other_routes
from solver.io.gtfs.paths import line_paths
from solver.io.gtfs.placing import place_stops
from solver.io.gtfs.routes import Route, read_routes, select_routes
from solver.io.gtfs.stop_times import StopTimes
from solver.io.gtfs.stops import Stop, read_stops
from solver.io.gtfs.timetable import TimetableMaker
from solver.io.gtfs.trips import Services, read_services
from solver.io.plausibility.changeover import note_changeover, usual_busiest_date
from solver.problem.reading import Reading
from solver.problem.rules import Retiming

FORMAT = "gtfs"


def read_feed(
    feed: Feed,
    date: datetime.date | None,
    reading: Reading,
    retiming: Retiming | None,
    findings: Findings,
    reliefs: ReliefStops,
) -> Day:
    """The selected trips of `date`, or of the earliest of the busiest ordinary dates."""
    if feed.equals:
        message = (
            f"the zip holds several feeds, and none has the most trips: {listed(feed.equals)}. "
            "Name one in reading.feed"
        )
        fault = setting_fault("several_feeds", message, "/reading/feed", feed.equals)
        return Day(FORMAT, None, faults=(fault,))
    feed.require("routes.txt", "trips.txt", "stops.txt", "stop_times.txt")
    routes = read_routes(feed)
    lines = {route.line.id: route.line for route in select_routes(routes.values(), reading)}
    services = read_services(feed, routes, lines)
    trip_counts = services.trip_counts()
    if not trip_counts:
        return _without_trips(feed, routes, services)
    note_other_routes(routes, lines, reading, findings.warnings)
    day = date or usual_busiest_date(trip_counts, services.running_on)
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
    note_changeover(day, trip_counts, services.running_on, findings.warnings)
    note_doubts(services, day, runs, findings.warnings)
    stops, measured = place_stops(stops, runs, reading.station_radius_metres, findings.warnings)
    maker = TimetableMaker(feed, services, stops, runs, measured, findings)
    empty = {trip for trip, run in runs.items() if is_empty_run(services.trips[trip], run)}
    sources = {name: trip for trip in runs for name in services.departure_ids(trip)}
    return Day(
        format=FORMAT,
        timetable=maker.timetable(tuple(lines.values()), reading, retiming, reliefs),
        date=day,
        trip_counts=trip_counts,
        other_trips=services.all_ids - runs.keys(),
        faults=tuple(found.faults),
        empty_trips={name for name, trip in sources.items() if trip in empty},
        left_out=left_out_count(services, day, runs, reading),
        trip_stops={name: runs[trip].stops for name, trip in sources.items()},
        stop_places={name: stops[s.station].point or s.station for name, s in stops.items()},
        time_zone=feed.time_zone(),
        calendar=services.calendar,
        trip_services={
            name: services.trips[sources.get(name, name)].service for name in (*runs, *sources)
        },
        paths=line_paths(measured, services, stops),
    )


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
        if trip_counts and usual_busiest_date(trip_counts, services.running_on) != day:
            fit = StopTimes(feed.quietly(), services.trips, services.all_ids, stops).runs
            left_out = services.trips.keys() - fit.keys()
            trip_counts = services.trip_counts(without=left_out) or {day: 0}
            day = usual_busiest_date(trip_counts, services.running_on)
            return day, StopTimes(feed, services.on(day), services.all_ids, stops), left_out
    feed.warnings.absorb(trial.warnings)
    return day, found, left_out


def _without_trips(feed: Feed, routes: Mapping[str, Route], services: Services) -> Day:
    """A feed with nothing selected may still serve a job that selects other routes."""
    if services.trips or not services.all_ids or not routes:
        reasons = "".join(f". {notice.message[:-1]}" for notice in feed.warnings.collected())
        message = f"no trip runs on any date; check trips.txt against the calendar files{reasons}"
        raise refusal("no_trips", message, feed.archive.name)
    kinds = {route.route_type for route in routes.values()}
    types = listed(sorted("unreadable" if kind is None else str(kind) for kind in kinds))
    message = (
        f"no selected route has a trip that runs. The feed's route types are {types}; bus routes "
        "are taken unless reading.route_types or reading.lines names others"
    )
    return Day(FORMAT, None, faults=(Fault(code="no_trips", message=message, file="routes.txt"),))


def _nothing_to_schedule(feed: Feed, day: datetime.date) -> Fault:
    reasons = " ".join(notice.message for notice in feed.warnings.collected())
    message = f"no trip of {day} can be scheduled. {reasons}"
    return Fault(code="no_trips", message=message, file="stop_times.txt")
