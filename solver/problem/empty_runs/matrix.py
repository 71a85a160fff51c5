"""The quickest empty run between every two places in each period, from all that is known."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.arrays import Flags, ints
from solver.errors import Fault, InputError
from solver.problem.empty_runs.catalogue import Pair, Runs
from solver.problem.empty_runs.closure import (
    RunMatrix,
    first_pairs,
    take_quicker_ways,
    take_sure_quicker_ways,
)
from solver.problem.empty_runs.estimate import Roads, estimated_runs
from solver.problem.fields import Notice
from solver.problem.notices import Remarks
from solver.problem.problem import EARLIEST, NO_RUN, EmptyRuns, RunSource
from solver.problem.rules import Estimates

MAX_PLACES = 6000
MAX_PERIODS = 500


def quickest_runs(
    places: Mapping[str, str], roads: Roads, driven: Mapping[Pair, int], remarks: Remarks
) -> EmptyRuns:
    """The runs between `places`, which maps each id to the station or depot where it stands.

    A way may also lead through any other place that the catalogue names. `driven` are the seconds
    in which today's buses run pairs that the catalogue lacks.
    """
    catalogue = roads.catalogue
    planned = list(dict.fromkeys(places.values()))
    listed = catalogue.places
    row = {name: number for number, name in enumerate(dict.fromkeys([*planned, *listed]))}
    starts = [EARLIEST, *catalogue.changes]
    _refuse_too_many(len(row), len(starts))
    direct, method = estimated_runs(list(row), len(planned), roads, remarks)
    given = _enter(catalogue.runs, row, direct)
    estimated = (direct.seconds < NO_RUN) & ~given
    listed += _cap_estimates(direct, row, driven, remarks)
    _note_estimates(planned, estimated[: len(planned), : len(planned)], method, remarks)

    listed_rows = ints([row[name] for name in dict.fromkeys(listed)])
    routed_rows = np.flatnonzero((direct.source == RunSource.MAP).any(axis=1))
    listed_rows = np.concatenate([listed_rows, np.setdiff1d(routed_rows, listed_rows)])
    rows = [row[name] for name in places.values()]
    shape = len(starts), len(rows), len(rows)
    periods = RunMatrix(np.empty(shape, np.int32), np.empty(shape), np.empty(shape, np.uint8))
    undercut: list[Pair] = []
    for period, start in enumerate(starts):
        banded = catalogue.banded_at(start)
        if period and not banded:
            periods[period] = periods[0]
            continue
        runs = direct.copy() if catalogue.bands else direct
        given_now = given | _enter(banded, row, runs)
        if roads.estimates.learns or routed_rows.size:
            take_sure_quicker_ways(runs, listed_rows, given_now)
        else:
            take_quicker_ways(runs, listed_rows)
        periods[period] = runs[np.ix_(rows, rows)]
        undercut += (
            pair
            for pair, run in (banded or catalogue.runs).items()
            if runs.seconds[row[pair[0]], row[pair[1]]] < run.seconds
        )
    remarks.warn(
        "quicker_way",
        "A way through other places is quicker than the catalogue's direct run, and is used",
        map(" to ".join, undercut),
    )
    _assume_the_unknown(list(places), periods, roads.estimates, remarks)
    index = {name: number for number, name in enumerate(places)}
    return EmptyRuns(index, ints(starts), ints(periods.seconds), periods.km, periods.source)


def _assume_the_unknown(
    names: Sequence[str], periods: RunMatrix, estimates: Estimates, remarks: Remarks
) -> None:
    """Gives the runs that nothing tells of the job's `unknown_minutes`, in place."""
    if (minutes := estimates.unknown_minutes) is None:
        return
    unknown = periods.seconds >= NO_RUN
    periods.seconds[unknown], periods.source[unknown] = round(minutes * 60), RunSource.ESTIMATE
    periods.km[unknown] = round(minutes / 60 * estimates.speed_kmh, 3)
    if count := int((pairs := np.asarray(unknown.any(axis=0))).sum()):
        message = (
            f"{count:,} empty runs have no coordinates or catalogue to go by, and are taken to "
            f"last {minutes:g} minutes. To change that, set estimates.unknown_minutes."
        )
        examples = first_pairs(names, pairs)
        remarks.assumptions.append(
            Notice(code="assumed_empty_runs", message=message, count=count, examples=examples)
        )


def _refuse_too_many(places: int, periods: int) -> None:
    if places > MAX_PLACES:
        message = (
            f"The job has {places:,} terminals, depots and catalogue places; at most "
            f"{MAX_PLACES:,} can be planned at once. Select one agency or fewer lines."
        )
        raise InputError([Fault(code="too_many_places", message=message, pointer="/timetable")])
    most = min(MAX_PLACES**2 // places**2, MAX_PERIODS)
    if periods > most:
        message = (
            f"The deadheads' start and end times cut the day into {periods:,} periods; with "
            f"{places:,} places at most {most:,} fit in memory. Let the runs share their start "
            "and end times, such as whole hours or the peaks."
        )
        raise InputError([Fault(code="too_many_periods", message=message, pointer="/deadheads")])


def _enter(runs: Runs, row: Mapping[str, int], matrix: RunMatrix) -> Flags:
    """Writes the runs into the matrix, and flags their cells. One with no km keeps the old."""
    cells = ints([row[origin] for origin, _ in runs]), ints([row[end] for _, end in runs])
    matrix.seconds[cells] = [run.seconds for run in runs.values()]
    matrix.source[cells] = [run.source for run in runs.values()]
    given = np.array([run.km for run in runs.values()], dtype=np.float64)
    matrix.km[cells] = np.where(np.isnan(given), matrix.km[cells], given)
    entered = np.zeros(matrix.km.shape, np.bool_)
    entered[cells] = True
    return entered


def _cap_estimates(
    runs: RunMatrix, row: Mapping[str, int], driven: Mapping[Pair, int], remarks: Remarks
) -> list[str]:
    """Lowers estimates to the times driven today, in place. Gives the places at their ends."""
    capped = {}
    for (origin, destination), seconds in driven.items():
        cell = row[origin], row[destination]
        if seconds < runs.seconds[cell]:
            runs.seconds[cell] = capped[origin, destination] = seconds
            runs.source[cell] = RunSource.BLOCKS
    remarks.assume(
        "empty_runs_from_blocks",
        "Today's blocks drive these empty runs quicker than estimated, so their time is used",
        (f"{' to '.join(pair)} ({seconds / 60:.3g} min)" for pair, seconds in capped.items()),
    )
    return [name for pair in capped for name in pair]


def _note_estimates(names: Sequence[str], estimated: Flags, method: str, remarks: Remarks) -> None:
    np.fill_diagonal(estimated, False)
    if count := int(estimated.sum()):
        message = (
            f"{count:,} empty runs are estimated {method}. Give deadheads to use measured times."
        )
        examples = first_pairs(names, estimated)
        remarks.assumptions.append(
            Notice(code="estimated_empty_runs", message=message, count=count, examples=examples)
        )
