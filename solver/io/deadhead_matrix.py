"""Empty runs from a matrix of minutes, and perhaps one of distances."""

from collections import Counter
from dataclasses import dataclass, replace

from solver.errors import InputError
from solver.io import limits
from solver.io.findings import Findings, listed, refusal
from solver.io.tables import layout, parts
from solver.io.tables.body import Header, head_rows
from solver.io.tables.cells import is_missing, key, words
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column
from solver.io.tables.numbers import Units
from solver.io.tables.places import MAX_KM, kilometres
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Cells, Table
from solver.problem.fleet import Deadhead

_ROW_LABEL = "\0"
"""The name of a matrix's first column, which no place can have."""
_MAX_ID_CHARACTERS = 500
_FROM = {"from", "origin", "von", "van", "fra", "fran", "origen", "origine"}
_TO = {"to", "destination", "nach", "naar", "til", "till", "destino", "vers"}
_TIME_WORDS = {*map(key, f"{layout.TIME_WORDS},times,zeiten,fahrzeiten,tijden,temps".split(","))}
_DISTANCE_WORDS = {"distances", "entfernungen", "afstanden", "distancias"}

_Pairs = dict[tuple[str, str], float]


@dataclass(frozen=True)
class Matrix:
    """A matrix's header row. `labels` are its corner, its titles upwards, and its sheet's name."""

    sheet: Sheet
    row: int
    names: list[str]
    corner: int
    labels: list[str]

    @property
    def of_distances(self) -> bool:
        """By the nearest label that speaks of distances or of times, and not of both."""
        for label in self.labels:
            said = self._words(label)
            distances = any(
                w in layout.KILOMETRES or w in _DISTANCE_WORDS or layout.DISTANCE.names(w)
                for w in said
            )
            times = any(
                w in layout.MINUTES or w in _TIME_WORDS or layout.DURATION.names(w) for w in said
            )
            if distances != times:
                return distances
        return False

    @property
    def rows_are_destinations(self) -> bool:
        sides = [word in _TO for word in words(self.names[self.corner]) if word in _FROM | _TO]
        return sides[:1] == [True]

    def unit(self, units: Units) -> str:
        return next((w for label in self.labels for w in self._words(label) if w in units), "")

    def _words(self, label: str) -> list[str]:
        """One letter is a unit only in the corner or in brackets; elsewhere it may be anything."""
        in_corner = label == self.names[self.corner]
        return [w for w in words(label) if len(w) > 1 or in_corner or f"({w})" in label]


def find_matrices(finder: Finder) -> list[Matrix]:
    """The matrices of all sheets, where they may stand below or beside each other."""
    finder.cut(_parts)
    return list(filter(None, map(find_matrix, finder.selected)))


def _parts(sheet: Sheet) -> list[Sheet]:
    def is_matrix(rows: parts.Rows) -> bool:
        return find_matrix(parts.part(sheet, rows)) is not None

    rows = parts.rows_in_memory(sheet)
    if not rows:
        return [sheet]
    tables = (
        table
        for strip in parts.side_by_side(rows, is_matrix)
        for table in parts.stacked(strip, _headers(parts.part(sheet, strip), strip))
    )
    return [parts.part(sheet, table) for table in parts.within_limit(tables, sheet)]


def _headers(sheet: Sheet, rows: parts.Rows) -> list[int]:
    """The rows that name the first matrix's places across."""
    first = find_matrix(sheet)
    if first is None:
        return []

    def across(cells: list[str]) -> set[str]:
        return {
            cell.casefold()
            for at, cell in enumerate(cells)
            if cell and at != first.corner and not is_missing(cell)
        }

    places = across(first.names)
    return [
        at
        for at, (_, cells) in enumerate(rows)
        if across(cells) == places and "".join(cells[first.corner :][:1]).casefold() not in places
    ]


def find_matrix(sheet: Sheet) -> Matrix | None:
    """A matrix has the same places across and down, or a corner that is blank or says from/to."""
    rows = head_rows(sheet)
    for at, (row, names) in enumerate(rows[:-1]):
        body = [cells for _, cells in rows[at + 1 :]]
        labelled = next((place for place, name in enumerate(names) if _says_from_to(name)), None)
        corner = min(map(_first_filled, body)) if labelled is None else labelled
        across = {name.casefold() for place, name in enumerate(names) if name and place != corner}
        down = {cells[corner].casefold() for cells in body if corner < len(cells)}
        if not across or corner >= len(names) or len(across) + 1 < sum(map(bool, body[0])):
            continue
        shared = 2 * len(across & down) > min(len(across), len(down))
        if shared or labelled is not None or (not names[corner] and len(across) > 1):
            titles = [" ".join(cells) for _, cells in reversed(rows[:at])]
            return Matrix(sheet, row, names, corner, [names[corner], *titles, sheet.name])
    return None


def _says_from_to(text: str) -> bool:
    return not (_FROM.isdisjoint(words(text)) or _TO.isdisjoint(words(text)))


def _first_filled(cells: list[str]) -> int:
    return next((at for at, cell in enumerate(cells) if cell), 0)


def read_matrices(matrices: list[Matrix], finder: Finder, findings: Findings) -> list[Deadhead]:
    times = [matrix for matrix in matrices if not matrix.of_distances]
    distances = [matrix for matrix in matrices if matrix.of_distances]
    if len(times) != 1 or len(distances) > 1:
        message = (
            f"found {len(times)} matrices of times and {len(distances)} of distances in "
            f"{listed(each.sheet.name for each in matrices)}; give one of minutes, and at most one "
            "with km in its corner or title, or name one in reading.sheets.deadheads"
        )
        raise refusal("ambiguous_sheet", message, matrices[0].sheet.file)
    minutes = _read_matrix(times[0], layout.MINUTES, 10_000, finder, findings)
    km = (
        _read_matrix(distances[0], layout.KILOMETRES, MAX_KM, finder, findings) if distances else {}
    )
    if not minutes:
        raise refusal("no_rows", "the matrix holds no time", times[0].sheet.file)
    message = "These pairs have a distance but no time, and are left out"
    findings.warnings.add_any(
        "distance_only", message, (" to ".join(p) for p in km if p not in minutes)
    )
    return [
        Deadhead(origin=pair[0], destination=pair[1], minutes=value, km=km.get(pair))
        for pair, value in minutes.items()
    ]


def _read_matrix(
    matrix: Matrix, units: Units, most: int, finder: Finder, findings: Findings
) -> _Pairs:
    table = _matrix_table(matrix, units, finder)
    down = table.texts(_ROW_LABEL)
    table.refuse(
        _ROW_LABEL,
        (
            (at, "name the place")
            for at, n in enumerate(down)
            if not n or len(n) > _MAX_ID_CHARACTERS
        ),
    )
    figures = _figures(table, down)
    values = kilometres(table, [*figures.values()]) if matrix.of_distances else figures.values()
    turned = matrix.rows_are_destinations
    pairs: _Pairs = {}
    for (at, across), value in zip(figures, values, strict=True):
        if value is None or not 0 <= value <= most:
            raise InputError([table.fault(at, across, f"it should lie between 0 and {most:,}")])
        pairs[(across, str(down[at])) if turned else (str(down[at]), across)] = value
    if _is_triangle(pairs, [str(name) for name in down], set(table.cells) - {_ROW_LABEL}):
        message = f"Half of the matrix in {table.file} is filled in, and is taken to hold both ways"
        findings.assumptions.add("symmetric_matrix", message)
        pairs |= {(end, start): value for (start, end), value in pairs.items()}
    return pairs


def _figures(table: Table, down: list[str | None]) -> dict[tuple[int, str], float]:
    """The filled cells by row and column, without the diagonal, which may hold any mark."""
    figures: dict[tuple[int, str], float] = {}
    for across in list(table.cells)[1:]:
        own = [at for at, name in enumerate(down) if name != across]
        values = replace(table, cells={across: table.cells[across]}).select(own).numbers(across)
        figures |= {(at, across): v for at, v in zip(own, values, strict=True) if v is not None}
    return figures


def _matrix_table(matrix: Matrix, units: Units, finder: Finder) -> Table:
    """The rows' labels, then a column for each place, spelled as the rows spell it."""
    file = matrix.sheet.file
    places = {at: name for at, name in enumerate(matrix.names) if name and at != matrix.corner}
    if len(places) > limits.MAX_MATRIX_PLACES:
        raise limits.over_limit(file, "places", limits.MAX_MATRIX_PLACES)
    for name, count in Counter(places.values()).items():
        if count > 1 or len(name) > _MAX_ID_CHARACTERS:
            message = "each column needs a short name of its own"
            raise refusal("ambiguous_column", message, file, matrix.row, name[:60])
    columns = {matrix.corner: Column(_ROW_LABEL)}
    columns |= {at: Column(name, units=units, small=True) for at, name in places.items()}
    header = Header(matrix.sheet, matrix.row, matrix.names, columns)
    table = finder.read_under(header, limits.MAX_MATRIX_PLACES).without_repeats(_ROW_LABEL)
    down = table.cells[_ROW_LABEL].texts
    spelled = {name.casefold(): name for name in down if name not in table}
    cells = {}
    for name, column in table.cells.items():
        place = name if name in down else spelled.pop(name.casefold(), name)
        if name == _ROW_LABEL or place in down or not _is_no_place(column):
            cells[place] = replace(column, unit=matrix.unit(units))
        else:
            table.warnings.add("unread_columns", f"These columns of {file} are not read", name)
    return replace(table, cells=cells)


def _is_no_place(column: Cells) -> bool:
    """Whether a column holds totals or remarks."""
    return key(column.header) == "total" or not any(text[:1].isdigit() for text in column.texts)


def _is_triangle(pairs: _Pairs, down: list[str], across: set[str]) -> bool:
    if set(down) != across or len(down) < 3:
        return False
    order = {name: at for at, name in enumerate(down)}
    return len({order[start] < order[end] for start, end in pairs}) == 1
