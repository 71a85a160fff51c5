"""Finds the tables in a file by their headers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from solver.errors import Fault, InputError
from solver.io import limits
from solver.io.findings import Notices, doubt, listed, quoted, refusal, setting_fault
from solver.io.source import Source
from solver.io.tables.body import Header, filled_rows, head_rows, read_body
from solver.io.tables.cells import key
from solver.io.tables.headers import joined_header
from solver.io.tables.hidden import Hidden
from solver.io.tables.layout import Layout, Match
from solver.io.tables.parts import column_name
from solver.io.tables.sheets import Sheet, open_sheets
from solver.io.tables.table import Table
from solver.problem.reading import InputKind, Reading
from solver.problem.validation import pointer


@dataclass(frozen=True)
class Candidate:
    """The row of a sheet that is most like a layout's header."""

    sheet: Sheet
    row: int
    names: list[str]
    match: Match
    written: tuple[list[str], ...] = ()

    @property
    def fits(self) -> bool:
        return not self.match.lacking


class Finder:
    """The sheets of one input. `finish` reports what was left unread.

    `selected` are those of the `sheets` that the user chose, or else all of them.
    """

    def __init__(
        self, source: Source, kind: InputKind, reading: Reading, warnings: Notices
    ) -> None:
        self.reading = reading
        self.warnings = warnings
        self.named = reading.columns.get(kind, {})
        self._file = source.name
        self._kind = kind
        self._used_names: set[str] = set()
        self._read: list[Sheet] = []
        every = open_sheets(source, reading.encoding, warnings)
        if len(every) > limits.MAX_SHEETS:
            raise limits.over_limit(source.name, "sheets or tables", limits.MAX_SHEETS)
        if reading.skip_hidden:
            every = list(map(_as_shown, every))
        chosen = self._chosen(every)
        self.is_chosen = bool(chosen)
        self.sheets = [sheet for sheet in every if not sheet.hidden or sheet in chosen]
        self.selected = chosen or self.sheets
        self._hidden = [sheet for sheet in every if sheet.hidden]

    def cut(self, into_parts: Callable[[Sheet], list[Sheet]]) -> None:
        """Put the tables that stand on each selected sheet in its place."""
        others = [sheet for sheet in self.sheets if sheet not in self.selected]
        self.selected = [part for sheet in self.selected for part in into_parts(sheet)]
        self.sheets = self.selected + others

    def candidate(self, sheet: Sheet, layout: Layout) -> Candidate:
        """The first row that has all that the layout needs, else the nearest miss."""
        best = Candidate(sheet, 1, [], Match(layout))
        above: list[str] = []
        for row, names in head_rows(sheet):
            found = Candidate(sheet, row, names, layout.match(names, self.named))
            if joined := joined_header(above, names, layout):
                both = Candidate(
                    sheet, row, joined, layout.match(joined, self.named), (above, names)
                )
                if both.fits and _score(both.match) > _score(found.match):
                    found = both
            above = names
            if not best.names or _score(found.match) > _score(best.match):
                best = found
            elif best.fits:
                break
        return best

    def only(self, layout: Layout, sheets: Iterable[Sheet] | None = None) -> Candidate:
        """The one sheet that holds such a table, else the nearest miss."""
        among = self.selected if self.is_chosen or sheets is None else sheets
        candidates = [self.candidate(sheet, layout) for sheet in among]
        fitting = [each for each in candidates if each.fits]
        if len(fitting) > 1:
            message = (
                f"{listed(each.sheet.name for each in fitting)} could each be the {layout.title}; "
                f"name one in reading.sheets.{self._kind}"
            )
            raise doubt("ambiguous_sheet", message, self._file, (e.sheet.name for e in fitting))
        if not candidates:
            raise refusal("no_rows", "the file has no visible table", self._file)
        return max(candidates, key=lambda each: _score(each.match))

    def read(
        self, found: Candidate, max_rows: int = limits.MAX_DOCUMENT_ROWS, note_others: bool = True
    ) -> Table:
        """The table under a header. `note_others` warns of the columns that are not read."""
        if faults := self._header_faults(found):
            raise InputError(faults)
        places = found.match.places
        columns = {
            places[each.name]: each for each in found.match.layout.columns if each.name in places
        }
        self._used_names.update(
            name
            for name, at in places.items()
            if key(self.named.get(name, "")) == key(found.names[at])
        )
        if note_others:
            others = (name for at, name in enumerate(found.names) if name and at not in columns)
            message = (
                f"Some columns of {found.sheet.file} are not read. To use one, name it in "
                f"reading.columns.{self._kind}. Left out"
            )
            self.warnings.add_any("unread_columns", message, others)
        header = Header(found.sheet, found.row, found.names, columns, found.written)
        return self.read_under(header, max_rows)

    def read_under(self, header: Header, max_rows: int) -> Table:
        self.mark_read(header.sheet)
        return read_body(header, max_rows, self.reading, self.warnings)

    def mark_read(self, sheet: Sheet) -> None:
        if sheet.hidden_cells != Hidden():
            self._note_hidden(sheet)
        self._read.append(sheet)

    def finish(self, layouts: Sequence[Layout], note_others: bool = True) -> None:
        """Refuse column names that came to nothing, and warn of the sheets that were not read."""
        ours = list(dict.fromkeys(column.name for layout in layouts for column in layout.columns))
        for name, header in self.named.items():
            if name not in ours:
                message = f"{quoted(name)} is not one of our columns: {listed(ours, 30)}"
            elif header and name not in self._used_names:
                message = f"{self._file} has no column {quoted(header)}"
            else:
                continue
            where = pointer("reading", "columns", self._kind, name)
            raise InputError([setting_fault("unknown_column", message, where)])
        if note_others and not self.is_chosen:
            others = (
                sheet.name for sheet in self.sheets if sheet not in self._read and head_rows(sheet)
            )
            self.warnings.add_any(
                "unread_sheets", f"These parts of {self._file} are not read", others
            )
            message = f"These sheets of {self._file} are hidden, and are not read"
            self.warnings.add_any("hidden_sheets", message, (each.name for each in self._hidden))

    def _note_hidden(self, sheet: Sheet) -> None:
        if any(each.file == sheet.file for each in self._read):
            return
        hidden = sheet.hidden_cells
        rows, columns = [], set()
        for row, cells in filled_rows(sheet):
            rows += [f"row {row}"] * (row in hidden.rows)
            columns |= {at for at, cell in enumerate(cells) if cell and at in hidden.columns}
        message = (
            f"These rows and columns of {sheet.file} are hidden, but are read like the others. To "
            "leave them out, delete them or set reading.skip_hidden=true"
        )
        names = (f"column {column_name(at)}" for at in sorted(columns))
        self.warnings.add_any("hidden_rows", message, (*rows, *names), headline=bool(rows))

    def _chosen(self, sheets: list[Sheet]) -> list[Sheet]:
        """The sheet of that name, or else the visible ones of a list such as "Winter*, Night"."""
        name = self.reading.sheets.get(self._kind)
        if name is None:
            return []
        for sheet in sheets:
            if name.casefold() in (sheet.name.casefold(), sheet.file.casefold()):
                return [sheet]
        groups = [
            [s for s in sheets if not s.hidden and fnmatchcase(s.name.casefold(), pattern.strip())]
            for pattern in name.casefold().split(",")
        ]
        if all(groups):
            return [sheet for sheet in sheets if any(sheet in group for group in groups)]
        message = f"{self._file} has no such sheet; it has {listed(each.name for each in sheets)}"
        raise InputError([setting_fault("unknown_sheet", message, f"/reading/sheets/{self._kind}")])

    def _header_faults(self, found: Candidate) -> list[Fault]:
        file, setting = found.sheet.file, f"reading.columns.{self._kind}"
        if not found.names:
            return [Fault(code="no_rows", message="there is no table here", file=file)]
        headers = listed(filter(None, found.names))
        problems = [
            (
                "missing_column",
                group[0],
                f"no column gives {' or '.join(group)} for the {found.match.layout.title}. "
                f"The headers are {headers}; rename one, or name it in {setting}",
                tuple(filter(None, found.names)),
            )
            for group in found.match.lacking
        ] + [
            (
                "ambiguous_column",
                name,
                f"{listed(found.names[at] for at in places)} could each be {name}; "
                f"remove one, or name the right one in {setting}",
                tuple(found.names[at] for at in places),
            )
            for name, places in found.match.rivals.items()
        ]
        return [
            Fault(
                code=code, message=message, file=file, row=found.row, column=column, choices=choices
            )
            for code, column, message, choices in problems
        ]


def _as_shown(sheet: Sheet) -> Sheet:
    hidden = sheet.hidden_cells
    return replace(sheet, rows=lambda: hidden.left_out_of(sheet.rows()), hidden_cells=Hidden())


def _score(match: Match) -> tuple[int, int, int]:
    return -len(match.lacking), len(match.places), -len(match.rivals)
