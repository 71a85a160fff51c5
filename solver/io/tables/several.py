"""An input made of several kinds of table: as sheets, as files, or below and beside each other."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from solver.io.findings import refusal
from solver.io.tables import parts
from solver.io.tables.body import HEAD_ROWS, head_rows
from solver.io.tables.cells import NumberCell
from solver.io.tables.finder import Candidate, Finder
from solver.io.tables.layout import Layout
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table

Classify = Callable[[Sheet, Finder], Candidate | None]


def read_tables(
    finder: Finder, layouts: Sequence[Layout], classify: Classify, max_rows: int
) -> dict[str, Table]:
    """By their layout's title. Each kind may occur once."""
    finder.cut(lambda sheet: tables_on(sheet, finder, layouts))
    tables: dict[str, Table] = {}
    for found in filter(None, (classify(sheet, finder) for sheet in finder.selected)):
        title = found.match.layout.title
        if title in tables:
            message = f"{tables[title].file} also holds {title}; put them in one table"
            raise refusal("ambiguous_sheet", message, found.sheet.file, found.row)
        tables[title] = finder.read(found, max_rows)
    return tables


def tables_on(sheet: Sheet, finder: Finder, layouts: Sequence[Layout]) -> list[Sheet]:
    """One of the first layout that has a column for each item is turned to have a row for each."""
    if not finder.candidate(sheet, layouts[0]).fits and (rows := head_rows(sheet)):
        turned = parts.part(sheet, parts.transposed(rows))
        if len(rows) < HEAD_ROWS and finder.candidate(turned, layouts[0]).fits:
            return [replace(turned, file=f"{sheet.file}, with its columns as rows")]

    def is_header(cells: list[str]) -> bool:
        if any(isinstance(cell, NumberCell) or cell[:1].isdigit() for cell in cells):
            return False
        matches = (each.match(cells[:50], finder.named) for each in layouts)
        return any(not match.lacking and len(match.places) >= 2 for match in matches)

    return parts.cut(sheet, is_header)
