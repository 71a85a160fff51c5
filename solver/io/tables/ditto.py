"""The marks that mean "as in the row above"."""

import re

from solver.io.tables.layout import Column

_SIGNS = '"\u201c\u201d\u201e\u2033\u3003\u00bb\u2191^'
_MARK = re.compile(
    rf"[-\u2013\u2014 ]*(?:[{_SIGNS}]{{1,2}}|['\u2018\u2019`\u00b4,/|]{{2}})[-\u2013\u2014 ]*"
    r"|(?:ditto|dito|dto|idem|desgl|same|(?:same )?as above|wie oben|s\.o|同上)\.?|id\.|-do-",
    re.IGNORECASE,
)
_OLD_MARK = ("do", "do.")
"""Also Thursday in German and Dutch, so it is no mark in a column of days."""


def without_ditto_marks(texts: list[str], column: Column) -> list[str]:
    """A column's cells, with the last value above it for each mark. With none, it is blank."""
    marks = {
        text
        for text in set(texts)
        if _MARK.fullmatch(text) or (text in _OLD_MARK and column.name != "day_type")
    }
    if not marks:
        return texts
    filled, above = [], ""
    for text in texts:
        filled.append(above if text in marks else text)
        above = filled[-1] or above
    return filled
