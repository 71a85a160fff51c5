"""Trips from a list with a row for each stop of each trip."""

from dataclasses import replace
from itertools import groupby

from solver.io import limits
from solver.io.tables import layout
from solver.io.tables.body import head_rows
from solver.io.tables.captions import Captions
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column, Layout
from solver.io.tables.sections import with_captions
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.io.trip_tables import columns
from solver.io.trip_tables.columns import TripTable

STOP_TIMES = Layout(
    "times at stops",
    (
        columns.ID,
        layout.LINE,
        layout.DIRECTION,
        Column("stop", layout.STOP_WORDS),
        Column("stop_sequence", "sequence, seq, stop order, order", layout.units({"n": 1})),
        replace(columns.DEPARTURE, synonyms=f"{columns.DEPARTURE.synonyms}; {layout.TIME_WORDS}"),
        columns.ARRIVAL,
        columns.VEHICLE_TYPE,
        columns.BLOCK,
        layout.DATE,
        columns.DAYS,
    ),
    (("id",), ("stop",), ("departure", "arrival")),
)


def read_stop_list(sheet: Sheet, finder: Finder) -> list[TripTable]:
    """A trip's rows stand together, and run from its first stop to its last unless numbered."""
    found = finder.candidate(sheet, STOP_TIMES)
    if not found.fits:
        return []
    table = finder.read(found, limits.MAX_DOCUMENT_ROWS).filled_down("id", aloud=False)
    table = table.filled_down("line", aloud=False)
    ends = _first_and_last_rows(table)
    lone = (
        (at, "this is the trip's only stop; give its other rows") for at, last in ends if at == last
    )
    table.refuse("stop", lone)
    stops, departures, arrivals = map(table.raw, ("stop", "departure", "arrival"))
    trips = table.select([first for first, _ in ends])
    texts = {
        layout.ORIGIN: [stops[first] for first, _ in ends],
        layout.DESTINATION: [stops[last] for _, last in ends],
        columns.DEPARTURE: [departures[first] or arrivals[first] for first, _ in ends],
        columns.ARRIVAL: [arrivals[last] or departures[last] for _, last in ends],
        columns.PLACE: [f"row-{row}" for row in trips.rows],
        columns.SECTION: trips.raw("line"),
    }
    for column, values in texts.items():
        trips = trips.with_texts(column, values)
    titles = Captions(sheet.name, (row for row in head_rows(sheet) if row[0] < found.row))
    caption = titles.at(found.row, 0, range(len(found.names)))
    return [TripTable(sheet, with_captions(trips, [caption] * len(trips)))]


def _first_and_last_rows(table: Table) -> list[tuple[int, int]]:
    """A day or a date may be written on a trip's first row only."""
    for name in ("date", "day_type"):
        table = table.filled_down(name, aloud=False)
    keys = list(zip(*map(table.raw, ("id", "line", "date", "day_type")), strict=True))
    sequences = table.numbers("stop_sequence")
    rows = list(range(len(table)))
    if None not in sequences:
        first = {key: at for at, key in reversed(list(enumerate(keys)))}
        rows.sort(key=lambda at: (first[keys[at]], sequences[at]))
    trips = (list(own) for _, own in groupby(rows, keys.__getitem__))
    return [(own[0], own[-1]) for own in trips]
