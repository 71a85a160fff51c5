"""Empty runs from a list with a row per run, or from a matrix of places."""

from collections import Counter
from dataclasses import dataclass, replace

from solver.io import limits
from solver.io.findings import Findings, listed, refusal
from solver.io.source import Source
from solver.io.tables import layout
from solver.io.tables.body import Header, head_rows
from solver.io.tables.cells import key, words
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column, Layout
from solver.io.tables.numbers import Units
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Cells, Table, Values
from solver.problem.fields import Clock
from solver.problem.fleet import Deadhead
from solver.problem.reading import Reading

RUNS = Layout(
    "empty runs",
    (
        layout.ORIGIN,
        layout.DESTINATION,
        Column(
            "minutes",
            "duration, travel time, run time, running time, driving time, deadhead time, "
            "min, mins, fahrzeit, rijtijd, durée, minuten; time, seconds, secs, hours",
            layout.MINUTES,
            small=True,
        ),
        layout.DISTANCE,
        Column("start", "band start, period start; from time"),
        Column("end", "band end, period end; to time, until"),
    ),
    (("from",), ("to",), ("minutes",)),
)
_ROW_LABEL = "\0"
"""The name of a matrix's first column, which no place can have."""
_MAX_ID_CHARACTERS = 500
_FROM, _TO = {"from", "origin", "von", "van"}, {"to", "destination", "nach", "naar"}

_Pairs = dict[tuple[str, str], float]


@dataclass(frozen=True)
class Matrix:
    """A matrix's header row. `labels` are the words of its corner, titles and sheet name."""

    sheet: Sheet
    row: int
    names: list[str]
    corner: int
    labels: list[str]

    @property
    def of_distances(self) -> bool:
        return not self.unit(layout.MINUTES) and bool(
            self.unit(layout.KILOMETRES) or {"distance", "distances"} & set(self.labels)
        )

    @property
    def rows_are_destinations(self) -> bool:
        sides = [word in _TO for word in words(self.names[self.corner]) if word in _FROM | _TO]
        return sides[:1] == [True]

    def unit(self, units: Units) -> str:
        """One letter is a unit only in the corner; elsewhere it may be anything."""
        corner = words(self.names[self.corner])
        return next((w for w in self.labels if w in units and (len(w) > 1 or w in corner)), "")


def read_deadhead_table(
    source: Source, reading: Reading, findings: Findings
) -> tuple[Deadhead, ...]:
    finder = Finder(source, "deadheads", reading, findings.warnings)
    found = finder.only(RUNS)
    sheets = [finder.chosen] if finder.chosen else finder.sheets
    is_list = {"from", "to"} <= found.match.places.keys()
    matrices = [] if is_list else list(filter(None, map(find_matrix, sheets)))
    if matrices:
        runs = _from_matrices(matrices, finder, findings)
    else:
        table = finder.read(found)
        values: Values = {
            **{name: table.texts(name) for name in ("from", "to")},
            **{name: table.numbers(name) for name in ("minutes", "km")},
            **{
                name: [Clock(each.seconds) if each else None for each in table.moments(name)]
                for name in ("start", "end")
            },
        }
        runs = table.documents(Deadhead, values)
    finder.finish((RUNS,))
    return tuple(runs)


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
            titles = [word for _, cells in rows[:at] for cell in cells for word in words(cell)]
            labels = [*words(names[corner]), *titles, *words(sheet.name)]
            return Matrix(sheet, row, names, corner, labels)
    return None


def _says_from_to(text: str) -> bool:
    return not (_FROM.isdisjoint(words(text)) or _TO.isdisjoint(words(text)))


def _first_filled(cells: list[str]) -> int:
    return next((at for at, cell in enumerate(cells) if cell), 0)


def _from_matrices(matrices: list[Matrix], finder: Finder, findings: Findings) -> list[Deadhead]:
    times = [matrix for matrix in matrices if not matrix.of_distances]
    distances = [matrix for matrix in matrices if matrix.of_distances]
    if len(times) != 1 or len(distances) > 1:
        message = (
            f"found {len(times)} matrices of times and {len(distances)} of distances in "
            f"{listed(each.sheet.name for each in matrices)}; give one of minutes, and at most one "
            "with km in its corner, or name one in reading.sheets.deadheads"
        )
        raise refusal("ambiguous_sheet", message, matrices[0].sheet.file)
    minutes = _read_matrix(times[0], layout.MINUTES, 10_000, finder, findings)
    km = (
        _read_matrix(distances[0], layout.KILOMETRES, 50_000, finder, findings) if distances else {}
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
    pairs: _Pairs = {}
    for across in list(table.cells)[1:]:
        own = [at for at, name in enumerate(down) if name != across]
        part = replace(table, cells={across: table.cells[across]}).select(own)
        values = part.numbers(across)
        message = f"it should lie between 0 and {most:,}"
        part.refuse(
            across, ((at, message) for at, v in enumerate(values) if v and not 0 <= v <= most)
        )
        for at, value in zip(own, values, strict=True):
            if value is not None and (name := down[at]):
                pairs[(across, name) if matrix.rows_are_destinations else (name, across)] = value
    if _is_triangle(pairs, [str(name) for name in down], set(table.cells) - {_ROW_LABEL}):
        message = f"Half of the matrix in {table.file} is filled in, and is taken to hold both ways"
        findings.assumptions.add("symmetric_matrix", message)
        pairs |= {(end, start): value for (start, end), value in pairs.items()}
    return pairs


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
