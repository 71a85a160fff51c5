"""Adds up single riders, of GTFS-ride's rider_trip and TIDES' passenger_events, stop by stop."""

from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from solver.io import limits
from solver.io.counts.columns import COUNTS, PASSENGER_EVENTS, RIDER_TRIPS
from solver.io.tables.cells import key
from solver.io.tables.finder import Finder
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table

_Event = tuple[int, str, str, str, float]
"""A row's position, the stop's sequence and id, boardings or alightings, and how many."""

_RUN = ("trip", "trip_id_performed", "date")
_MOVES = {"passengerboarded": "boardings", "passengeralighted": "alightings"}


def read_events(finder: Finder, sheet: Sheet) -> Table | None:
    """A table of counts per stop, if the sheet has a row for each rider or event."""
    for layout, events in ((PASSENGER_EVENTS, _passenger_events), (RIDER_TRIPS, _rider_events)):
        if (found := finder.candidate(sheet, layout)).fits:
            table = finder.read(found, limits.MAX_TABLE_ROWS, note_others=False)
            return _per_stop(table, events(table))
    return None


def _passenger_events(table: Table) -> Iterator[_Event]:
    texts = map(table.raw, ("stop_sequence", "stop", "event_type"))
    rows = zip(*texts, table.numbers("event_count"), strict=True)
    for at, (sequence, stop, kind, count) in enumerate(rows):
        if move := _MOVES.get(key(kind)):
            yield at, sequence, stop, move, 1 if count is None else count


def _rider_events(table: Table) -> Iterator[_Event]:
    """A rider with no known last stop stays on to the end."""
    message = (
        f"Loads are added up from the riders in {table.file}, and are too low if it is a sample"
    )
    table.warnings.add("loads_from_riders", message)
    names = (
        "boarding_stop_sequence",
        "boarding_stop_id",
        "alighting_stop_sequence",
        "alighting_stop_id",
    )
    for at, (on, on_stop, off, off_stop) in enumerate(zip(*map(table.raw, names), strict=True)):
        yield at, on if on or on_stop else "0", on_stop, "boardings", 1
        if off or off_stop:
            yield at, off, off_stop, "alightings", 1


def _per_stop(table: Table, events: Iterator[_Event]) -> Table:
    runs = list(zip(*map(table.raw, _RUN), strict=True))
    first: dict[tuple[str, ...], int] = {}
    totals: Counter[tuple[tuple[str, ...], str]] = Counter()
    for at, sequence, stop, move, count in events:
        visit = (*runs[at], sequence, "" if sequence else stop)
        first.setdefault(visit, table.rows[at])
        totals[visit, move] += round(count)
    texts = {
        name: [visit[at] for visit in first]
        for at, name in enumerate((*_RUN, "stop_sequence", "stop"))
        if name in table or name not in _RUN
    } | {move: [str(totals[visit, move]) for visit in first] for move in _MOVES.values()}
    counts = replace(table, rows=array("I", first.values()), cells={})
    for column in COUNTS.columns:
        if column.name in texts:
            counts = counts.with_texts(column, texts[column.name])
    return counts
