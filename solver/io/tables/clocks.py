"""A time of day without a date, in the ways that people and spreadsheets write it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from solver.io.findings import quoted
from solver.io.tables.cells import plain, words
from solver.problem.fields import DAY_SECONDS

MAX_CHARACTERS = 80

_FIGURES = (
    r"(?P<h>[0-9]{1,2}) ?(?:[:hu;'\u2019\u2236時时 -]|\.(?=[0-9]{2}\.[0-9])) ?"
    r"(?P<m>[0-5][0-9]|(?<=:)[0-9](?![0-9]))"
    r"(?:[:.](?P<s>[0-5][0-9](?:[.,][0-9]+)?))?"
    r"|(?P<decimal>[0-9]{1,2}[.,][0-9]+)"
    r"|(?P<digits>[0-9]{1,6})"
)
_CLOCK = re.compile(
    rf"(?:klo?\.? ?|godz\.? ?)?(?:{_FIGURES})\s*"
    r"(?:(?P<half>[ap])\.? ?m?\.?|(?P<unit>uhr|uur|u|h|hs|hrs?\.?|分|m|min))?"
    r"\s*(?P<next_day>x|xm|\(?\+ ?1 ?d?\)?|\+)?"
)
_NAMED = {"noon": 12 * 3600, "12 noon": 12 * 3600, "midday": 12 * 3600, "midnight": DAY_SECONDS}
_FRACTION = re.compile(r"[01](?:[.,][0-9]+)?")
_UNIT_SECONDS = {"min": 60, "mins": 60, "minutes": 60, "s": 1, "sec": 1, "secs": 1, "seconds": 1}
_LAST_HOUR = 47
"""Of a time written without a colon. A larger number is not meant as a time."""


@dataclass(frozen=True)
class ClockStyle:
    """What a bare number among a table's times means.

    With `unit_seconds` it counts those from midnight. Otherwise 7.15 and 715 are 07:15, and with
    `short_digits` 15 is 00:15.
    """

    unit_seconds: int | None = None
    short_digits: bool = False

    @classmethod
    def of(cls, cells: Iterable[str], header: str = "") -> Self:
        """From all the times that belong together, as one cell seldom shows it."""
        texts = {cell.replace(",", ".") for cell in cells}
        numbers = [text for text in texts if re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?", text)]
        said = words(header)
        if units := [_UNIT_SECONDS[word] for word in said[1:] if word in _UNIT_SECONDS]:
            return cls(units[0])
        in_days = [text for text in numbers if _FRACTION.fullmatch(text)]
        if any(len(text) > 4 for text in in_days) and len(in_days) == len(numbers):
            return cls(DAY_SECONDS)
        parts = {text.partition(".")[2].rstrip("0") for text in numbers if float(text) < 100}
        in_quarters = "75" in parts and parts <= {"", "25", "5", "75"}
        if "decimal" in said or in_quarters or any(map(_is_decimal_minutes, parts)):
            return cls(3600)
        return cls(short_digits=any(text.isdigit() and len(text) > 2 for text in numbers))

    def seconds(self, cell: str) -> int:
        """Seconds from midnight. Raises ValueError with what to tell the user."""
        seconds = self.seconds_or_none(cell)
        if seconds is None:
            raise ValueError(
                f"{quoted(cell)} is not clearly a time; write it as 7:05, 07:05:00 or 25:10"
            )
        return seconds

    def seconds_or_none(self, cell: str) -> int | None:
        text = plain(cell[: MAX_CHARACTERS + 1])
        match = _CLOCK.fullmatch(text) if len(text) <= MAX_CHARACTERS else None
        if match is None:
            return _NAMED.get(text)
        number = (match["decimal"] or match["digits"] or "").replace(",", ".")
        if number and self.unit_seconds and not match["half"]:
            return round(float(number) * self.unit_seconds)
        hours, minutes, seconds = self._parts(match, number)
        too_late = hours > (12 if match["half"] else _LAST_HOUR if number else 99)
        if too_late or minutes >= 60 or seconds >= 60 + (not number):
            return None
        if match["half"]:
            hours = hours % 12 + 12 * (match["half"] == "p")
        if match["next_day"] and hours < 24:
            # Schedulers' software writes 1215x for a quarter past midnight.
            hours = 24 + (hours % 12 if "x" in match["next_day"] else hours)
        return hours * 3600 + minutes * 60 + seconds

    def _parts(self, match: re.Match[str], number: str) -> tuple[int, int, int]:
        """Hours, minutes and seconds as written. Minutes of 60 say that it is no time."""
        if not number:
            return (
                int(match["h"]),
                int(match["m"]),
                round(float((match["s"] or "0").replace(",", "."))),
            )
        if match["decimal"]:
            # A spreadsheet keeps 7.50 as 7.5.
            hours, _, minutes = number.partition(".")
            return int(hours), int(minutes.ljust(2, "0")) if len(minutes) <= 2 else 60, 0
        if len(number) > 4:
            return int(number[:-4]), int(number[-4:-2]), int(number[-2:])
        if len(number) > 2 or (self.short_digits and not (match["half"] or match["unit"])):
            return int(number[:-2] or 0), int(number[-2:]), 0
        return int(number), 60 * (match["unit"] in ("m", "min")), 0


def is_bare_number(cell: str) -> bool:
    """Whether only the style makes a time of this cell."""
    return re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", cell) is not None


def _is_decimal_minutes(digits: str) -> bool:
    """Whether these decimals, too many for minutes, are a whole minute's share of an hour."""
    minutes = float(f"0.{digits or 0}") * 60
    return len(digits) > 2 and abs(minutes - round(minutes)) < 0.04
