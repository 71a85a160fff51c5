"""Collects the rows below a header, and tells data from what surrounds it."""

import re
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from solver.io import limits
from solver.io.findings import Notices, refusal
from solver.io.tables.cells import is_missing, key, tidy
from solver.io.tables.delimited import Row
from solver.io.tables.ditto import without_ditto_marks
from solver.io.tables.layout import Column
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Cells, Table
from solver.problem.reading import Reading

_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|totaal|totale|sum|summe|gesamt|average):?", re.I)
_FIGURES = re.compile(r"[-+0-9.,:eE\s]*")
_FORMAT_WORDS = frozenset(("", "hhmm", "hhmmss", "hmm", "yyyymmdd", "text", "id", "unit", "units"))
HEAD_ROWS = 30
_HEAD_COLUMNS = 2 * limits.MAX_MATRIX_PLACES


@dataclass(frozen=True)
class Header:
    """A sheet's header row, and the place of each column to read.

    A header of two rows has the lower one as its `row`, and both as they are `written`.
    """

    sheet: Sheet
    row: int
    names: list[str]
    columns: Mapping[int, Column]
    written: tuple[list[str], ...] = ()


class _Tidied(dict[str, str]):
    """Tidies each distinct text once, and keeps one copy of it."""

    def __missing__(self, text: str) -> str:
        self[text] = tidy(text)
        return self[text]


def filled_rows(sheet: Sheet) -> Iterator[Row]:
    """A sheet's rows, tidied, without the empty ones."""
    if sheet.is_tidy:
        yield from sheet.rows()
        return
    tidied = _Tidied()
    for row, cells in sheet.rows():
        if len(tidied) > 100_000:
            tidied.clear()
        cells = list(map(tidied.__getitem__, cells))
        if any(cells):
            yield row, cells


def head_rows(sheet: Sheet) -> list[Row]:
    """The rows among which a header is looked for."""
    return [(row, cells[:_HEAD_COLUMNS]) for row, cells in islice(filled_rows(sheet), HEAD_ROWS)]


def read_body(header: Header, max_rows: int, reading: Reading, warnings: Notices) -> Table:
    file = header.sheet.file
    rows = array("I")
    texts: dict[int, list[str]] = {place: [] for place in header.columns}
    units = header.names
    for row, cells in _data_rows(header, warnings):
        if not rows and _is_units_row(header, cells):
            units = [f"{name} {unit}" for name, unit in zip(header.names, cells, strict=False)]
            continue
        rows.append(row)
        if len(rows) > max_rows or (
            len(rows) == limits.ROWS_BEFORE_COUNTING
            and header.sheet.filled_lines() - header.row > max_rows
        ):
            raise limits.over_limit(file, "rows", max_rows)
        for place, column in texts.items():
            column.append(cells[place])
    if not rows:
        raise refusal("no_rows", "the table has a header but no rows", file, header.row)
    columns = {
        column.name: Cells(
            column, header.names[place], units[place], without_ditto_marks(texts[place], column)
        )
        for place, column in header.columns.items()
    }
    return Table(file, rows, columns, header.sheet.separator(), reading, warnings)


def _data_rows(header: Header, warnings: Notices) -> Iterator[Row]:
    file, names = header.sheet.file, header.names
    width = max(place for place, name in enumerate(names) if name) + 1
    for row, cells in filled_rows(header.sheet):
        if row <= header.row or cells == names or cells in header.written:
            continue
        label = cells[0] or next(filter(None, cells))
        if label.startswith(("#", "```")) and sum(map(bool, cells)) == 1:
            warnings.add("comment_rows", f"Comments in {file} are skipped", f"row {row}")
        elif _TOTAL.fullmatch(label) and all(c == label or _FIGURES.fullmatch(c) for c in cells):
            warnings.add("total_rows", f"Rows of totals in {file} are skipped", f"row {row}")
        else:
            if len(cells) > width and any(cells[width:]):
                _beyond_header(header.sheet, row, warnings)
            yield (
                row,
                cells if len(cells) >= len(names) else cells + [""] * (len(names) - len(cells)),
            )


def _beyond_header(sheet: Sheet, row: int, warnings: Notices) -> None:
    """In a workbook this is a note in the margin. In text, the cells before it have shifted."""
    if separator := sheet.separator():
        message = (
            f"this row has more cells than the header; quote any value that holds {separator!r}"
        )
        raise refusal("unreadable_row", message, sheet.file, row)
    warnings.add(
        "unread_cells", f"Cells beside the table in {sheet.file} are not read", f"row {row}"
    )


def _is_units_row(header: Header, cells: list[str]) -> bool:
    """Whether a row holds only units and formats, such as "km", "EUR" and "hh:mm"."""
    return all(
        is_missing(cells[place])
        or key(cells[place]) in _FORMAT_WORDS
        or key(cells[place]) in (column.units or ())
        for place, column in header.columns.items()
    ) and any(cells[place] for place in header.columns)
