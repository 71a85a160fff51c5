"""A result as a workbook that is fit to print. Text is always written as text, never parsed."""

import io
import math
from collections.abc import Callable
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from solver.io.exports import crew_overview, duty_listings, listings, overview
from solver.io.exports.listings import Cell, Listing
from solver.problem.fields import Clock
from solver.schedule.result import Result

_A4 = 9
_WIDEST_COLUMN = 60
_SUMMARY_WIDTHS = (34, 16, 16, 16)
_LINE_POINTS = 15


class _Book:
    def __init__(self, file: io.BytesIO) -> None:
        self.workbook = Workbook(file, {"in_memory": True})
        self.style = cache(lambda **look: self.workbook.add_format({"valign": "top", **look}))

    def add_sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def write(self, sheet: Any, row: int, column: int, cell: Cell, **look: object) -> None:
        self.writer(sheet, **look)(row, column, cell)

    def writer(self, sheet: Any, **look: object) -> Callable[[int, int, Cell], None]:
        """Writes cells of one look, whose styles are then looked up only once."""
        plain, clock = self.style(**look), self.style(**look | {"num_format": "[hh]:mm:ss"})

        def write(row: int, column: int, cell: Cell) -> None:
            if isinstance(cell, str):
                self._write_text(sheet, row, column, cell, plain)
            elif cell is None:
                sheet.write_blank(row, column, None, plain)
            elif not isinstance(cell, Clock):
                sheet.write_number(row, column, cell, plain)
            elif cell >= 0:
                sheet.write_number(row, column, cell / 86_400, clock)
            else:
                # Excel cannot show a negative time.
                sheet.write_string(row, column, str(cell), self.style(**look, align="right"))

        return write

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter takes such text for its own markup, and would write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)


def write_workbook(result: Result) -> bytes:
    file = io.BytesIO()
    book = _Book(file)
    _add_summary(book, result)
    _add_listing(book, "Blocks", listings.blocks(result))
    if result.duties:
        _add_listing(book, "Duties", duty_listings.duty_totals(result.duties))
        _add_listing(book, "Duty steps", duty_listings.duty_steps(result))
    if result.current_duties:
        _add_listing(book, "Duties today", duty_listings.duty_totals(result.current_duties.duties))
    _add_listing(book, "Trips", listings.trips(result))
    if result.charging:
        _add_listing(book, "Charges", listings.charges(result))
        _add_listing(book, "Chargers", listings.chargers(result))
    if result.current and result.current.block_ranges:
        _add_listing(book, "Today on batteries", listings.block_ranges(result))
    _add_listing(book, "Shifts", listings.shifts(result))
    if result.trip_shifts:
        _add_listing(book, "Trip shifts", listings.trip_shifts(result))
    _add_listing(book, "Assumptions", listings.notices(result))
    if result.estimated_runs:
        _add_listing(book, "Runs to check", listings.runs_to_check(result))
    book.workbook.close()
    return file.getvalue()


def _add_summary(book: _Book, result: Result) -> None:
    sheet = book.add_sheet("Summary")
    sheet.hide_gridlines(2)
    for column, width in enumerate(_SUMMARY_WIDTHS):
        sheet.set_column(column, column, width)
    book.write(sheet, 0, 0, result.name or "Vehicle plan", bold=True, font_size=14)
    row = 1
    headlines = (f"Warning: {notice.message}" for notice in result.warnings if notice.headline)
    outcome = (
        *overview.savings(result),
        *overview.charging(result),
        overview.proof(result),
        *crew_overview.sentences(result),
    )
    caveats = *overview.estimates(result), *overview.definitions(result)
    for sentence in (overview.scope(result), *headlines, *outcome, *caveats):
        sheet.merge_range(row, 0, row, len(_SUMMARY_WIDTHS) - 1, "")
        sheet.set_row(row, _LINE_POINTS * math.ceil(len(sentence) / sum(_SUMMARY_WIDTHS)))
        book.write(sheet, row, 0, sentence, text_wrap=True)
        row += 1
    names = list(overview.columns(result))
    tables = [
        ("Figures", names, overview.measures(result)),
        ("How hard to run", names, overview.difficulty_measures(result)),
        ("Buses", names, overview.fleet_measures(result)),
    ]
    if result.crew_figures:
        tables.append(("Drivers", [*crew_overview.columns(result)], crew_overview.measures(result)))
    for title, names, measures in tables:
        row += 1
        for column, name in enumerate((title, *names)):
            align = "right" if column else "left"
            book.write(sheet, row, column, name, bold=True, bottom=1, align=align)
        for measure in measures:
            row += 1
            _write_measure(book, sheet, row, measure)
        row += 1


def _write_measure(book: _Book, sheet: Any, row: int, measure: overview.Measure) -> None:
    book.write(sheet, row, 0, measure.label, bold=not measure.is_part, indent=int(measure.is_part))
    number_format = f"#,##0.{'0' * measure.decimals}".rstrip(".")
    for column, value in enumerate(measure.values, 1):
        book.write(sheet, row, column, value, bold=not measure.is_part, num_format=number_format)


def _add_listing(book: _Book, name: str, listing: Listing) -> None:
    """A rule across the page marks each new value in the first column: a vehicle, or a line."""
    sheet = book.add_sheet(name)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(listing.rows), len(listing.header) - 1)
    wrapped = []
    for column, title in enumerate(listing.header):
        width = max(map(len, map(str, {cells[column] for cells in listing.rows})), default=0)
        wrapped.append(width > _WIDEST_COLUMN)
        sheet.set_column(column, column, min(max(width, len(title) + 2), _WIDEST_COLUMN) + 2)
        book.write(sheet, 0, column, title.replace("_", " ").capitalize(), bold=True, bottom=2)
    writers = [
        [book.writer(sheet, top=top, text_wrap=wraps) for wraps in wrapped] for top in (0, 1)
    ]
    for row, cells in enumerate(listing.rows, 1):
        starts_group = row > 1 and cells[0] != listing.rows[row - 2][0]
        for column, write in enumerate(writers[starts_group]):
            write(row, column, cells[column])
