"""A table's columns as typed values, with the row and column of each fault."""

import datetime
import re
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TypeVar
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ValidationError

from solver.errors import Fault, InputError
from solver.io.findings import MAX_FAULTS, Notices, quoted
from solver.io.json_input import plain_message
from solver.io.tables import numbers, times
from solver.io.tables.cells import DateCell, NumberCell, is_missing
from solver.io.tables.clocks import ClockStyle
from solver.io.tables.layout import DEGREES, Column
from solver.problem.reading import Reading

Values = Mapping[str, Sequence[object]]
"""A value for each row, by a document's field."""

_FORMULA_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"))

T = TypeVar("T")
DocumentT = TypeVar("DocumentT", bound=BaseModel)


@dataclass(frozen=True)
class Cells:
    """One column of a table. `unit` is the text that may end in its unit."""

    column: Column
    header: str
    unit: str
    texts: list[str]


@dataclass(frozen=True)
class Table:
    """Columns by our names for them. An absent column reads as blank, and a blank as None."""

    file: str
    rows: "array[int]"
    cells: Mapping[str, Cells]
    separator: str | None
    reading: Reading
    warnings: Notices

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def has_values(self, name: str) -> bool:
        return name in self and any(
            text and not is_missing(text) for text in self.cells[name].texts
        )

    def raw(self, name: str) -> list[str]:
        """A column's cells as they are written."""
        return self.cells[name].texts if name in self else [""] * len(self)

    def texts(self, name: str) -> list[str | None]:
        return self.parsed(name, _as_text, blanks=False)

    def numbers(self, name: str) -> list[float | None]:
        if name not in self:
            return [None] * len(self)
        cells = self.cells[name]
        units, scale = cells.column.units or {}, cells.column.scale(cells.unit)
        marks = self._decimal_marks(cells, scale)
        values = self.parsed(
            name, lambda text: numbers.parse_number(text, marks(text), units, scale)
        )
        self._note_three_decimals(cells, marks)
        return values

    def id_lists(self, name: str) -> list[tuple[str, ...] | None]:
        return self.parsed(name, _parse_list)

    def dates(self, name: str) -> list[datetime.date | None]:
        order = self.reading.date_order or times.date_order(self._distinct(name))
        return self.parsed(name, lambda text: times.parse_date(text, order))

    def moments(self, name: str, *alike: str) -> list[times.Moment | None]:
        """A column's times, which are written in the same style as those of the columns `alike`."""
        if name not in self:
            return [None] * len(self)
        cells, distinct = self.cells[name], self._distinct(name)
        order = self.reading.date_order or times.date_order(distinct | self._distinct("date"))
        style = ClockStyle.of(distinct.union(*map(self._distinct, alike)), cells.unit)
        zone = ZoneInfo(self.reading.time_zone) if self.reading.time_zone else None
        moments = self.parsed(name, lambda text: times.parse_moment(text, order, style, zone))
        if any(each and each.is_utc for each in set(moments)):
            message = (
                f"Times in {self.file} are marked as UTC, and are read as local times. To convert "
                "them, give them their dates and set reading.time_zone"
            )
            self.warnings.add("utc_times", message, cells.header)
        return moments

    def parsed(self, name: str, parse: Callable[[str], T], blanks: bool = True) -> list[T | None]:
        """Each cell through `parse`, whose ValueError is a fault. `blanks` reads n/a as blank."""
        if name not in self:
            return [None] * len(self)
        texts = self.cells[name].texts
        values: dict[str, T | None] = {"": None}
        errors = {}
        for text in self._distinct(name):
            try:
                values[text] = None if blanks and is_missing(text) else parse(text)
            except ValueError as error:
                errors[text] = str(error)
        if errors:
            self.refuse(
                name, ((at, errors[text]) for at, text in enumerate(texts) if text in errors)
            )
        if unsaid := {text for text, value in values.items() if text and value is None}:
            message = f"Cells of {self.cells[name].header} in {self.file} are read as blank"
            places = (
                f"{text} (row {row})"
                for row, text in zip(self.rows, texts, strict=True)
                if text in unsaid
            )
            self.warnings.add_any("missing_values", message, places)
        return list(map(values.__getitem__, texts))

    def documents(self, model: type[DocumentT], values: Values) -> list[DocumentT]:
        """A document per row, from `values` by field. Blanks take the field's default."""
        documents, faults = [], []
        for at, row in enumerate(zip(*values.values(), strict=True)):
            fields = {
                name: value for name, value in zip(values, row, strict=True) if value is not None
            }
            try:
                documents.append(model.model_validate(fields))
            except ValidationError as error:
                for each in error.errors():
                    message = (
                        "it cannot be blank" if each["type"] == "missing" else plain_message(each)
                    )
                    faults.append(self.fault(at, str(each["loc"][0]), message))
            if len(faults) >= MAX_FAULTS:
                break
        if faults:
            raise InputError(faults)
        return documents

    def refuse(self, name: str, faults: Iterable[tuple[int, str]]) -> None:
        """Raise an input error if there are `faults`: positions in the table, with messages."""
        if found := [self.fault(at, name, message) for at, message in islice(faults, MAX_FAULTS)]:
            raise InputError(found)

    def fault(self, at: int, name: str, message: str) -> Fault:
        column = self.cells[name].header if name in self else name
        return Fault(
            code="invalid_value", message=message, file=self.file, row=self.rows[at], column=column
        )

    def select(self, positions: Sequence[int]) -> "Table":
        """The table with only these rows."""
        cells = {
            name: replace(each, texts=[each.texts[at] for at in positions])
            for name, each in self.cells.items()
        }
        return replace(self, rows=array("I", (self.rows[at] for at in positions)), cells=cells)

    def with_texts(self, column: Column, texts: list[str], header: str = "") -> "Table":
        """The table with these cells in a column, which it need not have had."""
        cells = self.cells.get(column.name) or Cells(column, header or column.name, header, [])
        return replace(self, cells={**self.cells, column.name: replace(cells, texts=texts)})

    def with_defaults(self, column: Column, defaults: Sequence[str]) -> "Table":
        """The table with each row's default in a column's blank cells."""
        if not any(defaults):
            return self
        pairs = zip(self.raw(column.name), defaults, strict=True)
        return self.with_texts(column, [own or default for own, default in pairs])

    def filled_down(
        self, name: str, where: Callable[[int], bool] = lambda _: True, aloud: bool = True
    ) -> "Table":
        """With the value above in each blank cell of a column whose position passes `where`."""
        if name not in self or all(self.cells[name].texts):
            return self
        texts = list(self.cells[name].texts)
        message = f"A blank {self.cells[name].header} in {self.file} is read as the one above it"
        for at in range(1, len(texts)):
            if not texts[at] and texts[at - 1] and where(at):
                texts[at] = texts[at - 1]
                if aloud:
                    self.warnings.add("filled_down", message, f"row {self.rows[at]}")
        return self.with_texts(self.cells[name].column, texts)

    def without_repeats(self, *key_names: str) -> "Table":
        """A repeated id keeps its first row, with a warning."""
        first: dict[tuple[str, ...], int] = {}
        keys = zip(*map(self.raw, key_names), strict=True)
        kept = []
        for at, row_key in enumerate(keys):
            if first.setdefault(row_key, at) == at or not all(row_key):
                kept.append(at)
            else:
                message = f"An id is repeated in {self.file}; its first row is kept"
                self.warnings.add(
                    "duplicate_id", message, f"{' '.join(row_key)} (row {self.rows[at]})"
                )
        return self if len(kept) == len(self) else self.select(kept)

    def _distinct(self, name: str) -> set[str]:
        return set(self.cells[name].texts) - {""} if name in self else set()

    def _decimal_marks(self, cells: Cells, scale: float) -> Callable[[str], str | None]:
        """How to read a cell such as 1.234, which alone does not show its decimal mark."""
        own = numbers.decimal_marks(set(cells.texts))
        if cells.column.units is DEGREES or (cells.column.small and scale >= 1 and not own):
            return lambda text: "," if "," in text else "."
        marks = (
            {self.reading.decimal_mark} if self.reading.decimal_mark else own or self._table_marks
        )
        if marks:
            return lambda _: next(iter(marks)) if len(marks) == 1 else None
        usual = {",": ".", ";": ","}.get(self.separator or "")
        return lambda text: usual if usual and usual in text else None

    def _note_three_decimals(self, cells: Cells, marks: Callable[[str], str | None]) -> None:
        """Of cells such as 1.200 that are read as 1.2. Other decimals settle only small amounts."""
        distinct = set(cells.texts)
        is_proven = cells.column.small and numbers.decimal_marks(distinct)
        if self.reading.decimal_mark or cells.column.units is DEGREES or is_proven:
            return
        doubtful = {text for text in distinct if numbers.doubtful_mark(text) == (marks(text) or "")}
        self.warnings.add_any(
            "three_decimals",
            f"Cells of {cells.header} in {self.file} are read as having three decimals. If they "
            "are thousands, write them without the mark, or set reading.decimal_mark",
            (
                f"{t} (row {row})"
                for row, t in zip(self.rows, cells.texts, strict=True)
                if t in doubtful
            ),
        )

    @cached_property
    def _table_marks(self) -> set[str]:
        """Coordinates prove nothing, as they are often pasted in from elsewhere."""
        amounts = (each for each in self.cells.values() if each.column.units not in (None, DEGREES))
        return numbers.decimal_marks({text for each in amounts for text in each.texts})


def _as_text(text: str) -> str:
    if isinstance(text, DateCell):
        raise ValueError(f"the spreadsheet made the date {text[:10]} of this; format it as text")
    if text in _FORMULA_ERRORS:
        raise ValueError(f"{quoted(text)} is a spreadsheet's error")
    return str(text)


def _parse_list(text: str) -> tuple[str, ...]:
    """Ids parted by commas, semicolons or bars; with none of those, by spaces."""
    if isinstance(text, DateCell) or (isinstance(text, NumberCell) and "." in text):
        raise ValueError(f"the spreadsheet made {text} of this list; format the cell as text")
    parts = re.split("[,;|\n]", text) if re.search("[,;|\n]", text) else text.split()
    return tuple(filter(None, map(str.strip, parts)))
