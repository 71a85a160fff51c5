"""What a sheet's name and its titles say of the tables below them: the line, the days and more."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from solver.io.tables import layout
from solver.io.tables.days import days_in
from solver.io.tables.delimited import Row

_NUMBERED = r"(?i:(?<![^\W\d])(?:{})(?:[\s:.#°º]|no\b|nr\b|number\b|nummer\b|n(?=[°º]))*)"
_NAME = r"([A-Za-z]{0,3}[0-9]{1,4}[A-Za-z]{0,2}|(?<=\W)[A-Z]{1,3})(?![\w])"
_LINE_WORDS = f"{layout.LINE_WORDS}, linea, buslinie, buslijn, service, bus, маршрут".replace(
    ", ", "|"
)
_BLOCK_WORDS = "block|umlauf|omloop|wagen|vehicle"
_LINE = re.compile(_NUMBERED.format(_LINE_WORDS) + r"(?!(?:19|20)[0-9]{2}\b)" + _NAME)
_BLOCK = re.compile(_NUMBERED.format(_BLOCK_WORDS) + _NAME)
_LABEL = re.compile(rf"(?i:{_LINE_WORDS}|{_BLOCK_WORDS})(?i: no\.?| number| nr\.?)?:?")
_NAMED_LINE = re.compile(
    r"^(?:(?i:line|route|linie|lijn|ligne):? ([A-Z]\w+)"
    r"|([A-Z]\w+) (?i:line|route))\s*(?:$|[,:(\u2013-])"
)
_BARE_LINE = re.compile(r"([A-Z]{0,2}[0-9]{1,3}[A-Za-z]?)(?:$|[\s:,-]+(.*))")
_ROUTE = re.compile(r"\w\s+(?:[-\u2013>\u2192]|to)\s+\w")
_DIRECTION = re.compile(
    r"(?i)\b((?:in|out|north|south|east|west)bound|inward|outward|hinfahrt|rückfahrt|"
    r"gegenrichtung|(?:anti-?|counter-?)?clockwise)\b|(?:^|[(,] ?)"
    r"(in|out|return|back|hin|rück|heen|terug|aller|retour|ida|vuelta|andata|ritorno)\)?$"
)
_NOTE = re.compile(
    r"(?i)^(?:[*#\u2020\u2021]|notes?\b|key\b|\S{1,4}\s*=|(?-i:[A-Z]{1,2}|[a-z]) ?[:)\u2013-] )"
    r"|\bno (?:\w+ )?(?:service|buses)|\bnot (?:run|operate)|\bkein|\bgeen\b|\bsee\b"
)
_WEEKDAY_OF_A_DATE = re.compile(
    r"(?i)[^\W\d]+,? (?=[0-9]{1,2}(?:st|nd|rd|th|\.)?[ ./-]+\w+[ ./-]+[0-9]{4}|[0-9]{4}-[0-9]{2}|"
    r"[a-z]{3,9} [0-9]{1,2},? [0-9]{4})"
)
_DAY_OF_MONTH = re.compile(r"^([^\W\d]+)\.?,? [0-9]{1,2}(?:\.? ?[^\W\d]+|[./][0-9]{1,2})\.?$")
_MAX_CAPTIONS = 5_000


class Caption(NamedTuple):
    """By our names for the columns that it stands in for. What it does not say is ""."""

    line: str = ""
    days: str = ""
    direction: str = ""
    block: str = ""


@lru_cache(maxsize=2**10)
def read_caption(text: str, stands_alone: bool = True) -> Caption:
    """A number such as 12 or N1 is a line only where it `stands_alone`. A footnote says nothing."""
    text = text[:200].replace("_", " ").strip()
    if _NOTE.search(text):
        return Caption()
    if (match := _DAY_OF_MONTH.match(text)) and (days := days_in(match[1])):
        return Caption(days=days)
    block = _BLOCK.search(text)
    line, rest = _line_and_rest(_BLOCK.sub(",", text), stands_alone)
    direction = _DIRECTION.search(rest.strip())
    return Caption(
        line,
        days_in(_DIRECTION.sub(",", _WEEKDAY_OF_A_DATE.sub("", rest).strip())) or "",
        direction[1] or direction[2] if direction else "",
        block[1] if block else "",
    )


def captions_in(cells: list[str]) -> Iterator[tuple[int, Caption]]:
    """A row's filled cells by their places. A label such as Line: takes the next cell with it."""
    return ((place, read_caption(text, alone)) for place, text, alone in _texts_in(cells))


def all_are_captions(cells: list[str]) -> bool:
    """From the right, where a row of data has a figure that settles it at little cost."""
    texts = reversed(list(_texts_in(cells)))
    return all(any(read_caption(text, alone)) for _, text, alone in texts)


def _texts_in(cells: list[str]) -> Iterator[tuple[int, str, bool]]:
    filled = [(place, cell) for place, cell in enumerate(cells) if cell]
    alone = len(filled) == 1
    while filled:
        place, text = filled.pop(0)
        if filled and _LABEL.fullmatch(text):
            text = f"{text} {filled.pop(0)[1]}"
        yield place, text, alone


class Captions:
    """A sheet's captions. Each holds below and to the right of it, until another says otherwise."""

    def __init__(self, sheet_name: str, rows: Iterable[Row]) -> None:
        self._own = read_caption(re.sub(r"(?i)\.(csv|tsv|txt|tab)$", "", sheet_name))
        self._placed = [
            (row, place, caption)
            for row, cells in rows
            for place, caption in captions_in(cells)
            if any(caption)
        ][:_MAX_CAPTIONS]

    def name_a_line(self) -> bool:
        return bool(self._own.line) or any(caption.line for *_, caption in self._placed)

    def at(self, row: int, column: int, table: range) -> Caption:
        """What holds for a cell. Captions within its `table`'s columns come before others."""

        def precedence(placed: tuple[int, int, Caption]) -> tuple[bool, int, bool, int]:
            own_row, place, _ = placed
            return place in table, own_row, place <= column, -abs(place - column)

        above = (each for each in self._placed if each[0] < row and each[1] < table.stop)
        said = [each[2] for each in sorted(above, key=precedence, reverse=True)]
        return Caption(
            *(next(filter(None, values), "") for values in zip(*said, self._own, strict=True))
        )


def _line_and_rest(text: str, stands_alone: bool) -> tuple[str, str]:
    if match := _LINE.search(text):
        return match[1], f"{text[: match.start()]},{text[match.end() :]}".strip(", ")
    if (match := _NAMED_LINE.match(text)) and not days_in(name := match[1] or match[2]):
        return name, text[match.end() :]
    if stands_alone and (match := _BARE_LINE.fullmatch(text)):
        rest = match[2] or ""
        if not rest or _ROUTE.search(rest) or _DIRECTION.search(rest) or days_in(rest):
            return match[1], rest
    return "", text
