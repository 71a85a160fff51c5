"""Empty runs from a list with a row per run, or from a matrix of places."""

import unicodedata
from dataclasses import replace
from typing import get_args

from solver.io.deadhead_matrix import find_matrices, read_matrices
from solver.io.findings import Findings
from solver.io.formulas import unguarded
from solver.io.source import Source
from solver.io.tables import layout
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column, Layout
from solver.io.tables.places import kilometres
from solver.io.tables.table import Table, Values
from solver.problem.fields import Clock
from solver.problem.fleet import Deadhead, SourceName
from solver.problem.reading import Reading

RUNS = Layout(
    "empty runs",
    (
        layout.ORIGIN,
        layout.DESTINATION,
        replace(
            layout.DURATION,
            synonyms=f"{layout.DURATION.synonyms}; {layout.TIME_WORDS}, seconds, secs, hours",
        ),
        layout.DISTANCE,
        Column("start", "band start, period start; from time"),
        Column("end", "band end, period end; to time, until"),
        Column("source"),
    ),
    (("from",), ("to",), ("minutes",)),
)


def read_deadhead_table(
    source: Source, reading: Reading, findings: Findings
) -> tuple[Deadhead, ...]:
    finder = Finder(source, "deadheads", reading, findings.warnings)
    found = finder.only(RUNS)
    is_list = {"from", "to"} <= found.match.places.keys()
    if not is_list and (matrices := find_matrices(finder)):
        runs = read_matrices(matrices, finder, findings)
    else:
        runs = _listed_runs(finder.read(found))
    finder.finish((RUNS,))
    return tuple(runs)


def _listed_runs(table: Table) -> list[Deadhead]:
    table = table.filled_down("from")
    values: Values = {
        **{
            name: [text and unguarded(text) for text in table.texts(name)]
            for name in ("from", "to")
        },
        "minutes": table.numbers("minutes"),
        "km": kilometres(table, table.numbers("km")),
        **{
            name: [Clock(each.seconds) if each else None for each in table.moments(name)]
            for name in ("start", "end")
        },
        "source": table.parsed("source", _source_name),
    }
    return table.documents(Deadhead, values)


def _source_name(text: str) -> str:
    """Any other word, such as who timed the run, makes it the catalogue's own."""
    word = unicodedata.normalize("NFKC", text).lower().strip(". ")
    return word if word in get_args(SourceName) else "catalogue"
