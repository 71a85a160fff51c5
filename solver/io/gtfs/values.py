"""The values in a feed's cells. Each parser gives None for what it cannot read."""

import datetime
import math
import re
from functools import lru_cache

_TIME = re.compile(r"([0-9]{1,3}):([0-5]?[0-9])(?::([0-5]?[0-9])(?:\.0+)?)?")
_SIXTY = re.compile(r"([0-9]{1,3}):([0-5]?[0-9]|60):([0-5]?[0-9]|60)")
_DATE = re.compile(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})(?:\.0*)?")
_WHOLE = re.compile(r"([0-9]{1,15})(?:\.0*)?")


@lru_cache(maxsize=2**17)
def parse_time(text: str) -> int | None:
    """Seconds from the start of the service day."""
    match = _TIME.fullmatch(text)
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else None


def parse_rounded_time(text: str) -> int | None:
    """As `parse_time`, but also 21:17:60, which programs write that round and forget to carry."""
    if match := _SIXTY.fullmatch(text) if "60" in text else None:
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3])
    return parse_time(text)


@lru_cache(maxsize=2**12)
def parse_date(text: str) -> datetime.date | None:
    match = _DATE.fullmatch(text)
    try:
        return datetime.date(*map(int, match.groups())) if match else None
    except ValueError:
        return None


@lru_cache(maxsize=2**14)
def parse_whole(text: str) -> int | None:
    match = _WHOLE.fullmatch(text)
    return int(match[1]) if match else None


def plain_code(text: str) -> str:
    """A code such as 1 without the ".0" that data frames add in a column with blanks."""
    return text if (whole := parse_whole(text)) is None else str(whole)


def parse_number(text: str) -> float | None:
    try:
        number = float(text.replace(",", ".")) if text else math.nan
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def parse_point(lat_text: str, lon_text: str) -> tuple[float, float] | None:
    """Latitude and longitude. Feeds write 0, 0 for a place that they do not know."""
    lat, lon = parse_number(lat_text), parse_number(lon_text)
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180 or lat == lon == 0:
        return None
    return lat, lon
