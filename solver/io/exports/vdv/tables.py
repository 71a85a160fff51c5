"""Changes and adds records in the files of a delivery. All else keeps its bytes."""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from solver.io.translation.parts import Part, all_parts
from solver.io.vdv import schema
from solver.io.vdv.delivery import Delivery, Section, cells_of, keyword_of

Values = Mapping[str, object]
Change = Callable[[Mapping[str, str]], Sequence[Values]]
"""From a record's cells to the records that replace it, each given by the values that differ."""

UNCHANGED: Sequence[Values] = ({},)

_CELL = re.compile(r';((?:"[^"]*"|[^;])*)')
_WIDTH = re.compile(r"\[(\d+)")
_NEEDED = {"REC_FRT": ("FAHRTART_NR", "UM_UID"), "REC_UMLAUF": schema.COLUMNS_OF["REC_UMLAUF"][1:]}
"""These columns are added to a table that lacks them. Any other value is then passed over."""
_LATIN = "iso8859-1"


class Tables:
    """The edits to a delivery, or with none, all records of a new one."""

    def __init__(self, delivery: Delivery | None = None) -> None:
        self._delivery = delivery
        self._added: defaultdict[str, dict[object, Values]] = defaultdict(dict)
        self._changes: dict[str, Change] = {}

    def add(self, table: str, version: int | None, **values: object) -> None:
        """The same record is added only once."""
        record = {"BASIS_VERSION": version, **values}
        self._added[table].setdefault(tuple(record.values()), record)

    def change(self, table: str, change: Change) -> None:
        self._changes[table] = change

    def files(self) -> dict[str, bytes]:
        files, folder = {}, ""
        sections = self._delivery.sections if self._delivery else {}
        if self._delivery:
            journeys = sections["REC_FRT"][0].part
            folder = journeys.path[: journeys.path.rfind("/") + 1]
            for part in all_parts(journeys.source):
                files[part.path] = self._edited(self._delivery, part)
        new = {table: rows for table, rows in self._added.items() if table not in sections}
        texts = {table: "".join(_new_table(table, rows.values())) for table, rows in new.items()}
        latin = all(text.isascii() or max(text) <= "\xff" for text in texts.values())
        for table, text in texts.items():
            name = f"{folder}{table.lower()}.x10"
            while name in files:
                name = name.replace(".x10", "_.x10")
            files[name] = (_header(latin) + text).encode(_LATIN if latin else "utf-8", "replace")
        return files

    def _edited(self, delivery: Delivery, part: Part) -> bytes:
        touched = [
            section
            for table in {**self._added, **self._changes}
            for section in delivery.sections.get(table, ())
            if section.part.path == part.path
        ]
        with part.open() as stream:
            data = stream.read()
        if not touched:
            return data
        encoding = delivery.encoding_of(part)
        lines = [line for _, line in delivery.lines(part, "surrogateescape")]
        aligned, before = "aligned" in lines[0].lower(), lines.copy()
        for section in sorted(touched, key=lambda section: -section.first):
            added = self._added.get(section.name, {}).values()
            own = slice(section.first - 1, section.last)
            edit = _SectionEdit(section, aligned, encoding)
            is_last = section is delivery.sections[section.name][-1]
            change = self._changes.get(section.name)
            lines[own] = edit.lines(lines[own], change, added if is_last else ())
        return data if lines == before else "".join(lines).encode(encoding, "surrogateescape")


class _SectionEdit:
    def __init__(self, section: Section, aligned: bool, encoding: str) -> None:
        self._section, self._aligned, self._encoding = section, aligned, encoding
        self._missing = [c for c in _NEEDED.get(section.name, ()) if c not in section.columns]
        self._columns = [*section.columns, *self._missing]
        stated = dict(zip(section.columns, section.formats, strict=False))
        self._formats = {c: stated.get(c) or schema.FORMATS.get(c, "num") for c in self._columns}

    def lines(self, given: list[str], change: Change | None, added: Iterable[Values]) -> list[str]:
        ending = given[0][len(given[0].rstrip("\r\n")) :] or "\r\n"
        lines, count = [], 0
        for line in given:
            keyword = keyword_of(line)
            if keyword == "rec":
                records = self._records(line, change, ending)
                lines += records
                count += len(records)
            elif keyword in ("atr", "frm") and self._missing:
                more = (c if keyword == "atr" else self._formats[c] for c in self._missing)
                lines.append("; ".join([line.rstrip("\r\n ;"), *more]) + ending)
            elif keyword != "end":
                lines.append(line)
        lines[-1] = lines[-1].rstrip("\r\n") + ending
        blank = {column: self._cell(column, None) for column in self._columns}
        lines += (new := [self._record(blank, values) + ending for values in added])
        if not new and lines == given[:-1]:
            return given
        return [*lines, f"end; {count + len(new)}{ending}"]

    def _records(self, line: str, change: Change | None, ending: str) -> list[str]:
        columns = self._section.columns
        changes = change(dict(zip(columns, cells_of(line), strict=False))) if change else UNCHANGED
        if changes is UNCHANGED and not self._missing:
            return [line]
        cells = {column: self._cell(column, None) for column in self._columns}
        cells |= zip(columns, _CELL.findall(line.rstrip("\r\n")), strict=False)
        return [self._record(cells, values) + ending for values in changes]

    def _record(self, cells: Mapping[str, str], values: Values) -> str:
        written = (self._cell(c, values[c]) if c in values else cells[c] for c in self._columns)
        return ";".join(["rec", *written])

    def _cell(self, column: str, value: object) -> str:
        text = _written(value, self._formats[column], self._aligned)
        return " " + text.encode(self._encoding, "replace").decode(self._encoding)


def _written(value: object, format: str, aligned: bool = False) -> str:
    width = int(match[1]) if (match := _WIDTH.search(format)) else None
    padding = width if aligned and width else 0
    if not format.lower().startswith("char"):
        return (("" if aligned else "NULL") if value is None else str(value)).rjust(padding)
    text = re.sub(r"[\x00-\x1f\x85]", " ", "" if value is None else str(value))[:width]
    return '"' + text.ljust(padding).replace('"', '""') + '"'


def _header(latin: bool) -> str:
    lines = (
        "mod; DD.MM.YYYY; HH:MM:SS; free",
        f'src; "Omloop"; {datetime.datetime.now():"%d.%m.%Y"; "%H:%M:%S"}',
        f'chs; "{"ISO8859-1" if latin else "UTF-8"}"',
        *('ver; "1.4"', 'ifv; "1.4"', 'dve; "1.4"', 'fft; ""'),
    )
    return "".join(line + "\r\n" for line in lines)


def _new_table(table: str, records: Iterable[Values]) -> Iterator[str]:
    formats = {column: schema.FORMATS[column] for column in schema.COLUMNS_OF[table]}
    yield f"tbl; {table}\r\natr; {'; '.join(formats)}\r\nfrm; {'; '.join(formats.values())}\r\n"
    count = 0
    for record in records:
        count += 1
        yield "; ".join(["rec", *(_written(record.get(c), f) for c, f in formats.items())]) + "\r\n"
    yield f"end; {count}\r\neof; 1\r\n"
