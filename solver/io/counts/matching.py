"""Finds the timetable's trips that a count is for."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Set

from solver.io.counts.observations import Observation, TripKey
from solver.io.day import Day
from solver.io.findings import Findings
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.timetable import Timetable, Trip

_BESIDE_SECONDS = 10 * 60
_OTHER_TRIP_SECONDS = 30 * 60
"""A count that leaves this far from its trip may be of another timetable with the same ids."""


def match_counts(
    observations: Iterable[Observation], day: Day, file: str, findings: Findings
) -> dict[str, list[Observation]]:
    """Each trip's observations. What matches nothing, on either side, is reported."""
    timetable = day.plannable()
    matcher = Matcher(timetable, day.other_trips)
    by_key: defaultdict[tuple[TripKey, bool], list[Observation]] = defaultdict(list)
    for each in observations:
        by_key[each.key, bool(each.bus and each.bus.is_extra)].append(each)
    samples: dict[str, list[Observation]] = defaultdict(list)
    by_id: set[str] = set()
    elsewhen: dict[str, None] = {}
    unmatched: dict[str, None] = {}
    ambiguous: dict[str, None] = {}
    # Of this timetable's own lines. Where most miss, the few that match do so by chance.
    missed = 0
    for (written, is_extra), found in by_key.items():
        key = matcher.respelled(written)
        trips = matcher.by_id(key)
        # A duplicate that leaves at another time is a trip of its own.
        if is_extra and trips and not _leaves_with(key, trips[0]):
            key, trips = key._replace(trip=None), []
        by_id.update(trip.id for trip in trips)
        elsewhen |= {trip.id: None for trip in trips if _apart(key, trip) > _OTHER_TRIP_SECONDS}
        if not trips and len(trips := matcher.by_time(key)) != 1:
            missed += key.trip not in day.other_trips and matcher.has_line(key)
            (ambiguous if trips else unmatched)[_describe(key)] = None
            continue
        for trip in trips:
            samples[trip.id] += found
    matched = f"{file} gives a count to {len(samples):,} of {len(timetable.trips):,} trips"
    ways = f"{len(by_id):,} by trip id and {len(samples) - len(by_id):,} by line and departure"
    (findings.assumptions if samples else findings.warnings).add(
        "counts_matched", f"{matched}: {ways}"
    )
    strays = len(ambiguous) + sum(name not in day.other_trips for name in unmatched)
    if _hardly_match(len(samples), len(timetable.trips), strays) or missed > 4 * len(samples):
        message = (
            f"The counts hardly match the timetable: {matched}, and {strays:,} of its trips match "
            "none. A trip with no count keeps its present size of bus. Check that the counts are "
            "of this timetable and this kind of day"
        )
        findings.warnings.add("counts_hardly_match", message, headline=True)
    warn = findings.warnings.add_any
    warn(
        "counts_at_other_times",
        "Counts have these trips' ids but leave at another time, and may be of another timetable",
        elsewhen,
        headline=2 * len(elsewhen) > len(samples),
    )
    warn("unmatched_counts", "These counts match no trip of this day", unmatched)
    message = "These counts fit several trips, and need a trip id or direction"
    warn("ambiguous_counts", message, ambiguous)
    # Trips with no load at all are listed when the problem is built, as `unknown_loads`.
    own = (t.id for t in timetable.trips if t.id not in samples and t.passengers is not None)
    warn("uncounted_trips", f"{file} has no count for these trips, so they keep their own", own)
    return samples


def _hardly_match(counted: int, trips: int, strays: int) -> bool:
    """Hardly a trip has a count, or most trips have none while most counts have no trip."""
    return 10 * counted < trips or (2 * counted < trips and strays > counted)


def _apart(key: TripKey, trip: Trip) -> int:
    """Seconds from the trip's running time. A count per stop may begin at any stop."""
    if key.departure is None:
        return 0
    after = (key.departure - trip.departure) % DAY_SECONDS
    return max(0, min(after - (trip.arrival - trip.departure), DAY_SECONDS - after))


def _leaves_with(key: TripKey, trip: Trip) -> bool:
    return key.departure is None or abs(key.departure - trip.departure) <= _BESIDE_SECONDS


def _describe(key: TripKey) -> str:
    return key.trip or f"line {key.line} at {Clock(key.departure or 0)}"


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

    def has_line(self, key: TripKey) -> bool:
        return key.line in self._lines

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
