"""What was read from a file, or from all of a job's files, for a user to confirm."""

import datetime

from solver.io.source import UploadKind
from solver.problem.fields import Notice
from solver.problem.fleet import Fleet
from solver.schedule.part import Part


class ServiceDate(Part):
    date: datetime.date
    trip_count: int


class LineSummary(Part):
    id: str
    name: str | None
    agency: str | None
    trip_count: int


class Summary(Part):
    """One file's content. Fields that do not apply to its `kind` are null or empty."""

    kind: UploadKind
    format: str
    date: datetime.date | None = None
    trip_count: int | None = None
    line_count: int | None = None
    station_count: int | None = None
    block_count: int | None = None
    row_count: int | None = None
    dates: tuple[ServiceDate, ...] = ()
    lines: tuple[LineSummary, ...] = ()
    fleet: Fleet | None = None
    warnings: tuple[Notice, ...] = ()


class Preview(Part):
    """A job as it would be planned. `fleet` has every default filled in."""

    date: datetime.date | None
    trip_count: int
    counted_trip_count: int
    block_count: int
    trips_without_block: int = 0
    """How many trips have no block. `rules.like_today` needs none, or a base."""
    blocks: tuple[str, ...] = ()
    """The ids that `locks.blocks` may name."""
    lines: tuple[LineSummary, ...]
    fleet: Fleet
    assumptions: tuple[Notice, ...]
    warnings: tuple[Notice, ...]
