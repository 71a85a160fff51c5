"""Finds the printed grids on a sheet, and turns each to have stops down and trips across."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.io.tables import parts
from solver.io.tables.captions import captions_in, read_caption
from solver.io.tables.delimited import Row
from solver.io.trip_tables import columns
from solver.io.trip_tables.grid_cells import STOP, fact_of, likeness_to_stop, stop_name
from solver.io.trip_tables.intervals import speaks_of_interval


class Series(NamedTuple):
    """A stop's times, or one fact of all trips: a row of the sheet, or a column if it is turned.

    `number` is that row or column, and `cells` are by the other of the two.
    """

    number: int
    label: str
    cells: dict[int, str]


class Grid(NamedTuple):
    """`is_turned` where the sheet has its stops across. `columns` are those that it takes there."""

    series: list[Series]
    is_turned: bool
    columns: range


@dataclass(frozen=True)
class _Band:
    """Rows that belong together, without their titles. `times` are the sheet's cells with one."""

    rows: parts.Rows
    times: Set[str]

    @cached_property
    def timed(self) -> parts.Rows:
        return [row for row in self.rows if _is_timed(row[1], self.times)]

    @cached_property
    def head(self) -> parts.Rows:
        return self.rows[: self.rows.index(self.timed[0])] if self.timed else self.rows

    @cached_property
    def time_columns(self) -> list[int]:
        found = {
            at for _, cells in self.timed for at, cell in enumerate(cells) if cell in self.times
        }
        # In a sheet that writes 7:15 as 715, a trip's number looks like a time too.
        return sorted(at for at in found if not any(self._is_fact(row, at) for row in self.head))

    @cached_property
    def label_columns(self) -> dict[int, float]:
        """How much each column that holds no time is like a list of stops."""
        width = max((len(cells) for _, cells in self.timed), default=0)
        others = set(range(width)) - set(self.time_columns)
        return {at: self._likeness_of_column(at) for at in sorted(others)}

    @cached_property
    def names_row(self) -> tuple[float, Row | None]:
        """The row of the head that is most like a list of stops, and how much."""
        scored = [
            (_likeness([_cell(row, at) for at in self.time_columns]), row) for row in self.head
        ]
        return max(reversed(scored), key=lambda each: each[0], default=(0, None))

    @property
    def is_turned(self) -> bool:
        """Whether the head is more like a list of stops. Under Stop, even numbers are stops."""
        across, down = self.names_row[0], max(self.label_columns.values(), default=0)
        says_stop = any(STOP.names(cell) for _, cells in self.head for cell in cells)
        if says_stop and down:
            return across > max(down, 0.5)
        return across > down or across == down > 0.5

    def _is_fact(self, row: Row, at: int) -> bool:
        return fact_of(_cell(row, at)) is not None and _cell(row, at + 1) not in self.times

    def _likeness_of_column(self, at: int) -> float:
        texts = [_cell(row, at) for row in self.timed]
        if speaks_of_interval(" ".join(texts)) and at > min(self.time_columns, default=at):
            return 0
        return _likeness(texts)


def find_grids(rows: parts.Rows, times: Set[str]) -> tuple[list[Grid], parts.Rows]:
    """A sheet's grids, and the rows of text around them."""
    grids: list[Grid] = []
    titles: parts.Rows = []
    for strip in _side_by_side(_Band(rows, times)):
        names: parts.Rows = []
        for band in _stacked(strip, times, titles):
            if names and band.names_row[0] == 0 and max(band.label_columns.values(), default=0) < 1:
                band = _Band(names + band.rows, times)
            names = band.head if band.is_turned else []
            grids += filter(None, [_turned(band) if band.is_turned else _upright(band)])
    return grids, titles


def _side_by_side(sheet: _Band) -> Iterator[parts.Rows]:
    """Cuts before each further column of stops that has times on either side."""
    timed = [cells for _, cells in sheet.timed]
    times = {at for cells in timed for at, cell in enumerate(cells) if cell in sheet.times}
    left, has_stops, last_time = 0, False, None
    for at in range(max(times, default=0)):
        if at in times:
            last_time = at if has_stops else None
            continue
        labels = [
            cells[at]
            for cells in timed
            if at < len(cells) and not sheet.times.isdisjoint(cells[at:])
        ]
        names = {label for label in labels if likeness_to_stop(label) >= 0.5}
        if len(names) > 1 and not speaks_of_interval(" ".join(labels)):
            if last_time is not None:
                yield parts.between(sheet.rows, left, last_time + 1)
                left, last_time = last_time + 1, None
            has_stops = True
    yield parts.between(sheet.rows, left, None)


def _stacked(rows: parts.Rows, times: Set[str], titles: parts.Rows) -> Iterator[_Band]:
    """Cuts at captions, and at a new row of stops. Rows of text go to `titles`."""
    band: parts.Rows = []
    has_times, above = False, 0
    for row, cells in rows:
        if corner := _caption_in_corner(cells, times):
            titles.append((row, corner))
            cells = [*corner[:-1], "Trip", *cells[len(corner) :]]
            if has_times:
                yield _Band(band, times)
                band, has_times = [], False
        is_timed, texts = _is_timed(cells, times), [cell for cell in cells if cell]
        is_title = not is_timed and _is_title(cells)
        if has_times and not is_timed:
            is_caption = is_title and any(any(each) for _, each in captions_in(cells))
            stands_apart = is_title and len(texts) == 1 and row > above + 1
            is_names = sum(likeness_to_stop(text) >= 0.5 for text in set(texts)) > 1
            if is_caption or stands_apart or (is_names and _Band(band, times).is_turned):
                yield _Band(band, times)
                band, has_times = [], False
        (titles if is_title else band).append((row, cells))
        has_times, above = has_times or is_timed, row
    if has_times:
        yield _Band(band, times)
    else:
        titles += band


def _caption_in_corner(cells: list[str], times: Set[str]) -> list[str]:
    """A row up to its first cell, if that is a title such as Line 1 beside trips or stops."""
    at = next(at for at, cell in enumerate(cells) if cell)
    if not times.isdisjoint(cells) or sum(map(bool, cells)) < 2 or _is_title(cells):
        return []
    caption = read_caption(cells[at], stands_alone=False)
    return cells[: at + 1] if (caption.line or caption.days) and not fact_of(cells[at]) else []


def _is_timed(cells: list[str], times: Set[str]) -> bool:
    first = next(filter(None, cells))
    return not times.isdisjoint(cells) and (first in times or fact_of(first) is None)


def _is_title(cells: list[str]) -> bool:
    """A lone text, or captions. "Line | 1 | 2" is a fact of each trip, and "Line: | 1" a title."""
    texts = [cell for cell in cells if cell]
    if len(texts) == 1:
        return not speaks_of_interval(texts[0]) or any(next(captions_in(cells))[1])
    is_fact = fact_of(texts[0]) is not None and not texts[0].endswith(":")
    return not is_fact and all(any(caption) for _, caption in captions_in(cells))


def _upright(band: _Band) -> Grid | None:
    scores = band.label_columns
    label = max(scores, key=lambda at: scores[at], default=None)
    if label is None or not (scores[label] and band.time_columns) or _is_list(band):
        return None
    series = [
        Series(row[0], _cell(row, label) or _fact_label(row, band), _filled(row[1], label))
        for row in band.rows
    ]
    return Grid(
        series, False, range(min(scores | {band.time_columns[0]: 0}), band.time_columns[-1] + 1)
    )


def _turned(band: _Band) -> Grid | None:
    names = band.names_row[1]
    if names is None or _is_list(band):
        return None
    body = band.rows[len(band.head) :]
    series = []
    for at in range(max(len(cells) for _, cells in band.rows)):
        label = _cell(names, at) or next(filter(fact_of, (_cell(row, at) for row in band.head)), "")
        if cells := {row[0]: _cell(row, at) for row in body if _cell(row, at)}:
            series.append(Series(at, label, cells))
    return Grid(series, True, range(series[0].number, series[-1].number + 1))


def _is_list(band: _Band) -> bool:
    """A list of trips whose headers are not known has two columns of places beside its times."""
    places = [
        at
        for at in band.label_columns
        if all(likeness_to_stop(_cell(row, at)) == 1 for row in band.timed)
    ]
    headers = [_cell(row, at) for row in band.head for at in band.time_columns]
    says_times = any(
        columns.DEPARTURE.names(each) or columns.ARRIVAL.names(each) for each in headers
    )
    if band.is_turned:
        return len(band.time_columns) <= 3 and len(places) > 1
    return says_times or (len(band.time_columns) <= 2 and len(places) > 1)


def _fact_label(row: Row, band: _Band) -> str:
    """A fact's label may stand in any column beside the times."""
    return next(filter(fact_of, (_cell(row, at) for at in band.label_columns)), "")


def _likeness(texts: Sequence[str]) -> float:
    """Of a row or column to a list of stops, in which a name may be repeated or left blank."""
    names = {stop_name(text) for text in texts if likeness_to_stop(text)}
    if len(names) < 2 or 2 * sum(map(bool, texts)) < len(texts):
        return 0
    filled = [likeness_to_stop(text) for text in texts if stop_name(text)]
    # A fact, such as a type or a direction, comes back more often than a stop does.
    return sum(filled) / len(filled) * min(1, 0.5 + len(names) / len(filled) * 0.75)


def _filled(cells: list[str], label: int) -> dict[int, str]:
    return {at: cell for at, cell in enumerate(cells) if cell and at != label}


def _cell(row: Row, at: int) -> str:
    return row[1][at] if at < len(row[1]) else ""
