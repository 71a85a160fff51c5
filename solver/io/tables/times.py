"""Dates and timestamps as people and spreadsheets write them."""

import datetime
import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from solver.io.findings import quoted
from solver.io.tables.cells import plain
from solver.io.tables.clocks import MAX_CHARACTERS, ClockStyle
from solver.problem.fields import DAY_SECONDS

DateOrder = Literal["day_first", "month_first"]

_SERVICE_DAY_START_SECONDS = 3 * 3600
_LAST_DAY = datetime.date.max.toordinal()

_STAMP = re.compile(
    r"(?:(?P<date>.{6,30}?),?(?:\s+|t))?"
    r"(?P<time>[0-9]{1,2}[:hu.][0-5][0-9](?:[:.][0-9]{2}(?:[.,][0-9]+)?)?\s*(?:[ap]\.?m?\.?|uhr|h)?)"
    r"\s*(?P<offset>z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
_YEAR_FIRST = re.compile(r"([0-9]{4})(?:[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{2})([0-9]{2}))")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_MONTH_NAME = re.compile(
    r"(?:[a-z]{3,9},? )??(?:([0-9]{1,2})[-. ]+([a-z]{3,9})|([a-z]{3,9})\.? ([0-9]{1,2}))"
    r"[-., ]+([0-9]{4}|[0-9]{2})"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SERIAL = re.compile(r"[3-7][0-9]{4}(?:[.,][0-9]+)?")
_SERIAL_DAY_ZERO = datetime.date(1899, 12, 30)


class Moment(NamedTuple):
    """A time of day, with its date if the cell has one. `is_utc` if it could not be made local."""

    date: datetime.date | None
    seconds: int
    is_utc: bool = False


def date_order(cells: Iterable[str]) -> DateOrder | None:
    """The order that some date among these proves, such as 13/02/2026."""
    orders: set[DateOrder] = set()
    for match in filter(None, (_YEAR_LAST.match(plain(cell)) for cell in cells)):
        if int(match[1]) > 12:
            orders.add("day_first")
        elif int(match[3]) > 12:
            orders.add("month_first")
    return orders.pop() if len(orders) == 1 else None


def parse_date(cell: str, order: DateOrder | None) -> datetime.date:
    """Raises ValueError with what to tell the user."""
    text = re.sub(r"(?<=^[0-9]{8})[.,]0$", "", plain(cell[:MAX_CHARACTERS]))
    if (moment := _STAMP.fullmatch(text)) and moment["date"]:
        text = moment["date"]
    if _SERIAL.fullmatch(text):
        return _SERIAL_DAY_ZERO + datetime.timedelta(days=int(text[:5]))
    parts = _date_parts(text, order)
    try:
        year, month, day = parts or (0, 0, 0)
        return datetime.date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a date; write it as 2026-06-15") from None


def parse_moment(
    cell: str, order: DateOrder | None, style: ClockStyle, zone: ZoneInfo | None = None
) -> Moment:
    """Raises ValueError with what to tell the user.

    A timestamp with an offset from UTC is converted to `zone`. Without a zone it stays as written.
    """
    text = plain(cell[: MAX_CHARACTERS + 1])
    if _SERIAL.fullmatch(text) and not text.isdigit():
        return Moment(parse_date(text, None), round(float(f"0.{text[6:]}") * DAY_SECONDS))
    match = _STAMP.fullmatch(text)
    if match is None or not (match["date"] or match["offset"]):
        return Moment(None, style.seconds(cell))
    seconds = ClockStyle().seconds(match["time"].strip())
    date = parse_date(match["date"], order) if match["date"] else None
    if date and date.year <= 1900:
        return Moment(
            None, seconds + DAY_SECONDS * max(0, (date - datetime.date(1899, 12, 31)).days)
        )
    if match["offset"] is None:
        return Moment(date, seconds)
    offset = _offset_seconds(match["offset"])
    if date is None and match["time"].count(":") < 2 and -offset > seconds:
        raise ValueError(f"{quoted(cell)} is two times; give each a column of its own")
    if zone is None or date is None or date.year == datetime.MAXYEAR:
        return Moment(date, seconds, is_utc=not offset)
    midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
    local = (midnight + datetime.timedelta(seconds=seconds - offset)).astimezone(zone)
    return Moment(local.date(), local.hour * 3600 + local.minute * 60 + local.second)


def _offset_seconds(text: str) -> int:
    digits = re.sub("[^0-9]", "", text).ljust(4, "0")
    return (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if text[0] == "-" else 1)


def service_dates(moments: Sequence[Moment | None]) -> list[datetime.date | None]:
    """The service day of each dated moment: one for all if they fit, else a day from 03:00."""
    stamps = {each: _stamp(each.date, each.seconds) for each in set(moments) if each and each.date}
    first, last = min(stamps.values(), default=0), max(stamps.values(), default=0)
    one_day = (
        last - first < DAY_SECONDS and last - first // DAY_SECONDS * DAY_SECONDS < 1.5 * DAY_SECONDS
    )
    days = {
        each: (first if one_day else stamp - _SERVICE_DAY_START_SECONDS) // DAY_SECONDS
        for each, stamp in stamps.items()
    }
    dates = {each: datetime.date.fromordinal(min(day, _LAST_DAY)) for each, day in days.items()}
    return [dates.get(each) if each else None for each in moments]


def seconds_on(moment: Moment, service_date: datetime.date | None) -> int:
    """Seconds from the start of the service day."""
    days = (moment.date - service_date).days if moment.date and service_date else 0
    return moment.seconds + days * DAY_SECONDS


def _stamp(date: datetime.date, seconds: int) -> int:
    return date.toordinal() * DAY_SECONDS + seconds


def _date_parts(text: str, order: DateOrder | None) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return int(match[1]), int(match[2] or match[4]), int(match[3] or match[5])
    if (match := _MONTH_NAME.fullmatch(text)) and (name := (match[2] or match[3])[:3]) in _MONTHS:
        return int(match[5]), _MONTHS.index(name) + 1, int(match[1] or match[4])
    if not (match := _YEAR_LAST.fullmatch(text)):
        return None
    first, second, year = int(match[1]), int(match[3]), int(match[4])
    if order is None and match[2] != "." and first != second:
        raise ValueError(
            f"{quoted(text)} may have the day or the month first; "
            "write dates as 2026-06-15, or set reading.date_order"
        )
    return (year, first, second) if order == "month_first" else (year, second, first)
