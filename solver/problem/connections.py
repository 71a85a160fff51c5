"""How far lines may move: each on its own, and against the lines that it connects with."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from solver.problem.problem import Problem, ServiceTrip
from solver.problem.rules import HubConnections, Retiming, Transfer
from solver.problem.timetable import TimedTransfer

TIMED_WAIT_SECONDS = 20 * 60
"""A timed transfer is to each line's next departure within this time, or to the trip it names."""
TIMED_GROWTH_SECONDS = 5 * 60
"""How much longer the wait at a timed transfer may become."""


@dataclass(frozen=True)
class Connection:
    """Bounds on shift(to_line) - shift(from_line). They always admit 0."""

    from_line: str
    to_line: str
    min_change_seconds: int
    max_change_seconds: int


class _Event(NamedTuple):
    time: int
    line: str
    trip: str


_Board = dict[tuple[str, str | None], list[_Event]]
_Bounds = tuple[_Event, _Event, int, int]
_TIME = attrgetter("time")


class _Boards:
    """The published arrivals and departures by station and line, in the order of time.

    The line None holds those of all lines.
    """

    def __init__(self, trips: Iterable[ServiceTrip]) -> None:
        self.arrivals: _Board = defaultdict(list)
        self.departures: _Board = defaultdict(list)
        for trip in trips:
            _post(self.departures, trip.origin, trip.departure, trip)
            _post(self.arrivals, trip.destination, trip.arrival, trip)
            for call in trip.calls:
                _post(self.arrivals, call.station, call.arrival, trip)
                _post(self.departures, call.station, call.departure, trip)
        for events in self.departures.values():
            events.sort()


def _post(board: _Board, station: str, time: int, trip: ServiceTrip) -> None:
    event = _Event(time, trip.line, trip.id)
    board[station, trip.line].append(event)
    board[station, None].append(event)


def shift_ranges(problem: Problem, *, widest: bool = False) -> dict[str, tuple[int, int]]:
    """Each line's least and greatest shift in minutes, before ties and connections.

    In the `widest`, a line's first trip may keep clear of midnight by a shift of its own.
    """
    retiming = problem.retiming or Retiming(max_shift_minutes=0)
    first_departures: dict[str, int] = {}
    for trip in problem.trips:
        earliest = first_departures.get(trip.line, trip.departure)
        first_departures[trip.line] = min(earliest, trip.departure)
    limits = retiming.line_max_shift_minutes | dict.fromkeys(retiming.fixed_lines, 0)
    ranges = {}
    for line in problem.lines:
        limit = limits.get(line.id, retiming.max_shift_minutes)
        room = first_departures[line.id] // 60 + widest * retiming.max_trip_shift_minutes
        ranges[line.id] = -min(limit, room), limit
    return ranges


def trip_shift_limit(problem: Problem, line: str) -> int:
    """The most minutes that a trip of this line may move by itself, either way."""
    retiming = problem.retiming
    if retiming is None or line in retiming.fixed_lines:
        return 0
    return retiming.max_trip_shift_minutes


def trip_connections(problem: Problem) -> list[tuple[int, int, int, int]]:
    """Where trips move by themselves, each protected pair of them by position, with the least and
    the most minutes by which the departing trip may move beyond the arriving one."""
    if problem.retiming is None or not problem.retiming.max_trip_shift_minutes:
        return []
    position = {trip.id: number for number, trip in enumerate(problem.trips)}
    return [
        (position[arrival.trip], position[departure.trip], -(-low // 60), high // 60)
        for arrival, departure, low, high in _all_bounds(problem)
        if arrival.trip != departure.trip
    ]


def trip_shift_ranges(problem: Problem, *, widest: bool = False) -> list[tuple[int, int]]:
    """Each trip's least and greatest own shift in minutes, or nothing where none may move.

    These are allowed whatever the other shifts are. So two trips with a protected connection share
    its slack, unless their lines may use it. The `widest` ranges hold every shift that some
    timetable allows.
    """
    if problem.retiming is None or not problem.retiming.max_trip_shift_minutes:
        return []
    lines, ranges = shift_ranges(problem), []
    for trip in problem.trips:
        limit = trip_shift_limit(problem, trip.line)
        ranges.append((-min(limit, trip.departure // 60 + lines[trip.line][widest]), limit))
    for arrives, leaves, low, high in () if widest else trip_connections(problem):
        own, other = problem.trips[arrives].line, problem.trips[leaves].line
        if own != other and any((*lines[own], *lines[other])):
            low = high = 0
        shares = (arrives, high // 2 - high, -low // 2), (leaves, low // 2, high // 2)
        for position, least, most in shares:
            ranges[position] = max(ranges[position][0], least), min(ranges[position][1], most)
    for chain in problem.through_trips:
        lows, highs = zip(*(ranges[position] for position in chain), strict=True)
        for position in chain:
            ranges[position] = max(lows), min(highs)
    return ranges


def protected_connections(problem: Problem) -> list[Connection]:
    """The tightest bounds per ordered pair of different lines, from all that is protected."""
    tightest: dict[tuple[str, str], tuple[int, int]] = {}
    for (_, from_line, _), (_, to_line, _), low, high in _all_bounds(problem):
        if from_line != to_line:
            old_low, old_high = tightest.get((from_line, to_line), (low, high))
            tightest[from_line, to_line] = max(low, old_low), min(high, old_high)
    return [Connection(*lines, *bounds) for lines, bounds in sorted(tightest.items())]


def idle_transfers(problem: Problem) -> list[Transfer]:
    """The rules in `retiming.transfers` that no arrival and departure meet today."""
    if not problem.retiming or not problem.retiming.transfers:
        return []
    boards = _Boards(problem.trips)
    return [rule for rule in problem.retiming.transfers if not any(_rule_bounds(boards, rule))]


def _all_bounds(problem: Problem) -> Iterator[_Bounds]:
    retiming = problem.retiming
    if retiming is None:
        return
    timed = problem.timed_transfers if retiming.timed_transfers else ()
    if not (timed or retiming.transfers or retiming.hub_connections):
        return
    boards = _Boards(problem.trips)
    for rule in retiming.transfers:
        yield from _rule_bounds(boards, rule)
    for transfer in timed:
        yield from _timed_bounds(boards, transfer)
    if retiming.hub_connections:
        yield from _hub_bounds(boards, retiming.hub_connections)


def _window_bounds(
    arrivals: Iterable[_Event], departures: list[_Event], window: Transfer | HubConnections
) -> Iterator[_Bounds]:
    shortest, longest = round(window.min_minutes * 60), round(window.max_minutes * 60)
    for arrival in arrivals:
        start = bisect_left(departures, arrival.time + shortest, key=_TIME)
        stop = bisect_right(departures, arrival.time + longest, key=_TIME)
        for departure in departures[start:stop]:
            wait = departure.time - arrival.time
            yield arrival, departure, shortest - wait, longest - wait


def _rule_bounds(boards: _Boards, rule: Transfer) -> Iterator[_Bounds]:
    arrivals = boards.arrivals[rule.station, rule.from_line]
    return _window_bounds(arrivals, boards.departures[rule.station, rule.to_line], rule)


def _hub_bounds(boards: _Boards, hubs: HubConnections) -> Iterator[_Bounds]:
    for station in {station for station, _ in boards.arrivals}:
        arrivals, departures = boards.arrivals[station, None], boards.departures[station, None]
        if len({event.line for event in (*arrivals, *departures)}) >= hubs.min_lines:
            yield from _window_bounds(arrivals, departures, hubs)


def _timed_bounds(boards: _Boards, rule: TimedTransfer) -> Iterator[_Bounds]:
    """Later departures of a line give looser bounds than its next one, so they do no harm."""
    departures = _of_trip(boards.departures[rule.to_station, rule.to_line], rule.to_trip)
    for arrival in _of_trip(boards.arrivals[rule.from_station, rule.from_line], rule.from_trip):
        for departure in departures[bisect_left(departures, arrival.time, key=_TIME) :]:
            wait = departure.time - arrival.time
            if wait > TIMED_WAIT_SECONDS and not (rule.from_trip and rule.to_trip):
                break
            spare = max(wait - round(rule.min_minutes * 60), 0)
            yield arrival, departure, -spare, TIMED_GROWTH_SECONDS


def _of_trip(events: list[_Event], trip: str | None) -> list[_Event]:
    return events if trip is None else [event for event in events if event.trip == trip]
