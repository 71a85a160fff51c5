"""Numbers as people write them: decimal commas, thousands marks, currencies and units."""

import math
import re
from collections.abc import Iterable, Mapping

from solver.io.findings import quoted
from solver.io.tables.cells import NumberCell, key, plain

Units = Mapping[str, float]
"""The units that a column may be in, by key, and what one of each is in the column's own."""

_NUMBER = re.compile(
    r"(?P<before>[^0-9.,+-]{0,6}?)(?P<sign>[+-]?)(?P<digits>[0-9.,](?:[0-9.,' \u2019]*[0-9.,])?)"
    r"(?P<exponent>e[+-]?[0-9]{1,3})?(?P<minus>-?)\s*(?P<unit>[^0-9]*)"
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"[0-9]*|[1-9][0-9]{0,2}(?P<mark>[., '\u2019])(?:[0-9]{2,3}(?P=mark))*[0-9]{3}"
)
_DURATION = re.compile(r"0?([0-4]):([0-5][0-9])(?::([0-5][0-9]))?")
_OTHER_MARK = {".": ",", ",": "."}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    matches = (_match(cell) for cell in cells if not isinstance(cell, NumberCell))
    digits = (match["digits"] for match in matches if match)
    return {mark for each in digits if (mark := _proven_mark(each))}


def doubtful_mark(cell: str) -> str | None:
    """The mark of a cell such as 1.200, which may stand before thousands or before decimals."""
    match = None if isinstance(cell, NumberCell) else _match(cell)
    return match["digits"][-4] if match and _EITHER_WAY.fullmatch(match["digits"]) else None


def parse_number(cell: str, mark: str | None, units: Units, header_scale: float) -> float:
    """A cell's value in the column's own unit. `mark` settles a cell such as 1.234.

    Raises ValueError with what to tell the user.
    """
    if "minutes" in units and (duration := _DURATION.fullmatch(plain(cell))):
        return int(duration[1]) * 60 + int(duration[2]) + int(duration[3] or 0) / 60
    match = _match(cell)
    unit = key(match["unit"]) if match else ""
    if match is None or key(match["before"]) or (unit and unit not in units):
        raise ValueError(f"{quoted(cell)} is not a number" + _unit_hint(units))
    digits = _plain_digits(cell, match["digits"], "." if isinstance(cell, NumberCell) else mark)
    number = float(digits + (match["exponent"] or "")) * (units[unit] if unit else header_scale)
    if not math.isfinite(number):
        raise ValueError(f"{quoted(cell)} is too large")
    in_brackets = "(" in match["before"] and ")" in match["unit"]
    return -number if "-" in (match["sign"], match["minus"]) or in_brackets else number


def _match(cell: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(plain(cell)) if len(cell) <= 60 else None
    # A comparison or a dash that is not a minus sign would change the value if it were skipped.
    unclear = match and set(match["before"] + match["unit"]) & set("<>≤≥~±+?\u2013\u2014")
    return None if unclear else match


def _unit_hint(units: Units) -> str:
    return " of minutes" if "minutes" in units else ""


def _proven_mark(digits: str) -> str | None:
    marks = [letter for letter in digits if letter in _OTHER_MARK]
    if not marks or _EITHER_WAY.fullmatch(digits):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER_MARK[marks[-1]]


def _plain_digits(cell: str, digits: str, mark: str | None) -> str:
    if mark is None and _EITHER_WAY.fullmatch(digits):
        thousands = re.sub("[.,]", "", digits)
        raise ValueError(
            f"{quoted(cell)} may be {thousands} or have three decimals; "
            "write it without a thousands mark, or set reading.decimal_mark"
        )
    whole, _, fraction = digits.partition(_proven_mark(digits) or mark or ".")
    if not (_GROUPED.fullmatch(whole) and re.fullmatch("[0-9]*", fraction) and whole + fraction):
        raise ValueError(f"{quoted(cell)} is not a number")
    return f"{re.sub('[^0-9]', '', whole)}.{fraction}"
