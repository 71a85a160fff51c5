"""Any file of tables, as sheets of rows: a text file, a workbook, or a zip of those."""

import io
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import IO

from solver.io import limits
from solver.io.archive import Archive, is_zip
from solver.io.encoding import guess_code_page, unicode_encoding
from solver.io.findings import Notices, refusal
from solver.io.source import WORKBOOK_SUFFIXES, Source
from solver.io.tables.conversion import convert
from solver.io.tables.delimited import HEAD_BYTES, Delimited, Row
from solver.io.tables.hidden import Hidden
from solver.io.tables.workbook import Workbook, text_rows

_Opener = Callable[[], AbstractContextManager[IO[bytes]]]
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb"}
_OTHER_FORMATS = {
    b"%PDF": "a PDF; export the table as CSV or xlsx",
    b"\x1f\x8b": "a gzip file; unpack it, or zip it",
    b"7z\xbc\xaf": "a 7z archive; unpack it, or zip it",
    b"Rar!": "a RAR archive; unpack it, or zip it",
}


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows that can be read again and again. `file` says where they are, in messages.

    `filled_lines` counts a text file's lines without reading them into rows.
    """

    name: str
    file: str
    rows: Callable[[], Iterator[Row]]
    separator: Callable[[], str | None] = lambda: None
    hidden: bool = False
    is_tidy: bool = False
    filled_lines: Callable[[], int] = lambda: 0
    hidden_cells: Hidden = Hidden()  # noqa: RUF009


class _TextFile:
    def __init__(
        self, opener: _Opener, file: str, code_page: str | None, warnings: Notices
    ) -> None:
        self._open = opener
        self._file = file
        self._code_page = code_page
        self._warnings = warnings
        self.separator: str | None = None

    def rows(self) -> Iterator[Row]:
        with self._open() as stream:
            delimited = Delimited(stream, self._encoding, self._file, limits.MAX_TABLE_ROWS)
            self.separator = delimited.separator
            yield from delimited

    def filled_lines(self) -> int:
        with self._open() as stream:
            delimited = Delimited(stream, self._encoding, self._file, limits.MAX_TABLE_ROWS)
            return delimited.count_filled_lines()

    @cached_property
    def _encoding(self) -> str:
        with self._open() as stream:
            head = stream.read(HEAD_BYTES)
        known = unicode_encoding(head) or self._code_page
        return known or guess_code_page(head, self._file, self._warnings)


def table_format(source: Source) -> str:
    if not is_zip(source):
        return "xls" if source.data.startswith(_XLS_SIGNATURE) else "csv"
    archive = Archive(source)
    if "mimetype" in archive.paths and b"opendocument.spreadsheet" in archive.read("mimetype"):
        return "ods"
    return next((name for part, name in _WORKBOOK_PARTS.items() if part in archive.paths), "zip")


def open_sheets(source: Source, code_page: str | None, warnings: Notices) -> list[Sheet]:
    for signature, what in _OTHER_FORMATS.items():
        if source.data.startswith(signature):
            raise refusal("unknown_format", f"this is {what}", source.name)
    kind = table_format(source)
    if kind == "csv":
        return [_text_sheet(partial(io.BytesIO, source.data), source.name, code_page, warnings)]
    if kind == "zip":
        return _zipped_sheets(Archive(source), code_page, warnings)
    return _workbook_sheets(source, warnings)


def _zipped_sheets(archive: Archive, code_page: str | None, warnings: Notices) -> list[Sheet]:
    sheets = []
    unpacked_bytes = 0
    for path in archive.paths:
        if path.lower().endswith(_TEXT_SUFFIXES):
            sheets.append(_text_sheet(partial(archive.open, path), path, code_page, warnings))
        elif path.lower().endswith(WORKBOOK_SUFFIXES):
            inner = Source(path, archive.read(path))
            unpacked_bytes += Archive(inner).unpacked_bytes if is_zip(inner) else len(inner.data)
            if unpacked_bytes > limits.MAX_WORKBOOK_BYTES:
                raise limits.over_limit(
                    archive.name, "bytes of workbooks", limits.MAX_WORKBOOK_BYTES
                )
            sheets += _workbook_sheets(inner, warnings)
        if len(sheets) > limits.MAX_SHEETS:
            raise limits.over_limit(archive.name, "sheets or tables", limits.MAX_SHEETS)
    if not sheets:
        message = "this holds no GTFS feed and no table; give CSV, TSV or xlsx"
        raise refusal("unknown_format", message, archive.name)
    return sheets


def _text_sheet(opener: _Opener, file: str, code_page: str | None, warnings: Notices) -> Sheet:
    text = _TextFile(opener, file, code_page, warnings)
    name = file.rpartition("/")[2]
    return Sheet(name, file, text.rows, lambda: text.separator, filled_lines=text.filled_lines)


def _workbook_sheets(source: Source, warnings: Notices) -> list[Sheet]:
    if table_format(source) != "xlsx":
        return _converted_sheets(source, warnings)
    book = Workbook(Archive(source))
    return [
        Sheet(
            name,
            f"{source.name} [{name}]",
            partial(book.rows, name),
            hidden=not visible,
            hidden_cells=book.hidden.get(name, Hidden()),
        )
        for name, visible in book.is_visible.items()
    ]


def _converted_sheets(source: Source, warnings: Notices) -> list[Sheet]:
    sheets = convert(source.data)
    if sheets is None:
        message = "the workbook is damaged, too large or has a password; save it as xlsx or CSV"
        raise refusal("unreadable_workbook", message, source.name)
    message = (
        "In these workbooks a formula's error reads as an empty cell, a number that is only shown "
        "as 007 as 7, and a hidden row as any other. If they have these, save them as xlsx"
    )
    warnings.add("workbook_values_only", message, source.name)
    return [
        Sheet(name, f"{source.name} [{name}]", partial(text_rows, grid), hidden=not visible)
        for name, visible, grid in sheets
    ]
