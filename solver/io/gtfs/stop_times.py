"""Reads stop_times.txt in one pass, keeping only the trips that are asked for."""

from array import array
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import dataclass, field
from itertools import pairwise
from operator import le, lt
from typing import Literal, NamedTuple

from solver.errors import Fault
from solver.io.findings import MAX_FAULTS, quoted, refusal
from solver.io.gtfs.feed import Feed, cell_name
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.values import (
    parse_number,
    parse_rounded_time,
    parse_time,
    parse_whole,
    plain_code,
)
from solver.problem.fields import DAY_SECONDS

BLANK = -1
_MIDNIGHT_DROP_SECONDS = 18 * 3600
"""A time that falls by more than this has passed midnight and started again from zero."""

_FILE = "stop_times.txt"
_REQUIRED = ("trip_id", "stop_sequence")
_TIMES = ("arrival_time", "departure_time")
_OPTIONAL = ("stop_id", *_TIMES, "shape_dist_traveled", "pickup_type", "drop_off_type")
_NOBODY, _BOOKED = "1", "2"
_OPEN, _RESTRICTED = frozenset(("", "0")), frozenset((_NOBODY, _BOOKED))

Boarding = Literal["open", "booked", "on_board", "nobody"]
"""Who may ride a trip: anyone, only those who have booked ahead or are on board, or nobody."""


@dataclass(frozen=True, slots=True)
class Run:
    """A trip's stops in order.

    `times` holds an arrival and a departure for each stop, `BLANK` where the feed gives none.
    `distances` is shape_dist_traveled at the first and last stop, in the feed's unknown unit.
    """

    stops: tuple[str, ...]
    times: "array[int]"
    distances: tuple[float, float] | None
    boarding: Boarding

    @property
    def departure(self) -> int:
        return self.times[1]

    @property
    def arrival(self) -> int:
        return self.times[-2]


class _BadCell(NamedTuple):
    """A cell without which its row has no place, or no time. The row has the other, or `BLANK`."""

    row: int
    column: str
    text: str
    sequence: int = BLANK
    time: int = BLANK


@dataclass(slots=True)
class _Rows:
    """A trip's rows in the file's order, packed, as a country's day has millions.

    `restricted` holds pickup_type and drop_off_type by sequence, where either is restricted.
    """

    sequences: "array[int]" = field(default_factory=lambda: array("q"))
    stops: list[Stop | None] = field(default_factory=list)
    times: "array[int]" = field(default_factory=lambda: array("i"))
    lowest: tuple[int, str] = (10**18, "")
    highest: tuple[int, str] = (-1, "")
    restricted: dict[int, tuple[str, str]] = field(default_factory=dict)
    bad_cells: list[_BadCell] = field(default_factory=list)


class StopTimes:
    """The `runs` of the trips that can be scheduled. The others are warned of.

    `faults` are the unreadable cells without which a trip has no known start or end.
    """

    def __init__(
        self, feed: Feed, trips: Collection[str], all_ids: Set[str], stops: Mapping[str, Stop]
    ) -> None:
        self._feed = feed
        self._patterns: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.faults: list[Fault] = []
        self.runs: dict[str, Run] = {}
        found = {trip: _Rows() for trip in trips}
        self._gather(found, all_ids - found.keys(), stops)
        for trip in trips:
            if run := self._run(trip, found.pop(trip)):
                self.runs[trip] = run

    def _gather(self, found: dict[str, _Rows], skip: Set[str], stops: Mapping[str, Stop]) -> None:
        for row, cells in self._feed.rows(_FILE, _REQUIRED, _OPTIONAL, skip):
            trip, sequence_text, stop, arrival_text, departure_text, distance, on, off = cells
            rows = found.get(trip)
            if rows is None:
                if trip not in skip:
                    self._feed.warn_orphan(_FILE, row, "trip_id", trip)
                continue
            sequence = parse_whole(sequence_text)
            arrival = parse_time(arrival_text or departure_text)
            departure = parse_time(departure_text or arrival_text)
            if sequence is None:
                time = BLANK if departure is None else departure
                rows.bad_cells.append(_BadCell(row, "stop_sequence", sequence_text, time=time))
                continue
            if arrival is None or departure is None:
                arrival, departure = self._other_times(rows, row, sequence, cells[3:5])
            if on not in _OPEN or off not in _OPEN:
                on, off = plain_code(on), plain_code(off)
                if on in _RESTRICTED or off == _NOBODY:
                    rows.restricted[sequence] = on, off
            if stop and stop not in stops:
                self._feed.warn_orphan(_FILE, row, "stop_id", stop)
            rows.sequences.append(sequence)
            rows.stops.append(stops.get(stop))
            rows.times.append(arrival)
            rows.times.append(departure)
            if sequence < rows.lowest[0]:
                rows.lowest = sequence, distance
            if sequence > rows.highest[0]:
                rows.highest = sequence, distance

    def _other_times(
        self, rows: _Rows, row: int, sequence: int, texts: Sequence[str]
    ) -> tuple[int, int]:
        """The arrival and departure of a row in which either is blank or not a proper time."""
        if not any(texts):
            return BLANK, BLANK
        times = [parse_rounded_time(text) for text in texts]
        readable = [time for time in times if time is not None]
        for column, text, time in zip(_TIMES, texts, times, strict=True):
            if not text or parse_time(text) is not None:
                continue
            if not readable:
                rows.bad_cells.append(_BadCell(row, column, text, sequence))
                return BLANK, BLANK
            effect = (
                "are no times as HH:MM:SS, so the stop's other time is used"
                if time is None
                else "have 60 for their seconds or minutes, which is carried over"
            )
            self._feed.warn_unreadable(effect, cell_name(_FILE, row, column, text))
        return readable[0], readable[-1]

    def _does_without(self, cell: _BadCell, rows: _Rows, span: tuple[int, int]) -> bool:
        """Whether the cell's row lies on the way. It is warned of if so, and else a fault."""
        if cell.column == "stop_sequence":
            on_the_way = cell.time == BLANK or span[0] < cell.time < span[1]
            expected, effect = "a whole number", "are no whole numbers, so their stops are left out"
        else:
            on_the_way = rows.lowest[0] < cell.sequence < rows.highest[0]
            expected = "a time; write it as HH:MM:SS"
            effect = "are no times as HH:MM:SS, and are read as blank"
        if on_the_way:
            self._feed.warn_unreadable(effect, cell_name(_FILE, *cell[:3]))
        elif len(self.faults) < MAX_FAULTS:
            message = f"{quoted(cell.text)} is not {expected}"
            self.faults += refusal("invalid_value", message, _FILE, cell.row, cell.column).faults
        return on_the_way

    def _run(self, trip: str, rows: _Rows) -> Run | None:
        if rows.bad_cells:
            given = [time for time in rows.times if time != BLANK] or [0]
            span = min(given), max(given)
            if [cell for cell in rows.bad_cells if not self._does_without(cell, rows, span)]:
                return None
        stops, times = self._in_order(trip, rows)
        if unfit := _unfit(stops, times):
            self._leave_out(trip, *unfit)
            return None
        if not all(stops):
            times = array("i", (time for at, time in enumerate(times) if stops[at // 2]))
        if not all(map(le, times, times[1:])) and not self._mend_times(trip, times):
            self._leave_out(trip, "backward_times", "arrive before they depart")
            return None
        pattern = tuple([stop.id for stop in stops if stop])
        first, last = parse_number(rows.lowest[1]), parse_number(rows.highest[1])
        distances = (first or 0, last) if last is not None and last > (first or 0) else None
        return Run(self._patterns.setdefault(pattern, pattern), times, distances, _boarding(rows))

    def _in_order(self, trip: str, rows: _Rows) -> tuple[list[Stop | None], "array[int]"]:
        if all(map(lt, rows.sequences, rows.sequences[1:])):
            return rows.stops, rows.times
        places: dict[int, int] = {}
        for place, sequence in enumerate(rows.sequences):
            places.setdefault(sequence, place)
        if len(places) < len(rows.sequences):
            message = "These trips repeat a stop_sequence; its first row is kept"
            self._feed.warnings.add("duplicate_id", message, trip)
        order = [places[sequence] for sequence in sorted(places)]
        times = array("i", (rows.times[2 * place + side] for place in order for side in (0, 1)))
        return [rows.stops[place] for place in order], times

    def _mend_times(self, trip: str, times: "array[int]") -> bool:
        """Carry times over midnight. Says whether the trip then ends after it starts."""
        given = [at for at, time in enumerate(times) if time >= 0]
        wrapped = backward = False
        for before, after in pairwise(given):
            if times[before] - times[after] > _MIDNIGHT_DROP_SECONDS:
                times[after] += DAY_SECONDS
                wrapped = True
            backward |= times[after] < times[before]
        if times[-2] < times[1]:
            return False
        if wrapped:
            message = "These trips' times start again at midnight, and are read as 24:00:00 and on"
            self._feed.warnings.add("times_wrap_at_midnight", message, trip)
        if backward:
            message = "These trips' times run backwards on the way; the first and last are used"
            self._feed.warnings.add("backward_times_on_the_way", message, trip)
        return True

    def _leave_out(self, trip: str, code: str, reason: str) -> None:
        self._feed.warnings.add(code, f"These trips {reason}, and are left out", trip)


def _boarding(rows: _Rows) -> Boarding:
    """Nobody boards at the last stop or alights at the first, whatever the feed says of those."""
    if len(rows.restricted) < len(rows.sequences) - 1:
        return "open"
    kinds = [rows.restricted.get(sequence, ("", "")) for sequence in sorted(rows.sequences)]
    pickups, drop_offs = {on for on, _ in kinds[:-1]}, {off for _, off in kinds[1:]}
    if pickups == {_NOBODY}:
        return "nobody" if drop_offs == {_NOBODY} else "on_board"
    return "booked" if _BOOKED in pickups and pickups <= _RESTRICTED else "open"


def _unfit(stops: list[Stop | None], times: "array[int]") -> tuple[str, str] | None:
    """Why a trip cannot be scheduled, as a code and a reason."""
    if len(stops) < 2:
        return "too_few_stops", "have fewer than two stops"
    if BLANK in (times[0], times[-1]):
        return "no_fixed_times", "have no fixed first or last time"
    if stops[0] is None or stops[-1] is None:
        return "unknown_terminal", "start or end at no known stop"
    return None
