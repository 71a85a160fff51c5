"""Trips that are written as "then every 15 minutes until"."""

import re
from collections.abc import Iterable

from solver.io.findings import Notices, quoted
from solver.io.tables.cells import words

_EVERY = "every|each|alle|elke|iedere|om de|toutes les|cada|ogni|co|var|hvert?"
_MINUTES = re.compile(
    rf"\b(?:{_EVERY}) ([0-9]{{1,3}}) ?(min|m\b|h\b|hour|std|stunde|uur|heure|hora|\b)"
)
_PHRASES = {
    r"half hour|halbstundlich|halbe stunde|half uur|demi heure|media hora": 30,
    r"hourly|every hour|stundlich|jede stunde|elk uur|ieder uur|toutes les heures|cada hora": 60,
}
_OTHER_WORDINGS = re.compile(
    r"\b(then|until|past (the|each|every) hour|dann|daarna|vervolgens|puis)\b"
)


def interval_minutes(text: str) -> int | None:
    said = " ".join(words(text))
    if "past" in said.split():
        return None
    if match := _MINUTES.search(said):
        return int(match[1]) * (1 if match[2] in ("min", "m", "") else 60)
    return next((each for phrase, each in _PHRASES.items() if re.search(phrase, said)), None)


def speaks_of_interval(text: str) -> bool:
    said = " ".join(words(text))
    is_validity = re.search(r"\b(valid|from|20[0-9]{2})\b", said)
    return bool(interval_minutes(text) or (_OTHER_WORDINGS.search(said) and not is_validity))


def note_unread_intervals(texts: Iterable[tuple[int, str]], file: str, warnings: Notices) -> None:
    """Of text in these rows that no trip was made from."""
    warnings.add_any(
        "unread_intervals",
        f"Trips that {file} gives only as an interval are missing from the plan. Write them out",
        (f"{quoted(text)} (row {row})" for row, text in texts if speaks_of_interval(text)),
        headline=True,
    )
