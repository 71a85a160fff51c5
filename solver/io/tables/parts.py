"""Cuts a sheet into the tables that stand on it, below and beside each other.

A part keeps the sheet's row numbers and column places, so that a message can name a cell.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from string import ascii_uppercase

from solver.io import limits
from solver.io.tables.body import HEAD_ROWS, filled_rows
from solver.io.tables.delimited import Row
from solver.io.tables.sheets import Sheet

Rows = list[Row]
IsHeader = Callable[[list[str]], bool]

MAX_CELLS = 500_000
"""A larger sheet is a program's export. It is read as one table, and never held in memory."""


def rows_in_memory(sheet: Sheet) -> Rows | None:
    """The sheet's filled rows, unless it is too large to have been laid out by hand."""
    rows, cell_count = [], 0
    for row in filled_rows(sheet):
        rows.append(row)
        cell_count += len(row[1])
        if cell_count > MAX_CELLS or (
            len(rows) == limits.ROWS_BEFORE_COUNTING
            and sheet.filled_lines() * min(len(cells) for _, cells in rows) > MAX_CELLS
        ):
            return None
    return rows


def column_name(column: int) -> str:
    """As a spreadsheet names it: B for column 1."""
    before, last = divmod(column, len(ascii_uppercase))
    return (column_name(before - 1) if before else "") + ascii_uppercase[last]


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row}"


def part(sheet: Sheet, rows: Rows) -> Sheet:
    """The sheet with only these of its filled rows."""
    return replace(sheet, rows=partial(iter, rows), is_tidy=True, filled_lines=lambda: 0)


def cut(sheet: Sheet, is_header: IsHeader) -> list[Sheet]:
    """A part for each header on the sheet. A header that is only repeated starts none."""

    def is_table(rows: Rows) -> bool:
        return any(is_header(cells) for _, cells in rows[:HEAD_ROWS])

    rows = rows_in_memory(sheet)
    if not rows:
        return [sheet]
    tables = (
        table
        for strip in side_by_side(rows, is_table)
        for section in stacked(strip, _new_headers(strip, is_header))
        for table in side_by_side(section, is_table)
    )
    return [part(sheet, table) for table in within_limit(tables, sheet)]


def within_limit(tables: Iterable[Rows], sheet: Sheet) -> Iterator[Rows]:
    for count, table in enumerate(tables, 1):
        if count > limits.MAX_TABLES_IN_SHEET:
            raise limits.over_limit(sheet.file, "tables in a sheet", limits.MAX_TABLES_IN_SHEET)
        yield table


def side_by_side(rows: Rows, is_table: Callable[[Rows], bool]) -> Iterator[Rows]:
    """Cuts at each empty column that has a whole table on either side."""
    filled = {place for _, cells in rows for place, cell in enumerate(cells) if cell}
    starts = sorted(place for place in filled if place - 1 not in filled)
    left = 0
    for start, stop in pairwise([*starts[1 : limits.MAX_SHEETS], max(filled, default=0) + 1]):
        if is_table(between(rows, start, stop)) and is_table(table := between(rows, left, start)):
            yield table
            left = start
    yield between(rows, left, None) if left else rows


def stacked(rows: Rows, headers: Sequence[int]) -> Iterator[Rows]:
    """Cuts above each of the `headers` but the first. Titles go with the header below them."""
    start = 0
    for earlier, at in pairwise(headers):
        while at > earlier + 1 and _is_title(rows[at - 1], rows[at - 2]):
            at -= 1
        yield rows[start:at]
        start = at
    yield rows[start:]


def between(rows: Rows, start: int, stop: int | None) -> Rows:
    """The rows with only the columns from `start` to before `stop`."""
    return [
        (row, [""] * start + cells[start:stop]) for row, cells in rows if any(cells[start:stop])
    ]


def transposed(rows: Rows) -> Rows:
    """The columns as rows, numbered from 1. An empty column leaves a gap in the numbers."""
    width = max(len(cells) for _, cells in rows)
    columns = zip(*(cells + [""] * (width - len(cells)) for _, cells in rows), strict=True)
    return [(number, list(cells)) for number, cells in enumerate(columns, 1) if any(cells)]


def _new_headers(rows: Rows, is_header: IsHeader) -> list[int]:
    found: list[int] = []
    for at, (_, cells) in enumerate(rows):
        if found and (at == found[-1] + 1 or cells == rows[found[-1]][1]):
            continue
        if is_header(cells):
            found.append(at)
    return found


def _is_title(row: Row, above: Row) -> bool:
    """A lone cell, unless it is a half-filled last row: one that touches the full row above."""
    texts = [cell for cell in row[1] if cell]
    is_apart = row[0] > above[0] + 1 or sum(map(bool, above[1])) == 1
    return len(texts) == 1 and (is_apart or not texts[0][0].isdigit())
