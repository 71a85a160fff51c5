"""What was read from a file, or from all of a job's files, for a user to confirm."""

import datetime

from solver.io.source import UploadKind
from solver.problem.crew import Crew
from solver.problem.fields import Notice
from solver.problem.fleet import Fleet
from solver.problem.timetable import Station
from solver.schedule.part import Part


class ServiceDate(Part):
    date: datetime.date
    """A service date."""
    trip_count: int
    """How many trips run on it, or for counts, how many were counted."""


class LineSummary(Part):
    id: str
    """The id by which a job names the line."""
    name: str | None
    """Its name for the public."""
    agency: str | None
    """The agency that runs it."""
    trip_count: int
    """How many trips it has on the date."""


class Summary(Part):
    """One file's content. Fields that do not apply to its `kind` are null or empty."""

    kind: UploadKind
    """Which of a job's inputs it is."""
    format: str
    """The format that it was read as, such as `gtfs` or `json`."""
    date: datetime.date | None = None
    """The service date that the figures are of."""
    trip_count: int | None = None
    """How many trips run on that date, or for counts, how many were counted."""
    line_count: int | None = None
    """How many lines those trips belong to."""
    station_count: int | None = None
    """How many stations the trips use, or how many places the empty runs name."""
    block_count: int | None = None
    """How many of the operator's own blocks those trips are in."""
    row_count: int | None = None
    """How many rows of counts, of the fleet or of empty runs were read."""
    dates: tuple[ServiceDate, ...] = ()
    """The dates that have trips. Of a very long calendar, those around `date`."""
    lines: tuple[LineSummary, ...] = ()
    """The lines on that date."""
    fleet: Fleet | None = None
    """The vehicle types and depots, as they were read."""
    crew: Crew | None = None
    """The rules for duties, as they were read."""
    duty_count: int | None = None
    """How many of today's duties were read."""
    warnings: tuple[Notice, ...] = ()
    """What is doubtful in the file, or was left out."""


class DayTypeSummary(Part):
    """The dates of a period that have the same trips."""

    dates: tuple[datetime.date, ...]
    """The dates, in order."""
    trip_count: int
    """How many trips run on each of them."""


class Preview(Part):
    """A job as it would be planned. `fleet` has every default filled in."""

    date: datetime.date | None
    """The service date that would be planned."""
    trip_count: int
    """How many trips would be planned."""
    counted_trip_count: int
    """How many of them have a passenger count."""
    block_count: int
    """How many of the operator's own blocks they are in."""
    trips_without_block: int = 0
    """How many trips have no block. `rules.like_today` needs none, or a base."""
    blocks: tuple[str, ...] = ()
    """The ids that `locks.blocks` may name."""
    lines: tuple[LineSummary, ...]
    """The lines that would be planned."""
    fleet: Fleet
    """The vehicle types and depots that would be used."""
    crew: Crew | None = None
    """The rules for duties that would be used, with their preset filled in."""
    terminals: tuple[Station, ...] = ()
    """The stations where trips start or end, the busiest first."""
    assumptions: tuple[Notice, ...]
    """All that would be defaulted or estimated."""
    warnings: tuple[Notice, ...]
    """What is doubtful in the job or its files."""
    day_types: tuple[DayTypeSummary, ...] = ()
    """Those of a job with `dates`, the busiest first. The other fields describe that one, but
    `lines` has those of all."""
