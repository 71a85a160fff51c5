"""Reads blocks from a table: a plan's own `blocks.csv`, also after a spreadsheet has saved it."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.editing.edits import EditedBus, EditedTrip, Edits
from solver.io.findings import Notices, listed, quoted
from solver.io.formulas import unguarded
from solver.io.source import Source
from solver.io.tables.clocks import ClockStyle
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column, Layout
from solver.io.tables.table import Table
from solver.io.tables.times import parse_moment
from solver.problem.connections import shift_ranges, trip_shift_limit
from solver.problem.problem import Problem, ServiceTrip
from solver.problem.reading import Reading

BLOCKS = Layout(
    "blocks",
    (
        Column("vehicle", "vehicle id, bus, bus id; block, block id, umlauf, omloop"),
        Column("trip", "trip id, journey, fahrt, rit"),
        Column("vehicle_type", "bus type; type"),
        Column("start", "departure"),
        *(Column(name) for name in ("kind", "sequence", "from", "to")),
    ),
    (("vehicle",), ("trip",)),
)
_DAY_MINUTES = 24 * 60
_REWRITTEN = re.compile(r"[\d.,:/ -]+(E\+?\d+)?|\d+[-. ]+\w{3}|\w{3}[-. ]+\d+", re.I)
"""What a spreadsheet makes of an id that it takes for a number or a date."""


class _Row(NamedTuple):
    vehicle: str
    trip: str
    type: str
    kind: str
    sequence: str
    origin: str
    destination: str
    minute: int | None


def read_blocks(
    source: Source, problem: Problem, warnings: Notices, planned: Collection[str] = ()
) -> Edits:
    """The table holds all buses, so those of the `planned` ids that it lacks are taken out."""
    finder = Finder(source, "timetable", Reading(), warnings)
    sheets = [sheet for sheet in finder.sheets if sheet.name.casefold() == "blocks"]
    table = finder.read(finder.only(BLOCKS, sheets or None), note_others=False)
    by_bus, rows = defaultdict(list), _rows(table, problem, warnings)
    ids = _Ids(planned)
    for row in rows:
        by_bus[ids.get(row.vehicle) or _whole(row.vehicle)].append(row)
    delays = _Delays(problem, rows, warnings)
    buses = [_bus(name, own, problem, delays, warnings) for name, own in by_bus.items() if name]
    gone = [EditedBus(id=name, trips=()) for name in planned if name not in by_bus]
    return Edits(buses=(*buses, *gone))


class _Ids:
    """Finds an id as it is written, or as a spreadsheet writes the number that it looks like."""

    def __init__(self, known: Collection[str]) -> None:
        bare = Counter(name.lstrip("0") for name in known)
        self._ids = {name.lstrip("0"): name for name in known if bare[name.lstrip("0")] == 1}
        self._ids.pop("", None)
        self._ids |= {name: name for name in known}

    def get(self, text: str) -> str | None:
        return self._ids.get(text) or self._ids.get(_whole(text))


def _whole(text: str) -> str:
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)


def _rows(table: Table, problem: Problem, warnings: Notices) -> list[_Row]:
    names = "vehicle", "trip", "vehicle_type", "kind", "sequence", "from", "to"
    columns = [[unguarded(text) for text in table.raw(name)] for name in names]
    rows = [_Row._make(cells) for cells in zip(*columns, _minutes(table), strict=True)]
    trips, kinds = _Ids([t.id for t in problem.trips]), _Ids([k.id for k in problem.vehicle_types])
    leaving: dict[tuple[str, str, int | None], list[str]] = defaultdict(list)
    for trip in problem.trips:
        ends = trip.origin.lstrip("0"), trip.destination.lstrip("0")
        leaving[*ends, trip.departure // 60 % _DAY_MINUTES].append(trip.id)
    faults: dict[str, list[tuple[int, str]]] = {"trip": [], "vehicle_type": []}
    for at, row in enumerate(rows):
        found, kind = trips.get(row.trip), kinds.get(row.type)
        alike = leaving.get((row.origin.lstrip("0"), row.destination.lstrip("0"), row.minute), ())
        if found is None and len(alike) == 1 and _REWRITTEN.fullmatch(row.trip):
            found = alike[0]
            message = "A spreadsheet has rewritten these trips' ids, so they go by place and time"
            warnings.add("rewritten_ids", message, found)
        if row.trip and found is None:
            faults["trip"].append((at, f"{quoted(row.trip)} is not a trip of this day"))
        if row.type and kind is None:
            known = listed(each.id for each in problem.vehicle_types)
            faults["vehicle_type"].append((at, f"{quoted(row.type)} is not one of {known}"))
        rows[at] = row._replace(trip=found or "", type=kind or "", sequence=_whole(row.sequence))
    for column, wrong in faults.items():
        table.refuse(column, wrong)
    return rows


def _minutes(table: Table) -> list[int | None]:
    """Each start's minute of the day, as a spreadsheet may drop seconds and whole days."""
    texts = table.raw("start")
    style, minutes = ClockStyle.of(set(texts), ""), dict[str, int]()
    for text in set(texts):
        try:
            minutes[text] = parse_moment(text, "day_first", style).seconds // 60 % _DAY_MINUTES
        except ValueError:
            continue  # Such as a pull-out before midnight. The trip then leaves when it should.
    return [minutes.get(text) for text in texts]


class _Delays:
    """Takes a row's start where the job lets its trip leave then."""

    def __init__(self, problem: Problem, rows: Sequence[_Row], warnings: Notices) -> None:
        self._problem, self._warnings, self._ranges = problem, warnings, shift_ranges(problem)
        self._trips: Mapping[str, ServiceTrip] = {trip.id: trip for trip in problem.trips}
        self._buses, self._seen = Counter(row.trip for row in rows if row.vehicle), Counter[str]()

    def seconds(self, row: _Row) -> int | None:
        trip, buses = self._trips[row.trip], self._buses[row.trip]
        spread = trip.headway_seconds if self._problem.model == "mv-st" and buses > 1 else 0
        turn, self._seen[row.trip] = self._seen[row.trip], self._seen[row.trip] + 1
        if row.minute is not None:
            half = _DAY_MINUTES // 2
            minutes = (row.minute - trip.departure // 60 + half) % _DAY_MINUTES - half
            least, most = self._ranges[trip.line]
            own = trip_shift_limit(self._problem, trip.line)
            if least - own <= minutes <= most + own + spread // 60:
                return minutes * 60
            message = "These trips may not leave at the start in the table, so that is not read"
            self._warnings.add("start_not_read", message, trip.id)
        return turn * spread // (buses * 60) * 60 if spread else None


def _bus(
    name: str, rows: Sequence[_Row], problem: Problem, delays: _Delays, warnings: Notices
) -> EditedBus:
    """A bus whose rows are all as a plan wrote them keeps its depots and its visits to them."""
    kinds = Counter(row.type for row in rows if row.type)
    if len(kinds) > 1:
        message = "The rows of these buses name several types, so the commonest is taken"
        warnings.add("mixed_types", message, name)
    rows = sorted(rows, key=lambda row: (len(row.sequence), row.sequence))
    trips = (EditedTrip(trip=r.trip, delay_seconds=delays.seconds(r)) for r in rows if r.trip)
    bus = EditedBus(
        id=name, trips=tuple(trips), type=max(kinds, key=kinds.__getitem__, default=None)
    )
    ids, visits, trip = _Ids([depot.id for depot in problem.depots]), {}, ""
    for row in rows:
        trip = row.trip or trip
        if row.kind == "pull_in":
            visits[trip] = ids.get(row.destination)
    depot = ids.get(rows[0].origin)
    is_whole = (
        [row.sequence for row in rows] == [str(n + 1) for n in range(len(rows))]
        and (rows[0].kind, rows[-1].kind) == ("pull_out", "pull_in")
        and all(a.destination == b.origin for a, b in pairwise(rows))
        and all(row.trip for row in rows if row.kind == "service")
        and None not in (depot, *visits.values())
    )
    stated = {"depot": depot, "end_depot": visits.pop(trip, None), "visits": visits}
    return bus.model_copy(update=stated) if is_whole else bus
