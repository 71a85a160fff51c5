"""The dates of day types, operating periods, operating days and availability conditions."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from solver.io.netex.values import date_of, is_false
from solver.io.netex.xml import Element, Handlers

Dates = frozenset[datetime.date]

MAX_PERIOD_DAYS = 3 * 366
"""A period that is longer, or has no end, is read for this long."""

_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WEEKDAYS = {name: {day} for day, name in enumerate(_NAMES)} | {
    "Weekdays": {0, 1, 2, 3, 4},
    "Weekend": {5, 6},
    "Everyday": set(range(7)),
}


class Period(NamedTuple):
    """An end is a date, the id of an operating day, or unknown. `bits` has a digit for each day."""

    first: datetime.date | str | None
    last: datetime.date | str | None
    bits: str = ""
    available: bool = True
    day_types: tuple[str, ...] = ()


class Validity(NamedTuple):
    """When a journey or a block runs, as written. `bounds` are those of the frames around it."""

    file: str
    day_types: tuple[str, ...]
    conditions: tuple[Period | str, ...]
    bounds: Period | None


class _DayType(NamedTuple):
    weekdays: frozenset[int] | None
    bounds: Period | None


class _Assignment(NamedTuple):
    file: str
    when: Period | str
    available: bool


class Calendar:
    """Gathers a delivery's calendar, and then gives the dates of any validity.

    Deliveries with a file per line reuse an id for different things, so a file's own definition
    goes before that of any other.
    """

    def __init__(self) -> None:
        self.file = ""
        self._day_types: defaultdict[str, dict[str, _DayType]] = defaultdict(dict)
        self._periods: defaultdict[str, dict[str, Period]] = defaultdict(dict)
        self._assignments: defaultdict[str, list[_Assignment]] = defaultdict(list)
        self._last_bounds: tuple[Element | None, Period | None] = None, None
        self.dates = cache(self._dates)
        self._dates_of_day_type = cache(self._day_type_dates)

    def handlers(self) -> Handlers:
        periods = ("OperatingPeriod", "UicOperatingPeriod", "OperatingDay", "AvailabilityCondition")
        return {
            "DayType": self._add_day_type,
            "DayTypeAssignment": self._add_assignment,
            **dict.fromkeys(periods, self._add_period),
        }

    def validity_of(self, element: Element) -> Validity:
        day_types = tuple(each.target or each.id for each in element.items("dayTypes"))
        return Validity(self.file, day_types, tuple(_conditions(element)), self._bounds(element))

    def operating_day(self, name: str, file: str) -> datetime.date | None:
        period = self._period(name, file)
        return period.first if period and isinstance(period.first, datetime.date) else None

    def _bounds(self, element: Element) -> Period | None:
        """The members of one list share their frames, which are read once for all of them."""
        if element.parent is not self._last_bounds[0]:
            self._last_bounds = element.parent, _frame_span(element)
        return self._last_bounds[1]

    def _add_day_type(self, element: Element) -> None:
        named = [
            word
            for each in element.items("properties")
            for word in each.value("DaysOfWeek").split()
        ]
        weekdays = frozenset(day for word in named for day in _WEEKDAYS.get(word, ()))
        bounds = next(
            (c for c in _conditions(element) if isinstance(c, Period)), self._bounds(element)
        )
        self._day_types[element.id][self.file] = _DayType(weekdays if named else None, bounds)

    def _add_period(self, element: Element) -> None:
        self._periods[element.id][self.file] = _period(element)

    def _add_assignment(self, element: Element) -> None:
        date = date_of(element, "Date")
        when = Period(date, date, "1") if date else element.ref("PeriodRef", "OperatingDayRef")
        assignment = _Assignment(self.file, when, not is_false(element, "isAvailable"))
        self._assignments[element.ref("DayTypeRef")].append(assignment)

    def _period(self, name: Period | str, file: str) -> Period | None:
        if isinstance(name, Period):
            return name
        found = self._periods.get(name, {})
        return found.get(file) or next(iter(found.values()), None)

    def _dates(self, validity: Validity) -> Dates:
        """The dates of its day types that its conditions and its frames allow."""
        file = validity.file
        conditions = [p for each in validity.conditions if (p := self._period(each, file))]
        allowed = [condition for condition in conditions if condition.available]
        if validity.day_types:
            dates = self._of_day_types(validity.day_types, file, next(iter(allowed), None))
            if allowed:
                dates = {d for d in dates if any(self._covers(c, d, file) for c in allowed)}
        else:
            dates = {date for condition in allowed for date in self._days(condition, file)}
        barred = [condition for condition in conditions if not condition.available]
        return frozenset(
            date
            for date in dates
            if (validity.bounds is None or self._covers(validity.bounds, date, file))
            and not any(self._covers(condition, date, file) for condition in barred)
        )

    def _of_day_types(
        self, names: Iterable[str], file: str, span: Period | None
    ) -> set[datetime.date]:
        span = span and Period(span.first, span.last)
        return {
            date
            for name in names
            for date in self._dates_of_day_type(name, self._home(name, file), span)
        }

    def _home(self, name: str, file: str) -> str | None:
        return file if file in self._day_types.get(name, ()) else None

    def _day_type_dates(self, name: str, home: str | None, span: Period | None) -> Dates:
        """A single date outranks a period, and a removal outranks an addition of its rank.

        With nothing assigned, a day type holds on its weekdays throughout `span` or its frame.
        """
        definitions = self._day_types.get(name, {})
        own = definitions.get(home or "") or next(iter(definitions.values()), _DayType(None, None))
        assignments = [
            each
            for each in self._assignments.get(name, ())
            if home in (None, each.file) or each.file not in definitions
        ]
        if own.weekdays and (span or own.bounds) and not any(a.available for a in assignments):
            assignments.append(_Assignment(home or "", span or own.bounds or "", True))
        steps = []
        for file, when, available in assignments:
            if period := self._period(when, file):
                single = period.bits == "1" and period.first == period.last
                days = {
                    date
                    for date in self._days(period, file)
                    if period.bits or own.weekdays is None or date.weekday() in own.weekdays
                }
                steps.append((single, not available, days))
        dates: set[datetime.date] = set()
        for _, removes, days in sorted(steps, key=lambda step: step[:2]):
            (dates.difference_update if removes else dates.update)(days)
        return frozenset(dates)

    def _ends(self, period: Period, file: str) -> list[datetime.date | None]:
        return [self.operating_day(e, file) if isinstance(e, str) else e for e in period[:2]]

    def _days(self, period: Period, file: str) -> Iterator[datetime.date]:
        first, last = self._ends(period, file)
        if first:
            end = min(first.toordinal() + MAX_PERIOD_DAYS, (last or datetime.date.max).toordinal())
            days = map(datetime.date.fromordinal, range(first.toordinal(), end + 1))
            yield from (date for date in days if self._covers(period, date, file))

    def _covers(self, period: Period, date: datetime.date, file: str) -> bool:
        first, last = self._ends(period, file)
        if (first and date < first) or (last and date > last):
            return False
        if first and period.bits:
            return period.bits.startswith("1", (date - first).days)
        span = Period(period.first, period.last)
        return not period.day_types or any(
            date in self._dates_of_day_type(name, self._home(name, file), span)
            for name in period.day_types
        )


def _period(element: Element) -> Period:
    if date := date_of(element, "CalendarDate"):
        return Period(date, date, "1")
    return Period(
        date_of(element, "FromDate") or element.ref("FromOperatingDayRef") or None,
        date_of(element, "ToDate") or element.ref("ToOperatingDayRef") or None,
        "".join(element.value("ValidDayBits").split()),
        not is_false(element, "IsAvailable"),
        tuple(each.target or each.id for each in element.items("dayTypes")),
    )


def _conditions(element: Element) -> Iterator[Period | str]:
    for each in (*element.children, *element.items("validityConditions")):
        if each.name in ("ValidBetween", "AvailabilityCondition"):
            yield _period(each)
        elif each.name == "AvailabilityConditionRef":
            yield each.target


def _frame_span(element: Element) -> Period | None:
    """The span of the nearest frame or calendar that states one."""
    for frame in element.ancestors():
        spans = [c for c in _conditions(frame) if isinstance(c, Period) and c.available]
        if frame.name == "ServiceCalendar" and frame.value("FromDate"):
            spans = [_period(frame)]
        if spans:
            firsts = [span.first for span in spans if isinstance(span.first, datetime.date)]
            lasts = [span.last for span in spans if isinstance(span.last, datetime.date)]
            open_ended = len(lasts) < len(spans)
            return Period(min(firsts, default=None), None if open_ended else max(lasts))
    return None
