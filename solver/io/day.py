"""A timetable as read from any format, and the choice of its date and lines."""

import datetime
from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, field

from solver.errors import Fault, InputError
from solver.io import limits
from solver.io.findings import listed, quoted, setting_fault
from solver.io.gtfs.calendar import Calendar
from solver.io.summary import LineSummary
from solver.io.translation.supply import Supplies
from solver.problem.paths import LinePath
from solver.problem.reading import Reading
from solver.problem.timetable import Line, Timetable

TripCounts = Mapping[datetime.date, int]


@dataclass(frozen=True)
class Day:
    """One day of a timetable file.

    `faults` stop a job but not an upload, because a job that selects otherwise may not meet them.
    `other_trips` are the ids that the file gives to trips of other days or lines. A day
    too large to read has no timetable, but `lines_to_select`. `empty_trips` are the ids of those
    trips of `timetable` on which the file lets nobody ride. A feed also tells its `time_zone`,
    its `calendar` and each trip's service in it, which passenger counts are read against. Its
    `paths` are what empty runs are estimated from. `left_out` counts the day's trips that cannot
    be planned. `trip_stops` are all of each trip's stops, where the format has them, and
    `stop_places` is the same for stops of one station or at one point.
    """

    format: str
    timetable: Timetable | None
    date: datetime.date | None = None
    trip_counts: TripCounts = field(default_factory=dict)
    other_trips: Set[str] = frozenset()
    faults: tuple[Fault, ...] = ()
    lines_to_select: tuple[LineSummary, ...] = ()
    empty_trips: Set[str] = frozenset()
    time_zone: str | None = None
    calendar: Calendar | None = None
    trip_services: Mapping[str, str] = field(default_factory=dict)
    paths: tuple[LinePath, ...] = ()
    left_out: int = 0
    trip_stops: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    stop_places: Mapping[str, Hashable] = field(default_factory=dict)
    supplies: Supplies | None = None
    """The fleet and the empty runs that the file gives with its trips."""

    def plannable(self) -> Timetable:
        if self.faults or self.timetable is None:
            raise InputError(self.faults)
        return self.timetable


def busiest_date(trip_counts: TripCounts) -> datetime.date:
    """The earliest of the dates with the most trips."""
    return min(trip_counts, key=lambda date: (-trip_counts[date], date))


def no_service(date: datetime.date, trip_counts: TripCounts) -> InputError:
    """The refusal of a date without trips, which names the dates that have them."""
    nearest = sorted(sorted(trip_counts, key=lambda other: abs(other - date))[:5])
    message = (
        f"no selected trip runs on {date}. There is service on {len(trip_counts):,} dates from "
        f"{min(trip_counts)} to {max(trip_counts)}; the nearest are "
        f"{', '.join(map(str, nearest))}, and the busiest is {busiest_date(trip_counts)}"
    )
    return InputError([setting_fault("no_service", message, "/date")])


def line_summaries(
    lines: Iterable[Line], trip_counts: Mapping[str, int]
) -> tuple[LineSummary, ...]:
    """The lines that have trips, whether or not the timetable describes them."""
    known = {line.id: line for line in lines}
    known |= {name: Line(id=name) for name in trip_counts if name not in known}
    return tuple(
        LineSummary(id=line.id, name=line.name, agency=line.agency, trip_count=trip_counts[line.id])
        for line in known.values()
        if line.id in trip_counts
    )


def too_many_trips(count: int, file: str | None) -> Fault:
    message = (
        f"the day has {count:,} trips, more than the limit of {limits.MAX_TRIPS:,} in one job; "
        "select with reading.agencies or reading.lines"
    )
    return Fault(code="limit_exceeded", message=message, file=file)


def check_named(names: tuple[str, ...] | None, known: Set[str], setting: str) -> None:
    """Refuse a selection that names something which the timetable lacks."""
    faults = [
        setting_fault(
            "unknown_selection",
            f"{quoted(name)} is not among the timetable's {setting}: {listed(sorted(known))}",
            f"/reading/{setting}/{position}",
        )
        for position, name in enumerate(names or ())
        if name not in known
    ]
    if faults:
        raise InputError(faults[:10])


def select_lines(timetable: Timetable, reading: Reading) -> Timetable:
    """A document's or table's trips of the lines and agencies that `reading` selects."""
    if reading.lines is None and reading.agencies is None:
        return timetable
    agency_of = {line.id: line.agency for line in timetable.lines if line.agency}
    check_named(reading.lines, {trip.line for trip in timetable.trips}, "lines")
    check_named(reading.agencies, set(agency_of.values()), "agencies")
    trips = tuple(
        trip
        for trip in timetable.trips
        if (reading.lines is None or trip.line in reading.lines)
        and (reading.agencies is None or agency_of.get(trip.line) in reading.agencies)
    )
    if not trips:
        raise InputError([setting_fault("no_trips", "the selection leaves no trip", "/reading")])
    return timetable.model_copy(update={"trips": trips})
