"""Finds a file's tables of counts, and gives each a row per count."""

import re
from dataclasses import replace
from itertools import product

from solver.io import limits
from solver.io.counts import events, standards
from solver.io.counts.columns import COUNTS, MEASURES
from solver.io.findings import listed, refusal
from solver.io.tables import layout
from solver.io.tables.body import head_rows
from solver.io.tables.captions import read_caption
from solver.io.tables.cells import key
from solver.io.tables.days import days_in
from solver.io.tables.finder import Finder
from solver.io.tables.layout import DAY_COLUMN, PEOPLE, Column, Layout
from solver.io.tables.sections import (
    CAPTION_DAYS,
    ListOnSheet,
    day_columns,
    find_lists,
    ticked_days,
    with_captions,
    with_day_columns,
    with_rows,
)
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Cells, Table
from solver.io.tables.times import parse_date

_LOAD = next(column for column in COUNTS.columns if column.name == "load")


def find_count_tables(finder: Finder) -> list[Table]:
    """A standard's one file of counts, or else every list of them."""
    sheet = standards.count_sheet(finder)
    if sheet and (table := events.read_events(finder, sheet)):
        return [table]
    sheets = [sheet] if sheet else finder.selected
    lists = [each for own in sheets for each in find_lists(finder, own, counts_layout, _is_title)]
    if not lists:
        # Refuses the nearest miss, with the columns that it lacks.
        finder.read(finder.only(COUNTS, sheets))
    tables = [_read(each, finder) for each in with_rows(lists)]
    if not finder.is_chosen:
        _refuse_versions(tables)
    return tables


def counts_layout(sheet: Sheet) -> Layout:
    """A column for each day or date may stand in for the column of counts."""
    dates = dict.fromkeys(cell for _, cells in head_rows(sheet) for cell in _date_headers(cells))
    dated = (Column(DAY_COLUMN + date, key(date), PEOPLE) for date in dates)
    wide = with_day_columns(replace(COUNTS, columns=(*dated, *COUNTS.columns)), sheet, PEOPLE)
    days = (column.name for column in wide.columns if column.name.startswith(DAY_COLUMN))
    return replace(wide, needs=(COUNTS.needs[0], (*MEASURES, *days)))


def _date_headers(cells: list[str]) -> list[str]:
    dates = [cell for cell in cells if _is_date(cell)]
    is_header = dates and any(COUNTS.knows(cell) for cell in cells[: cells.index(dates[0])])
    return dates if is_header and len(dates) > 1 else []


def _is_date(text: str) -> bool:
    for order in ("day_first", "month_first") if len(text) > 5 else ():
        try:
            return bool(parse_date(text, order))
        except ValueError:
            continue
    return False


def _is_title(text: str) -> bool:
    """A lone id is a trip with no count."""
    return not re.fullmatch(r"\w*[0-9]\w*", text) and bool(
        read_caption(text).line or read_caption(text).days
    )


def _read(found: ListOnSheet, finder: Finder) -> Table:
    is_standard = not found.found.match.places.keys().isdisjoint(standards.OWN_COLUMNS)
    table = found.read(finder, limits.MAX_TABLE_ROWS, note_others=not is_standard)
    if not (is_standard or {"trip", "line"} & table.cells.keys() or found.names_line()):
        message = "counts need a trip id, or a line with the departure; name it in reading.columns"
        raise refusal("missing_column", message, table.file, found.found.row, "line")
    if not is_standard:
        table = with_captions(_with_right_days(table), [each for _, each in found.sections(table)])
    if "trip" not in table:
        table = table.filled_down("line")
    elif table.has_values("stop_sequence") and not is_standard and not table.has_values("line"):
        table = table.filled_down("trip")
    return (
        _with_days_from_ticks(table)
        if any(name in table for name in MEASURES)
        else _unpivoted(table)
    )


def _with_right_days(table: Table) -> Table:
    """A column called day may hold dates, and one called days their names."""
    cells = dict(table.cells)
    if "day_type" not in cells and any(map(days_in, set(table.raw("days")))):
        cells["day_type"] = cells.pop("days")
    days = set(cells["day_type"].texts) if "day_type" in cells else set()
    if "date" not in cells and any(map(_is_date, days)):
        cells["date"] = cells.pop("day_type")
    return replace(table, cells=cells)


def _with_days_from_ticks(table: Table) -> Table:
    """Beside a count, a column for each day says whether it is included, as in GTFS-ride."""
    columns = day_columns(table)
    if any(text.isdigit() and int(text) > 1 for each in columns for text in set(each.texts)):
        return _unpivoted(table)
    return table.with_defaults(layout.DAY_TYPE, ticked_days(table))


def _unpivoted(table: Table) -> Table:
    """From a column of counts for each day to a row for each."""
    columns = day_columns(table)
    pairs = [(at, each) for at, each in product(range(len(table)), columns) if each.texts[at]]
    kept = {
        n: c for n, c in table.cells.items() if n not in MEASURES and not n.startswith(DAY_COLUMN)
    }
    long = replace(table, cells=kept).select([at for at, _ in pairs])
    day = layout.DATE if all(_is_date(each.header) for each in columns) else layout.DAY_TYPE
    long = long.with_texts(day, [each.header for _, each in pairs])
    loads = Cells(_LOAD, "the days' columns", "", [each.texts[at] for at, each in pairs])
    return replace(long, cells={**long.cells, "load": loads})


def _refuse_versions(tables: list[Table]) -> None:
    """Sheets that count the same trips, with no day to tell them apart, may be two versions."""
    names = ("trip", "line", "direction", "departure", "date", "day_type", CAPTION_DAYS.name)
    seen: dict[tuple[str, ...], str] = {}
    for table in tables if len({each.file for each in tables}) > 1 else ():
        keys = set(zip(*map(table.raw, names), strict=True))
        others = [seen[each] for each in keys if seen.setdefault(each, table.file) != table.file]
        if 2 * len(others) > len(keys):
            message = (
                f"{listed((min(others), table.file))} count the same trips; name the sheets to use "
                "in reading.sheets.passenger_counts, or * to take each as a day's count"
            )
            raise refusal("ambiguous_sheet", message, table.file)
