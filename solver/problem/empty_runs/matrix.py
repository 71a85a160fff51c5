"""The quickest empty run between every two places, from the catalogue and from coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints, ints
from solver.errors import Fault, InputError
from solver.problem.empty_runs.catalogue import Catalogue, Pair, Runs
from solver.problem.empty_runs.closure import take_quicker_ways
from solver.problem.fields import Notice
from solver.problem.geography import NOWHERE, Point, straight_km
from solver.problem.notices import MAX_EXAMPLES, Remarks
from solver.problem.problem import EARLIEST, NO_RUN, EmptyRuns
from solver.problem.rules import Estimates

MAX_PLACES = 6000


@dataclass(frozen=True)
class Roads:
    """What is known of the ways between places. Stations go by their own id.

    `driven_seconds` are times in which today's buses run pairs that the catalogue lacks.
    """

    catalogue: Catalogue
    points: Mapping[str, Point]
    estimates: Estimates
    driven_seconds: Mapping[tuple[str, str], int] = field(default_factory=dict)


def quickest_runs(places: Mapping[str, str], roads: Roads, remarks: Remarks) -> EmptyRuns:
    """The runs between `places`, which maps each id to the station or depot where it stands.

    A way may also lead through any other place that the catalogue names.
    """
    catalogue = roads.catalogue
    planned = list(dict.fromkeys(places.values()))
    listed = catalogue.places
    row = {name: number for number, name in enumerate(dict.fromkeys([*planned, *listed]))}
    starts = [EARLIEST, *catalogue.changes]
    _refuse_too_many(len(row), len(starts))
    seconds, km = _estimated_runs(list(row), roads)
    estimated = seconds < NO_RUN
    estimated[_enter(catalogue.runs, row, seconds, km)] = False
    listed += _cap_estimates(seconds, row, roads, remarks)
    _note_estimates(planned, estimated[: len(planned), : len(planned)], roads.estimates, remarks)

    known = np.array([row[name] for name in dict.fromkeys(listed)], dtype=np.intp)
    rows = [row[name] for name in places.values()]
    cells = np.ix_(rows, rows)
    period_seconds = np.empty((len(starts), len(rows), len(rows)), np.int64)
    period_km = np.empty(period_seconds.shape)
    undercut: list[Pair] = []
    for period, start in enumerate(starts):
        banded = catalogue.banded_at(start)
        if period and not banded:
            period_seconds[period], period_km[period] = period_seconds[0], period_km[0]
            continue
        quickest, length = (seconds.copy(), km.copy()) if catalogue.bands else (seconds, km)
        _enter(banded, row, quickest, length)
        take_quicker_ways(quickest, length, known)
        period_seconds[period], period_km[period] = quickest[cells], length[cells]
        undercut += (
            pair
            for pair, run in (banded or catalogue.runs).items()
            if quickest[row[pair[0]], row[pair[1]]] < run.seconds
        )
    remarks.warn(
        "quicker_way",
        "A way through other places is quicker than the catalogue's direct run, and is used",
        map(" to ".join, undercut),
    )
    index = {name: number for number, name in enumerate(places)}
    return EmptyRuns(index, ints(starts), period_seconds, period_km)


def _refuse_too_many(places: int, periods: int) -> None:
    if places > MAX_PLACES:
        message = (
            f"The job has {places:,} terminals, depots and catalogue places; at most "
            f"{MAX_PLACES:,} can be planned at once. Select one agency or fewer lines."
        )
        raise InputError([Fault(code="too_many_places", message=message, pointer="/timetable")])
    most = MAX_PLACES**2 // places**2
    if periods > most:
        message = (
            f"The deadheads' start and end times cut the day into {periods:,} periods; with "
            f"{places:,} places at most {most:,} fit in memory. Let the runs share their start "
            "and end times, such as whole hours or the peaks."
        )
        raise InputError([Fault(code="too_many_periods", message=message, pointer="/deadheads")])


def _enter(
    runs: Runs, row: Mapping[str, int], seconds: NDArray[np.int32], km: NDArray[np.float64]
) -> tuple[Ints, Ints]:
    """Writes the runs into the matrices, and gives their cells. One with no km keeps the old."""
    cells = ints([row[origin] for origin, _ in runs]), ints([row[end] for _, end in runs])
    seconds[cells] = [run.seconds for run in runs.values()]
    given = np.array([run.km for run in runs.values()], dtype=np.float64)
    km[cells] = np.where(np.isnan(given), km[cells], given)
    return cells


def _estimated_runs(
    names: Sequence[str], roads: Roads
) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    points = np.array([roads.points.get(name, NOWHERE) for name in names])
    km = straight_km(points[:, None], points[None, :]) * roads.estimates.detour_factor
    np.fill_diagonal(km, 0)
    seconds = np.ceil(km / roads.estimates.speed_kmh * 60) * 60
    seconds = np.minimum(np.nan_to_num(seconds, nan=NO_RUN), NO_RUN)
    return seconds.astype(np.int32), np.nan_to_num(km).round(3)


def _cap_estimates(
    seconds: NDArray[np.int32], row: Mapping[str, int], roads: Roads, remarks: Remarks
) -> list[str]:
    """Lowers estimates to the times driven today, in place. Gives the places at their ends."""
    capped = {}
    for (origin, destination), driven in roads.driven_seconds.items():
        if driven < seconds[row[origin], row[destination]]:
            seconds[row[origin], row[destination]] = capped[origin, destination] = driven
    remarks.assume(
        "empty_runs_from_blocks",
        "Today's blocks drive these empty runs quicker than estimated, so their time is used",
        (f"{' to '.join(pair)} ({driven / 60:.3g} min)" for pair, driven in capped.items()),
    )
    return [name for pair in capped for name in pair]


def _note_estimates(
    names: Sequence[str], estimated: NDArray[np.bool_], estimates: Estimates, remarks: Remarks
) -> None:
    np.fill_diagonal(estimated, False)
    if count := int(estimated.sum()):
        pairs = (
            f"{origin} to {names[column]}"
            for origin, row in zip(names, estimated, strict=True)
            for column in np.flatnonzero(row).tolist()
        )
        message = (
            f"{count:,} empty runs are estimated from coordinates: the straight line times "
            f"{estimates.detour_factor:g}, at {estimates.speed_kmh:g} km/h. Give deadheads to "
            "use measured times."
        )
        examples = tuple(islice(pairs, MAX_EXAMPLES))
        remarks.assumptions.append(
            Notice(code="estimated_empty_runs", message=message, count=count, examples=examples)
        )
