"""Trips from lists with a row for each, of which a sheet may hold several."""

from dataclasses import replace
from functools import partial

from solver.io import limits
from solver.io.findings import quoted
from solver.io.tables import parts
from solver.io.tables.captions import read_caption
from solver.io.tables.clocks import ClockStyle, is_bare_number
from solver.io.tables.finder import Finder
from solver.io.tables.hidden import Hidden
from solver.io.tables.layout import DATE
from solver.io.tables.parts import cell_name
from solver.io.tables.sections import (
    ListOnSheet,
    day_columns,
    find_lists,
    ticked_days,
    with_captions,
    with_day_columns,
)
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.io.tables.times import parse_date
from solver.io.trip_tables import columns
from solver.io.trip_tables.columns import TripTable
from solver.io.trip_tables.intervals import note_unread_intervals


def lists_on(finder: Finder, sheet: Sheet) -> list[ListOnSheet]:
    """With a row for each trip, or else with a column for each."""
    layout_of = partial(with_day_columns, columns.TRIPS_OF_A_LINE)
    lists = find_lists(finder, sheet, layout_of, _is_title)
    if not lists and (rows := parts.rows_in_memory(sheet)):
        turned = parts.part(sheet, parts.transposed(rows))
        turned = replace(turned, file=f"{sheet.file} (its columns as rows)", hidden_cells=Hidden())
        if finder.candidate(turned, columns.TRIPS).fits:
            return [
                replace(each, sheet=sheet)
                for each in find_lists(finder, turned, layout_of, _is_title)
            ]
    return lists


def read_list(found: ListOnSheet, finder: Finder, is_beside_another: bool) -> TripTable:
    table = found.read(finder, limits.MAX_DOCUMENT_ROWS)
    _note_titles(found, table)
    column = found.found.match.places["departure"]
    places = [cell_name(row, column) if is_beside_another else f"row-{row}" for row in table.rows]
    sections = found.sections(table)
    table = table.with_texts(columns.PLACE, places)
    table = table.with_texts(columns.SECTION, [f"row {row}" for row, _ in sections])
    if len(finder.sheets) > 1:
        table = _with_date_of_sheet(table, found.sheet)
    table = columns.with_first_rows_repeated(_with_days_from_ticks(table))
    return TripTable(found.sheet, with_captions(table, [each for _, each in sections]))


def _with_date_of_sheet(table: Table, sheet: Sheet) -> Table:
    """A workbook may have a sheet for each date. A file's name says when it was made."""
    if not sheet.file.endswith("]") or len(sheet.name) < len("1.6.26"):
        return table
    try:
        date = parse_date(sheet.name, table.reading.date_order)
    except ValueError:
        return table
    return table.with_defaults(DATE, [str(date)] * len(table))


def _is_title(text: str) -> bool:
    """A lone time is what is left of a trip, and a comment is skipped with its own warning."""
    is_time = ClockStyle().seconds_or_none(text) is not None and not is_bare_number(text)
    return not (is_time or text.startswith("#"))


def _note_titles(found: ListOnSheet, table: Table) -> None:
    lone = [(row, "".join(cells)) for row, cells in found.titles if row > found.found.row]
    note_unread_intervals(lone, table.file, table.warnings)
    table.warnings.add_any(
        "text_rows",
        f"These rows of {table.file} hold no trip and name no line or day, and are skipped",
        (f"{quoted(text)} (row {row})" for row, text in lone if not any(read_caption(text))),
    )


def _with_days_from_ticks(table: Table) -> Table:
    """Turns a column for each day, ticked where a trip runs, into one column of days."""
    masks = ticked_days(table)
    if not masks:
        return table
    message = "no day is ticked for this trip; tick its days, or delete it"
    first = day_columns(table)[0].column.name
    table.refuse(first, ((at, message) for at, mask in enumerate(masks) if not mask))
    return table.with_defaults(columns.DAYS, masks)
