"""The sheets of an xlsx workbook, as rows of text."""

import datetime
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, reduce

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from solver.io import limits
from solver.io.archive import Archive, pack
from solver.io.findings import refusal
from solver.io.tables.cells import DateCell, NumberCell
from solver.io.tables.conversion import Grid, grid_of
from solver.io.tables.delimited import Row
from solver.io.tables.hidden import hidden_by_sheet
from solver.io.tables.padding import padded_styles, with_padding
from solver.problem.fields import Clock

_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["'][^<>]*+(?<!/)>""")
_UNPLACED_CELL = re.compile(rb"<c(?=[\s>])(?![^<>]*\sr\s*=)")
_ERROR_TYPE = re.compile(rb"""(<(?:\w+:)?c\s[^<>]{0,200}?\bt=["'])e(["'])""")
_SIZE_HINT = re.compile(rb"""<(?:\w+:)?dimension\s[^<>]*/>|\suniqueCount=["'][0-9]*["']""")
_STYLES = "xl/styles.xml"
_DAY_ZERO = {1899: (1899, 12, 31), 1900: (1899, 12, 31), 1904: (1904, 1, 1)}


class Workbook:
    def __init__(self, archive: Archive) -> None:
        self._file = archive.name
        if archive.unpacked_bytes > limits.MAX_WORKBOOK_BYTES:
            advice = "save the sheet as CSV"
            raise limits.over_limit(self._file, "unpacked bytes", limits.MAX_WORKBOOK_BYTES, advice)
        self._padding = padded_styles(archive.read(_STYLES) if _STYLES in archive.paths else b"")
        parts = {path: self._prepared(archive.read(path)) for path in archive.paths}
        with self._damage_refused():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(pack(parts)))
        self.hidden = hidden_by_sheet(parts)
        self._grids: dict[str, Grid] = {}
        self.is_visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
        }

    def rows(self, name: str) -> Iterator[Row]:
        if name not in self._grids:
            with self._damage_refused():
                self._grids[name] = grid_of(self._book.get_sheet_by_name(name))
        return text_rows(self._grids[name])

    def _prepared(self, part: bytes) -> bytes:
        """A part that calamine can be given.

        It allocates a sheet's whole rectangle and trusts size hints, so one far cell would take
        all memory. It also reads an error such as #DIV/0! as a blank, so those become text.
        """
        if b"sheetData" in part:
            if _rectangle(part) > limits.MAX_SHEET_CELLS:
                advice = "delete the unused rows and columns, or save the sheet as CSV"
                raise limits.over_limit(
                    self._file, "cells in a sheet", limits.MAX_SHEET_CELLS, advice
                )
            part = with_padding(_ERROR_TYPE.sub(rb"\1str\2", part), self._padding)
        return _SIZE_HINT.sub(b"", part)

    @contextmanager
    def _damage_refused(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in calamine is not an Exception
            message = f"the workbook cannot be read ({error}); save it again as xlsx or CSV"
            raise refusal("unreadable_workbook", message, self._file) from None


def text_rows(grid: Grid) -> Iterator[Row]:
    for row, cells in enumerate(grid, 1):
        yield row, list(map(_as_text, cells))


def _rectangle(sheet: bytes) -> int:
    """The cells from A1 to the last row and column with a value. Formatting alone takes none."""
    rows = columns = 1
    for letters, digits in map(re.Match.groups, _FILLED_CELL.finditer(sheet)):
        rows = max(rows, int(digits[:12]))
        columns = max(columns, _column_number(letters))
    if _UNPLACED_CELL.search(sheet):
        widths = [len(_UNPLACED_CELL.findall(row)) for row in sheet.split(b"<row")]
        return (rows + len(widths)) * (columns + max(widths))
    return rows * columns


@lru_cache(maxsize=2**14)
def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - 64, letters[:8].upper(), 0)


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return NumberCell(f"{value:.0f}" if value % 1 == 0 else f"{value:.15g}")
    if isinstance(value, datetime.timedelta):
        return str(Clock(round(value.total_seconds())))
    if isinstance(value, datetime.time):
        return _as_text(datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min)
    assert isinstance(value, datetime.date)
    if not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    if value.year in _DAY_ZERO:
        # Excel keeps 25:10 as ten past one on the day after its calendar starts.
        return _as_text(value - datetime.datetime(*_DAY_ZERO[value.year]))
    if value.year < datetime.MAXYEAR:
        value += datetime.timedelta(milliseconds=500)
    return DateCell(value.isoformat(" ", "seconds"))
