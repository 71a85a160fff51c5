"""A timetable from a table with a row per trip, and perhaps one of stations."""

import datetime
from collections import Counter

from solver.errors import InputError
from solver.io.day import Day, TripCounts, busiest_date, no_service
from solver.io.findings import Findings, listed, setting_fault
from solver.io.source import Source
from solver.io.tables import layout
from solver.io.tables.day_types import DAY_TYPE, day_type, parse_day_type
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column, Layout
from solver.io.tables.places import coordinates
from solver.io.tables.sheets import table_format
from solver.io.tables.table import Table, Values
from solver.io.tables.times import seconds_on, service_dates
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.reading import Reading
from solver.problem.timetable import Station, Timetable, Trip

_LONGEST_TRIP_OVER_MIDNIGHT_SECONDS = 8 * 3600
_LATEST_SECONDS = 100 * 3600


def _end_columns(end: str, words: str) -> tuple[Column, ...]:
    def spelled(*names: str) -> str:
        return ", ".join(f"{word} {name}" for word in words.split() for name in names)

    return (
        Column(f"{end}_lat", spelled("lat", "latitude"), layout.DEGREES),
        Column(f"{end}_lon", spelled("lon", "lng", "longitude"), layout.DEGREES),
    )


TRIPS = Layout(
    "timetable",
    (
        Column("id", layout.TRIP_SYNONYMS),
        layout.LINE,
        layout.DIRECTION,
        layout.ORIGIN,
        layout.DESTINATION,
        Column(
            "departure",
            "departure time, start time, trip start time, scheduled departure, abfahrt, vertrek, "
            "vertrektijd, départ, salida; dep, dep time, depart, departs, from time; start",
        ),
        Column(
            "arrival",
            "arrival time, end time, trip end time, scheduled arrival, ankunft, aankomst, "
            "aankomsttijd, arrivée, llegada; arr, arr time, arrive, arrives, to time; end",
        ),
        layout.DISTANCE,
        Column("passengers", "max load, peak load; load, occupancy; pax, demand", layout.PEOPLE),
        Column("vehicle_type", "vehicle type id, bus type, fahrzeugtyp, voertuigtype; type"),
        Column("block", "block id; block number, block no, umlauf, omloop, vehicle working"),
        layout.DATE,
        DAY_TYPE,
        *_end_columns("from", "from origin start"),
        *_end_columns("to", "to destination end"),
    ),
    (("line",), ("from",), ("to",), ("departure",), ("arrival",)),
)
STATIONS = Layout(
    "stations",
    (
        Column("station", "station id, stop id, id; stop, code, stop code; name, stop name"),
        Column("name", "station name, stop name"),
        layout.LATITUDE,
        layout.LONGITUDE,
    ),
    (("station",), ("lat",), ("lon",)),
)


def read_timetable_table(
    source: Source, date: datetime.date | None, reading: Reading, findings: Findings
) -> Day:
    finder = Finder(source, "timetable", reading, findings.warnings)
    found = finder.only(TRIPS)
    whole = finder.read(found)
    table, date, trip_counts = _of_one_date(whole, date)
    if not trip_counts:
        table = _of_one_day_type(table, date, findings)
    if "id" in table:
        table = table.without_repeats("id", "line", "from", "departure")
    trips = _trips(table, date if trip_counts else None, findings)
    stations = _stations(table, trips)
    for sheet in finder.sheets:
        if sheet is not found.sheet and (other := finder.candidate(sheet, STATIONS)).fits:
            stations |= _listed_stations(finder.read(other))
    finder.finish((TRIPS, STATIONS))
    timetable = Timetable(stations=tuple(stations.values()), trips=tuple(trips))
    others = set(filter(None, whole.texts("id"))) - {trip.id for trip in trips}
    return Day(table_format(source), timetable, date, trip_counts, others)


def _of_one_date(
    table: Table, date: datetime.date | None
) -> tuple[Table, datetime.date | None, TripCounts]:
    """The rows of `date` or of the busiest date. A table without dates holds for any."""
    dated = table.has_values("date")
    dates = table.dates("date") if dated else service_dates(table.moments("departure"))
    trip_counts = Counter(filter(None, dates))
    if not trip_counts:
        return table, date, {}
    undated = (
        (at, "other rows have a date, so give one here")
        for at, each in enumerate(dates)
        if not each
    )
    table.refuse("date" if dated else "departure", undated)
    date = date or busiest_date(trip_counts)
    if date not in trip_counts:
        raise no_service(date, trip_counts)
    return table.select([at for at, each in enumerate(dates) if each == date]), date, trip_counts


def _of_one_day_type(table: Table, date: datetime.date | None, findings: Findings) -> Table:
    """The rows for the date's kind of day, or else for the busiest, and those that name none."""
    labels = table.texts("day_type")
    counts = Counter(filter(None, labels))
    if len(counts) < 2:
        return table
    fitting = [label for label, _ in counts.most_common(1)]
    if date:
        kinds = dict(zip(labels, table.parsed("day_type", parse_day_type), strict=True))
        fitting = [label for label in counts if kinds[label] == day_type(date)]
        if len(fitting) > 1:
            fitting = [label for label in fitting if label[:3].lower() == date.ctime()[:3].lower()]
    if len(fitting) != 1:
        message = f"not exactly one of the table's days fits {date}: {listed(counts)}"
        raise InputError([setting_fault("no_service", message, "/date")])
    message = f"The trips of {fitting[0]} are planned. Give another date for the table's other days"
    findings.warnings.add(
        "other_days", message, *(label for label in counts if label != fitting[0])
    )
    return table.select([at for at, label in enumerate(labels) if label in (None, fitting[0])])


def _trips(table: Table, date: datetime.date | None, findings: Findings) -> list[Trip]:
    departures, arrivals = _times(table, date)
    texts = ("line", "direction", "from", "to", "vehicle_type", "block")
    values: Values = {
        "id": _ids(table, findings),
        **{name: table.texts(name) for name in texts},
        **{name: table.numbers(name) for name in ("km", "passengers")},
        "departure": departures,
        "arrival": arrivals,
    }
    return table.documents(Trip, values)


def _ids(table: Table, findings: Findings) -> list[str | None]:
    if "id" not in table:
        message = f"{table.file} has no trip ids, so each trip is named after its row"
        findings.assumptions.add("trip_ids_from_rows", message)
        return [f"row-{row}" for row in table.rows]
    ids = table.texts("id")
    first: dict[str | None, int] = {}
    table.refuse(
        "id",
        (
            (at, f"row {table.rows[first[name]]} gives this id to another trip; give each its own")
            for at, name in enumerate(ids)
            if name and first.setdefault(name, at) != at
        ),
    )
    return ids


def _times(
    table: Table, date: datetime.date | None
) -> tuple[list[Clock | None], list[Clock | None]]:
    departures, arrivals = (
        [Clock(seconds_on(each, date)) if each else None for each in table.moments(name)]
        for name in ("departure", "arrival")
    )
    faults = []
    for at, (departure, arrival) in enumerate(zip(departures, arrivals, strict=True)):
        if departure is None or arrival is None:
            continue
        if 0 <= arrival + DAY_SECONDS - departure <= _LONGEST_TRIP_OVER_MIDNIGHT_SECONDS:
            arrivals[at] = Clock(arrival + DAY_SECONDS)
            message = "These trips are taken to arrive after midnight"
            table.warnings.add("times_wrap_at_midnight", message, f"row {table.rows[at]}")
        elif arrival < departure:
            faults.append((at, f"the trip arrives at {arrival}, before it departs at {departure}"))
        elif departure < 0 or arrival >= _LATEST_SECONDS:
            faults.append((at, f"the trip does not run on the service day {date}"))
    table.refuse("arrival", faults)
    return departures, arrivals


def _stations(table: Table, trips: list[Trip]) -> dict[str, Station]:
    """Each trip's ends, at the first coordinates that a row gives them."""
    stations = {
        name: Station(id=name) for trip in trips for name in (trip.origin, trip.destination)
    }
    for end in ("from", "to"):
        if f"{end}_lat" not in table and f"{end}_lon" not in table:
            continue
        values: Values = {"id": table.texts(end), **coordinates(table, f"{end}_lat", f"{end}_lon")}
        for station in table.documents(Station, values):
            known = stations[station.id]
            if known.lat is None:
                stations[station.id] = station
            elif station.lat is not None and station != known:
                message = "Rows give these stations different coordinates; the first are used"
                table.warnings.add("conflicting_coordinates", message, station.id)
    return stations


def _listed_stations(table: Table) -> dict[str, Station]:
    table = table.without_repeats("station")
    values: Values = {
        "id": table.texts("station"),
        "name": table.texts("name"),
        **coordinates(table),
    }
    return {station.id: station for station in table.documents(Station, values)}
