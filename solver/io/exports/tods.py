"""The plan's empty runs, depots, vehicles and duties as TODS 2.1, beside the exported GTFS."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from solver.errors import InputError
from solver.io.exports.archive import Row, table_bytes, zip_bytes
from solver.io.exports.gtfs.caveats import line_break_notes
from solver.io.exports.gtfs.names import Names, gtfs_date
from solver.io.exports.gtfs.planned import PlannedFeed
from solver.io.exports.gtfs.working import Working
from solver.io.exports.run_events import FeedTrip, run_event_rows
from solver.io.exports.service_days import Carry, carries, days_before, earlier
from solver.io.findings import listed
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.routes import BUS_ROUTE_TYPE
from solver.io.json_input import parse_json
from solver.io.source import Source
from solver.problem.fields import Clock
from solver.problem.rules import Rules
from solver.schedule.period import PeriodResult
from solver.schedule.result import Activity, Result, Vehicle
from solver.schedule.rotation import Rotation, rotate

_TRIP_TYPES = {"pull_out": "pull-out", "deadhead": "deadhead", "pull_in": "pull-back"}
_ZONES = "locations.geojson"
_KEYS = {"routes_supplement.txt": "route_id", "stops_supplement.txt": "stop_id"}
"""The day types of a period state these again, and each id may have only one row."""
_ASSIGNED_SPAN = datetime.timedelta(days=366)

_Dates = dict[Carry, list[datetime.date]]


@dataclass(frozen=True)
class _EmptyRun:
    """`carry` moves a run that starts before midnight to an earlier service day."""

    id: str
    block: str
    activity: Activity
    stops: tuple[str, str]
    before: Working | None
    after: Working | None
    carry: Carry


def write_tods(plans: Iterable[PlannedFeed], result: Result) -> tuple[bytes, list[str]]:
    """The file and its notes. A period's vehicles are the buses of its fleet."""
    tables: defaultdict[str, dict[object, Row]] = defaultdict(dict)
    rotation, notes = None, []
    for plan in plans:
        if isinstance(result, PeriodResult) and rotation is None:
            days = {d: each.plan.vehicles for each in result.period.day_types for d in each.dates}
            stay = round((result.rules or Rules()).min_depot_stay_minutes * 60)
            rotation = rotate(days, stay, plan.feed.time_zone())
        for name, rows in _tables(plan, rotation).items():
            key = _KEYS.get(name)
            tables[name] |= {row[key] if key else tuple(row.items()): row for row in rows}
        notes = plan.notes
    files = {name: table_bytes(rows.values()) for name, rows in tables.items()}
    return zip_bytes(files, notes), notes


def _tables(plan: PlannedFeed, rotation: Rotation | None) -> dict[str, Iterable[Row]]:
    depots = _depot_stops(plan)
    names = Names([*plan.services.all_ids, *(w.id for ws in plan.by_source.values() for w in ws)])
    dates = _carried_dates(plan)
    platforms = {
        station: working.run.stops[end]
        for workings in plan.by_vehicle.values()
        for working in workings
        for end, station in ((0, working.activity.origin), (-1, working.activity.destination))
    }
    runs = {
        v.id: list(_empty_runs(plan, v, depots, platforms, names, dates))
        for v in plan.result.vehicles
    }
    all_runs = [run for found in runs.values() for run in found]
    services = _services(plan, all_runs)
    plan.notes.extend(line_break_notes(depots.values()))
    route = _route_row(plan)
    types = rotation.types if rotation else {v.id: v.type for v in plan.result.vehicles}
    tables: dict[str, Iterable[Row]] = {
        "routes_supplement.txt": [route],
        "stops_supplement.txt": [*_depot_rows(plan, depots), *_restated_stops(plan)],
        "calendar_dates_supplement.txt": _calendar_rows(services, dates),
        "trips_supplement.txt": (_trip_row(run, route, services) for run in all_runs),
        "stop_times_supplement.txt": [*_stop_time_rows(all_runs), *_cut_stands(plan, all_runs)],
        "vehicles.txt": ({"vehicle_id": v, "vehicle_label": f"{types[v]} {v}"} for v in types),
        "vehicle_assignments.txt": _assignment_rows(plan, runs, services, dates, rotation),
    }
    if plan.result.duties:
        service = services.get(Carry(0, 0)) or next(iter(plan.by_vehicle.values()))[0].service
        trips, stops = _feed_trips(plan, all_runs), platforms | depots
        tables["run_events.txt"] = run_event_rows(plan, service, trips, stops)
    return tables


def _feed_trips(plan: PlannedFeed, runs: list[_EmptyRun]) -> dict[int, FeedTrip]:
    """By the `id()` of their activity. A run on an earlier service day is no part of a duty's."""
    trips = {id(r.activity): FeedTrip(r.id, r.block, r.stops) for r in runs if not r.carry.days}
    for working in (each for workings in plan.by_vehicle.values() for each in workings):
        times = tuple(time + working.offset for time in working.run.times[::2])
        trips[id(working.activity)] = FeedTrip(working.id, working.block, working.run.stops, times)
    return trips


def _column(plan: PlannedFeed, file: str, column: str) -> list[str]:
    return [value for _, (value,) in plan.feed.rows(file, (), (column,))]


def _depot_stops(plan: PlannedFeed) -> dict[str, str]:
    """In GTFS, stops share their ids with groups of stops and with on-demand zones."""
    stops = _column(plan, "stops.txt", "stop_id")
    groups = _column(plan, "location_groups.txt", "location_group_id")
    names = Names([*stops, *groups, *_zone_ids(plan.feed)])
    return {depot.id: names.new(depot.id) for depot in plan.result.depots}


def _zone_ids(feed: Feed) -> list[str]:
    """Zones are not planned, so a file of them that cannot be read stops nothing."""
    if _ZONES in feed:
        with suppress(InputError):
            match parse_json(Source(_ZONES, feed.archive.read(feed.paths[_ZONES]))):
                case {"features": list(zones)}:
                    return [str(zone.get("id")) for zone in zones if isinstance(zone, dict)]
    return []


def _depot_rows(plan: PlannedFeed, stops: dict[str, str]) -> Iterator[Row]:
    stations = {station.id: station for station in plan.result.stations}
    unplaced = []
    for depot in plan.result.depots:
        place = depot if depot.lat is not None else stations.get(depot.id, depot)
        if place.lat is None:
            unplaced.append(depot.id)
        yield {
            "stop_id": stops[depot.id],
            "stop_name": " ".join((depot.name or depot.id).split()),
            "stop_lat": None if place.lat is None else f"{place.lat:.6f}",
            "stop_lon": None if place.lon is None else f"{place.lon:.6f}",
            "location_type": 0,
            "TODS_location_type": "garage",
        }
    if unplaced:
        plan.notes.append(f"These depots have no coordinates: {listed(unplaced)}.")


def _restated_stops(plan: PlannedFeed) -> Iterator[Row]:
    """TODS readers take only UTF-8, so the terminals of a stops.txt that is not are given again."""
    if plan.feed.encoding_of("stops.txt").startswith("utf-8"):
        return
    terminals = {w.run.stops[end] for ws in plan.by_vehicle.values() for w in ws for end in (0, -1)}
    columns = ("stop_id", "stop_name", "stop_lat", "stop_lon")
    for _, cells in plan.feed.unique_rows("stops.txt", columns[0], (), columns[1:]):
        if cells[0] in terminals:
            yield dict(zip(columns, cells, strict=True))


def _carried_dates(plan: PlannedFeed) -> _Dates:
    starts = (step.start for vehicle in plan.result.vehicles for step in vehicle.activities)
    needed, zone = {0, *map(days_before, starts)}, plan.feed.time_zone()
    if zone is None and any(needed):
        plan.notes.append(
            "agency.txt names no known time zone, so a pull-out before midnight is an hour off "
            "on a date when the clocks change."
        )
    clock = ZoneInfo(zone) if zone else datetime.UTC
    return {
        carry: dates
        for days in sorted(needed)
        for carry, dates in carries(days, plan.dates.dates, clock).items()
    }


def _empty_runs(
    plan: PlannedFeed,
    vehicle: Vehicle,
    depots: dict[str, str],
    platforms: dict[str, str],
    names: Names,
    carried: Iterable[Carry],
) -> Iterator[_EmptyRun]:
    """An empty run joins the very platforms at which the trips around it end and start.

    On a detour to a charger, it also ends and starts at that station.
    """
    workings = plan.by_vehicle[vehicle.id]
    block, done = workings[0].block, 0
    kinds = [None, *(step.kind for step in vehicle.activities), None]
    for sequence, step in enumerate(vehicle.activities, 1):
        if step.kind == "service":
            done += 1
            continue
        before = workings[done - 1] if kinds[sequence - 1] == "service" else None
        after = workings[done] if kinds[sequence + 1] == "service" else None
        origin = (depots if step.kind == "pull_out" else platforms).get(step.origin)
        destination = (depots if step.kind == "pull_in" else platforms).get(step.destination)
        stops = (
            before.run.stops[-1] if before else origin or step.origin,
            after.run.stops[0] if after else destination or step.destination,
        )
        for carry in (carry for carry in carried if carry.days == days_before(step.start)):
            name = names.new(f"{block}-{sequence}-{_TRIP_TYPES[step.kind]}{carry.suffix}")
            yield _EmptyRun(name, block, step, stops, before, after, carry)


def _services(plan: PlannedFeed, runs: list[_EmptyRun]) -> dict[Carry, str]:
    """The empty runs' service for each way in which they are moved to an earlier day."""
    names = Names([*plan.services.calendar.services, *plan.dates.remainders.values()])
    stem = f"empty-{gtfs_date(plan.date)}"
    return {
        carry: names.new(f"{stem}-{carry.days}-day-before{carry.suffix}" if carry.days else stem)
        for carry in sorted({run.carry for run in runs})
    }


def _calendar_rows(services: dict[Carry, str], dates: _Dates) -> Iterator[Row]:
    for carry, service in services.items():
        for date in dates[carry]:
            day = gtfs_date(earlier(date, carry.days))
            yield {"service_id": service, "date": day, "exception_type": 1}


def _route_row(plan: PlannedFeed) -> Row:
    lines = {trip.line for trip in plan.result.trips}
    routes = [row for _, row in plan.feed.rows("routes.txt", ("route_id",), ("agency_id",))]
    return {
        "route_id": Names(route for route, _ in routes).new("empty-runs"),
        "agency_id": next((agency for route, agency in routes if route in lines), ""),
        "route_long_name": "Not in service",
        "route_type": BUS_ROUTE_TYPE,
    }


def _trip_row(run: _EmptyRun, route: Row, services: dict[Carry, str]) -> Row:
    return {
        "route_id": route["route_id"],
        "service_id": services[run.carry],
        "trip_id": run.id,
        "block_id": run.block,
        "TODS_trip_type": _TRIP_TYPES[run.activity.kind],
    }


def _stop_time_row(trip: str, sequence: object, stop: str, arrival: str, departure: str) -> Row:
    return {
        "trip_id": trip,
        "arrival_time": arrival,
        "departure_time": departure,
        "stop_id": stop,
        "stop_sequence": sequence,
    }


def _stop_time_rows(runs: list[_EmptyRun]) -> Iterator[Row]:
    for run in runs:
        for index, seconds in enumerate((run.activity.start, run.activity.end)):
            time = str(Clock(seconds + run.carry.seconds))
            yield _stop_time_row(run.id, index + 1, run.stops[index], time, time)


def _cut_stands(plan: PlannedFeed, runs: list[_EmptyRun]) -> Iterator[Row]:
    """Shorten a published stand at a terminal where the bus is running empty at that time."""
    cut: dict[str, Working] = {}
    for run in runs:
        if run.before and run.before.latest > run.activity.start:
            working = cut.setdefault(run.before.id, replace(run.before))
            working.latest = run.activity.start
        if run.after and run.after.earliest < run.activity.end:
            working = cut.setdefault(run.after.id, replace(run.after))
            working.earliest = run.activity.end
    if not cut:
        return
    columns = ("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time")
    sources = {working.source for working in cut.values()}
    skip = plan.services.all_ids - sources
    for _, (trip, sequence, stop, *times) in plan.feed.rows("stop_times.txt", (), columns, skip):
        if trip not in sources or all(map(plan.by_source[trip][0].is_under_way, times)):
            continue
        for public in (each for each in plan.by_source[trip] if each.id in cut):
            arrival, departure = operated = list(map(cut[public.id].time, times))
            if operated != list(map(public.time, times)):
                yield _stop_time_row(public.id, sequence, stop, arrival, departure)


def _assignment_rows(
    plan: PlannedFeed,
    runs: dict[str, list[_EmptyRun]],
    services: dict[Carry, str],
    dates: _Dates,
    rotation: Rotation | None,
) -> Iterator[Row]:
    """TODS wants a row for each service that a block uses. Only a year either way is listed."""
    near = {
        carry: [date for date in found if rotation or abs(date - plan.date) <= _ASSIGNED_SPAN]
        for carry, found in dates.items()
    }
    for vehicle, workings in plan.by_vehicle.items():
        used = {(Carry(0, 0), working.service) for working in workings}
        used |= {(run.carry, services[run.carry]) for run in runs[vehicle]}
        for carry, service in sorted(used):
            for date in near[carry]:
                yield {
                    "date": gtfs_date(earlier(date, carry.days)),
                    "service_id": service,
                    "block_id": workings[0].block,
                    "vehicle_id": rotation.buses[date, vehicle] if rotation else vehicle,
                }
