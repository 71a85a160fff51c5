"""Trips from lists with a row for each, of which a sheet may hold several."""

from functools import partial

from solver.io import limits
from solver.io.findings import quoted
from solver.io.tables.captions import read_caption
from solver.io.tables.cells import is_missing, key
from solver.io.tables.clocks import ClockStyle, is_bare_number
from solver.io.tables.days import read_days
from solver.io.tables.finder import Finder
from solver.io.tables.parts import cell_name
from solver.io.tables.sections import (
    DAY_COLUMN,
    ListOnSheet,
    find_lists,
    with_captions,
    with_day_columns,
)
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.io.trip_tables import columns
from solver.io.trip_tables.columns import TripTable
from solver.io.trip_tables.intervals import note_unread_intervals

_NO = ("", "0", "n", "no", "false", "nein", "nee", "non")


def lists_on(finder: Finder, sheet: Sheet) -> list[ListOnSheet]:
    return find_lists(finder, sheet, partial(with_day_columns, columns.TRIPS_OF_A_LINE), _is_title)


def read_list(found: ListOnSheet, finder: Finder, is_beside_another: bool) -> TripTable:
    table = found.read(finder, limits.MAX_DOCUMENT_ROWS)
    _note_titles(found, table)
    column = found.found.match.places["departure"]
    places = [cell_name(row, column) if is_beside_another else f"row-{row}" for row in table.rows]
    sections = found.sections(table)
    table = table.with_texts(columns.PLACE, places)
    table = table.with_texts(columns.SECTION, [f"row {row}" for row, _ in sections])
    table = columns.with_first_rows_repeated(_with_days_from_ticks(table))
    return TripTable(found.sheet, with_captions(table, [each for _, each in sections]))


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
    headers = {
        each.header: each for name, each in table.cells.items() if name.startswith(DAY_COLUMN)
    }
    if not headers:
        return table
    weeks = read_days(headers)
    masks = []
    for at in range(len(table)):
        ticks = ((header, cells.texts[at]) for header, cells in headers.items())
        ticked = (weeks[day].week for day, text in ticks if _is_tick(text))
        week = frozenset().union(*ticked)
        masks.append(
            "".join(letter if day in week else "-" for day, letter in enumerate("MTWTFSS"))
        )
    message = "no day is ticked for this trip; tick its days, or delete it"
    first = DAY_COLUMN + next(iter(headers))
    table.refuse(first, ((at, message) for at, mask in enumerate(masks) if not mask.strip("-")))
    return table.with_defaults(columns.DAYS, masks)


def _is_tick(text: str) -> bool:
    return not (text in ("", ".") or is_missing(text) or (key(text) or text) in _NO)
