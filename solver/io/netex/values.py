"""The dates, times and places in NeTEx elements. What cannot be read raises UnreadableError."""

import datetime
import re
from functools import lru_cache

from solver.io.findings import quoted
from solver.io.gtfs.values import parse_date, parse_number, parse_point
from solver.io.netex.xml import Element
from solver.problem.fields import DAY_SECONDS
from solver.problem.geography import Point

OWN_CODE_SPACE = "omloop"
"""The code space of our exports. An id in it is read without its prefix and its kind."""

_OWN_PREFIX = re.compile(rf"^{OWN_CODE_SPACE}[0-9]*:[A-Za-z]+:")
_TIME = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9])(?:\.[0-9]+)?)?(?:Z|[+-][0-9:]+)?")
_OFFSET = re.compile(r"[+-]?[0-9]{1,2}")
_DURATION = re.compile(
    r"P(?:0+Y)?(?:0+M)?(?:([0-9]{1,2})D)?"
    r"(?:T(?:([0-9]{1,3})H)?(?:([0-9]{1,5})M)?(?:([0-9]{1,7})(?:\.[0-9]+)?S)?)?"
)


class UnreadableError(Exception):
    """The text of the child `name` of `element` is not what was `expected`."""

    def __init__(self, element: Element, name: str, expected: str) -> None:
        super().__init__(f"{quoted(element.value(name))} is not {expected}")
        self.line, self.name = (element.child(name) or element).line, name


def plain_id(name: str) -> str:
    return _OWN_PREFIX.sub("", name)


def date_of(element: Element, name: str) -> datetime.date | None:
    if not (text := element.value(name)):
        return None
    if date := parse_date(text[:10]):
        return date
    raise UnreadableError(element, name, "a date; write it as YYYY-MM-DD")


def time_of(element: Element, name: str, offset_name: str) -> int | None:
    """Seconds from the start of the operating day. A time zone after the time is passed over."""
    if not (text := element.value(name)):
        return None
    seconds, days = _seconds(text), element.value(offset_name)
    if seconds is None:
        raise UnreadableError(element, name, "a time; write it as HH:MM:SS")
    if days and not _OFFSET.fullmatch(days):
        raise UnreadableError(element, offset_name, "a number of days")
    return seconds + DAY_SECONDS * int(days or 0)


def duration_of(element: Element, name: str) -> int:
    match = _DURATION.fullmatch(element.value(name) or "P")
    if match is None:
        raise UnreadableError(element, name, "a duration; write it as PT1H5M30S")
    days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def metres_of(element: Element) -> int | None:
    metres = parse_number(element.value("Distance"))
    return round(metres) if metres and metres > 0 else None


def is_false(element: Element, name: str) -> bool:
    return element.value(name).lower() in ("false", "0")


def is_true(element: Element, name: str) -> bool:
    return element.value(name).lower() in ("true", "1")


def point_of(element: Element) -> Point | None:
    """Its WGS 84 location or centroid. The numbers of a map grid are too large, and give None."""
    location = (element.child("Centroid") or element).child("Location")
    if location is None:
        return None
    lat, lon, *_ = [*location.value("pos").split(), "", ""]
    stated = parse_point(location.value("Latitude"), location.value("Longitude"))
    return stated or parse_point(lat, lon)


@lru_cache(maxsize=2**17)
def _seconds(text: str) -> int | None:
    match = _TIME.fullmatch(text)
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else None
