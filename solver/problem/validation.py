"""Finds where a job contradicts itself, or names what does not exist.

A fleet, a catalogue or a count file serves many dates, so its unknown lines, places and trips are
warned of elsewhere. The rules and the retiming belong to this job: a typo there is an error.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain, islice

from solver.errors import Fault, InputError
from solver.problem.delays import Delays
from solver.problem.fleet import Depot, Fleet
from solver.problem.job import Job
from solver.problem.names import Names
from solver.problem.rules import HubConnections, Retiming, Rules, Transfer
from solver.problem.timetable import Line, Station, Timetable

MAX_FAULTS = 100
_MAX_NAMES_TO_SUGGEST_FROM = 2000


def pointer(*path: str | int) -> str:
    """The RFC 6901 pointer to a part of the job."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def refuse(faults: Iterable[Fault]) -> None:
    """Raises an InputError with the first `MAX_FAULTS` faults, if there are any."""
    found = list(islice(faults, MAX_FAULTS + 1))
    if len(found) > MAX_FAULTS:
        message = f"Only the first {MAX_FAULTS} faults are listed. Correct these and try again."
        found[-1] = Fault(code="more_faults", message=message)
    if found:
        raise InputError(found)


def job_faults(job: Job, timetable: Timetable, fleet: Fleet, names: Names) -> Iterator[Fault]:
    """Every fault that shows before empty runs are known. `fleet` has its types filled in."""
    return chain(
        _fleet_faults(fleet),
        _rule_faults(job.rules, names),
        _retiming_faults(job.retiming, names) if job.retiming else (),
        _delay_faults(job.delays, names),
        _station_faults(timetable.stations),
        repeats("line", (line.id for line in timetable.lines), "timetable", "lines"),
        repeats("trip", (trip.id for trip in timetable.trips), "timetable", "trips"),
        _time_faults(timetable),
        _trip_reference_faults(timetable, fleet, names),
    )


def unknown(
    kind: str, name: str, known: Collection[str], *path: str | int, owner: str = "timetable"
) -> Iterator[Fault]:
    """The fault, if there is one, of naming what is not `known`, with a guess at what was meant."""
    if name in known:
        return
    close = get_close_matches(name, known, 1) if len(known) <= _MAX_NAMES_TO_SUGGEST_FROM else []
    owner = "fleet" if kind == "vehicle type" else owner
    advice = f"Did you mean {close[0]!r}?" if close else f"Use an id from the {owner}."
    items = known.values() if isinstance(known, Mapping) else ()
    if ids := [repr(each.id) for each in items if isinstance(each, Line) and each.name == name]:
        advice = f"That is a line's name. Use its id: {' or '.join(ids)}."
    yield Fault(
        code=f"unknown_{kind.replace(' ', '_')}",
        message=f"The {owner} has no {kind} {name!r}. {advice}",
        pointer=pointer(*path),
    )


def repeats(kind: str, ids: Iterable[str], *path: str) -> Iterator[Fault]:
    seen = set()
    for position, name in enumerate(ids):
        if name in seen:
            yield Fault(
                code="duplicate_id",
                message=f"The {kind} {name!r} is listed twice. Give each its own id.",
                pointer=pointer(*path, position, "id"),
            )
        seen.add(name)


def _half_coordinates(places: Sequence[Station | Depot], *path: str) -> Iterator[Fault]:
    for position, place in enumerate(places):
        if (place.lat is None) != (place.lon is None):
            yield Fault(
                code="incomplete_coordinates",
                message=f"Give {place.id!r} both lat and lon, or neither.",
                pointer=pointer(*path, position, "lat" if place.lat is None else "lon"),
            )


def _station_faults(stations: Sequence[Station]) -> Iterator[Fault]:
    yield from repeats("station", (each.id for each in stations), "timetable", "stations")
    yield from _half_coordinates(stations, "timetable", "stations")
    owners = {station.id: station.id for station in stations}
    for position, station in enumerate(stations):
        for number, alias in enumerate(station.aliases):
            if owners.setdefault(alias, station.id) != station.id:
                yield Fault(
                    code="duplicate_id",
                    message=f"{alias!r} already names the station {owners[alias]!r}.",
                    pointer=pointer("timetable", "stations", position, "aliases", number),
                )


def _time_faults(timetable: Timetable) -> Iterator[Fault]:
    for position, trip in enumerate(timetable.trips):
        if trip.departure < 0:
            yield Fault(
                code="negative_departure",
                message=f"Trip {trip.id!r} departs at {trip.departure}, before the day starts.",
                pointer=pointer("timetable", "trips", position, "departure"),
            )
        if trip.arrival < trip.departure:
            yield Fault(
                code="arrival_before_departure",
                message=f"Trip {trip.id!r} arrives at {trip.arrival}, before it departs at "
                f"{trip.departure}. Write times after midnight as 24:10:00 and so on.",
                pointer=pointer("timetable", "trips", position, "arrival"),
            )


def _trip_reference_faults(timetable: Timetable, fleet: Fleet, names: Names) -> Iterator[Fault]:
    types, stations = {kind.id for kind in fleet.vehicle_types}, names.station_ids
    for position, trip in enumerate(timetable.trips):
        path = ("timetable", "trips", position)
        yield from unknown("station", trip.origin, stations, *path, "from")
        yield from unknown("station", trip.destination, stations, *path, "to")
        if trip.vehicle_type is not None:
            yield from unknown("vehicle type", trip.vehicle_type, types, *path, "vehicle_type")
        for number, call in enumerate(trip.calls):
            if call.station not in stations:
                where = (*path, "calls", number, "station")
                yield from unknown("station", call.station, stations, *where)


def _fleet_faults(fleet: Fleet) -> Iterator[Fault]:
    types = [kind.id for kind in fleet.vehicle_types]
    yield from repeats("vehicle type", types, "fleet", "vehicle_types")
    yield from repeats("depot", (depot.id for depot in fleet.depots), "fleet", "depots")
    yield from _half_coordinates(fleet.depots, "fleet", "depots")
    if (default := fleet.default_vehicle_type) is not None:
        yield from unknown("vehicle type", default, types, "fleet", "default_vehicle_type")
    for line, name in fleet.line_vehicle_types.items():
        yield from unknown("vehicle type", name, types, "fleet", "line_vehicle_types", line)
    for position, depot in enumerate(fleet.depots):
        for number, name in enumerate(depot.vehicle_types or ()):
            path = ("fleet", "depots", position, "vehicle_types", number)
            yield from unknown("vehicle type", name, types, *path)


def _rule_faults(rules: Rules, names: Names) -> Iterator[Fault]:
    for name in rules.station_layover_minutes:
        path = ("rules", "station_layover_minutes", name)
        yield from unknown("station", name, names.station_ids, *path)
    for name in rules.line_split_headway_minutes:
        yield from unknown("line", name, names.lines, "rules", "line_split_headway_minutes", name)
    for position, group in enumerate(rules.through_trips):
        for number, name in enumerate(group):
            where = ("rules", "through_trips", position, number)
            yield from unknown("trip", name, names.trips, *where)
    yield from _group_faults(rules.line_groups, names)


def _group_faults(groups: Sequence[Sequence[str]], names: Names) -> Iterator[Fault]:
    owners: dict[str, int] = {}
    for position, group in enumerate(groups):
        for number, name in enumerate(group):
            path = ("rules", "line_groups", position, number)
            yield from unknown("line", name, names.lines, *path)
            if owners.setdefault(name, position) != position:
                yield Fault(
                    code="overlapping_groups",
                    message=f"The line {name!r} is in both group {owners[name] + 1} and group "
                    f"{position + 1}. Keep it in one, or join the two.",
                    pointer=pointer(*path),
                )


def _delay_faults(delays: Delays, names: Names) -> Iterator[Fault]:
    for name in delays.line_mean_minutes:
        yield from unknown("line", name, names.lines, "delays", "line_mean_minutes", name)


def _retiming_faults(retiming: Retiming, names: Names) -> Iterator[Fault]:
    lines = names.lines
    for position, name in enumerate(retiming.fixed_lines):
        yield from unknown("line", name, lines, "retiming", "fixed_lines", position)
    for name in retiming.line_max_shift_minutes:
        yield from unknown("line", name, lines, "retiming", "line_max_shift_minutes", name)
    for position, group in enumerate(retiming.tied_lines):
        for number, name in enumerate(group):
            yield from unknown("line", name, lines, "retiming", "tied_lines", position, number)
    for position, transfer in enumerate(retiming.transfers):
        path = ("retiming", "transfers", position)
        yield from unknown("station", transfer.station, names.station_ids, *path, "station")
        yield from unknown("line", transfer.from_line, lines, *path, "from_line")
        yield from unknown("line", transfer.to_line, lines, *path, "to_line")
        yield from _window_faults(transfer, *path)
    if retiming.hub_connections:
        yield from _window_faults(retiming.hub_connections, "retiming", "hub_connections")


def _window_faults(window: Transfer | HubConnections, *path: str | int) -> Iterator[Fault]:
    if window.max_minutes < window.min_minutes:
        yield Fault(
            code="empty_window",
            message=f"max_minutes ({window.max_minutes:g}) is less than min_minutes "
            f"({window.min_minutes:g}).",
            pointer=pointer(*path, "max_minutes"),
        )
