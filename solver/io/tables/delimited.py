"""Streams the rows of a CSV or TSV file, with their row numbers."""

import csv
import io
import re
from collections import Counter
from collections.abc import Container, Iterator
from itertools import chain, islice, repeat
from typing import IO

from solver.io import limits
from solver.io.encoding import STRAY_BYTES
from solver.io.findings import refusal

Row = tuple[int, list[str]]
"""The line on which a row starts, counted from 1, and its cells."""

HEAD_BYTES = 4 * 2**20
"""How much of a file is looked at to tell its encoding."""

# In order of preference: a comma is the likeliest to occur within the cells of another kind.
_SEPARATORS = "\t;|,"
_SEPARATOR_LINE = re.compile(r'"?sep=([^\w\s"]|\t)"?\s*$', re.IGNORECASE)
_CHUNK_CHARACTERS = 2**16


class Delimited:
    """The rows of a text file, which can be iterated once. Cells keep their trailing spaces.

    With `header_first`, the file has no titles, so its first line tells the separator.
    """

    def __init__(
        self, stream: IO[bytes], encoding: str, file: str, max_rows: int, header_first: bool = False
    ) -> None:
        self._file = file
        self._max_rows = max_rows
        errors = STRAY_BYTES if encoding.startswith("utf-8") else "replace"
        text = io.TextIOWrapper(stream, encoding, errors, newline="")
        lines = chain.from_iterable(self._chunks(text))
        head = list(islice(lines, 60))
        if declared := _SEPARATOR_LINE.match(head[0] if head else ""):
            self.separator, head[0] = declared[1], "\n"
        else:
            telling = [*filter(str.strip, head)][:1] if header_first else head
            self.separator = _likeliest_separator(telling)
        self._lines: Iterator[str] = chain(head, lines)

    def __iter__(self) -> Iterator[Row]:
        reader = csv.reader(self._lines, delimiter=self.separator, skipinitialspace=True)
        row = width = 1
        try:
            for cells in reader:
                if reader.line_num != row:
                    self._check_quotes(cells, row, width)
                if cells:
                    width = len(cells)
                    yield row, cells
                row = reader.line_num + 1
        except csv.Error:
            message = "a cell is too long to read; look for a quote that is never closed"
            raise refusal("unreadable_row", message, self._file, row) from None

    def ignore_quotes_in(self, line_numbers: Container[int]) -> None:
        numbered = enumerate(self._lines, 1)
        self._lines = (line.replace('"', "") if n in line_numbers else line for n, line in numbered)

    def count_filled_lines(self) -> int:
        """Uses up the rows. It takes a tenth of the time of reading them, and no memory."""
        filler = repeat(f'{self.separator}" \t\r\n')
        return sum(map(bool, map(str.strip, self._lines, filler)))

    def _chunks(self, text: io.TextIOWrapper) -> Iterator[io.StringIO]:
        """Whole lines in bulk, so that the limits cost nothing per row."""
        rows = 0
        while chunk := self._read_chunk(text):
            if "\0" in chunk:
                message = "this is not a text table; give CSV, TSV or xlsx"
                raise refusal("unknown_format", message, self._file)
            rows += chunk.count("\n") or chunk.count("\r")
            if rows > self._max_rows:
                raise limits.over_limit(self._file, "rows", self._max_rows)
            yield io.StringIO(chunk, newline="")

    def _read_chunk(self, text: io.TextIOWrapper) -> str:
        try:
            chunk = text.read(_CHUNK_CHARACTERS)
            rest = text.readline(limits.MAX_LINE_CHARACTERS)
        except UnicodeError as error:
            raise refusal("unknown_format", f"cannot be decoded: {error}", self._file) from None
        if len(rest) == limits.MAX_LINE_CHARACTERS:
            raise limits.over_limit(self._file, "characters in a line", limits.MAX_LINE_CHARACTERS)
        return chunk + rest

    def _check_quotes(self, cells: list[str], row: int, width: int) -> None:
        """Refuse a cell of several lines that has swallowed whole rows."""
        for cell in cells:
            # A lone " that is typed for ditto opens a cell which starts with the separator.
            text = f"{cell}." if cell.startswith(self.separator) else cell.strip()
            breaks = len(text.splitlines()) - 1
            if breaks > 0 and width > 1 and cell.count(self.separator) >= (width - 1) * breaks:
                message = "a quote opens here and is not closed, which would hide the rows below"
                raise refusal("unreadable_row", message, self._file, row)


def _likeliest_separator(lines: list[str]) -> str:
    """The separator that cuts the most lines into the same number of cells."""
    unquoted = [re.sub(r'"[^"]*"', "", line[:5000]) for line in lines]

    def agreement(separator: str) -> int:
        counts = Counter(line.count(separator) for line in unquoted)
        del counts[0]
        return sum(counts.values()) + max(counts.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best) else ","
