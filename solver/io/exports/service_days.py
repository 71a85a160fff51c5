"""Moves a run with a negative start to an earlier service day, as GTFS has no such times.

A service day starts twelve hours before its noon, so it is an hour shorter or longer than usual
when the clocks change before the next one's noon.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.problem.fields import DAY_SECONDS

_SHORTEST_DAY_SECONDS = DAY_SECONDS - 3600


class Carry(NamedTuple):
    """A run's times on the service day so many `days` earlier are so many `seconds` later."""

    days: int
    seconds: int

    @property
    def suffix(self) -> str:
        """What sets apart the ids for dates on which the clocks change."""
        change = self.seconds - self.days * DAY_SECONDS
        return "" if not change else "-clocks-back" if change > 0 else "-clocks-forward"


def days_before(start: int) -> int:
    return max(0, -(start // _SHORTEST_DAY_SECONDS))


def carries(
    days: int, dates: Iterable[datetime.date], zone: datetime.tzinfo
) -> dict[Carry, list[datetime.date]]:
    """The dates, by what it takes to move a run from them to so many days earlier."""
    found = defaultdict(list)
    for date in dates:
        later, sooner = (
            datetime.datetime.combine(day, datetime.time(12), zone)
            for day in (date, earlier(date, days))
        )
        found[Carry(days, round(later.timestamp() - sooner.timestamp()))].append(date)
    return dict(found)


def earlier(date: datetime.date, days: int) -> datetime.date:
    return datetime.date.fromordinal(max(1, date.toordinal() - days))
