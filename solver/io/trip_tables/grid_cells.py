"""What a cell of a printed grid holds: a time, a stop's name, or the label of a row of facts."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from solver.io.tables import layout
from solver.io.tables.cells import is_missing, key, plain
from solver.io.tables.clocks import ClockStyle
from solver.io.tables.days import read_days
from solver.io.tables.layout import Column
from solver.io.trip_tables import columns
from solver.io.trip_tables.intervals import speaks_of_interval

STOP = Column("stop", f"{layout.STOP_WORDS}, stops, stations, timing point, timepoint, haltes")
NOTES = Column(
    "notes", "note, code, codes, remarks, remark, hinweis, hinweise, anmerkung, opmerking, notas"
)
HALF_DAY = Column("am pm", "am or pm")
FACTS = (
    columns.ID,
    Column("line", f"{layout.LINE.synonyms}, service, service number, service no"),
    layout.DIRECTION,
    layout.DISTANCE,
    layout.DURATION,
    columns.PASSENGERS,
    columns.VEHICLE_TYPE,
    Column("block", f"{columns.BLOCK.synonyms}, bus, vehicle, wagen"),
    columns.DAYS,
    NOTES,
    Column(
        "other", "no, nr, run, duty, driver, operator, zone, platform, stand, bay, dienst, kurs"
    ),
)

_MARKS = (
    "arr|arrive|arrives|arrival|dep|depart|departs|departure|leave|lv|"
    "ar|an|ab|ank|abf|aankomst|vertrek"
)
_MARK = re.compile(rf"(?i)\(?(?:{_MARKS}|(?-i:[adv]))[.)]*")
_MARKED = re.compile(
    rf"(?i)^(?:{_MARKS})[.:]*\s+(?!de[rmn] )|[\s,-]+\(?(?:{_MARKS}|(?-i:[adv]))[.)]*$|\s*\([adv]\)$"
)
_PASSING = re.compile(r"(?i)[\W_]*|x+|i|l|req(uest)?\.?|on request|pass|via|am|pm")
_CONNECTION = re.compile(
    r"(?i)connect|anschluss|aansluiting|correspondance|^(trains?|ferry|zug|trein) "
    r"(arr|dep|from|to|aus|nach|van|naar)"
)
_FOOTNOTE = re.compile(r"([^\d\s.:,+-]{0,3}) ?(\d.*?\d) ?\(?([^\d\s.()]{0,4})\)?")
_TWO_TIMES = re.compile(r"(.*\d\d)\s*[/\n]\s*(\d.*)")
# How times are written, the clearest way first. In a sheet with 7:15, 101 is a trip's number.
_SHAPES = tuple(
    map(
        re.compile,
        (r"\d ?[:hu時] ?\d\d|\d ?[ap]\.?m|\d{3}[ap]", r"^\D*\d\d?[.,]\d", r"^\D*\d{3,4}\D*$"),
    )
)


class Visit(NamedTuple):
    """A cell's times in seconds, with the mark of its footnote."""

    arrival: int
    departure: int
    footnote: str = ""

    def later(self, seconds: int) -> "Visit":
        return Visit(self.arrival + seconds, self.departure + seconds, self.footnote)


def time_cells(texts: Iterable[str]) -> set[str]:
    """Those of a sheet's cells that are times, written in the clearest way that it has."""
    short = {text for text in texts if len(text) <= 30 and re.search("[0-9]", text)}
    for shape in _SHAPES:
        shaped = {text for text in short if shape.search(plain(text))}
        style = ClockStyle.of(shaped)
        if len(found := {text for text in shaped if read_visit(text, style)}) > 1:
            return found
    return set()


@lru_cache(maxsize=2**12)
def read_visit(text: str, style: ClockStyle, half_days: bool = True) -> Visit | None:
    """Without `half_days`, the a of 7:15a is a footnote."""
    if match := _TWO_TIMES.fullmatch(text):
        arrival, departure = (style.seconds_or_none(each) for each in match.groups())
        return None if arrival is None or departure is None else Visit(arrival, departure)
    is_footnote = not half_days and re.search(r"(?i)\d ?[apx]$", text)
    if not is_footnote and (seconds := style.seconds_or_none(text)) is not None:
        return Visit(seconds, seconds)
    match = _FOOTNOTE.fullmatch(text)
    if match and (seconds := style.seconds_or_none(match[2])) is not None:
        return Visit(seconds, seconds, match[1] or match[3])
    return None


def stop_name(label: str) -> str:
    """Without a mark of arrival or departure, which the order of the times shows as well."""
    return "" if _MARK.fullmatch(label) else _MARKED.sub("", label).strip()


def is_connection(label: str) -> bool:
    return _CONNECTION.search(label) is not None


@lru_cache(maxsize=2**12)
def fact_of(label: str) -> Column | None:
    """What a row with this label gives for each trip. Beside Stop stand the trips' numbers."""
    if STOP.names(label) or {"stop", "trip"} <= set(re.split(r"\W+", label.casefold())):
        return columns.ID
    return next((column for column in FACTS if column.names(label)), None) if key(label) else None


@lru_cache(maxsize=2**12)
def likeness_to_stop(text: str) -> float:
    """1 for a name, less for what may also be a trip's number, and 0 for what is neither."""
    name = stop_name(text)
    is_header = fact_of(name) or columns.DEPARTURE.names(text) or columns.ARRIVAL.names(text)
    if is_header or is_missing(name) or _PASSING.fullmatch(name) or speaks_of_interval(name):
        return 0
    if re.fullmatch(r"[\d\W]+", name):
        return 0.25 * name.isdigit()
    if re.fullmatch(r"\D{1,8}\d+\D?|\d+\D{1,2}", name):
        return 0.5
    return 0 if len(name) > 1 and key(name) != "school" and read_days([name]) else 1
