"""What a format tells of running its trips, beyond GTFS: the fleet, empty runs and dated blocks."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.errors import Fault
from solver.io.day import Day
from solver.io.translation.supply import Supplies
from solver.problem.fields import Clock
from solver.problem.fleet import Deadhead, Depot, Fleet, VehicleType
from solver.problem.timetable import Timetable, Trip

HOUR_SECONDS = 3600
MAX_RUN_SECONDS = 24 * HOUR_SECONDS
MAX_RUN_KM = 5000

Span = tuple[int, int]
"""From a time of day up to, but not at, another, in seconds."""


class Timing(NamedTuple):
    """One statement of an empty run. It holds in a time group, in a span, or else all day."""

    seconds: int
    km: float | None
    group: str | None = None
    span: Span | None = None


class Assignment(NamedTuple):
    """The block, vehicle type and depots that run a trip today, on `dates` or else always."""

    block: str | None
    vehicle_type: str | None
    depots: tuple[str, ...] = ()
    dates: Set[datetime.date] | None = None


@dataclass
class Operations:
    """Of a trip's `assignments`, the first that holds on the date counts.

    `time_groups` gives each trip's group of running times. `faults` are the unreadable trips of
    each date: they stop a job for that date, and no other.
    """

    vehicle_types: dict[str, VehicleType] = field(default_factory=dict)
    unknown_capacities: set[str] = field(default_factory=set)
    depots: dict[str, Depot] = field(default_factory=dict)
    assignments: dict[str, list[Assignment]] = field(default_factory=dict)
    time_groups: dict[str, str] = field(default_factory=dict)
    runs: dict[tuple[str, str], set[Timing]] = field(default_factory=dict)
    faults: dict[datetime.date, list[Fault]] = field(default_factory=dict)

    def add_run(self, origin: str, destination: str, timing: Timing) -> None:
        plausible = 0 <= timing.seconds <= MAX_RUN_SECONDS and (timing.km or 0) <= MAX_RUN_KM
        if plausible and origin != destination:
            self.runs.setdefault((origin, destination), set()).add(timing)

    def applied_to(self, day: Day) -> Day:
        """The day with today's blocks and types, and the fleet and empty runs that it uses."""
        if day.timetable is None or day.date is None:
            return day
        today = {trip.id: self._assignment(trip, day.date) for trip in day.timetable.trips}
        trips = tuple(
            trip.model_copy(
                update={"block": today[trip.id].block, "vehicle_type": today[trip.id].vehicle_type}
            )
            for trip in day.timetable.trips
        )
        timetable = day.timetable.model_copy(update={"trips": trips})
        types = {each.vehicle_type for each in today.values()}
        used = {name for each in today.values() for name in each.depots}
        fleet = Fleet(
            vehicle_types=tuple(kind for kind in self.vehicle_types.values() if kind.id in types),
            depots=self._depots(used),
        )
        unknown = tuple(sorted(self.unknown_capacities & types))
        lost = [d for d in self.depots.values() if d.id in used and d not in fleet.depots]
        names = tuple(f"{depot.id} ({depot.name})" if depot.name else depot.id for depot in lost)
        supplies = Supplies(fleet, tuple(self._deadheads(timetable)), unknown, names)
        faults = (*day.faults, *self.faults.get(day.date, ()))
        return replace(day, timetable=timetable, supplies=supplies, faults=faults)

    def _assignment(self, trip: Trip, date: datetime.date) -> Assignment:
        for each in self.assignments.get(trip.id, ()):
            if each.dates is None or date in each.dates:
                return each
        return Assignment(trip.block, None)

    def _depots(self, used: Set[str]) -> tuple[Depot, ...]:
        """Those of today's blocks, or else all. One that no bus could find is passed over."""
        leaving, entering = ({pair[end] for pair in self.runs} for end in (0, 1))
        found = [d for d in self.depots.values() if d.lat is not None or d.id in leaving & entering]
        return tuple([depot for depot in found if depot.id in used] or found)

    def _deadheads(self, timetable: Timetable) -> Iterator[Deadhead]:
        """The runs between the day's stations and the depots. A station's platforms are one."""
        places = {name: s.id for s in timetable.stations for name in (s.id, *s.aliases)}
        places |= {name: name for name in self.depots if name not in places}
        timings: defaultdict[tuple[str, str], set[Timing]] = defaultdict(set)
        for (origin, destination), known in self.runs.items():
            if origin in places and destination in places:
                timings[places[origin], places[destination]] |= known
        hours: defaultdict[str | None, set[Span]] = defaultdict(set)
        for trip in timetable.trips:
            if group := self.time_groups.get(trip.id):
                hours[group].add(hour_of(trip.departure))
        for (origin, destination), known in timings.items():
            if origin != destination:
                for timing, span in _bands(known, hours):
                    band = {"start": Clock(span[0]), "end": Clock(span[1])} if span else {}
                    minutes = timing.seconds / 60
                    run = {"from": origin, "to": destination, "minutes": minutes, "km": timing.km}
                    yield Deadhead.model_validate(run | band)


def hour_of(seconds: int) -> Span:
    start = seconds - seconds % HOUR_SECONDS
    return start, start + HOUR_SECONDS


def _bands(
    timings: Set[Timing], hours: Mapping[str | None, Set[Span]]
) -> Iterator[tuple[Timing, Span | None]]:
    """The run for all day, and then the spans in which another holds. Of several, the slowest.

    A time group has no times of its own. It holds in the `hours` in which its trips set off.
    """
    timed = [
        (timing, span)
        for timing in timings
        for span in ([timing.span] if timing.span else hours.get(timing.group, ()))
    ]
    all_day = [timing for timing in timings if not (timing.group or timing.span)]
    usual = _slowest(all_day or [timing for timing, _ in timed] or list(timings))
    yield usual, None

    def holding(piece: Span) -> Timing:
        return _slowest([t for t, (start, end) in timed if start <= piece[0] < end] or [usual])

    edges = sorted({edge for _, span in timed for edge in span})
    for timing, pieces in groupby(pairwise(edges), holding):
        if timing.seconds != usual.seconds:
            joined = list(pieces)
            yield timing, (joined[0][0], joined[-1][1])


def _slowest(timings: Sequence[Timing]) -> Timing:
    slowest = max(timings, key=lambda timing: (timing.seconds, timing.km or 0))
    return Timing(slowest.seconds, slowest.km)
