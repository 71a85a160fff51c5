"""Which services run on which dates."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

EVERY_DAY = frozenset(range(7))
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

# Feeds write 00010101 and 99991231 for "always". Dates are listed only between these two.
_FIRST_LISTED = datetime.date(1970, 1, 1).toordinal()
_LAST_LISTED = datetime.date(2099, 12, 31).toordinal()


@dataclass(frozen=True)
class Week:
    """A row of calendar.txt. `weekdays` counts from Monday as 0."""

    start: datetime.date
    end: datetime.date
    weekdays: frozenset[int]

    def covers(self, date: datetime.date) -> bool:
        return self.start <= date <= self.end and date.weekday() in self.weekdays

    def ordinals(self) -> list[range]:
        """Its dates as day numbers, a range for each weekday."""
        first = max(self.start.toordinal(), _FIRST_LISTED)
        stop = min(self.end.toordinal(), _LAST_LISTED) + 1
        return [range(first + (day + 1 - first) % 7, stop, 7) for day in self.weekdays]


class Period(NamedTuple):
    """The first and last date of a service."""

    first: datetime.date
    last: datetime.date


class Doubt(NamedTuple):
    """The dates on which it rests on a guess at an unreadable cell whether a service runs."""

    service: str
    dates: Week
    cell: str


@dataclass(frozen=True)
class Calendar:
    """`exceptions` says, per service and date, whether the service is added or removed."""

    weeks: Mapping[str, Week]
    exceptions: Mapping[str, Mapping[datetime.date, bool]]
    doubts: tuple[Doubt, ...] = ()

    @property
    def services(self) -> set[str]:
        return {*self.weeks, *self.exceptions}

    def runs(self, service: str, date: datetime.date) -> bool:
        return self.exceptions.get(service, {}).get(date, self._runs_weekly(service, date))

    def services_on(self, date: datetime.date) -> set[str]:
        return {service for service in self.services if self.runs(service, date)}

    def dates_of(self, service: str) -> list[datetime.date]:
        return list(self.totals({service: 1}))

    def period_of(self, service: str) -> Period | None:
        """The service's first and last listed date, if it has any."""
        exceptions = self.exceptions.get(service, {})
        removed = {date.toordinal() for date, added in exceptions.items() if not added}
        weekdays = self.weeks[service].ordinals() if service in self.weeks else []
        ends = (
            next((day for day in days if day not in removed), None)
            for days in chain(weekdays, map(reversed, weekdays))
        )
        dates = [date for date, added in exceptions.items() if added]
        dates += map(datetime.date.fromordinal, filter(None, ends))
        return Period(min(dates), max(dates)) if dates else None

    def totals(self, weights: Mapping[str, int]) -> dict[datetime.date, int]:
        """The sum of the running services' weights on each date that has any, in date order."""
        totals = self._weekly_totals(weights)
        for service, weight in weights.items():
            for date, added in self.exceptions.get(service, {}).items():
                listed = _FIRST_LISTED <= date.toordinal() <= _LAST_LISTED
                counted = listed and self._runs_weekly(service, date)
                totals[date.toordinal()] += weight * (added - counted)
        return {
            datetime.date.fromordinal(day): totals[day] for day in sorted(totals) if totals[day]
        }

    def _runs_weekly(self, service: str, date: datetime.date) -> bool:
        return service in self.weeks and self.weeks[service].covers(date)

    def _weekly_totals(self, weights: Mapping[str, int]) -> Counter[int]:
        """Summed from week-on-week changes, so a service costs the same however long it runs."""
        totals: Counter[int] = Counter()
        for service in weights.keys() & self.weeks.keys():
            for days in filter(None, self.weeks[service].ordinals()):
                totals[days[0]] += weights[service]
                totals[days[-1] + 7] -= weights[service]
        for day in range(min(totals, default=0), max(totals, default=0) + 1):
            totals[day] += totals[day - 7]
        return totals
