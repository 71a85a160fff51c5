"""The text of cells and headers, tidied."""

import re
import unicodedata
from functools import lru_cache

_PADDING = " \t\r\n\x0b\x0c\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"
_CURRENCY = re.compile(
    "euros?|eur|usd|gbp|chf|sek|nok|dkk|pln|czk|huf|cad|aud|nzd|jpy|brl|inr|kr|zl"
)
_MISSING = frozenset(("na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "-", "\u2013", "\u2014"))


class NumberCell(str):
    """A workbook's number, whose point is known to be the decimal mark."""

    __slots__ = ()


class DateCell(str):
    """A workbook's date, in ISO form."""

    __slots__ = ()


def tidy(cell: str) -> str:
    """Without padding, and without the ="007" that exports write to keep an id as text."""
    if type(cell) is not str:
        return cell
    cell = cell.strip(_PADDING)
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def plain(cell: str) -> str:
    """In lower case, with full-width letters and typographic signs as their plain forms."""
    return unicodedata.normalize("NFKC", cell).casefold().replace("\u2212", "-")


def is_missing(cell: str) -> bool:
    """Whether a cell says that it has no value."""
    return cell.lower() in _MISSING


@lru_cache(maxsize=2**12)
def words(text: str) -> tuple[str, ...]:
    """A header's words, without accents, punctuation or currencies. "/" reads as "per"."""
    text = unicodedata.normalize("NFKD", plain(text[:200])).replace("%", " percent ")
    bare = "".join(letter for letter in text if not unicodedata.combining(letter))
    found = re.findall(r"[^\W_]+", bare.replace("/", " per "))
    return tuple(word for word in found if not _CURRENCY.fullmatch(word))


def key(text: str) -> str:
    """What is compared of two headers: `Trip ID`, `trip_id` and `tripId` have one key."""
    return "".join(words(text))
