"""Which counts are of days like the planned one, and how many days a total covers."""

import datetime
from collections.abc import Iterator
from functools import cache

from solver.io.counts.observations import Counts, Observation, Occasion
from solver.io.day import Day
from solver.io.findings import Findings
from solver.io.gtfs.calendar import Calendar
from solver.io.tables.day_names import EVERY_DAY, WEEKDAYS, Week
from solver.io.tables.days import read_days

_KINDS = {"weekday": WEEKDAYS, "Saturday": frozenset((5,)), "Sunday": frozenset((6,))}
"""Ridership follows these three kinds of day."""
_LONGEST_PERIOD_DAYS = 3660


def of_days_like(counts: Counts, day: Day, findings: Findings) -> list[Observation]:
    """The observations that tell of the planned kind of day, each as one day's."""
    name = _kind_of_day(counts, day, findings)
    kind, calendar = _KINDS[name], counts.calendar or day.calendar

    @cache
    def covered(when: Occasion, trip_service: str | None) -> tuple[int, Week]:
        """How many days a count is of, and which days of the week they are."""
        week = _week(when, calendar)
        if when.period is None:
            return 1, week
        if when.service is None and when.days is None and not trip_service:
            # With no calendar, a trip is taken to run on the planned kind of day only.
            week = kind
        dates = [d for d in _dates_run(when, trip_service, calendar, day) if d.weekday() in week]
        return len(dates), frozenset(date.weekday() for date in dates)

    kept = []
    for each in counts.observations:
        trip_service = day.trip_services.get(each.key.trip or "") if each.when.period else None
        days, week = covered(each.when, trip_service)
        if week & kind:
            is_exact = week <= kind and not (each.when.days and each.when.days.in_vacation)
            kept.append((each.per_day(days), is_exact))
    # A whole week's average, or a holiday's count, serves only where a trip has no better one.
    exact = {each.key for each, is_exact in kept if is_exact}
    used = [each for each, is_exact in kept if is_exact or each.key not in exact]
    if left_out := len(counts.observations) - len(used):
        message = f"{left_out:,} counts are not of a {name}, and are not used"
        findings.assumptions.add("counts_of_other_days", message)
    return used


def _kind_of_day(counts: Counts, day: Day, findings: Findings) -> str:
    if day.date:
        return next(name for name, week in _KINDS.items() if day.date.weekday() in week)
    weeks = {_week(when, None) for when in {each.when for each in counts.observations}}
    names = [name for name, kind in _KINDS.items() if any(kind & week for week in weeks)]
    if len(names) > 1 and len(weeks) > 1:
        message = f"The job has no date, so {names[0]} counts are used"
        findings.assumptions.add("count_day_type", message)
    return names[0] if names else "weekday"


def _week(when: Occasion, calendar: Calendar | None) -> Week:
    """A service that no calendar has may still be called Saturday."""
    if when.date:
        return frozenset((when.date.weekday(),))
    if when.days:
        return when.days.week
    if when.service is None:
        return EVERY_DAY
    if calendar and when.service in calendar.services:
        return _weekdays_of(when.service, calendar)
    named = read_days([when.service])
    return named[when.service].week if named else EVERY_DAY


def _weekdays_of(service: str, calendar: Calendar) -> Week:
    if service in calendar.weeks and calendar.weeks[service].weekdays:
        return calendar.weeks[service].weekdays
    return frozenset(date.weekday() for date in calendar.dates_of(service))


def _dates_run(
    when: Occasion, trip_service: str | None, calendar: Calendar | None, day: Day
) -> Iterator[datetime.date]:
    """The period's dates on which the count's service, or else its trip, ran.

    Before and after the feed's dates, a trip is taken to have run on the same days of the week.
    """
    assert when.period
    length = min((when.period.last - when.period.first).days + 1, _LONGEST_PERIOD_DAYS)
    dates = [when.period.first + datetime.timedelta(days) for days in range(length)]
    if calendar and when.service in calendar.services and when.service:
        # GTFS-ride's period contains its service's dates. Otherwise the calendar is another's.
        yield from [date for date in dates if calendar.runs(when.service, date)] or dates
    elif trip_service and day.calendar and day.trip_counts:
        first, last = min(day.trip_counts), max(day.trip_counts)
        week = _weekdays_of(trip_service, day.calendar)
        for date in dates:
            is_in_feed = first <= date <= last
            if day.calendar.runs(trip_service, date) if is_in_feed else date.weekday() in week:
                yield date
    else:
        yield from dates
