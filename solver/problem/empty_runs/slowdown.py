"""How much longer the timetable's buses take than a router says, in each part of the network.

A router knows speed limits, but not traffic. So the lines are cut into stretches, and each is
routed. Its slowdown is the timetable's time over the router's. A point's slowdown is the median of
the nearest stretches, weighted by their trips. A run's is the mean along its straight line, by
Simpson's rule: a run between two towns is then not slowed as if it stayed in them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from solver.arrays import Floats
from solver.problem.geography import on_sphere, straight_km
from solver.problem.paths import LinePath
from solver.problem.road_map import RoadMap


@dataclass(frozen=True)
class SlowdownParameters:
    stretch_km: float = 2
    """Over less, a timetable's rounding to minutes would drown its speed."""
    most_stretches: int = 10_000
    nearby_stretches: int = 16
    least: float = 0.5
    most: float = 8


def slowdowns(
    places: Floats, paths: Iterable[LinePath], road_map: RoadMap, parameters: SlowdownParameters
) -> Floats | None:
    """The factor for the run between each two points, or None if no stretch is on the map."""
    found = [each for path in paths for each in _stretches(path, parameters.stretch_km)]
    if not found:
        return None
    stretches = np.array(found[:: 1 + len(found) // parameters.most_stretches])
    starts, ends = stretches[:, :2], stretches[:, 2:4]
    seconds, least_km, trips = stretches[:, 4:].T
    free = road_map.routes(starts, ends)
    routed = free.seconds > 0
    if not routed.any():
        return None
    # Where the router cuts off a bend of the line, its time is stretched to the line's length.
    free_seconds = free.seconds[routed] * np.maximum(1, least_km[routed] / free.km[routed])
    own = (seconds[routed] / free_seconds).clip(parameters.least, parameters.most)
    middles = KDTree((on_sphere(starts[routed]) + on_sphere(ends[routed])) / 2)
    ranks = list(range(1, min(parameters.nearby_stretches, len(own)) + 1))
    nearby = middles.query(middles.data, ranks)[1]
    weights = trips[routed][nearby]
    local = np.quantile(own[nearby], 0.5, axis=1, weights=weights, method="inverted_cdf")

    vectors = on_sphere(places)
    at_place = local[middles.query(vectors)[1]]
    halfway = np.array([local[middles.query((start + vectors) / 2)[1]] for start in vectors])
    return np.asarray((at_place[:, None] + 4 * halfway + at_place) / 6)


def _stretches(path: LinePath, stretch_km: float) -> Iterator[tuple[float, ...]]:
    """Each one's two points, its seconds, a lower bound on its kilometres, and its trips."""
    timed = [stop for stop, seconds in enumerate(path.seconds) if seconds is not None]
    if len(timed) < 2:
        return
    points, elapsed = np.array(path.points), np.array(path.seconds, np.float64)
    marks = np.concatenate([[0], straight_km(points[:-1], points[1:]).cumsum()])
    if path.km and marks[-1]:
        marks *= max(1, path.km / marks[-1])
    first = timed[0]
    for last in timed[1:]:
        km, seconds = marks[last] - marks[first], elapsed[last] - elapsed[first]
        is_whole_path = (first, last) == (timed[0], timed[-1])
        if (km >= stretch_km or is_whole_path) and seconds > 0:
            if path.points[first] != path.points[last]:
                yield *path.points[first], *path.points[last], seconds, km, path.trip_count
            first = last
