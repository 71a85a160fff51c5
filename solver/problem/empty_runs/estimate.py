"""The direct runs that no catalogue gives.

The modules that learn from the timetable are imported on use: SciPy takes a third of a second to
load, and a job with a whole catalogue needs none of it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats
from solver.problem.empty_runs import along_lines, on_map
from solver.problem.empty_runs.catalogue import Catalogue
from solver.problem.empty_runs.closure import RunMatrix
from solver.problem.geography import Point, straight_km
from solver.problem.notices import Remarks
from solver.problem.paths import LinePath, with_manoeuvres
from solver.problem.problem import NO_RUN, RunSource
from solver.problem.road_map import RoadMap, Routes
from solver.problem.rules import Estimates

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
    road_map: RoadMap | None = None


def estimated_runs(
    names: Sequence[str], planned: int, roads: Roads, remarks: Remarks
) -> tuple[RunMatrix, str]:
    """The runs between places that have coordinates, and in words how they were estimated.

    The first `planned` names are the terminals and depots.
    """
    rows = [row for row, name in enumerate(names) if name in roads.points]
    located = [names[row] for row in rows]
    wanted = [names[row] for row in rows if row < planned]
    points = np.array([roads.points[name] for name in located]).reshape(-1, 2)
    lacks_times = not roads.catalogue.covers(wanted)
    lacks_km = any(run.km is None for run in roads.catalogue.runs.values())

    routes, method = _in_a_straight_line(points, roads.estimates)
    if roads.estimates.learns and lacks_times:
        routes, method = _along_lines(points, roads.paths) or (routes, method)
        routes, method = _scaled_to_known_runs(routes, method, located, roads.catalogue)
    routed = np.zeros(routes.km.shape, np.bool_)
    if roads.road_map and located and (lacks_times or lacks_km):
        mapped, timing = on_map.runs_on_map(
            roads.road_map, points, roads.paths, roads.estimates, routes
        )
        if roads.estimates.learns:
            mapped, timing = _scaled_to_known_runs(mapped, timing, located, roads.catalogue)
        routed = ~np.isnan(mapped.seconds)
        routes = Routes(*np.where(routed, mapped, routes))
        needed, found = roads.catalogue.lacks(wanted), routed[: len(wanted), : len(wanted)]
        on_map.note_map_gaps(wanted, found, needed, remarks)
        if found[needed].any():
            otherwise = (
                ""
                if found[needed].all()
                else f". Those that it has no route for are estimated {method}"
            )
            method = f"from the road map, {timing}{otherwise}"
    return _in_whole_minutes(routes, routed, rows, len(names)), method


def _in_a_straight_line(points: Floats, estimates: Estimates) -> tuple[Routes, str]:
    km = straight_km(points[:, None], points[None, :]) * estimates.detour_factor
    method = (
        f"from coordinates: the straight line times {estimates.detour_factor:g}, at "
        f"{estimates.speed_kmh:g} km/h"
    )
    return Routes(km / estimates.speed_kmh * 3600, km), method


def _along_lines(points: Floats, paths: Sequence[LinePath]) -> tuple[Routes, str] | None:
    if learned := along_lines.runs_along_lines(points, paths, along_lines.LineParameters()):
        seconds, km = learned
        method = "from the timetable: along its lines, at the speeds of its trips"
        return Routes(with_manoeuvres(seconds), km), method
    return None


def _scaled_to_known_runs(
    routes: Routes, method: str, names: Sequence[str], catalogue: Catalogue
) -> tuple[Routes, str]:
    """Scales by the median ratio of known to estimated times, and says so.

    A few known runs may be odd ones, so the fewer they are, the nearer to 1 the scale stays.
    """
    row = {name: number for number, name in enumerate(names)}
    ratios = [
        run.seconds / routes.seconds[cell]
        for (origin, destination), run in catalogue.runs.items()
        if run.source.is_scheduled and run.seconds and origin in row and destination in row
        if routes.km[cell := (row[origin], row[destination])] >= _LEAST_TELLING_KM
    ]
    weight = len(ratios) / (len(ratios) + _RUNS_FOR_HALF_WEIGHT)
    scale = round(float(np.clip(np.median(ratios or [1]) ** weight, *_SCALE_LIMITS)), 2)
    if scale != 1:
        method += f", times {scale:g} to agree with the known runs"
    return Routes(routes.seconds * scale, routes.km), method


def _in_whole_minutes(routes: Routes, routed: Flags, rows: Sequence[int], count: int) -> RunMatrix:
    """A matrix of `count` places, in which only the `rows` have runs."""
    shape = count, count
    runs = RunMatrix(
        np.full(shape, NO_RUN, np.int32),
        np.zeros(shape),
        np.full(shape, RunSource.ESTIMATE, np.uint8),
    )
    runs[np.ix_(rows, rows)] = RunMatrix(
        np.minimum(np.ceil(routes.seconds / 60) * 60, NO_RUN).astype(np.int32),
        routes.km.round(3),
        np.where(routed, RunSource.MAP, RunSource.ESTIMATE).astype(np.uint8),
    )
    for values in (runs.seconds, runs.km, runs.source):
        np.fill_diagonal(values, 0)
    return runs
