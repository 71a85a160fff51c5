"""Works out between which lines the timed rows of transfers.txt hold."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from itertools import product
from typing import NamedTuple

from solver.io.gtfs.stations import Stations
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.trips import Services
from solver.problem.timetable import TimedTransfer

LinesAt = Mapping[str, Set[str]]
"""The lines that call at each station on the day."""


class End(NamedTuple):
    """Where a row of transfers.txt starts or ends. A line or trip of "" stands for any."""

    stop: str
    line: str = ""
    trip: str = ""


Rule = tuple[End, End]


def specificity(rule: Rule) -> int:
    """The rank by which GTFS chooses among rows. One trip outranks two lines."""
    return sum(3 if end.trip else bool(end.line) for end in rule)


class Platforms:
    """The lines that call at each stop on the day, and so at each station."""

    def __init__(
        self,
        services: Services,
        runs: Mapping[str, Run],
        stops: Mapping[str, Stop],
        stations: Stations,
    ) -> None:
        self._services, self._runs, self._stops, self._stations = services, runs, stops, stations
        self._selected_lines = {trip.line for trip in services.trips.values()}
        self._served: defaultdict[str, set[End]] = defaultdict(set)
        lines_at = defaultdict(set)
        patterns = {(services.trips[trip].line, run.stops) for trip, run in runs.items()}
        for line, stop in {(line, stop) for line, pattern in patterns for stop in pattern}:
            lines_at[stations.of(stop)].add(line)
            for name in (stop, stops[stop].station):
                self._served[name].add(End(stop, line))
        self.lines_at: LinesAt = dict(lines_at)

    def timed_transfers(
        self, rule: Rule, min_seconds: int, untimed: Set[Rule]
    ) -> Iterator[TimedTransfer]:
        """A timed row, for the pairs of lines that no more specific row in `untimed` takes over."""
        rank = specificity(rule)
        pairs = {
            (start.line, end.line)
            for start, end in product(*map(self._platforms, rule))
            if not untimed
            or not any(
                other in untimed and specificity(other) > rank
                for other in product(self._wider(start), self._wider(end))
            )
        }
        # A frequency-based trip stands for its whole line.
        trips = [None if end.trip in self._services.frequencies else end.trip for end in rule]
        for from_line, to_line in self._in_short(rule, pairs):
            yield TimedTransfer(
                from_station=self._stations.of(rule[0].stop),
                to_station=self._stations.of(rule[1].stop),
                from_line=from_line or None,
                to_line=to_line or None,
                from_trip=trips[0] or None,
                to_trip=trips[1] or None,
                min_minutes=min_seconds / 60,
            )

    def lines_meeting_others(self, rule: Rule) -> set[str]:
        """The planned lines at one end of a row whose other end lies outside the plan."""
        return {
            platform.line
            for end, other in (rule, rule[::-1])
            if self._is_unplanned(other)
            for platform in self._platforms(end)
        }

    def _platforms(self, end: End) -> list[End]:
        """Each platform and line that an end stands for.

        A named line counts anywhere in the station, as feeds name the wrong platform at times.
        """
        if end.trip and end.trip not in self._runs:
            return []
        served = self._served[end.stop]
        if not end.line:
            return list(served)
        if end.line not in self.lines_at.get(self._stations.of(end.stop), ()):
            return []
        return [end._replace(stop=each.stop) for each in served if each.line == end.line] or [end]

    def _wider(self, end: End) -> list[End]:
        """The ends of other rows that take in all of this one."""
        return [
            wider
            for stop in {end.stop, self._stops[end.stop].station}
            for wider in {End(stop), End(stop, end.line), End(stop, end.line, end.trip)}
        ]

    def _in_short(self, rule: Rule, pairs: Set[tuple[str, str]]) -> list[tuple[str, ...]]:
        """The pairs of lines, with "" for an end that holds for all lines of its station."""
        sides = [{pair[side] for pair in pairs} for side in (0, 1)]
        if pairs and len(pairs) == len(sides[0]) * len(sides[1]):
            for side, end in enumerate(rule):
                if not end.line and sides[side] == self.lines_at[self._stations.of(end.stop)]:
                    sides[side] = {""}
            return sorted(product(*sides))
        return sorted(pairs)

    def _is_unplanned(self, end: End) -> bool:
        if end.trip:
            return end.trip not in self._services.trips
        return end.line not in self._selected_lines if end.line else not self._served[end.stop]
