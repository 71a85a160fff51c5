"""Finds the feeds in a zip, and streams the rows of their files."""

from collections.abc import Container, Iterator, Sequence
from contextlib import AbstractContextManager
from copy import copy
from functools import cached_property
from itertools import chain, dropwhile, islice
from operator import itemgetter
from typing import IO, Self

from solver.errors import Fault, InputError
from solver.io import limits
from solver.io.archive import Archive
from solver.io.encoding import guess_code_page, unicode_encoding
from solver.io.findings import Notices, listed, quoted, refusal
from solver.io.source import Source
from solver.io.tables.delimited import HEAD_BYTES, Delimited, Row
from solver.problem.reading import is_time_zone

_TELLING_FILES = ("stop_times.txt", "trips.txt", "routes.txt")
MAX_ID_CHARACTERS = 480  # leaves room for the time that a frequency adds
_MOST_STRAY_QUOTES = 10
_NAMING_FILES = ("stops.txt", "routes.txt", "trips.txt", "agency.txt")

Record = tuple[int, Sequence[str]]
"""A row's number, and the values of the columns that were asked for."""


class Feed:
    """One feed's files, by their GTFS names. `name` is its folder or inner zip, if it has one.

    `equals` names all feeds of the zip, where nothing tells which of them is meant.
    """

    distance_unit: str | None = None
    """The unit of shape_dist_traveled. GTFS does not state it."""

    def __init__(
        self, archive: Archive, folder: str, name: str, encoding: str | None, warnings: Notices
    ) -> None:
        self.name = name
        self.equals: tuple[str, ...] = ()
        self.archive = archive
        self.warnings = warnings
        self._encoding = encoding
        self._unicode: dict[str, str | None] = {}
        self.paths = {
            _gtfs_name(path): path for path in archive.paths if path.rpartition("/")[0] == folder
        }

    def __contains__(self, file: str) -> bool:
        return file in self.paths

    def quietly(self) -> Self:
        """The same feed with warnings of its own, for a reading that may be thrown away."""
        twin = copy(self)
        twin.warnings = Notices()
        return twin

    def require(self, *files: str) -> None:
        faults = [
            Fault(code="missing_file", message=f"the feed has no {file}", file=self.archive.name)
            for file in files
            if file not in self
        ]
        if faults:
            raise InputError(faults)

    def open(self, file: str) -> AbstractContextManager[IO[bytes]]:
        """A file's bytes, as a stream."""
        return self.archive.open(self.paths[file])

    def encoding_of(self, file: str) -> str:
        if file not in self._unicode:
            self._unicode[file] = unicode_encoding(self._head(file))
        return self._unicode[file] or self._code_page

    def written_rows(self, file: str) -> Iterator[Row]:
        """A file's rows as written, from its header on. A missing file has none.

        Where a quote is never closed, reading starts again at that row, without its quotes.
        """
        strays: list[int] = []
        while file in self:
            try:
                yield from self._rows_from_last_stray(file, strays)
                return
            except InputError as error:
                code, row = error.faults[0].code, error.faults[0].row or 0
                if code != "unreadable_row" or row in strays or len(strays) == _MOST_STRAY_QUOTES:
                    raise
                strays.append(row)
                message = "These rows open a quote and never close it. They are read without quotes"
                self.warnings.add("unclosed_quotes", message, f"{file} row {row}")

    def _rows_from_last_stray(self, file: str, strays: Sequence[int]) -> Iterator[Row]:
        encoding, first = self.encoding_of(file), max(strays, default=0)
        with self.open(file) as stream:
            rows = Delimited(stream, encoding, file, limits.MAX_FEED_ROWS, header_first=True)
            if strays:
                rows.ignore_quotes_in(frozenset(strays))
            yield from dropwhile(lambda row: row[0] < first or not "".join(row[1]).strip(), rows)

    def row_count(self, file: str) -> int:
        """The filled lines below the header, counted without reading them into rows."""
        with self.open(file) as stream:
            rows = Delimited(stream, self.encoding_of(file), file, limits.MAX_FEED_ROWS)
            return rows.count_filled_lines() - 1

    def table(self, file: str) -> Iterator[Row]:
        """As `written_rows`, with the header's names tidied."""
        rows = self.written_rows(file)
        header = [
            (row, [cell.strip('\ufeff" \t').lower().replace(" ", "_") for cell in cells])
            for row, cells in islice(rows, 1)
        ]
        return chain(header, rows)

    def rows(
        self,
        file: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        skip: Container[str] = (),
        trim: bool = True,
    ) -> Iterator[Record]:
        """The named columns of each row, trimmed, with "" for what is absent.

        Rows whose first named column is in `skip` are passed over at little cost. Numbers
        are read faster without `trim`.
        """
        table = self.table(file)
        header_row, header = next(table, (1, []))
        width = len(header)
        if missing := [name for name in required if name not in header]:
            if next(table, None) is None:
                return
            message = f"this column is missing; the header has {listed(header)}"
            raise refusal("missing_column", message, file, header_row, missing[0])
        places = [header.index(name) if name in header else -1 for name in (*required, *optional)]
        key, strip = places[0], str.strip
        pick = itemgetter(*places) if len(places) > 1 else lambda cells: (cells[key],)
        for row, cells in table:
            if len(cells) != width:
                cells = self._fit(cells, width, file, row)
            if cells[key] in skip:
                continue
            cells.append("")
            values = [*map(strip, pick(cells))] if trim else pick(cells)
            if values[0] or any(values):
                yield row, values

    def optional_rows(
        self, file: str, columns: Sequence[str], skip: Container[str] = (), trim: bool = True
    ) -> Iterator[Record]:
        """As `rows`, of a file that a plan can do without: up to any row that cannot be read."""
        try:
            # A header with none of the columns is most likely a title.
            header = next(self.table(file), (1, []))[1]
            required = columns[:1] if set(header).isdisjoint(columns) else ()
            yield from self.rows(file, required, columns[len(required) :], skip, trim)
        except InputError as error:
            if error.faults[0].code not in ("unreadable_row", "unknown_format", "missing_column"):
                raise
            message = "These files are used only as far as they can be read. Correct them"
            self.warnings.add("unreadable_rows", message, str(error.faults[0]))

    def unique_rows(
        self, file: str, key: str, required: Sequence[str] = (), optional: Sequence[str] = ()
    ) -> Iterator[Record]:
        """As `rows`, with the id in `key` first. A repeated id keeps its first row."""
        seen: set[str] = set()
        for row, values in self.rows(file, (key, *required), optional):
            if not values[0]:
                self.warnings.add("missing_id", "Rows with no id are left out", f"{file} row {row}")
            elif len(values[0]) > MAX_ID_CHARACTERS:
                effect = "are too long for an id, so their rows are left out"
                self.warn_unreadable(effect, cell_name(file, row, key, values[0]))
            elif values[0] in seen:
                self.warn_repeated(file, row, values[0])
            else:
                seen.add(values[0])
                yield row, values

    def time_zone(self) -> str | None:
        """GTFS requires all agencies of a feed to have the same."""
        rows = self.quietly().optional_rows("agency.txt", ("agency_timezone",))
        return next((name for _, (name,) in rows if is_time_zone(name)), None)

    def warn_repeated(self, file: str, row: int, key: str) -> None:
        message = f"An id is repeated in {file}; its first row is kept"
        self.warnings.add("duplicate_id", message, f"{key} (row {row})")

    def warn_orphan(self, file: str, row: int, column: str, value: str) -> None:
        message = f"Rows of {file} name a {column} that the feed lacks, and are left out"
        self.warnings.add("orphan_rows", message, f"{value} (row {row})")

    def warn_unreadable(self, effect: str, cell: str) -> None:
        self.warnings.add("unreadable_cells", f"These cells {effect}. Correct them", cell)

    def _fit(self, cells: list[str], width: int, file: str, row: int) -> list[str]:
        if any(map(str.strip, cells[width:])):
            message = "Rows have more cells than their header, so values may be misplaced"
            self.warnings.add("ragged_rows", message, f"{file} row {row}")
        return cells[:width] + [""] * (width - len(cells))

    def _head(self, file: str) -> bytes:
        with self.open(file) as stream:
            return stream.read(HEAD_BYTES)

    @cached_property
    def _code_page(self) -> str:
        """One guess for the whole feed, so that an id reads the same in every file."""
        if self._encoding:
            return self._encoding
        heads = [self._head(file) for file in _NAMING_FILES if file in self]
        sample = b"\n".join(head for head in heads if unicode_encoding(head) is None)
        return guess_code_page(sample, "Part of the feed", self.warnings)


def cell_name(file: str, row: int, column: str, text: str) -> str:
    return f"{quoted(text)} ({file}, row {row}, {column})"


def find_feeds(archive: Archive, encoding: str | None, warnings: Notices) -> list[Feed]:
    """Every feed in the zip: at its top, in its folders, or in zips directly inside it."""
    feeds = [Feed(archive, folder, folder, encoding, warnings) for folder in _folders(archive)]
    inner_paths = [path for path in archive.paths if path.lower().endswith(".zip")]
    if sum(map(archive.size, inner_paths)) > limits.MAX_UPLOAD_BYTES:
        raise limits.over_limit(archive.name, "bytes of inner zips", limits.MAX_UPLOAD_BYTES)
    unpacked_bytes = archive.unpacked_bytes
    for path in inner_paths:
        inner = Archive(Source(path, archive.read(path)))
        unpacked_bytes += inner.unpacked_bytes
        archive.check_unpacked_size(unpacked_bytes)
        for folder in _folders(inner):
            name = f"{path}/{folder}".rstrip("/")
            feeds.append(Feed(inner, folder, name, encoding, warnings))
    return feeds


def _gtfs_name(path: str) -> str:
    name = path.rpartition("/")[2].lower()
    return name.removesuffix(".csv") + ".txt" if name.endswith(".csv") else name


def _folders(archive: Archive) -> list[str]:
    """A lone trips.csv is a table, so it takes two of the telling files, or one named .txt."""
    telling: dict[str, list[str]] = {}
    for path in archive.paths:
        if _gtfs_name(path) in _TELLING_FILES:
            telling.setdefault(path.rpartition("/")[0], []).append(path.lower())
    return sorted(
        folder for folder, paths in telling.items() if len(paths) > 1 or paths[0].endswith(".txt")
    )
