"""The direct runs that no catalogue gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.problem.empty_runs.catalogue import Catalogue
from solver.problem.empty_runs.closure import RunMatrix
from solver.problem.geography import NOWHERE, Point, straight_km
from solver.problem.paths import LinePath
from solver.problem.problem import NO_RUN, RunSource
from solver.problem.rules import Estimates

MANOEUVRE_SECONDS = 120
"""A timetable's times leave out pulling away from one stand and turning into the next. A very
short run is at most doubled by it."""

_LEAST_TELLING_KM = 1
_RUNS_FOR_HALF_WEIGHT = 5
_SCALE_LIMITS = 0.5, 3


@dataclass(frozen=True)
class Roads:
    """What is known of the ways between places. Stations go by their own id."""

    catalogue: Catalogue
    points: Mapping[str, Point]
    estimates: Estimates
    paths: Sequence[LinePath] = ()


def estimated_runs(names: Sequence[str], planned: int, roads: Roads) -> tuple[RunMatrix, str]:
    """The runs between places that have coordinates, and in words how they were estimated.

    The first `planned` names are the terminals and depots.
    """
    points = np.array([roads.points.get(name, NOWHERE) for name in names])
    estimates = roads.estimates
    km = straight_km(points[:, None], points[None, :]) * estimates.detour_factor
    seconds = km / estimates.speed_kmh * 3600
    method = (
        f"from coordinates: the straight line times {estimates.detour_factor:g}, at "
        f"{estimates.speed_kmh:g} km/h"
    )
    located = np.flatnonzero(~np.isnan(points[:, 0]))
    wanted = [names[at] for at in located.tolist() if at < planned]
    if estimates.learns and not roads.catalogue.covers(wanted):
        # SciPy takes a third of a second to load, and a job with a whole catalogue needs none.
        from solver.problem.empty_runs.along_lines import LineParameters, runs_along_lines

        if learned := runs_along_lines(points[located], roads.paths, LineParameters()):
            cells = np.ix_(located, located)
            seconds[cells], km[cells] = learned
            seconds += np.minimum(seconds, MANOEUVRE_SECONDS)
            method = "from the timetable: along its lines, at the speeds of its trips"
        method += _scale_to_known_runs(seconds, km, names, roads.catalogue)
    return _in_whole_minutes(seconds, km), method


def _scale_to_known_runs(
    seconds: Floats, km: Floats, names: Sequence[str], catalogue: Catalogue
) -> str:
    """Scales in place by the median ratio of known to estimated times, and says so.

    A few known runs may be odd ones, so the fewer they are, the nearer to 1 the scale stays.
    """
    row = {name: number for number, name in enumerate(names)}
    ratios = [
        run.seconds / seconds[cell]
        for (origin, destination), run in catalogue.runs.items()
        if run.source.is_scheduled
        and run.seconds
        and km[cell := (row[origin], row[destination])] >= _LEAST_TELLING_KM
    ]
    if not ratios:
        return ""
    weight = len(ratios) / (len(ratios) + _RUNS_FOR_HALF_WEIGHT)
    scale = round(float(np.clip(np.median(ratios) ** weight, *_SCALE_LIMITS)), 2)
    seconds *= scale
    return f", times {scale:g} to agree with the known runs" if scale != 1 else ""


def _in_whole_minutes(seconds: Floats, km: Floats) -> RunMatrix:
    seconds = np.minimum(np.nan_to_num(np.ceil(seconds / 60) * 60, nan=NO_RUN), NO_RUN)
    source = np.full(seconds.shape, RunSource.ESTIMATE, np.uint8)
    runs = RunMatrix(seconds.astype(np.int32), np.nan_to_num(km).round(3), source)
    for values in (runs.seconds, runs.km, runs.source):
        np.fill_diagonal(values, 0)
    return runs
