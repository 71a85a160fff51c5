"""What GTFS-ride and TIDES add to a plain table of counts."""

import datetime
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from solver.io import limits
from solver.io.archive import Archive, is_zip
from solver.io.counts.columns import PASSENGER_EVENTS, PERFORMED_TRIPS, RIDE_FEED_INFO, RIDER_TRIPS
from solver.io.counts.observations import TripKey
from solver.io.gtfs.calendar import Calendar, Period
from solver.io.gtfs.calendar_files import read_calendar
from solver.io.gtfs.feed import Feed
from solver.io.source import Source
from solver.io.tables.body import filled_rows
from solver.io.tables.cells import is_missing, key
from solver.io.tables.finder import Finder
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.io.tables.times import seconds_on

GTFS_RIDE, TIDES = "gtfs-ride", "tides"
OWN_COLUMNS = ("record_use", "trip_id_performed", "ridership_start_date")

# The more exact first. For GTFS-ride's, the values of ride_files that declare them valid.
_COUNT_FILES = {
    "boardalight": "0346",
    "stopvisits": "",
    "passengerevents": "",
    "ridertrip": "1",
    "ridership": "2456",
}
_NOT_COUNTED = {
    # GTFS-ride: no counts in this record, and a whole trip cancelled. TIDES: its words for both.
    "record_use": {"1"},
    "schedule_relationship": {
        "1",
        "2",
        "canceled",
        "cancelled",
        "missing",
        "missingdata",
        "skipped",
    },
}
_EXTRA = ("added", "duplicated", "unscheduled")


class Performed(NamedTuple):
    """A row of trips_performed. One that was cancelled or out of service `has_count` False."""

    key: TripKey
    has_count: bool
    is_extra: bool


PerformedTrips = dict[tuple[datetime.date | None, str | None], Performed]


def standard_of(table: Table) -> str | None:
    name = key(table.file)
    if "trip_id_performed" in table or "passengerevents" in name:
        return TIDES
    is_ride = (
        any(each in table for each in OWN_COLUMNS) or "boardalight" in name or "ridertrip" in name
    )
    return GTFS_RIDE if is_ride else None


def count_sheet(finder: Finder) -> Sheet | None:
    """Of a data set's files, the one with the most exact counts; or a lone file of events."""
    declared = next((table.raw("ride_files")[0] for table in _feed_info(finder)), "")
    found = [
        (bool(declared) and declared not in valid, sheet)
        for name, valid in _COUNT_FILES.items()
        for sheet in _named(finder, name)
        if sheet in finder.selected and len(list(islice(filled_rows(sheet), 2))) > 1
    ]
    if found:
        return min(found, key=lambda each: each[0])[1]
    events = (PASSENGER_EVENTS, RIDER_TRIPS)
    return next(
        (s for s in finder.selected[:1] if any(finder.candidate(s, e).fits for e in events)), None
    )


def counted_rows(table: Table) -> Table:
    """Without the rows of a cancellation or a gap, whose zeros are no counts, or of no one trip."""
    skipped: set[int] = set()
    for name, marks in _NOT_COUNTED.items():
        found = {text for text in set(table.raw(name)) if key(text) in marks}
        skipped.update(at for at, text in enumerate(table.raw(name)) if text in found)
    message = "Rows that record a cancellation or missing data are left out"
    table.warnings.add_any("cancelled_rows", message, _rows(table, skipped))
    ids = zip(table.raw("trip"), table.raw("trip_id_performed"), strict=True)
    general = {at for at, own in enumerate(ids) if not any(own)}
    message = "Rows that name no trip, such as a whole line's or a stop's totals, are left out"
    table.warnings.add_any("counts_without_trip", message, _rows(table, general))
    skipped |= general
    return table.select([at for at in range(len(table)) if at not in skipped]) if skipped else table


def ride_period(finder: Finder) -> Period | None:
    """The dates that ride_feed_info.txt gives to the whole data set."""
    for table in _feed_info(finder):
        first, last = table.dates("ride_start_date")[0], table.dates("ride_end_date")[0]
        return Period(first, last) if first and last and first <= last else None
    return None


def ride_calendar(source: Source, table: Table) -> Calendar | None:
    """The calendar beside the counts, which their service_id refers to."""
    if not (table.has_values("service_id") and is_zip(source)):
        return None
    folder = table.file.rpartition("/")[0]
    feed = Feed(Archive(source), folder, folder, table.reading.encoding, table.warnings)
    return read_calendar(feed) if "calendar.txt" in feed or "calendar_dates.txt" in feed else None


def performed_trips(finder: Finder) -> PerformedTrips:
    """From TIDES' trips_performed, the scheduled trip that each performed one stands for."""
    for sheet in _named(finder, "tripsperformed"):
        found = finder.candidate(sheet, PERFORMED_TRIPS)
        table = finder.read(found, limits.MAX_TABLE_ROWS, note_others=False)
        names = ("trip_id_performed", "trip_id_scheduled", "route_id", "direction_id")
        texts = (
            [None if not text or is_missing(text) else text for text in table.raw(name)]
            for name in (*names, "trip_type", "schedule_relationship")
        )
        starts = table.moments("schedule_trip_start")
        rows = zip(table.dates("service_date"), starts, *texts, strict=True)
        return {
            (date, own): Performed(
                TripKey(
                    scheduled or own, line, direction, seconds_on(start, date) if start else None
                ),
                key(kind or "In service") == "inservice"
                and not key(relation or "").startswith("cancel"),
                key(relation or "") in _EXTRA,
            )
            for date, start, own, scheduled, line, direction, kind, relation in rows
        }
    return {}


def _feed_info(finder: Finder) -> Iterator[Table]:
    for sheet in _named(finder, "ridefeedinfo"):
        if (found := finder.candidate(sheet, RIDE_FEED_INFO)).fits:
            yield finder.read(found, note_others=False)


def _rows(table: Table, positions: set[int]) -> Iterator[str]:
    return (f"row {table.rows[at]}" for at in sorted(positions))


def _named(finder: Finder, name: str) -> list[Sheet]:
    return [sheet for sheet in finder.sheets if key(sheet.name.rsplit(".", 1)[0]) == name]
