"""The rows and columns that an xlsx sheet does not show, such as those that a filter leaves out."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from solver.io.tables.delimited import Row
from solver.io.tables.padding import attribute

_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\s(?=[^<>]{0,500}?\bhidden=["'](?:1|true))[^<>]*+>""")
_SHEET = re.compile(rb"<(?:\w+:)?sheet\s[^<>]*+>")
_RELATIONSHIP = re.compile(rb"<(?:\w+:)?Relationship\s[^<>]*+>")
_MAX_COLUMNS = 2**14


class Hidden(NamedTuple):
    """Rows count from 1, and columns from 0."""

    rows: frozenset[int] = frozenset()
    columns: frozenset[int] = frozenset()

    def left_out_of(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row, cells in rows:
            if row not in self.rows:
                yield row, ["" if at in self.columns else cell for at, cell in enumerate(cells)]


def hidden_by_sheet(parts: Mapping[str, bytes]) -> dict[str, Hidden]:
    """From a workbook's parts, by the sheets' names."""
    targets = {
        attribute(tag, b"Id"): attribute(tag, b"Target").decode(errors="replace")
        for tag in _RELATIONSHIP.findall(parts.get("xl/_rels/workbook.xml.rels", b""))
    }
    found = {}
    for tag in _SHEET.findall(parts.get("xl/workbook.xml", b"")):
        target = targets.pop(attribute(tag, rb"\w+:id"), "")
        part = parts.get(target[1:] if target.startswith("/") else f"xl/{target}", b"")
        found[html.unescape(attribute(tag, b"name").decode(errors="replace"))] = _hidden_in(part)
    return found


def _hidden_in(sheet: bytes) -> Hidden:
    rows: set[int] = set()
    columns: list[int] = []
    for match in _HIDDEN.finditer(sheet) if b"hidden=" in sheet else ():
        if match[1] == b"row":
            rows.add(_number(match[0], b"r"))
        elif len(columns) < _MAX_COLUMNS:
            last = min(_number(match[0], b"max"), _MAX_COLUMNS)
            columns += range(_number(match[0], b"min") - 1, last)
    return Hidden(frozenset(rows), frozenset(columns))


def _number(tag: bytes, name: bytes) -> int:
    digits = attribute(tag, name)[:9]
    return int(digits) if digits.isdigit() else 0
