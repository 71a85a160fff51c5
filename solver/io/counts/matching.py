"""Finds the timetable's trips that a count is for."""

import re
from collections import defaultdict
from collections.abc import Container, Set

from solver.io.counts.observations import TripKey
from solver.problem.fields import DAY_SECONDS
from solver.problem.timetable import Timetable, Trip


class Matcher:
    """By trip id; or else by line, direction and the minute of departure.

    An id that the timetable gives to another day's or line's trip matches nothing.
    """

    def __init__(self, timetable: Timetable, other_trips: Set[str]) -> None:
        self._other_trips = other_trips
        self._by_id = {trip.id: trip for trip in timetable.trips}
        self._directions = {trip.direction for trip in timetable.trips}
        self._by_template: defaultdict[str, list[Trip]] = defaultdict(list)
        self._by_minute: defaultdict[tuple[str, int], list[Trip]] = defaultdict(list)
        self._lines: defaultdict[str, set[str]] = defaultdict(set)
        for trip in timetable.trips:
            self._by_minute[trip.line, _minute(trip.departure)].append(trip)
            if "@" in trip.id:
                self._by_template[trip.id.rpartition("@")[0]].append(trip)
        for line in timetable.lines:
            self._lines[line.name or line.id].add(line.id)
        self._lines.update({trip.line: {trip.line} for trip in timetable.trips})

    def respelled(self, key: TripKey) -> TripKey:
        """With 12 for 12.0, as data frames write whole numbers, unless 12.0 is an id itself."""

        def own(name: str | None, known: Container[str | None]) -> str | None:
            return name if name is None or name in known else re.sub(r"^(\d+)\.0$", r"\1", name)

        return TripKey(
            own(key.trip, self._by_id),
            own(key.line, self._lines),
            own(key.direction, self._directions),
            key.departure,
        )

    def by_id(self, key: TripKey) -> list[Trip]:
        """A frequency-based trip's id stands for its departure at that time, or for them all."""
        if key.trip in self._by_id:
            return [self._by_id[key.trip]]
        departures = self._by_template.get(key.trip or "", [])
        if key.departure is None:
            return departures
        return [trip for trip in departures if _minute(trip.departure) == _minute(key.departure)][
            :1
        ]

    def by_time(self, key: TripKey) -> list[Trip]:
        """The trips that fit equally well. Only a single one is a match."""
        if key.line is None or key.departure is None or key.trip in self._other_trips:
            return []
        lines = sorted(self._lines.get(key.line, ()))
        trips = [
            trip
            for line in lines
            for trip in self._by_minute.get((line, _minute(key.departure)), ())
        ]
        # A direction in other words than the timetable's, such as Inbound for 1, tells nothing.
        if key.direction is not None and (
            key.direction in self._directions or key.direction in ("0", "1")
        ):
            trips = [trip for trip in trips if trip.direction in (key.direction, None)]
        return [trip for trip in trips if trip.departure == key.departure] or trips


def _minute(seconds: int) -> int:
    """Counters write 00:10 for a trip that the timetable has at 24:10."""
    return seconds % DAY_SECONDS // 60
