"""The days of the week that a label such as Mon-Fri, Sa+So or 1111100 stands for."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from solver.io.tables import day_names as names
from solver.io.tables.cells import plain, words
from solver.io.tables.day_names import EVERY_DAY, LANGUAGES, WEEKDAYS, Language, Week

_QUALIFIERS = names.HOLIDAY_WORDS | names.SCHOOL_WORDS | names.VACATION_WORDS
_OTHER_WORDS = _QUALIFIERS | names.NEGATIONS | names.RANGE_WORDS | names.LINKING_WORDS
_PHRASES = (
    (r"\b(every|all) ?days?\b|\btous les jours\b|\btodos los d[ií]as\b|^all$", "daily"),
    (r"\bweek[- ]?(?=end|day)", "week"),
    (r"\bfin(es)? de semana\b", "weekend"),
    (r"\bt/m\b|\s*(?:[-\u2013\u2014]|\.\.)(?!\s*(?:und|en|og|och)\b)\s*", " to "),
    (r"\bnon to ", "non "),
)
_PLACE_NAMES = re.compile(r"\b(santo|san|s[aã]o) domingos?|\w+ (street|road|lane|inn|market)\b")
_SHORTEST_FULL_NAME = 5


class Days(NamedTuple):
    """`in_vacation` marks a service that runs only while the schools are closed."""

    week: Week
    in_vacation: bool = False


def read_days(labels: Iterable[str]) -> dict[str, Days]:
    """The labels that can be read. They share a language: So is Sunday beside Sa, not beside Ne."""
    distinct = [label for label in dict.fromkeys(labels) if label][:500]
    # Alone, 1, 2 and 3 are more often codes for kinds of day than Monday to Wednesday.
    numbered = any(len(label) > 1 and label[0] in "1234567" for label in distinct)
    readings = [
        {label: days for label in distinct if (days := _parse(label, language))}
        for language in (*LANGUAGES, *[names.NUMBERS] * numbered)
    ]
    found: dict[str, Days] = {}
    for reading in sorted(readings, key=len, reverse=True):
        found = reading | found
    return found


def days_in(text: str) -> str | None:
    """The words of a title that name its days: "monday to friday" of "Line 1, Monday - Friday"."""
    for segment in [text, *re.split(r"[,;:|()]| [-\u2013] ", text)]:
        if len(segment.strip()) > 1 and not re.search("[0-9]", segment) and _is_label(segment):
            return segment.strip()
    said = _words(_PLACE_NAMES.sub("", plain(text)))
    phrases = (phrase for language in LANGUAGES for phrase in _phrases(said, language))
    return max(phrases, key=len, default=None)


def _is_label(text: str) -> bool:
    """School and Holiday may be places, so alone they are not taken for days."""
    return plain(text).strip() not in ("school", "schule", "term") and bool(read_days([text]))


def _phrases(said: Sequence[str], language: Language) -> Iterable[str]:
    """Each run of known words with a day's full name or two days. Sun alone may be a place."""
    known = " ".join(word if word in language or word in _OTHER_WORDS else "|" for word in said)
    for run in map(str.split, known.split("|")):
        days = [at for at, word in enumerate(run) if word in language]
        if len(days) > 1 or any(len(run[at]) >= _SHORTEST_FULL_NAME for at in days):
            negated = names.NEGATIONS.intersection(run[: days[0]])
            phrase = " ".join(run[0 if negated else days[0] :])
            if _parse(phrase, language):
                yield re.sub(r"( (to|a|de|en|and|on))+$", "", phrase)


@lru_cache(maxsize=2**10)
def _words(text: str) -> tuple[str, ...]:
    text = plain(text[:200])
    for pattern, meaning in _PHRASES:
        text = re.sub(pattern, meaning, text)
    return words(text.replace("ß", "ss"))


def _parse(label: str, language: Language) -> Days | None:
    if week := _mask(plain(label)):
        return Days(week)
    said: Sequence[str] = _words(label)
    if language is names.NUMBERS:
        said = [part for word in said for part in (word if _ascends(word) else [word])]
    if not said or any(word not in language and word not in _OTHER_WORDS for word in said):
        return None
    cut = next((at for at, word in enumerate(said) if word in names.NEGATIONS), len(said))
    runs, excepted = set(said[:cut]), set(said[cut:])
    in_vacation = _is_vacation(runs) or not (
        _is_vacation(excepted) or excepted.isdisjoint(names.SCHOOL_WORDS)
    )
    week = _week(said[:cut], language)
    if not week and (in_vacation or runs & names.SCHOOL_WORDS or _is_vacation(excepted)):
        week = WEEKDAYS
    elif not week and runs & names.HOLIDAY_WORDS:
        week = frozenset((6,))
    elif week <= WEEKDAYS and runs & names.HOLIDAY_WORDS:
        in_vacation = True
    without = _week(said[cut:], language)
    week = (week or (EVERY_DAY if without else week)) - without
    return Days(week, in_vacation) if week else None


def _is_vacation(said: set[str]) -> bool:
    of_schools = said & names.SCHOOL_WORDS and said & names.HOLIDAY_WORDS
    return bool(of_schools or said & names.VACATION_WORDS)


def _week(said: Sequence[str], language: Language) -> Week:
    """The days that are named, and those between two that a word such as "to" joins."""
    week: set[int] = set()
    last: Collection[int] = ()
    is_range = False
    for word in said:
        if word in language:
            if is_range and len(last) == len(language[word]) == 1:
                start, end = min(last), min(language[word])
                week.update((start + step) % 7 for step in range((end - start) % 7))
            last, is_range = language[word], False
            week.update(last)
        elif word in names.RANGE_WORDS:
            is_range = True
    return frozenset(week)


def _mask(text: str) -> Week:
    """A letter for each day from Monday, as in 1111100, MTWTF-- and MTWTF."""
    for initials in (*names.INITIALS, "1234567", "1111111", "xxxxxxx", "yyyyyyy"):
        whole = len(text) == 7 or (len(text) > 3 and initials.isalpha() and initials[0] in "ml")
        pairs = list(zip(text, initials, strict=False))
        if whole and len(text) <= 7 and all(own in (day, *"-._0n") for own, day in pairs):
            return frozenset(at for at, (own, day) in enumerate(pairs) if own == day)
    return frozenset()


def _ascends(digits: str) -> bool:
    return digits.isdigit() and list(digits) == sorted(set(digits))
