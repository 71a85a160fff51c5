"""A timetable from all the lists and grids of trips in a file, and perhaps a table of stations."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, combinations

from solver.io.day import Day
from solver.io.findings import Findings, doubt, listed
from solver.io.source import Source
from solver.io.tables.finder import Finder
from solver.io.tables.places import coordinates
from solver.io.tables.sections import CAPTION_DAYS
from solver.io.tables.sheets import Sheet, table_format
from solver.io.tables.table import Table, Values
from solver.io.trip_tables.columns import STATIONS, TRIPS, TripTable
from solver.io.trip_tables.finding import find_trip_tables
from solver.io.trip_tables.service_days import of_one_date, of_one_kind_of_day
from solver.io.trip_tables.stop_lists import STOP_TIMES
from solver.io.trip_tables.trip_ids import trip_ids
from solver.io.trip_tables.trips import locate_stations, read_trips
from solver.problem.reading import Reading
from solver.problem.timetable import Station, Timetable, Trip


def read_timetable_table(
    source: Source, date: datetime.date | None, reading: Reading, findings: Findings
) -> Day:
    finder = Finder(source, "timetable", reading, findings.warnings)
    whole = find_trip_tables(finder, findings)
    sheets = {each.sheet for each in whole}
    tables, date, trip_counts = of_one_date(whole, date)
    tables = of_one_kind_of_day(tables, date, reading, findings.warnings)
    tables = [each.without_repeats() for each in tables]
    per_table = [
        read_trips(each, ids, date if trip_counts else None)
        for each, ids in zip(tables, trip_ids(tables, len(sheets) == 1, findings), strict=True)
    ]
    if len(sheets) > 1 and not finder.is_chosen:
        _refuse_versions(tables, per_table, source.name, findings)
    trips = tuple(chain.from_iterable(per_table))
    names = (
        name
        for trip in trips
        for name in (trip.origin, trip.destination, *(call.station for call in trip.calls))
    )
    stations = {name: Station(id=name) for name in dict.fromkeys(names)}
    for each in tables:
        locate_stations(each.table, stations)
    for sheet in finder.sheets:
        if sheet not in sheets and (other := finder.candidate(sheet, STATIONS)).fits:
            stations |= _listed_stations(finder.read(other))
    finder.finish((TRIPS, STOP_TIMES, STATIONS))
    timetable = Timetable(stations=tuple(stations.values()), trips=trips)
    others = {name for each in whole for name in each.table.raw("id") if name}
    return Day(table_format(source), timetable, date, trip_counts, others - {t.id for t in trips})


def _refuse_versions(
    tables: Sequence[TripTable], per_table: list[list[Trip]], file: str, findings: Findings
) -> None:
    """Sheets that run one route at the same hours of the same days are versions of one another."""
    routes: defaultdict[object, defaultdict[Sheet, list[Trip]]] = defaultdict(
        lambda: defaultdict(list)
    )
    days = {found.sheet: found.table.raw(CAPTION_DAYS.name)[0] for found in tables}
    for found, trips in zip(tables, per_table, strict=True):
        for trip in trips:
            routes[trip.line, trip.origin, trip.destination][found.sheet].append(trip)
    pairs = (pair for of_sheets in routes.values() for pair in combinations(of_sheets.items(), 2))
    joined: dict[str, None] = {}
    for (one, own), (other, others) in pairs:
        has_other_days = len({days[one], days[other]} - {""}) == 2
        if has_other_days or {trip.block for trip in own}.isdisjoint(trip.block for trip in others):
            continue
        start = max(min(trip.departure for trip in each) for each in (own, others))
        if start < min(max(trip.arrival for trip in each) for each in (own, others)):
            message = (
                f"{listed((one.name, other.name))} both have line {own[0].line} at the same "
                "hours; name the sheets to plan in reading.sheets.timetable, or * for all"
            )
            raise doubt("ambiguous_sheet", message, file, (one.name, other.name, "*"))
        joined |= dict.fromkeys((one.name, other.name))
    message = (
        "These sheets run the same line at different hours, and are planned as one day. If they "
        "are different days or versions, name one in reading.sheets.timetable"
    )
    findings.warnings.add_any("sheets_joined", message, joined, headline=True)


def _listed_stations(table: Table) -> dict[str, Station]:
    table = table.without_repeats("station")
    values: Values = {
        "id": table.texts("station"),
        "name": table.texts("name"),
        **coordinates(table),
    }
    return {station.id: station for station in table.documents(Station, values)}
