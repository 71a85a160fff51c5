"""Reads the lists on a sheet that is divided into sections, such as one per line or per day."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from solver.io import limits
from solver.io.tables import parts
from solver.io.tables.body import head_rows
from solver.io.tables.captions import Caption, Captions, all_are_captions
from solver.io.tables.cells import is_missing, key
from solver.io.tables.days import read_days
from solver.io.tables.finder import Candidate, Finder
from solver.io.tables.layout import DAY_COLUMN, DIRECTION, LINE, Column, Layout
from solver.io.tables.numbers import Units
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Cells, Table

CAPTION_DAYS = Column("caption_days")
"""No header gives this column. It holds the days that a row's title names."""

_NO_TICK = ("", ".", "0", "n", "no", "false", "nein", "nee", "non")

LayoutOf = Callable[[Sheet], Layout]


@dataclass(frozen=True)
class ListOnSheet:
    """A header and its rows, without the `titles` above and between them."""

    sheet: Sheet
    found: Candidate
    titles: parts.Rows
    captions: Captions

    def read(self, finder: Finder, max_rows: int, note_others: bool = True) -> Table:
        finder.mark_read(self.sheet)
        return finder.read(self.found, max_rows, note_others)

    def has_rows(self) -> bool:
        return any(row > self.found.row for row, _ in self.found.sheet.rows())

    def names_line(self) -> bool:
        """Whether a column, a title or the sheet's name gives the line."""
        return "line" in self.found.match.places or self.captions.name_a_line()

    def sections(self, table: Table) -> list[tuple[int, Caption]]:
        """For each row of the table, its section's first row and what the captions say of it."""
        named = [place for place, name in enumerate(self.found.names) if name]
        columns = range(named[0], named[-1] + 1)
        breaks = sorted((row for row, _ in self.titles), reverse=True)
        sections: list[tuple[int, Caption]] = []
        for row in table.rows:
            is_new = not sections
            while breaks and breaks[-1] < row:
                is_new = bool(breaks.pop())
            sections.append(
                (row, self.captions.at(row, named[-1], columns)) if is_new else sections[-1]
            )
        return sections


def find_lists(
    finder: Finder, sheet: Sheet, layout_of: LayoutOf, is_title: Callable[[str], bool]
) -> list[ListOnSheet]:
    """The sheet's lists. `is_title` judges a lone cell that names no line or day."""
    layout = layout_of(sheet)
    first = finder.candidate(sheet, layout)
    if not first.fits:
        return []
    rows = parts.rows_in_memory(sheet)
    if rows is None:
        titles = [row for row in head_rows(sheet) if row[0] < first.row]
        return [ListOnSheet(sheet, first, titles, Captions(sheet.name, titles))]

    def is_header(cells: list[str]) -> bool:
        has_figures = any(cell[:1].isdigit() for cell in cells)
        return not (
            has_figures or sum(map(bool, cells)) < 2 or layout.match(cells, finder.named).lacking
        )

    lists = [
        _without_titles(found, is_title)
        for part in parts.cut(parts.part(sheet, rows), is_header)
        for found in _split_repeats(finder, finder.candidate(part, layout_of(part)))
    ]
    captions = Captions(sheet.name, (row for _, titles in lists for row in titles))
    return [ListOnSheet(sheet, found, titles, captions) for found, titles in lists]


def with_rows(lists: list[ListOnSheet]) -> list[ListOnSheet]:
    """A day with no trips has only its header. If all are so, reading the first refuses it."""
    return [each for each in lists if each.has_rows()] or lists


def with_captions(table: Table, captions: Sequence[Caption]) -> Table:
    """The table with each row's caption in its blank cells."""
    for at, column in enumerate((LINE, CAPTION_DAYS, DIRECTION, Column("block"))):
        table = table.with_defaults(column, [caption[at] for caption in captions])
    return table


def with_day_columns(layout: Layout, sheet: Sheet, units: Units | None = None) -> Layout:
    """The layout, with a column for each day that heads one, if a row has several such headers."""
    for _, cells in head_rows(sheet):
        if any(cell[:1].isdigit() for cell in cells) or len(cells) > limits.MAX_SHEETS:
            continue
        days = read_days(cell for cell in cells if len(cell) > 1)
        # To and Ons are also Thursday and Wednesday, but only between other days.
        sure = [
            at for at, c in enumerate(cells) if c in days and (len(c) > 3 or not layout.knows(c))
        ]
        if len({days[cells[at]] for at in sure}) > 1 and any(
            map(layout.knows, set(cells) - days.keys())
        ):
            headers = (cell for cell in cells[sure[0] : sure[-1] + 1] if cell in days)
            columns = (Column(DAY_COLUMN + day, key(day), units) for day in headers)
            return replace(layout, columns=(*columns, *layout.columns))
    return layout


def day_columns(table: Table) -> list[Cells]:
    return [cells for name, cells in table.cells.items() if name.startswith(DAY_COLUMN)]


def ticked_days(table: Table) -> list[str]:
    """Each row's ticks under a column for each day, as MTWTF-- or as "" for none."""
    columns = day_columns(table)
    weeks = read_days(each.header for each in columns)
    masks = []
    for ticks in zip(*(each.texts for each in columns), strict=True):
        ticked = (each.header for each, text in zip(columns, ticks, strict=True) if _is_tick(text))
        week = {day for header in ticked if header in weeks for day in weeks[header].week}
        letters = (letter if day in week else "-" for day, letter in enumerate("MTWTFSS"))
        masks.append("".join(letters) if week else "")
    return masks


def _is_tick(text: str) -> bool:
    return not (is_missing(text) or (key(text) or text) in _NO_TICK)


def _split_repeats(finder: Finder, found: Candidate) -> Iterator[Candidate]:
    """Lists that touch, as the repeats in their header show. They share the columns before them."""
    while len(found.match.rivals) > 1 and (rows := parts.rows_in_memory(found.sheet)):
        first, second = (min(each[at] for each in found.match.rivals.values()) for at in (0, 1))
        halves = (_with_shared(rows, first, *span) for span in ((first, second), (second, None)))
        left, right = (
            finder.candidate(parts.part(found.sheet, half), found.match.layout) for half in halves
        )
        if not (left.fits and right.fits):
            break
        yield left
        found = right
    yield found


def _with_shared(rows: parts.Rows, shared: int, start: int, stop: int | None) -> parts.Rows:
    """The columns from `start` to `stop`, and the `shared` ones before all. Titles are kept."""
    return [
        (row, cells[:shared] + [""] * (start - shared) + cells[start:stop])
        for row, cells in rows
        if any(cells[start:stop]) or not any(cells[shared:])
    ]


def _without_titles(
    found: Candidate, is_title: Callable[[str], bool]
) -> tuple[Candidate, parts.Rows]:
    body, titles = [], []
    for row, cells in found.sheet.rows():
        is_header = row == found.row or cells in found.written
        if not is_header and (row < found.row or _is_caption(cells, is_title)):
            titles.append((row, cells))
        else:
            body.append((row, cells))
    return replace(found, sheet=parts.part(found.sheet, body)), titles


def _is_caption(cells: list[str], is_title: Callable[[str], bool]) -> bool:
    texts = [cell for cell in cells if cell]
    if len(texts) == 1 and is_title(texts[0]):
        return True
    is_worded = len(texts) <= 3 and re.search(r"[^\W\d]{3}", texts[0]) is not None
    return len(texts) > 1 and is_worded and all_are_captions(cells)
