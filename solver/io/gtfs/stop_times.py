"""Reads stop_times.txt in one pass, keeping only the trips that are asked for."""

from array import array
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, field
from itertools import pairwise
from operator import le, lt

from solver.errors import Fault
from solver.io.findings import MAX_FAULTS, quoted
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.values import parse_number, parse_time, parse_whole
from solver.problem.fields import DAY_SECONDS

BLANK = -1
_MIDNIGHT_DROP_SECONDS = 18 * 3600
"""A time that falls by more than this has passed midnight and started again from zero."""

_FILE = "stop_times.txt"
_REQUIRED = ("trip_id", "stop_sequence")
_OPTIONAL = ("stop_id", "arrival_time", "departure_time", "shape_dist_traveled")


@dataclass(frozen=True, slots=True)
class Run:
    """A trip's stops in order.

    `times` holds an arrival and a departure for each stop, `BLANK` where the feed gives none.
    `distances` is shape_dist_traveled at the first and last stop, in the feed's unknown unit.
    """

    stops: tuple[str, ...]
    times: "array[int]"
    distances: tuple[float, float] | None

    @property
    def departure(self) -> int:
        return self.times[1]

    @property
    def arrival(self) -> int:
        return self.times[-2]


@dataclass(slots=True)
class _Rows:
    """A trip's rows in the file's order, packed, as a country's day has millions."""

    sequences: "array[int]" = field(default_factory=lambda: array("q"))
    stops: list[Stop | None] = field(default_factory=list)
    times: "array[int]" = field(default_factory=lambda: array("i"))
    lowest: tuple[int, str] = (10**18, "")
    highest: tuple[int, str] = (-1, "")
    unreadable: bool = False


class StopTimes:
    """The `runs` of the trips that can be scheduled. The others are warned of.

    `faults` are the values of those trips that cannot be read.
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
            trip, sequence_text, stop, arrival_text, departure_text, distance = cells
            rows = found.get(trip)
            if rows is None:
                if trip not in skip:
                    self._feed.warn_orphan(_FILE, row, "trip_id", trip)
                continue
            sequence = parse_whole(sequence_text)
            arrival = parse_time(arrival_text or departure_text)
            departure = parse_time(departure_text or arrival_text)
            if sequence is None:
                self._unreadable(rows, sequence_text, "a whole number", row, "stop_sequence")
                continue
            if arrival is None or departure is None:
                self._check_blank(rows, row, arrival_text, departure_text)
                arrival = departure = BLANK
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

    def _check_blank(self, rows: _Rows, row: int, arrival: str, departure: str) -> None:
        for column, text in (("arrival_time", arrival), ("departure_time", departure)):
            if text and parse_time(text) is None:
                self._unreadable(rows, text, "a time; write it as HH:MM:SS", row, column)

    def _run(self, trip: str, rows: _Rows) -> Run | None:
        if rows.unreadable:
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
        return Run(self._patterns.setdefault(pattern, pattern), times, distances)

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

    def _unreadable(self, rows: _Rows, text: str, expected: str, row: int, column: str) -> None:
        rows.unreadable = True
        if len(self.faults) < MAX_FAULTS:
            message = f"{quoted(text)} is not {expected}"
            self.faults.append(
                Fault(code="invalid_value", message=message, file=_FILE, row=row, column=column)
            )


def _unfit(stops: list[Stop | None], times: "array[int]") -> tuple[str, str] | None:
    """Why a trip cannot be scheduled, as a code and a reason."""
    if len(stops) < 2:
        return "too_few_stops", "have fewer than two stops"
    if BLANK in (times[0], times[-1]):
        return "no_fixed_times", "have no fixed first or last time"
    if stops[0] is None or stops[-1] is None:
        return "unknown_terminal", "start or end at no known stop"
    return None
