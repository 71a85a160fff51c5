"""A feed of one day, made from a timetable that came as a table or as JSON."""

import datetime
from collections.abc import Iterator, Mapping, Sequence

from solver.io.archive import Archive, pack
from solver.io.exports.archive import Row, table_bytes
from solver.io.exports.gtfs.names import gtfs_date
from solver.io.findings import Findings, Notices, listed, refusal
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.routes import BUS_ROUTE_TYPE
from solver.io.load import read_timetable
from solver.io.source import Source
from solver.problem.fields import Clock
from solver.problem.reading import Reading
from solver.problem.timetable import Station, Trip
from solver.schedule.result import Result

_SERVICE = "plan"


def make_feed(
    result: Result, date: datetime.date, timetable: Source | None, reading: Reading
) -> tuple[Feed, list[str]]:
    """The published trips on `date`, and notes on what GTFS demands but the input lacked."""
    given = None
    if timetable:
        given = read_timetable(timetable, result.date, reading, None, Findings()).plannable()
    trips = _published_trips(result, given.trips if given else ())
    stations = {s.id: s for s in (*(given.stations if given else ()), *result.stations)}
    located = [s for s in stations.values() if s.lat is not None and s.lon is not None]
    stops = {name: s for s in located for name in s.aliases} | {s.id: s for s in located}
    if missing := sorted({end for t in trips for end in (t.origin, t.destination)} - stops.keys()):
        message = f"GTFS and TODS need coordinates: give a lat and lon for {listed(missing, 5)}."
        raise refusal("missing_coordinates", message, None)
    stop_times = [row for trip in trips for row in _stop_time_rows(trip, stops)]
    used = {row["stop_id"] for row in stop_times}
    agencies, routes = _agency_and_route_rows(result)
    tables: dict[str, list[Row]] = {
        "agency.txt": agencies,
        "calendar_dates.txt": [
            {"service_id": _SERVICE, "date": gtfs_date(date), "exception_type": 1}
        ],
        "routes.txt": routes,
        "stops.txt": [_stop_row(station) for station in located if station.id in used],
        "trips.txt": [_trip_row(trip) for trip in trips],
        "stop_times.txt": stop_times,
    }
    notes = [
        "The timetable was not GTFS, so the feed is made from its trips. "
        "Fill in the address and time zone in agency.txt."
    ]
    if result.date is None:
        notes.append(f"The job has no date, so the trips run on {date}.")
    files = {name: table_bytes(rows) for name, rows in tables.items()}
    archive = Archive(Source("timetable", pack(files)))
    return Feed(archive, folder="", name="", encoding=None, warnings=Notices()), notes


def _published_trips(result: Result, file_trips: Sequence[Trip]) -> list[Trip]:
    """The result holds each trip's ends and times; only a file has its direction and calls."""
    steps = {step.trip: step for vehicle in result.vehicles for step in vehicle.activities}
    in_file = {trip.id: trip for trip in file_trips}
    trips = []
    for load in result.trips:
        step, given = steps[load.id], in_file.get(load.id)
        trip = Trip(
            id=load.id,
            line=load.line,
            direction=given.direction if given else None,
            origin=step.origin,
            destination=step.destination,
            departure=load.departure,
            arrival=Clock(load.departure + step.end - step.start),
            calls=given.calls if given else (),
        )
        trips.append(trip)
    return trips


def _agency_and_route_rows(result: Result) -> tuple[list[Row], list[Row]]:
    lines = {line.id: line for line in result.lines}
    agencies: dict[str, int] = {}
    routes: list[Row] = []
    for line_id in dict.fromkeys(trip.line for trip in result.trips):
        line = lines.get(line_id)
        agency = _one_line(line.agency if line else None, "Operator")
        route = {
            "route_id": line_id,
            "agency_id": agencies.setdefault(agency, len(agencies) + 1),
            "route_short_name": _one_line(line.name if line else None, line_id),
            "route_type": BUS_ROUTE_TYPE,
        }
        routes.append(route)
    unknown = {"agency_url": "https://example.org", "agency_timezone": "Etc/UTC"}
    return [
        {"agency_id": n, "agency_name": name, **unknown} for name, n in agencies.items()
    ], routes


def _one_line(name: str | None, default: str) -> str:
    return " ".join((name or "").split()) or default


def _stop_row(station: Station) -> Row:
    return {
        "stop_id": station.id,
        "stop_name": _one_line(station.name, station.id),
        "stop_lat": f"{station.lat:.6f}",
        "stop_lon": f"{station.lon:.6f}",
    }


def _trip_row(trip: Trip) -> Row:
    direction = trip.direction if trip.direction in ("0", "1") else None
    return {
        "route_id": trip.line,
        "service_id": _SERVICE,
        "trip_id": trip.id,
        "direction_id": direction,
    }


def _stop_time_rows(trip: Trip, stops: Mapping[str, Station]) -> Iterator[Row]:
    calls = [
        (trip.origin, trip.departure, trip.departure),
        *((c.station, c.arrival, c.departure) for c in trip.calls if c.station in stops),
        (trip.destination, trip.arrival, trip.arrival),
    ]
    for sequence, (station, arrival, departure) in enumerate(calls, 1):
        yield {
            "trip_id": trip.id,
            "arrival_time": str(arrival),
            "departure_time": str(departure),
            "stop_id": stops[station].id,
            "stop_sequence": sequence,
        }
