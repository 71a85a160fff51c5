"""Checks the shifts of lines and trips against their limits, ties and protected connections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from solver.checker.rules import Breach, Item, NamedId, Rule, at_place, on_lines, on_trips
from solver.problem.problem import Problem
from solver.problem.rules import HubConnections, Retiming, Transfer
from solver.problem.timetable import TimedTransfer
from solver.schedule.result import Result

_TIMED_WAIT_SECONDS = 1200
_TIMED_GROWTH_SECONDS = 300
_ARRIVALS_AT_ONCE = 256

_Events = NDArray[np.int64]
"""A row per arrival or departure: its published time, its shift in seconds, its line, its trip."""
_TIME, _SHIFT, _LINE, _TRIP = range(4)


def check_shifts(problem: Problem, result: Result) -> Iterator[Breach]:
    minutes = defaultdict(int, {shift.line: shift.minutes for shift in result.shifts})
    own = defaultdict(int, {shift.trip: shift.minutes for shift in result.trip_shifts})
    if not any(minutes.values()) and not any(own.values()):
        return
    retiming = problem.retiming or Retiming(max_shift_minutes=0)
    for line, moved in minutes.items():
        limit = retiming.line_max_shift_minutes.get(line, retiming.max_shift_minutes)
        if abs(moved) > (0 if line in retiming.fixed_lines else limit):
            yield Rule.SHIFT_LIMIT, on_lines(line)
    in_all = {trip.id: minutes[trip.line] + own[trip.id] for trip in problem.trips}
    for trip in problem.trips:
        limit = 0 if trip.line in retiming.fixed_lines else retiming.max_trip_shift_minutes
        if abs(own[trip.id]) > limit:
            yield Rule.TRIP_SHIFT_LIMIT, on_trips(trip.id)
        if trip.departure + in_all[trip.id] * 60 < 0:
            yield Rule.BEFORE_MIDNIGHT, on_trips(trip.id)
    through = [[problem.trips[each].line for each in chain] for chain in problem.through_trips]
    for group in (*retiming.tied_lines, *through):
        if len({minutes[line] for line in group}) > 1:
            yield Rule.TIED_LINES, on_lines(*dict.fromkeys(group))
    for chain in problem.through_trips:
        ids = [problem.trips[each].id for each in chain]
        if len({own[name] for name in ids}) > 1:
            yield Rule.THROUGH_TRIP, on_trips(*ids)
    yield from _connections(problem, retiming, in_all)


class _Stops:
    """Every arrival and departure, by station. `minutes` is how far each trip moves in all."""

    def __init__(self, problem: Problem, minutes: Mapping[str, int]) -> None:
        self._lines = {line.id: number for number, line in enumerate(problem.lines)}
        self._trips = {trip.id: number for number, trip in enumerate(problem.trips)}
        rows: dict[tuple[str, str], list[tuple[int, ...]]] = defaultdict(list)
        for number, trip in enumerate(problem.trips):
            rest = minutes[trip.id] * 60, self._lines[trip.line], number
            rows["departure", trip.origin].append((trip.departure, *rest))
            rows["arrival", trip.destination].append((trip.arrival, *rest))
            for call in trip.calls:
                rows["departure", call.station].append((call.departure, *rest))
                rows["arrival", call.station].append((call.arrival, *rest))
        self._events = {key: np.array(sorted(found), dtype=np.int64) for key, found in rows.items()}

    def at(
        self, kind: str, station: str, line: str | None = None, trip: str | None = None
    ) -> _Events:
        events = self._events.get((kind, station), np.empty((0, 4), dtype=np.int64))
        if line is not None:
            events = events[events[:, _LINE] == self._lines[line]]
        return events if trip is None else events[events[:, _TRIP] == self._trips[trip]]


def _connections(
    problem: Problem, retiming: Retiming, minutes: Mapping[str, int]
) -> Iterator[Breach]:
    timed = problem.timed_transfers if retiming.timed_transfers else ()
    hubs = retiming.hub_connections
    if not (retiming.transfers or timed or hubs):
        return
    stops = _Stops(problem, minutes)
    for rule in retiming.transfers:
        arrivals = stops.at("arrival", rule.station, rule.from_line)
        if _leaves_window(arrivals, stops.at("departure", rule.station, rule.to_line), rule):
            lines = NamedId("line", rule.from_line), " to ", NamedId("line", rule.to_line)
            yield Rule.TRANSFER, at_place(rule.station, *lines)
    for transfer in timed:
        if _breaks_promise(stops, transfer):
            start, end = (NamedId("place", s) for s in (transfer.from_station, transfer.to_station))
            yield Rule.TIMED_TRANSFER, Item(start, " to ", end)
    if hubs:
        for station in problem.stations:
            arrivals = stops.at("arrival", station.id)
            departures = stops.at("departure", station.id)
            meeting = np.union1d(arrivals[:, _LINE], departures[:, _LINE])
            if len(meeting) >= hubs.min_lines and _leaves_window(arrivals, departures, hubs):
                yield Rule.HUB_CONNECTION, Item(NamedId("place", station.id))


def _waits(
    arrivals: _Events, departures: _Events, shortest: float, longest: float
) -> Iterator[tuple[_Events, _Events]]:
    """The waits before and after the shifts, of all pairs whose wait lay within these seconds."""
    times = departures[:, _TIME]
    for first in range(0, len(arrivals), _ARRIVALS_AT_ONCE):
        some = arrivals[first : first + _ARRIVALS_AT_ONCE]
        near = departures[(times >= some[0, _TIME]) & (times <= some[-1, _TIME] + longest)]
        before = near[:, _TIME] - some[:, _TIME, None]
        after = before + near[:, _SHIFT] - some[:, _SHIFT, None]
        within = (shortest <= before) & (before <= longest)
        yield before[within], after[within]


def _leaves_window(arrivals: _Events, departures: _Events, rule: Transfer | HubConnections) -> bool:
    shortest, longest = round(rule.min_minutes * 60), round(rule.max_minutes * 60)
    waits = _waits(arrivals, departures, shortest, longest)
    return any(((after < shortest) | (after > longest)).any() for _, after in waits)


def _breaks_promise(stops: _Stops, rule: TimedTransfer) -> bool:
    arrivals = stops.at("arrival", rule.from_station, rule.from_line, rule.from_trip)
    departures = stops.at("departure", rule.to_station, rule.to_line, rule.to_trip)
    longest = np.inf if rule.from_trip and rule.to_trip else _TIMED_WAIT_SECONDS
    shortest = round(rule.min_minutes * 60)
    return any(
        ((after < np.minimum(before, shortest)) | (after > before + _TIMED_GROWTH_SECONDS)).any()
        for before, after in _waits(arrivals, departures, 0, longest)
    )
