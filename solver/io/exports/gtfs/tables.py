"""A feed's files as tables to edit, and the zip that takes edited and untouched files alike."""

import csv
import io
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence

from solver.io.exports.archive import new_member, new_zip
from solver.io.gtfs.feed import Feed

Cells = list[str]

_HUGE_BYTES = 2**29


class Table:
    """One file's rows, with every column kept. Those in `ensure` are added where it lacks them."""

    def __init__(self, feed: Feed, file: str, ensure: Sequence[str] = ()) -> None:
        self._feed = feed
        self.file = file
        self._own_columns = next(feed.table(file), (0, []))[1]
        self._added = [column for column in ensure if column not in self._own_columns]
        self.columns = [*self._own_columns, *self._added]
        # An empty file says nothing of its encoding, and its ids must match those in trips.txt.
        self.encoding = feed.encoding_of(file if self._own_columns else "trips.txt")

    def header(self) -> Cells:
        """The names as the file writes them."""
        return next(self._feed.written_rows(self.file), (0, []))[1] + self._added

    def __iter__(self) -> Iterator[Cells]:
        width, blanks = len(self._own_columns), [""] * len(self._added)
        rows = self._feed.table(self.file)
        next(rows, None)
        for _, cells in rows:
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            cells[width:width] = blanks
            if cells[0] or any(map(str.strip, cells)):
                yield cells

    def get(self, cells: Cells, column: str) -> str:
        return cells[self.columns.index(column)].strip() if column in self.columns else ""

    def changed(self, cells: Cells, values: Mapping[str, str]) -> Cells:
        """A copy of a row, with `values` in those of their columns that the file has."""
        copy = cells.copy()
        for column, value in values.items():
            if column in self.columns:
                copy[self.columns.index(column)] = value
        return copy

    def new_row(self, values: Mapping[str, str]) -> Cells:
        return [values.get(column, "") for column in self.columns]

    def if_changed(self, rows: list[Cells]) -> list["Edit"]:
        return [] if rows == list(self) else [(self, rows)]


Edit = tuple[Table, Iterable[Cells]]
"""A file, and the rows that it is to hold."""


def write_feed(feed: Feed, edits: Iterable[Edit], growth: int, notes: Sequence[str]) -> bytes:
    """The feed with its edited files. All others keep their bytes.

    `growth` is at most how many times larger an edit makes a file.
    """
    edited = {table.file: (table, rows) for table, rows in edits}
    packed = io.BytesIO()
    with new_zip(packed, notes) as archive:
        for file in {**feed.paths, **edited}:
            size = feed.archive.size(feed.paths[file]) if file in feed else 0
            with new_member(archive, _name(feed, file), size * growth > _HUGE_BYTES) as member:
                if file in edited:
                    table, rows = edited[file]
                    with io.TextIOWrapper(member, table.encoding, "replace", newline="") as text:
                        csv.writer(text).writerow(table.header())
                        csv.writer(text).writerows(rows)
                else:
                    with feed.open(file) as original:
                        shutil.copyfileobj(original, member)
    return packed.getvalue()


def _name(feed: Feed, file: str) -> str:
    """Files keep their names, unless the feed's are not those of GTFS, such as Trips.csv."""
    if file in feed and feed.paths["trips.txt"].rpartition("/")[2] == "trips.txt":
        return feed.paths[file].rpartition("/")[2]
    return file
