"""A job's empty runs as a catalogue to correct and give back."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain, groupby

import numpy as np

from solver.io import limits
from solver.io.exports import Export
from solver.io.exports.archive import csv_bytes
from solver.io.formulas import guarded
from solver.io.load import load_problem
from solver.io.source import Fetch
from solver.problem.fields import Clock
from solver.problem.job import Job
from solver.problem.problem import NO_RUN, EmptyRuns, RunSource
from solver.problem.rules import Locks

_LABELS = [source.label for source in RunSource]
_ON_RUNS = re.compile("deadhead|depot|empty_run|map|places|quicker_way")
_Row = tuple[str, ...]


def export_deadheads(job: Job, fetch: Fetch) -> Export:
    """A row for each two terminals or depots that have a run, and one for each time band.

    The notes are the problem's assumptions and warnings about its places and runs.
    """
    # A locked block that cannot be driven is refused, and this file is the way to mend that.
    problem = load_problem(job.model_copy(update={"locks": Locks()}), fetch)
    runs = problem.empty_runs
    header = ("from", "to", "minutes", "km", "source")
    rows, bands = _plain_rows(runs), list(_band_rows(runs))
    if bands:
        table = chain([(*header, "start", "end")], ((*row, "", "") for row in rows), bands)
    else:
        table = chain([header], rows)
    notices = (*problem.assumptions, *problem.warnings)
    notes = [each.message for each in notices if each.headline or _ON_RUNS.search(each.code)]
    if (runs.seconds < NO_RUN).sum() - len(runs.index) + len(bands) > limits.MAX_DOCUMENT_ROWS:
        notes.append(
            f"A list of over {limits.MAX_DOCUMENT_ROWS:,} rows cannot be read. Give back only the "
            "rows that you correct."
        )
    data = csv_bytes(table)
    # Excel misreads other letters without a byte order mark, and scripts stumble over one.
    data = data if data.isascii() else codecs.BOM_UTF8 + data
    return Export("deadheads.csv", "text/csv; charset=utf-8", data, tuple(notes))


def _plain_rows(runs: EmptyRuns) -> Iterator[_Row]:
    names = list(map(guarded, runs.index))
    for row, origin in enumerate(names):
        values = (each[0, row].tolist() for each in _arrays(runs))
        for column, (seconds, km, source) in enumerate(zip(*values, strict=True)):
            if column != row and seconds < NO_RUN:
                yield origin, names[column], *_cells(seconds, km, source)


def _band_rows(runs: EmptyRuns) -> Iterator[_Row]:
    """The periods in which a run differs from its plain one. Equal ones in a row are joined."""
    names, starts = list(map(guarded, runs.index)), runs.period_starts.tolist()
    differs = (runs.period_seconds != runs.seconds) | (runs.period_km != runs.km)
    for row, column in np.argwhere(differs.any(axis=0)).tolist():
        day = list(zip(*(each[:, row, column].tolist() for each in _arrays(runs)), strict=True))
        for run, group in groupby(range(len(day)), key=day.__getitem__):
            periods = list(group)
            if run != day[0]:
                times = Clock(starts[periods[0]]), Clock(starts[periods[-1] + 1])
                yield names[row], names[column], *_cells(*run), *map(str, times)


def _arrays(runs: EmptyRuns) -> tuple[np.ndarray, ...]:
    return runs.period_seconds, runs.period_km, runs.period_source


def _cells(seconds: int, km: float, source: int) -> _Row:
    """Two decimals tell every second of a minute apart."""
    return f"{round(seconds / 60, 2):.12g}", f"{round(km, 3):.12g}", _LABELS[source]
