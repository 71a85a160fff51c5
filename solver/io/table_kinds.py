"""Guesses from its headers which of a job's inputs a table is."""

from solver.errors import InputError
from solver.io.counts import standards
from solver.io.counts.columns import COUNTS
from solver.io.counts.finding import counts_layout
from solver.io.crew_table import holds_duty_types
from solver.io.deadhead_matrix import find_matrix
from solver.io.deadhead_table import RUNS
from solver.io.duty_table import DUTIES
from solver.io.findings import Notices
from solver.io.fleet_table import classify
from solver.io.source import Source
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Layout
from solver.io.tables.sheets import Sheet
from solver.io.trip_tables.columns import TRIPS, TRIPS_OF_A_LINE
from solver.io.trip_tables.grids import read_grids
from solver.io.trip_tables.stop_lists import STOP_TIMES
from solver.problem.reading import InputKind, Reading

_LAYOUTS: dict[InputKind, Layout] = {
    "timetable": TRIPS,
    "passenger_counts": COUNTS,
    "deadheads": RUNS,
    "duties": DUTIES,
}


def guess_table_kind(source: Source) -> InputKind:
    """A table that fits no kind is given the nearest, whose reader then says what is missing."""
    finder = Finder(source, "timetable", Reading(), Notices())
    if any(holds_duty_types(sheet, finder) for sheet in finder.sheets):
        return "crew"
    found = [
        (kind, finder.candidate(sheet, layout))
        for kind, layout in _LAYOUTS.items()
        for sheet in finder.sheets
    ]
    for kind, candidate in found:
        if candidate.fits:
            return kind
    if any(finder.candidate(sheet, TRIPS_OF_A_LINE).fits for sheet in finder.sheets):
        return "timetable"
    if standards.count_sheet(finder) or any(
        finder.candidate(sheet, counts_layout(sheet)).fits for sheet in finder.sheets
    ):
        return "passenger_counts"
    if any(
        finder.candidate(sheet, STOP_TIMES).fits or _has_grid(sheet, finder)
        for sheet in finder.sheets
    ):
        return "timetable"
    scores = [(len(candidate.match.places), kind) for kind, candidate in found]
    for fleet in filter(None, (classify(sheet, finder) for sheet in finder.sheets)):
        scores.append((len(fleet.match.places) + 1, "fleet"))
    if any(map(find_matrix, finder.sheets)):
        scores.append((2, "deadheads"))
    return max(scores, key=lambda score: score[0], default=(0, "timetable"))[1]


def _has_grid(sheet: Sheet, finder: Finder) -> bool:
    """Unlike a matrix, a grid has times of day."""
    try:
        grids = read_grids(sheet, finder.reading, Notices())
    except InputError:
        return not find_matrix(sheet)
    return any(max(each.table.raw("departure")) > "04" for each in grids)
