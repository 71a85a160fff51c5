"""The tables of a delivery, in the file format of VDV 451: a keyword, then cells, on each line."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.errors import Fault, InputError
from solver.io import limits
from solver.io.encoding import STRAY_BYTES, guess_code_page, unicode_encoding
from solver.io.findings import Notices, listed, quoted, refusal, setting_fault
from solver.io.tables.delimited import HEAD_BYTES
from solver.io.translation.parts import Part, all_parts
from solver.io.vdv import schema
from solver.problem.reading import Reading

_TABLE_START = re.compile(r'^[^\w\n]*tbl"? *;.+\n(?:.*\n){0,5}?[^\w\n]*atr"? *;', re.I | re.M)
_CHARACTER_SET = re.compile(rb'^\s*chs\s*;\s*"?([\w -]+)', re.I | re.M)
_REQUOTED = re.compile(r' +".*"')
"""A spreadsheet takes the quotes after a space for part of the text, and quotes it again."""
_WHOLE = re.compile(r"\+?([0-9]{1,15})(?:[.,]0*)?")
_TRUTH = {"TRUE": 1, "FALSE": 0}

Record = tuple[int, list[Any]]
"""A line's number, and the values of the columns that were asked for."""


def begins_vdv(text: str) -> bool:
    return _TABLE_START.search(re.sub(r"[\r\n]+", "\n", text)) is not None


def keyword_of(line: str) -> str:
    return line[:40].partition(";")[0].strip('\ufeff" \t\r\n').lower()


def cells_of(line: str) -> list[str]:
    """The cells after the keyword, without padding. NULL is an empty cell."""
    written = line.replace("\t", " ").replace("\0", "")
    cells = next(csv.reader([written], delimiter=";", skipinitialspace=True))
    if '" ""' in line:
        cells = [cell.strip()[1:-1] if _REQUOTED.fullmatch(cell) else cell for cell in cells]
    return ["" if cell == "NULL" else cell for cell in map(str.strip, cells[1:])]


def whole(text: str) -> int | None:
    if len(text) < 16 and text.isascii() and text.isdigit():
        return int(text)
    match = _WHOLE.fullmatch(text)
    return int(match[1]) if match else _TRUTH.get(text.upper())


@dataclass
class Section:
    """Where a table stands: in `part`, from line `first` to line `last`. Names are German."""

    name: str
    part: Part
    first: int
    last: int
    columns: list[str] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    record_count: int = 0
    stated_count: str | None = None


class Delivery:
    """Tables go by the name that they give themselves, whatever their files are called."""

    def __init__(self, parts: Sequence[Part], reading: Reading, warnings: Notices) -> None:
        self.name = parts[0].source.name
        self.warnings = warnings
        self._encodings = {part.path: self._encoding(part, reading) for part in parts}
        sections = [section for part in parts for section in self._index(part)]
        self.folder = self._choose_folder(sections, reading)
        self.sections: dict[str, list[Section]] = {}
        for section in sections:
            if self.folder in (None, folder_of(section.part)):
                self.sections.setdefault(section.name, []).append(section)
        read = {part.path for part in parts}
        others = (part.path for part in all_parts(parts[0].source) if part.path not in read)
        message = "These files have no tbl and atr lines with semicolons, and are not read"
        warnings.add_any("unread_files", message, (p for p in others if p.lower().endswith(".x10")))

    def encoding_of(self, part: Part) -> str:
        return self._encodings[part.path]

    def file_of(self, table: str) -> str:
        return self.sections[table][0].part.path if table in self.sections else self.name

    def require(self, *tables: str) -> None:
        message = "this is VDV 452, but the table {} is missing; give the whole delivery as one zip"
        faults = [
            Fault(code="missing_file", message=message.format(table), file=self.name)
            for table in tables
            if table not in self.sections
        ]
        if faults:
            raise InputError(faults)

    def lines(self, part: Part, errors: str | None = None) -> Iterator[tuple[int, str]]:
        """A file's lines with their endings, counted from 1."""
        encoding = self.encoding_of(part)
        errors = errors or (STRAY_BYTES if encoding.startswith("utf-8") else "replace")
        with part.open() as stream:
            text, number = io.TextIOWrapper(stream, encoding, errors, newline=""), 0
            while line := text.readline(csv.field_size_limit()):
                number += 1
                if len(line) == csv.field_size_limit():
                    raise limits.over_limit(part.path, "characters in a line", len(line))
                if number > limits.MAX_FEED_ROWS:
                    raise limits.over_limit(part.path, "rows", limits.MAX_FEED_ROWS)
                yield number, line

    def rows(self, table: str, required: str, optional: str = "") -> Iterator[Record]:
        """BASIS_VERSION and the named columns of each record. A missing table has none.

        A column is read as a whole number, or None, unless the standard makes it text or its name
        ends in `$`. A record that lacks a required number is left out, with a warning.
        """
        for section in self.sections.get(table, ()):
            self._check_count(section)
            if section.record_count:
                yield from self._rows(section, required.split(), optional.split())

    def place(self, table: str, line: int) -> str:
        return f"{self.file_of(table)} line {line}"

    def _rows(self, section: Section, required: list[str], optional: list[str]) -> Iterator[Record]:
        file, header = section.part.path, section.columns
        if missing := [name for name in required if name.rstrip("$") not in header]:
            message = f"{section.name} lacks this column; its atr line has {listed(header)}"
            raise refusal("missing_column", message, file, section.first, missing[0].rstrip("$"))
        wanted = [
            (name.rstrip("$"), name in required, name[-1] == "$" or _is_text(name))
            for name in ("BASIS_VERSION", *required, *optional)
        ]
        places = [header.index(name) if name in header else -1 for name, *_ in wanted]
        for number, line in self.lines(section.part):
            if number > section.last:
                break
            if number < section.first or keyword_of(line) != "rec":
                continue
            cells = cells_of(line)
            if len(cells) < len(header) or any(cells[len(header) :]):
                message = (
                    "Records have more or fewer cells than columns, so values may be misplaced"
                )
                self.warnings.add("ragged_rows", message, f"{file} line {number}")
            cells += [""] * (1 + max(0, len(header) - len(cells)))
            values: list[Any] = []
            for (name, needed, is_text), place in zip(wanted, places, strict=True):
                value = cells[place] if is_text else whole(cells[place])
                if value is None and (needed or cells[place]):
                    self._warn_unreadable(needed, f"{file} line {number}", name, cells[place])
                    if needed:
                        break
                values.append(value)
            else:
                yield number, values

    def _warn_unreadable(self, needed: bool, place: str, column: str, text: str) -> None:
        outcome = "their records are left out" if needed else "are taken as empty"
        message = f"These cells hold no whole number, and {outcome}"
        self.warnings.add("unreadable_cells", message, f"{place}, {column} {quoted(text)}")

    def _check_count(self, section: Section) -> None:
        stated, found = section.stated_count, section.record_count
        if stated is None or whole(stated) not in (None, found):
            told = "no end line" if stated is None else f"an end line that says {whole(stated)}"
            message = (
                f"{section.name} in {section.part.path} has {found:,} records and {told}. "
                "It may be cut off or edited, so check that no trips are missing"
            )
            self.warnings.add("incomplete_table", message)

    def _index(self, part: Part) -> list[Section]:
        sections: list[Section] = []
        for number, line in self.lines(part):
            keyword = keyword_of(line)
            if keyword == "tbl":
                name = "".join(cells_of(line)[:1]).upper()
                sections.append(Section(schema.GERMAN_TABLES.get(name, name), part, number, number))
            elif sections and keyword in ("rec", "atr", "frm", "end"):
                _extend(sections[-1], keyword, line)
                sections[-1].last = number
        return sections

    def _encoding(self, part: Part, reading: Reading) -> str:
        """The bytes count for more than the chs line, which tools leave as it was."""
        head = part.head(HEAD_BYTES)
        found = unicode_encoding(head)
        if found and (found != "utf-8" or not head.isascii()):
            return found
        stated = reading.encoding or _stated_code_page(head)
        return stated or found or guess_code_page(head, part.path, self.warnings)

    def _choose_folder(self, sections: Sequence[Section], reading: Reading) -> str | None:
        """Of several deliveries in one zip, the one that `reading` names, or else the largest."""
        sizes: Counter[str] = Counter()
        for section in sections:
            if section.name == "REC_FRT":
                sizes[folder_of(section.part)] += section.record_count
        if reading.feed is not None:
            if reading.feed.strip("/") not in sizes:
                message = f"the zip has no such delivery; it has {listed(sizes)}"
                raise InputError([setting_fault("unknown_feed", message, "/reading/feed")])
            return reading.feed.strip("/")
        if len(sizes) < 2:
            return None
        chosen, *others = (folder for folder, _ in sizes.most_common())
        message = (
            f"The zip holds several deliveries. {quoted(chosen)} has the most trips and is read. "
            "To choose another, set reading.feed. Left out"
        )
        self.warnings.add("several_feeds", message, *others)
        return chosen


def folder_of(part: Part) -> str:
    return part.path.rpartition("/")[0]


def _is_text(column: str) -> bool:
    return schema.FORMATS.get(column, "").startswith("char")


def _extend(section: Section, keyword: str, line: str) -> None:
    if keyword == "rec":
        section.record_count += 1
    elif keyword == "end":
        section.stated_count = "".join(cells_of(line)[:1])
    elif keyword == "frm":
        section.formats = cells_of(line)
    else:
        german = schema.german_columns(section.name)
        names = " ".join(cell.replace(" ", "_") or "-" for cell in cells_of(line)).rstrip("- ")
        section.columns = [german.get(name, name) for name in names.upper().split()]


def _stated_code_page(head: bytes) -> str | None:
    """Files that say ISO 8859-1 are written on Windows, whose code page adds a few signs to it."""
    match = _CHARACTER_SET.search(head[:4096].replace(b"\r", b"\n"))
    try:
        name = codecs.lookup(match[1].decode().strip()).name if match else ""
    except LookupError:
        return None
    if name == "iso8859-1":
        return "cp1252"
    return name if re.fullmatch(r"iso8859-\d+|cp(12|8|43)\d+", name) else None
