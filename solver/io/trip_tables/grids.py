"""Trips from printed grids, which have a time for each stop of each trip."""

import re
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby

from solver.errors import InputError
from solver.io import limits
from solver.io.findings import MAX_FAULTS, Notices
from solver.io.tables import layout, parts
from solver.io.tables.captions import Captions
from solver.io.tables.clocks import is_bare_number
from solver.io.tables.days import days_in
from solver.io.tables.ditto import without_ditto_marks
from solver.io.tables.layout import Column
from solver.io.tables.sections import with_captions
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.io.trip_tables import columns
from solver.io.trip_tables.columns import TripTable
from solver.io.trip_tables.grid_cells import NOTES, time_cells
from solver.io.trip_tables.grid_directions import Direction, directions
from solver.io.trip_tables.grid_runs import GridReader, Run
from solver.io.trip_tables.grid_shapes import Grid, find_grids
from solver.io.trip_tables.intervals import note_unread_intervals
from solver.problem.fields import Clock
from solver.problem.reading import Reading
from solver.problem.timetable import Call

_LEGEND = re.compile(r"(\S{1,4}?)\s*(?:[=:)\u2013-]\s*|\s+)(\w.{3,})")


@dataclass(frozen=True)
class _Page:
    """What a sheet says around its grids. `legend` explains the marks of footnotes."""

    sheet: Sheet
    captions: Captions
    legend: Mapping[str, str]
    reading: Reading
    warnings: Notices


def read_grids(sheet: Sheet, reading: Reading, warnings: Notices) -> list[TripTable]:
    """A table for each direction of each grid on the sheet."""
    rows = parts.rows_in_memory(sheet) or []
    times = time_cells({cell for _, cells in rows for cell in cells})
    grids, titles = find_grids(rows, times) if times else ([], [])
    texts = [(row, " ".join(filter(None, cells))) for row, cells in rows if times.isdisjoint(cells)]
    legend = {m[1]: m[2] for _, text in texts if (m := _LEGEND.fullmatch(text))}
    page = _Page(sheet, Captions(sheet.name, titles), legend, reading, warnings)
    tables, faults, count = [], [], 0
    for grid in grids:
        reader = GridReader(sheet.file, grid, times, warnings)
        for direction in directions(grid, reader.seconds_of, times.__contains__):
            if runs := reader.runs(direction):
                tables.append(_table(page, grid, reader, direction, runs))
            if (count := count + len(runs)) > limits.MAX_TRIPS:
                raise limits.over_limit(sheet.file, "trips in grids", limits.MAX_TRIPS)
        faults += reader.faults
    # Any table of numbers has cells such as 7.15 and 715, but they seldom rise along every column.
    if not tables or (all(map(is_bare_number, times)) and 4 * len(faults) > count):
        return []
    if faults:
        raise InputError(faults[:MAX_FAULTS])
    first = min(each.table.rows[0] for each in tables)
    below = ((row, "".join(cells)) for row, cells in titles if row > first)
    note_unread_intervals(below, sheet.file, warnings)
    return tables


def _table(
    page: _Page, grid: Grid, reader: GridReader, direction: Direction, runs: list[Run]
) -> TripTable:
    cells = [reader.cell(run.stops[0], run.key) for run in runs]
    places = [_own(parts.cell_name(*cell), run) for cell, run in zip(cells, runs, strict=True)]
    rows = array("I", (row for row, _ in cells))
    table = Table(page.sheet.file, rows, {}, page.sheet.separator(), page.reading, page.warnings)
    texts: dict[Column, Iterable[str]] = {
        layout.ORIGIN: (run.stops[0].label for run in runs),
        layout.DESTINATION: (run.stops[-1].label for run in runs),
        columns.DEPARTURE: (str(Clock(run.departure)) for run in runs),
        columns.ARRIVAL: (str(Clock(run.visits[-1].arrival)) for run in runs),
        columns.PLACE: places,
    }
    for column, values in texts.items():
        table = table.with_texts(column, list(values))
    for column, series in direction.facts.items():
        values = without_ditto_marks([series.cells.get(run.key, "") for run in runs], column)
        if column is columns.ID:
            values = [name and _own(name, run) for name, run in zip(values, runs, strict=True)]
        table = table.with_texts(column, values, series.label)
    table = table.filled_down("line", aloud=False)
    if columns.is_written_once(table.raw("day_type"), table.raw("line"), [""] * len(table)):
        table = table.filled_down("day_type")
    table = table.with_defaults(columns.DAYS, _days_of_footnotes(page, table, runs, places))
    captions = [page.captions.at(*cell, grid.columns) for cell in cells]
    _note_unread(page, direction, runs)
    calls = {place: _calls(run) for place, run in zip(places, runs, strict=True)}
    return TripTable(page.sheet, with_captions(table, captions), calls, is_grid=True)


def _own(name: str, run: Run) -> str:
    """A repeat is named as a frequency-based trip of a feed is."""
    return f"{name}@{Clock(run.departure)}" if run.is_repeat else name


def _calls(run: Run) -> tuple[Call, ...]:
    """A stop that has a row for arrival and one for departure is one call."""
    at_stops = groupby(zip(run.stops, run.visits, strict=True), lambda each: each[0].label)
    stays = [(name, [visit for _, visit in group]) for name, group in at_stops]
    return tuple(
        Call.model_construct(
            station=name, arrival=Clock(own[0].arrival), departure=Clock(own[-1].departure)
        )
        for name, own in stays[1:-1]
    )


def _days_of_footnotes(page: _Page, table: Table, runs: list[Run], places: list[str]) -> list[str]:
    """The days that each trip's footnote names. One that names none is reported."""
    found = []
    message = (
        f"These trips of {table.file} have a footnote that names no days, and are planned on all "
        "the days of their table. Delete those that do not run"
    )
    for run, note, place in zip(runs, table.raw(NOTES.name), places, strict=True):
        marks = [mark for mark in (note, *(visit.footnote for visit in run.visits)) if mark]
        days = next(filter(None, (days_in(page.legend.get(mark, mark)) for mark in marks)), "")
        if marks and not days:
            page.warnings.add("unread_footnotes", message, f"{place} ({marks[0]})")
        found.append(days)
    return found


def _note_unread(page: _Page, direction: Direction, runs: list[Run]) -> None:
    keys = {run.key for run in runs}
    labels = (each.label for each in direction.unread if each.label and keys & each.cells.keys())
    message = f"These labels in {page.sheet.file} are neither a stop with times nor a known fact"
    # A list of trips whose headers are unknown looks like a grid with two stops.
    if may_be_list := all(len(run.visits) == 2 for run in runs):
        message += (
            ". If it is a list of trips, name its columns in reading.columns.timetable. Left out"
        )
    page.warnings.add_any("unread_columns", message, labels, headline=may_be_list)
    lone = ((each.number, each.label) for each in direction.unread if not each.cells)
    note_unread_intervals(lone, page.sheet.file, page.warnings)
