"""A feed of the planned dates, made from a timetable that came as a table or as JSON."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from solver.io.archive import Archive, pack
from solver.io.exports.archive import Row, table_bytes
from solver.io.exports.gtfs.names import dated_id, gtfs_date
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
    days: Sequence[tuple[Result, Sequence[datetime.date] | None]],
    timetable: Source | None,
    reading: Reading,
) -> tuple[Feed, list[str]]:
    """The published trips on each plan's dates, and notes on what GTFS demands but the input
    lacked. Of a trip that several plans run, the last keeps the id."""
    tables: defaultdict[str, list[Row]] = defaultdict(list)
    stop_rows: dict[str, Row] = {}
    taken: set[str] = set()
    notes = [
        "The timetable was not GTFS, so the feed is made from its trips. "
        "Fill in the address and time zone in agency.txt."
    ]
    for result, given_dates in reversed(days):
        dates = given_dates or [result.date or datetime.date.today()]
        if result.date is None:
            notes.append(f"The job has no date, so the trips run on {dates[0]}.")
        service = f"{_SERVICE}-{gtfs_date(dates[0])}" if len(days) > 1 else _SERVICE
        tables["calendar_dates.txt"] += (
            {"service_id": service, "date": gtfs_date(date), "exception_type": 1} for date in dates
        )
        trips, stations = published_trips(result, timetable, reading)
        stops = _located(stations, trips)
        stop_rows |= {station.id: _stop_row(station) for station in stops.values()}
        for trip in trips:
            name = dated_id(trip.id, dates[0]) if trip.id in taken else trip.id
            tables["trips.txt"].append(_trip_row(trip, name, service))
            tables["stop_times.txt"] += _stop_time_rows(trip, name, stops)
        taken.update(trip.id for trip in trips)
    used = {row["stop_id"] for row in tables["stop_times.txt"]}
    tables["stops.txt"] = [row for name, row in stop_rows.items() if name in used]
    tables["agency.txt"], tables["routes.txt"] = _agency_and_route_rows([day for day, _ in days])
    files = {name: table_bytes(rows) for name, rows in sorted(tables.items())}
    archive = Archive(Source("timetable", pack(files)))
    return Feed(archive, folder="", name="", encoding=None, warnings=Notices()), notes


def published_trips(
    result: Result, timetable: Source | None, reading: Reading
) -> tuple[list[Trip], list[Station]]:
    """The planned trips before any shift, and their stations."""
    given = None
    if timetable:
        given = read_timetable(timetable, result.date, reading, None, Findings()).plannable()
    stations = {s.id: s for s in (*(given.stations if given else ()), *result.stations)}
    return _published_trips(result, given.trips if given else ()), list(stations.values())


def _located(stations: Sequence[Station], trips: Sequence[Trip]) -> dict[str, Station]:
    located = [s for s in stations if s.lat is not None and s.lon is not None]
    stops = {s.id: s for s in located}
    stops |= {name: s for s in located for name in s.aliases if name not in stops}
    if missing := sorted({end for t in trips for end in (t.origin, t.destination)} - stops.keys()):
        message = f"GTFS and TODS need coordinates: give a lat and lon for {listed(missing, 5)}."
        raise refusal("missing_coordinates", message, None)
    return stops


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
            km=step.km,
            calls=given.calls if given else (),
        )
        trips.append(trip)
    return trips


def _agency_and_route_rows(results: Sequence[Result]) -> tuple[list[Row], list[Row]]:
    lines = {line.id: line for result in results for line in result.lines}
    agencies: dict[str, int] = {}
    routes: list[Row] = []
    for line_id in dict.fromkeys(trip.line for result in results for trip in result.trips):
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


def _trip_row(trip: Trip, name: str, service: str) -> Row:
    direction = trip.direction if trip.direction in ("0", "1") else None
    return {
        "route_id": trip.line,
        "service_id": service,
        "trip_id": name,
        "direction_id": direction,
    }


def _stop_time_rows(trip: Trip, name: str, stops: Mapping[str, Station]) -> Iterator[Row]:
    calls = [
        (trip.origin, trip.departure, trip.departure),
        *((c.station, c.arrival, c.departure) for c in trip.calls if c.station in stops),
        (trip.destination, trip.arrival, trip.arrival),
    ]
    for sequence, (station, arrival, departure) in enumerate(calls, 1):
        yield {
            "trip_id": name,
            "arrival_time": str(arrival),
            "departure_time": str(departure),
            "stop_id": stops[station].id,
            "stop_sequence": sequence,
        }
