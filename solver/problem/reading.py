"""How to read the files that a job names."""

from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from solver.problem.fields import Count, Document, Id, Text

InputKind = Literal["timetable", "passenger_counts", "fleet", "deadheads", "crew", "duties"]


def is_time_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        return False
    return True


class Reading(Document):
    """What to take from a feed, how to reduce counts, and what a table leaves open."""

    agencies: tuple[Id, ...] | None = None
    """The only agencies whose trips are taken. By default, all."""
    lines: tuple[Id, ...] | None = None
    """The only lines whose trips are taken. By default, all."""
    route_types: tuple[Count, ...] | None = None
    """The GTFS `route_type` values to take. By default, those of buses with fixed service."""
    days: tuple[Text, ...] | None = None
    """The labels of the days to take from a table, such as School. By default, the date's."""
    skip_hidden: bool = False
    """Whether the rows and columns that an xlsx workbook hides are left out."""
    drop_copied_trips: bool = False
    """Whether a trip that repeats another's line, stops and times is left out."""
    keep_empty_trips: bool = False
    """Whether trips that carry no passengers, such as garage runs, are planned as they stand."""
    feed: Text | None = None
    """Which feed to take from a zip that holds several."""
    station_radius_metres: float = Field(default=150, ge=0, le=5000)
    """A feed's terminal stops within this many metres of each other count as one station."""
    count_percentile: float = Field(default=85, ge=0, le=100)
    """Where a trip was counted on several days, its load is this percentile (0 to 100) of them."""
    count_days: Annotated[Count, Field(ge=1)] | None = None
    """The number of days that the counts are a total of."""
    columns: dict[InputKind, dict[Text, Text]] = Field(default_factory=dict)
    """By input, our name for a column and the file's own header for it, or "" to leave it
    unread."""
    sheets: dict[InputKind, Text] = Field(default_factory=dict)
    """By input, the workbook's sheet or the zip's file to read. For several, give a list with
    commas, in which * stands for any text."""
    encoding: Text | None = None
    """The code page of files that are not Unicode, such as cp1252."""
    decimal_mark: Literal[".", ","] | None = None
    """The decimal mark of numbers in tables. By default it is told from the file."""
    date_order: Literal["day_first", "month_first"] | None = None
    """How to read a date such as 03/04/2026. By default it is told from the file."""
    time_zone: Text | None = None
    """The timetable's time zone, such as Europe/Amsterdam, to which a table's timestamps in UTC or
    with an offset are converted. By default, a feed's `agency_timezone`."""

    @field_validator("time_zone")
    @classmethod
    def _is_a_time_zone(cls, name: str | None) -> str | None:
        if name is not None and not is_time_zone(name):
            raise ValueError("name a time zone, such as Europe/Amsterdam or America/New_York")
        return name

    @field_validator("encoding")
    @classmethod
    def _is_a_code_page(cls, name: str | None) -> str | None:
        try:
            known = name is None or b"a.b,\\u0041+".decode(name, "replace") == "a.b,\\u0041+"
        except (LookupError, ValueError):
            known = False
        if not known:
            raise ValueError("name a code page, such as cp1252, cp1250, cp1251 or shift_jis")
        return name
