"""Dates on which a line's old and new timetables both run, so that its trips count double."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import NamedTuple

from solver.io.day import TripCounts, busiest_date
from solver.io.findings import Notices
from solver.io.gtfs.calendar import Period
from solver.io.plausibility.bounds import HEADLINE_SHARE

MAX_OVERLAP = datetime.timedelta(days=31)
MIN_SHARE_OF_LINE = 0.3
"""Each of the two timetables has at least this share of the line's trips on the date."""
_MOST_DATES_TRIED = 62


class Running(NamedTuple):
    """How many trips of one line run on some date under one calendar."""

    line: str
    calendar: str
    period: Period
    trip_count: int


RunningOn = Callable[[datetime.date], Iterable[Running]]


def usual_busiest_date(trip_counts: TripCounts, running_on: RunningOn) -> datetime.date:
    """The earliest of the busiest dates that is not a changeover."""
    ranked = sorted(trip_counts, key=lambda date: (-trip_counts[date], date))[:_MOST_DATES_TRIED]
    usual = (date for date in ranked if not _overlaps(running_on(date), date))
    return next(usual, None) or busiest_date(trip_counts)


def note_changeover(
    date: datetime.date, trip_counts: TripCounts, running_on: RunningOn, warnings: Notices
) -> None:
    """Warn if the planned date is a changeover, or else if the busiest is."""
    remedy = "End the old calendar before the new one starts"
    if found := _overlaps(running_on(date), date):
        message = (
            f"An old and a new timetable both run on {date}, so the plan has buses for both. "
            f"{remedy}, or plan another date. Calendars"
        )
        warnings.add("changeover_date", message, *found, headline=True)
    elif found := _overlaps(running_on(busiest := busiest_date(trip_counts)), busiest):
        message = (
            f"{busiest} has the most trips only because an old and a new timetable both run then, "
            f"so it is not the default date. {remedy}. Calendars"
        )
        warnings.add("changeover_elsewhere", message, *found)


def _overlaps(running: Iterable[Running], date: datetime.date) -> list[str]:
    """The pairs of an ending and a starting calendar, if they double enough of the date's trips."""
    lines: defaultdict[str, list[Running]] = defaultdict(list)
    for each in running:
        lines[each.line].append(each)
    doubled, pairs = 0, set()
    for calendars in lines.values():
        trips: Counter[Period] = Counter()
        for each in calendars:
            trips[each.period] += each.trip_count
        ending = [period for period in trips if period.last - date < MAX_OVERLAP]
        starting = [period for period in trips if date - period.first < MAX_OVERLAP]
        found = [pair for pair in product(ending, starting) if _follows(*pair)]
        count = min(_total(trips, {pair[side] for pair in found}) for side in (0, 1))
        if count >= MIN_SHARE_OF_LINE * trips.total():
            doubled += count
            names = {each.period: each.calendar for each in calendars}
            pairs |= {f"{names[old]} and {names[new]}" for old, new in found}
    total = sum(each.trip_count for calendars in lines.values() for each in calendars)
    return sorted(pairs) if doubled >= HEADLINE_SHARE * total else []


def _total(trips: Mapping[Period, int], periods: Iterable[Period]) -> int:
    return sum(trips[period] for period in periods)


def _follows(old: Period, new: Period) -> bool:
    """Whether one period takes over from the other, rather than running beside it."""
    overlap = old.last - new.first
    staggered = old.first < new.first and old.last < new.last
    return staggered and overlap < MAX_OVERLAP and 2 * overlap < new.last - old.first
