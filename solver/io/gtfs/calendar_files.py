"""Reads calendar.txt and calendar_dates.txt. A cell that cannot be read stops nothing."""

import datetime
import re
from calendar import monthrange
from collections.abc import Iterable, Mapping

from solver.io.findings import refusal
from solver.io.gtfs.calendar import EVERY_DAY, WEEKDAYS, Calendar, Doubt, Week
from solver.io.gtfs.feed import Feed, cell_name
from solver.io.gtfs.values import parse_date, parse_whole

_WEEKS, _EXCEPTIONS = "calendar.txt", "calendar_dates.txt"
_PAST_MONTH_END = re.compile(r"([1-9][0-9]{3})-?(0[1-9]|1[0-2])-?(?:29|30|31)")
_YEAR_DAYS = 366


def read_calendar(feed: Feed) -> Calendar:
    if _WEEKS not in feed and _EXCEPTIONS not in feed:
        message = "the feed has neither calendar.txt nor calendar_dates.txt"
        raise refusal("missing_file", message, feed.archive.name)
    doubts: list[Doubt] = []
    weeks = _read_weeks(feed, doubts)
    return Calendar(weeks, _read_exceptions(feed, weeks, doubts), tuple(doubts))


def _read_weeks(feed: Feed, doubts: list[Doubt]) -> dict[str, Week]:
    rows = list(feed.unique_rows(_WEEKS, "service_id", ("start_date", "end_date", *WEEKDAYS)))
    starts, ends = ({*filter(None, (parse_date(c[at]) for _, c in rows))} for at in (1, 2))
    weeks = {}
    for row, (service, start_text, end_text, *flags) in rows:
        start = _week_date(feed, row, "start_date", start_text)
        end = _week_date(feed, row, "end_date", end_text)
        values = [parse_whole(flag or "0") for flag in flags]
        weekdays = frozenset(day for day, value in enumerate(values) if value == 1)
        week = weeks[service] = Week(*_period(start, end, starts, ends), weekdays)
        if start is None or end is None:
            column, text = ("end_date", end_text) if start else ("start_date", start_text)
            # In the week from its start, a service runs whenever it ends.
            since = _moved(start, 7) if start else week.start
            cell = cell_name(_WEEKS, row, column, text)
            doubts.append(Doubt(service, Week(since, week.end, weekdays), cell))
        elif start > end:
            message = "These services end before they start, and so never run. Correct their dates"
            feed.warnings.add("reversed_calendar", message, f"{service} (row {row})")
        for day in (day for day, value in enumerate(values) if value not in (0, 1)):
            cell = cell_name(_WEEKS, row, WEEKDAYS[day], flags[day])
            feed.warn_unreadable("are not 0 or 1, and are read as 0", cell)
            doubts.append(Doubt(service, Week(week.start, week.end, frozenset([day])), cell))
    return weeks


def _week_date(feed: Feed, row: int, column: str, text: str) -> datetime.date | None:
    if date := parse_date(text):
        return date
    cell = cell_name(_WEEKS, row, column, text)
    if match := _PAST_MONTH_END.fullmatch(text):
        feed.warn_unreadable("lie past the end of their month, and are read as its last day", cell)
        year, month = int(match[1]), int(match[2])
        return datetime.date(year, month, monthrange(year, month)[1])
    effect = "are no dates as YYYYMMDD, and are read as the nearest of another service, or a year"
    feed.warn_unreadable(effect, cell)
    return None


def _period(
    start: datetime.date | None,
    end: datetime.date | None,
    starts: Iterable[datetime.date],
    ends: Iterable[datetime.date],
) -> tuple[datetime.date, datetime.date]:
    """The services of one timetable share their dates, so a missing one is taken from another."""
    if start and not end:
        return start, min((day for day in ends if day > start), default=_moved(start, _YEAR_DAYS))
    if end and not start:
        return max((day for day in starts if day < end), default=_moved(end, -_YEAR_DAYS)), end
    if start and end:
        return start, end
    return min(starts, default=datetime.date.max), max(ends, default=datetime.date.min)


def _moved(date: datetime.date, days: int) -> datetime.date:
    ordinal = date.toordinal() + days
    return datetime.date.fromordinal(min(max(ordinal, 1), datetime.date.max.toordinal()))


def _read_exceptions(
    feed: Feed, weeks: Mapping[str, Week], doubts: list[Doubt]
) -> dict[str, dict[datetime.date, bool]]:
    exceptions: dict[str, dict[datetime.date, bool]] = {}
    columns = ("service_id", "date", "exception_type")
    for row, (service, text, kind) in feed.rows(_EXCEPTIONS, columns):
        dates, date = exceptions.setdefault(service, {}), parse_date(text)
        if date is None:
            effect = "are no dates as YYYYMMDD, so their rows are left out"
            feed.warn_unreadable(effect, cell_name(_EXCEPTIONS, row, "date", text))
        elif date in dates:
            feed.warn_repeated(_EXCEPTIONS, row, f"{service} on {date}")
        elif (value := parse_whole(kind)) in (1, 2):
            dates[date] = value == 1
        else:
            cell = cell_name(_EXCEPTIONS, row, "exception_type", kind)
            effect = "are not 1 (added) or 2 (removed), and are read as whichever changes the date"
            feed.warn_unreadable(effect, cell)
            dates[date] = not (service in weeks and weeks[service].covers(date))
            doubts.append(Doubt(service, Week(date, date, EVERY_DAY), cell))
    return exceptions
