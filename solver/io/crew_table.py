"""The rules for duties from tables of duty types, of relief points, and of drivers' travel."""

import re

from solver.io import limits
from solver.io.findings import Findings, quoted
from solver.io.fleet_table import PER_DAY, PER_HOUR, parse_flag
from solver.io.source import Source
from solver.io.tables import layout
from solver.io.tables.cells import DateCell
from solver.io.tables.finder import Candidate, Finder
from solver.io.tables.layout import MINUTES, Column, Layout, units
from solver.io.tables.several import read_tables, tables_on
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table, Values
from solver.problem.crew import MAX_DUTY_TYPES, Crew, DutyType, ReliefPoint, Travel
from solver.problem.fields import Clock
from solver.problem.reading import Reading

_COUNT = units({"n, duties, pieces": 1})


def _minutes(name: str, synonyms: str) -> Column:
    return Column(f"{name}_minutes", f"{name}, {synonyms}", MINUTES)


def _limit(kind: str, name: str) -> Column:
    words = {"max": "max, maximum, longest", "min": "min, minimum, shortest"}[kind]
    return _minutes(f"{kind}_{name}", layout.combined(words, f"{name}, {name} time, {name} length"))


_AMOUNTS = (
    Column("fixed_cost", "fixed costs, cost per duty, cost per day, daily cost; fixed", PER_DAY),
    Column("cost_per_hour", "hourly cost, hourly rate, wage, hourly wage, pay per hour", PER_HOUR),
    _minutes("guaranteed", "guarantee, guaranteed time, guaranteed pay, minimum paid time"),
    _minutes("paid_break", "paid break time"),
    _minutes("overtime_after", "overtime from, overtime threshold"),
    Column("overtime_cost_per_hour", "overtime cost, overtime premium", PER_HOUR),
    _minutes("long_spread_after", "spread premium after"),
    Column("long_spread_cost_per_hour", "long spread cost, spread premium", PER_HOUR),
    *(_limit("max", name) for name in ("spread", "work", "stretch", "piece", "gap")),
    *(_limit("min", name) for name in ("piece", "gap")),
    Column("max_pieces", "maximum pieces, most pieces; pieces", _COUNT),
    Column("available", "max duties, maximum duties, drivers available", _COUNT),
    Column("max_share_percent", "max share, maximum share; share", units({"percent, pct, %": 1})),
)
_WINDOWS = ("earliest_start", "latest_start", "earliest_end", "latest_end")
_SIGNING = (_minutes("sign_on", "report time, sign in"), _minutes("sign_off", "sign out"))

DUTY_TYPES = Layout(
    "duty types",
    (
        Column("id", "duty type, duty type id, run type, shift type, dienstart; type, name"),
        *_AMOUNTS,
        Column("breaks", "break patterns, break pattern, required breaks"),
        Column("breaks_on_bus", "break on bus, breaks on the bus"),
        *map(Column, _WINDOWS),
        *_SIGNING,
        Column("own_depot_buses_only", "own depot only"),
        Column("method"),
    ),
    (("id",), ("cost_per_hour",), ("max_spread_minutes",), ("max_pieces",)),
)
RELIEF_POINTS = Layout(
    "relief points",
    (
        Column("station", f"relief point, relief station, station id; {layout.STOP_WORDS}"),
        Column("breaks", "has breaks, breaks allowed, break room"),
    ),
    (("station",),),
)
TRAVEL = Layout(
    "drivers' travel",
    (layout.ORIGIN, layout.DESTINATION, layout.DURATION),
    (("from",), ("to",), ("minutes",)),
)
_LAYOUTS = DUTY_TYPES, TRAVEL, RELIEF_POINTS


def read_crew_tables(source: Source, reading: Reading, findings: Findings) -> Crew:
    """Each table may be a sheet, a file in a zip, or stand below or beside another."""
    finder = Finder(source, "crew", reading, findings.warnings)
    tables = read_tables(finder, _LAYOUTS, _classify, limits.MAX_DOCUMENT_ROWS)
    if DUTY_TYPES.title not in tables:
        finder.read(finder.only(DUTY_TYPES))
    finder.finish(_LAYOUTS)
    types = tables[DUTY_TYPES.title].without_repeats("id")
    crew = _settings(types).model_copy(update={"duty_types": _duty_types(types)})
    if table := tables.get(RELIEF_POINTS.title):
        values: Values = {
            "station": table.texts("station"),
            "breaks": table.parsed("breaks", parse_flag),
        }
        points = tuple(table.documents(ReliefPoint, values))
        crew = crew.model_copy(update={"relief_points": points})
    if table := tables.get(TRAVEL.title):
        values = {name: table.texts(name) for name in ("from", "to")}
        ways = table.documents(Travel, {**values, "minutes": table.numbers("minutes")})
        crew = crew.model_copy(update={"travel": tuple(ways)})
    return crew


def holds_duty_types(sheet: Sheet, finder: Finder) -> bool:
    return any(
        finder.candidate(part, DUTY_TYPES).fits for part in tables_on(sheet, finder, _LAYOUTS)
    )


def _classify(sheet: Sheet, finder: Finder) -> Candidate | None:
    types, travel, points = (finder.candidate(sheet, each) for each in _LAYOUTS)
    if len(types.match.places) > 2:
        return types
    return travel if len(travel.match.places) > 1 else points if points.fits else None


def _duty_types(table: Table) -> tuple[DutyType, ...]:
    if len(table) > MAX_DUTY_TYPES:
        raise limits.over_limit(table.file, "duty types", MAX_DUTY_TYPES)
    values: Values = {
        "id": table.texts("id"),
        **{column.name: table.numbers(column.name) for column in _AMOUNTS},
        "breaks": table.parsed("breaks", parse_breaks),
        "breaks_on_bus": table.parsed("breaks_on_bus", parse_flag),
        **{
            name: [each and Clock(each.seconds) for each in table.moments(name, *_WINDOWS)]
            for name in _WINDOWS
        },
    }
    return tuple(table.documents(DutyType, values))


def _settings(table: Table) -> Crew:
    """What holds for all types. It may be given in one row, or alike in several."""
    columns: Values = {
        **{column.name: table.numbers(column.name) for column in _SIGNING},
        "own_depot_buses_only": table.parsed("own_depot_buses_only", parse_flag),
        "method": table.parsed("method", str.lower),
    }
    table.documents(Crew, columns)
    settings = {}
    for name, values in columns.items():
        if given := [(at, value) for at, value in enumerate(values) if value is not None]:
            settings[name] = first = given[0][1]
            message = "this holds for all duty types, so give it once or alike in each row"
            table.refuse(name, ((at, message) for at, value in given if value != first))
    return Crew.model_validate(settings)


def parse_breaks(text: str) -> tuple[tuple[int, ...], ...]:
    """Such as "45 or 15+30", or "30 / 2x20 / 3x15"."""
    patterns = []
    for pattern in re.split(r"\bor\b|\boder\b|[/;|\n]|,\s", text.lower()):
        breaks: list[int] = []
        for part in re.split(r"\+|\bthen\b|\band\b", pattern):
            found = re.fullmatch(
                r"\s*(?:([1-6])\s*[x\u00d7*]\s*)?(\d{1,4})(?:[.,]0+)?\s*(?:min\w*)?\s*", part
            )
            if found is None or isinstance(text, DateCell):
                raise ValueError(f"write {quoted(text)} in whole minutes, such as 45 or 15+30")
            breaks += [int(found[2])] * int(found[1] or 1)
        patterns.append(tuple(breaks))
    return tuple(patterns)
