"""Follows each trip of a grid from stop to stop."""

import re
from collections.abc import Iterator, Set
from itertools import pairwise
from typing import NamedTuple

from solver.errors import Fault
from solver.io.findings import Notices, quoted
from solver.io.tables.clocks import ClockStyle, is_bare_number
from solver.io.tables.parts import cell_name, column_name
from solver.io.trip_tables.grid_cells import HALF_DAY, Visit, read_visit
from solver.io.trip_tables.grid_directions import Direction
from solver.io.trip_tables.grid_shapes import Grid, Series
from solver.io.trip_tables.intervals import interval_minutes, note_unread_intervals
from solver.problem.fields import DAY_SECONDS

_HOUR, _HALF_DAY = 3600, DAY_SECONDS // 2
_MINUTE_PAST = re.compile(r"(?:[:.]|xx:?)?([0-5]?[0-9])")
_MOST_STEP_BACK_SECONDS = 3 * _HOUR
"""From one trip to the next. A longer step back is a clock that has passed twelve."""


class Run(NamedTuple):
    """A trip. `key` is its column, or its row in a turned grid. An interval's trips are repeats."""

    key: int
    stops: list[Series]
    visits: list[Visit]
    is_repeat: bool = False

    @property
    def departure(self) -> int:
        return self.visits[0].departure

    def later(self, seconds: int) -> "Run":
        return self._replace(visits=[visit.later(seconds) for visit in self.visits])


class GridReader:
    """Reads one grid. `times` are the sheet's cells with a time. Bad cells gather in `faults`."""

    def __init__(self, file: str, grid: Grid, times: Set[str], warnings: Notices) -> None:
        self._file, self._grid, self._times, self._warnings = file, grid, times, warnings
        self._style = ClockStyle.of(times)
        self._digits_only = all(map(str.isdigit, times))
        plain = (self._style.seconds_or_none(text) for text in times)
        self._has_12_hours = all(_HOUR <= each < 13 * _HOUR for each in plain if each is not None)
        marked = [text for text in times if re.search(r"(?i)\d ?([ap]\.?m?\.?|x)$", text)]
        self._is_marked = 2 * len(marked) > len(times) or any("m" in t.lower() for t in marked)
        self.faults: list[Fault] = []

    def seconds_of(self, text: str) -> int | None:
        visit = self._visit(text)
        return visit.departure if visit else None

    def cell(self, stop: Series, key: int) -> tuple[int, int]:
        """The row and column of a trip's time at a stop."""
        return (key, stop.number) if self._grid.is_turned else (stop.number, key)

    def runs(self, direction: Direction) -> list[Run]:
        """Its trips in the order of the sheet, with those that an interval stands for."""
        keys = sorted({key for each in self._grid.series for key in each.cells})
        written = [run for key in keys if (run := self._run(direction, key))]
        written = self._past_twelve(self._forwards(written), direction)
        runs: list[Run] = []
        for run, following in zip(written, [*written[1:], None], strict=False):
            between = [
                key for key in keys if run.key < key and not (following and following.key <= key)
            ]
            runs += [run, *self._repeats(run, following, between, direction)]
        return runs

    def _visit(self, text: str) -> Visit | None:
        """Among times such as 715, 15 is a quarter past midnight."""
        is_time = text in self._times or (self._digits_only and text.isdigit())
        return read_visit(text, self._style, self._is_marked) if is_time else None

    def _run(self, direction: Direction, key: int) -> Run | None:
        texts = [(stop, stop.cells[key]) for stop in direction.stops if key in stop.cells]
        timed = [(stop, visit) for stop, text in texts if (visit := self._visit(text))]
        if interval_minutes(" ".join(text for _, text in texts)) or not timed:
            return None
        for stop, text in texts:
            if sum(map(str.isdigit, text)) > 2 and not self._visit(text):
                self._refuse(stop, key, f"{quoted(text)} is not clearly a time; write it as 7:05")
        if len({stop.number for stop, _ in timed}) < 2:
            message = f"These trips of {self._file} have a time at one stop only, and are left out"
            place = cell_name(*self.cell(timed[0][0], key))
            self._warnings.add("too_few_stops", message, place, headline=True)
            return None
        return Run(key, [stop for stop, _ in timed], [visit for _, visit in timed])

    def _forwards(self, runs: list[Run]) -> list[Run]:
        """A grid may list its stops once for both directions, one of which is read upwards."""
        backwards = [run for run in runs if _runs_backwards(run)]
        is_meant = len(backwards) > 1 or any(len(run.stops) > 2 for run in backwards)
        if not is_meant or all(map(is_bare_number, self._times)):
            return runs
        message = f"These trips of {self._file} are read from the last stop to the first"
        places = (cell_name(*self.cell(run.stops[-1], run.key)) for run in backwards)
        self._warnings.add("trips_read_upwards", message, *places)
        keys = {run.key for run in backwards}
        return [Run(r.key, r.stops[::-1], r.visits[::-1]) if r.key in keys else r for r in runs]

    def _past_twelve(self, runs: list[Run], direction: Direction) -> list[Run]:
        """Counts on where the clock starts again: along a trip, and on a 12-hour clock across."""
        if not self._has_12_hours:
            return [self._unwrapped(run, DAY_SECONDS) for run in runs]
        halves, shift, last = _half_days(direction), 0, 0
        read: list[Run] = []
        for run in runs:
            shift = halves.get(run.key, shift)
            start = run.departure % _HALF_DAY if run.key in halves or read else run.departure
            if start + shift < last - _MOST_STEP_BACK_SECONDS:
                shift += _HALF_DAY
            last = start + shift
            shift = last // _HALF_DAY * _HALF_DAY
            read.append(self._unwrapped(run.later(last - run.departure), _HALF_DAY))
            if last > run.departure and not halves:
                message = f"{self._file} has a 12-hour clock, on which these trips are after noon"
                place = cell_name(*self.cell(run.stops[0], run.key))
                self._warnings.add("twelve_hour_clock", message, place)
        return read

    def _unwrapped(self, run: Run, period: int) -> Run:
        visits = run.visits[:1]
        for stop, visit in zip(run.stops[1:], run.visits[1:], strict=True):
            step = (visit.arrival - visits[-1].departure) % period
            if step > period * 2 // 3:
                message = f"{stop.cells[run.key]} is earlier than the time at the stop before it"
                self._refuse(stop, run.key, message)
            arrival = visits[-1].departure + step
            departure = arrival + (visit.departure - visit.arrival) % period
            visits.append(Visit(arrival, departure, visit.footnote))
        return run._replace(visits=visits)

    def _repeats(
        self, run: Run, following: Run | None, keys: list[int], direction: Direction
    ) -> list[Run]:
        """The trips that the columns between two trips stand for."""
        series = self._grid.series if self._grid.is_turned else direction.series
        text = " ".join(each.cells[key] for key in keys for each in series if key in each.cells)
        every, patterns = interval_minutes(text), list(_minutes_past(direction, keys))
        if following is None or not (every or patterns):
            row = self.cell(run.stops[0], keys[0] if keys else run.key)[0]
            note_unread_intervals([(row, text)], self._file, self._warnings)
            return []
        end = run.departure + (following.departure - run.departure) % DAY_SECONDS
        step = _HOUR if patterns or not every else every * 60
        repeats = [
            pattern.later(start - pattern.departure)._replace(is_repeat=True)
            for pattern in patterns or [run]
            for start in range(
                run.departure + 1 + (pattern.departure - run.departure - 1) % step, end, step
            )
        ]
        return sorted(repeats, key=lambda each: each.departure)

    def _refuse(self, stop: Series, key: int, message: str) -> None:
        row, column = self.cell(stop, key)
        letters = column_name(column)
        self.faults.append(
            Fault(code="invalid_value", message=message, file=self._file, row=row, column=letters)
        )


def _runs_backwards(run: Run) -> bool:
    steps = [(a.departure - b.departure) % DAY_SECONDS for a, b in pairwise(run.visits)]
    return 0 < sum(steps) < _MOST_STEP_BACK_SECONDS


def _half_days(direction: Direction) -> dict[int, int]:
    """By trip, the seconds that an AM or PM above it adds."""
    marks = direction.facts.get(HALF_DAY)
    return (
        {key: _HALF_DAY * ("p" in text.lower()) for key, text in marks.cells.items()}
        if marks
        else {}
    )


def _minutes_past(direction: Direction, keys: list[int]) -> Iterator[Run]:
    """The trips of the first hour that "then at these minutes past each hour" gives."""
    for key in keys:
        texts = ((stop, stop.cells.get(key, "")) for stop in direction.stops)
        past = [
            (stop, int(m[1]) * 60) for stop, text in texts if (m := _MINUTE_PAST.fullmatch(text))
        ]
        if len(past) > 1:
            times = [past[0][1]]
            for _, seconds in past[1:]:
                times.append(times[-1] + (seconds - times[-1]) % _HOUR)
            yield Run(key, [stop for stop, _ in past], [Visit(each, each) for each in times])
