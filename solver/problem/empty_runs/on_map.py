"""Empty runs over a road map, at the speeds of the timetable."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Flags, Floats
from solver.problem.empty_runs.closure import first_pairs
from solver.problem.empty_runs.slowdown import SlowdownParameters, slowdowns
from solver.problem.notices import Remarks, with_examples
from solver.problem.paths import LinePath, with_manoeuvres
from solver.problem.road_map import RoadMap, Routes
from solver.problem.rules import Estimates


def runs_on_map(
    road_map: RoadMap,
    points: Floats,
    paths: Sequence[LinePath],
    estimates: Estimates,
    without_map: Routes,
) -> tuple[Routes, str]:
    """The runs between the points, NaN where the map has none, and in words how they are timed.

    Where no line on the map shows a speed, the runs are typically as long as `without_map`.
    """
    free = road_map.table(points)
    routed = free.seconds > 0
    if "speed_kmh" in estimates.model_fields_set or not routed.any():
        speed = estimates.speed_kmh
        return Routes(free.km / speed * 3600, free.km), f"at {speed:g} km/h"
    factors = slowdowns(points, paths, road_map, SlowdownParameters())
    if factors is None:
        factor = np.median(without_map.seconds[routed] / free.seconds[routed])
        return Routes(free.seconds * factor, free.km), "at the speed of the estimate without a map"
    typical = np.median(factors[routed])
    timing = f"at the speeds of the timetable ({typical:.1f} times the time on empty roads)"
    return Routes(with_manoeuvres(free.seconds * factors), free.km), timing


def note_map_gaps(names: Sequence[str], routed: Flags, needed: Flags, remarks: Remarks) -> None:
    """Names the places, and else the pairs, whose `needed` runs the map cannot give."""
    on_map = routed.diagonal()
    missed = needed & ~routed
    off_map = ~on_map & (missed.any(axis=0) | missed.any(axis=1))
    remarks.warn(
        "off_the_map",
        "The map has no road for buses that reaches these places, so their empty runs are "
        "estimated without it. Check their coordinates, and that the map covers them",
        (names[place] for place in np.flatnonzero(off_map).tolist()),
        headline=2 * int(off_map.sum()) > len(names),
    )
    apart = missed & on_map & on_map[:, None]
    if count := int(apart.sum()):
        message = "The map has no route for a bus on these runs, so they are estimated without it"
        pairs = first_pairs(names, apart)
        remarks.warnings.append(with_examples("no_route_on_map", message, count, pairs))
