"""Finds all the lists and grids of trips in a file."""

from collections import Counter
from dataclasses import replace

from solver.errors import InputError
from solver.io.findings import Findings, Notices
from solver.io.tables import layout
from solver.io.tables.captions import read_caption
from solver.io.tables.finder import Finder
from solver.io.tables.sections import ListOnSheet, with_rows
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.io.trip_tables import columns
from solver.io.trip_tables.columns import TripTable
from solver.io.trip_tables.grids import read_grids
from solver.io.trip_tables.lists import lists_on, read_list
from solver.io.trip_tables.stop_lists import read_stop_list


def find_trip_tables(finder: Finder, findings: Findings) -> list[TripTable]:
    """At least one table, in which each trip has its line unless its cell is blank."""
    lists = _of_trips([each for sheet in finder.selected for each in lists_on(finder, sheet)])
    lists = with_rows(lists)
    starts = Counter((each.sheet, each.found.row) for each in lists)
    tables = [read_list(each, finder, starts[each.sheet, each.found.row] > 1) for each in lists]
    listed = list(tables)
    # A grid has no such columns, so whoever names one is asked for the others.
    expects_list = not lists and any(map(finder.named.get, ("from", "to", "departure", "arrival")))
    for sheet in finder.selected:
        is_read = any(each.sheet is sheet for each in lists)
        if not (is_read or finder.candidate(sheet, columns.STATIONS).fits):
            per_stop = [] if listed else read_stop_list(sheet, finder)
            tables += per_stop or ([] if expects_list else _grids(sheet, listed, finder))
    if not tables:
        # Refuses the nearest miss, with the columns that it lacks.
        finder.read(finder.only(columns.TRIPS))
    _note_near_misses(finder, {each.sheet for each in tables})
    tables = [_with_line(each, findings) for each in tables]
    grids = (each.table for each in tables if each.is_grid)
    findings.assumptions.add_any(
        "grids_read", "These printed grids are read", map(_described, grids)
    )
    return tables


def _note_near_misses(finder: Finder, read: set[Sheet]) -> None:
    """Of sheets that have times under a header, but lack a column."""
    for sheet in finder.selected:
        match = finder.candidate(sheet, columns.TRIPS_OF_A_LINE).match
        if sheet not in read and match.lacking and {"departure", "arrival"} <= match.places.keys():
            message = (
                "These sheets look like lists of trips, but are not planned, as they lack a column"
            )
            finder.warnings.add(
                "unread_trips", message, f"{sheet.name} ({match.lacking[0][0]})", headline=True
            )


def _described(table: Table) -> str:
    line, origin, destination = (table.raw(name)[0] for name in ("line", "from", "to"))
    return f"line {line} from {origin} to {destination} ({len(table)} trips)"


def _of_trips(lists: list[ListOnSheet]) -> list[ListOnSheet]:
    """Without a line, a list is one of trips only among sheets of its like."""
    named = [each for each in lists if each.names_line()]
    headers = [each.found.names for each in named or lists]
    if not named and len({each.sheet for each in lists}) < 2:
        return []
    return [each for each in lists if each.found.names in headers]


def _grids(sheet: Sheet, listed: list[TripTable], finder: Finder) -> list[TripTable]:
    """Beside lists, a grid that adds no line or day is only their printed form."""
    warnings = Notices()
    try:
        grids = read_grids(sheet, finder.reading, warnings)
    except InputError:
        if not listed:
            raise
        if (line := read_caption(sheet.name).line) and all(
            line not in t.table.raw("line") for t in listed
        ):
            raise
        return []
    if listed and not finder.is_chosen and _services(grids) <= _services(listed):
        return []
    if grids:
        finder.mark_read(sheet)
        finder.warnings.include(warnings)
    return [replace(each, table=replace(each.table, warnings=finder.warnings)) for each in grids]


def _services(tables: list[TripTable]) -> set[tuple[str, str]]:
    """The lines that are named, each with the days of its title."""
    pairs = {
        pair
        for each in tables
        for pair in zip(each.table.raw("line"), each.table.raw("caption_days"), strict=True)
    }
    return {(line, days) for line, days in pairs if line}


def _with_line(found: TripTable, findings: Findings) -> TripTable:
    table = found.table
    if any(table.raw("line")) or ("line" in table and not found.is_grid):
        return found
    name = found.sheet.name
    if found.is_grid:
        ends = Counter(zip(table.raw("from"), table.raw("to"), strict=True)).most_common(1)[0][0]
        name = " - ".join(sorted(set(ends)))
    message = "Some tables name no line, so their lines are named after their sheet or their ends"
    findings.assumptions.add("lines_named", message, name)
    return replace(found, table=table.with_texts(layout.LINE, [name] * len(table)))
