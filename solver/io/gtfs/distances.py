"""Each trip's length: from its shape, else from shape_dist_traveled, else from its stops."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.io.findings import Findings
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.values import parse_number
from solver.problem.geography import straight_km

Floats = NDArray[np.float64]

ROAD_FACTOR = 1.1
"""How much longer the road is taken to be than straight lines from stop to stop."""

_KM_PER_UNIT = {"kilometres": 1, "metres": 0.001, "miles": 1.609344, "feet": 0.0003048}
_UNIT_RATIOS = (0.97, 1.5)
"""A unit fits if the median trip is then this much of its stop-to-stop length. At most one can."""
_SHAPE_COLUMNS = (
    "shape_id",
    "shape_pt_sequence",
    "shape_pt_lat",
    "shape_pt_lon",
    "shape_dist_traveled",
)
_NEAR_KM = 0.05
_MAX_KM = 50_000


class Way(NamedTuple):
    """All that a trip's length depends on."""

    shape: str
    stops: tuple[str, ...]
    distances: tuple[float, float] | None


@dataclass(frozen=True)
class _Shape:
    """Points in order, with the kilometres up to each, and the feed's own measure of that."""

    points: Floats
    km: Floats
    distances: Floats

    def km_between_distances(self, distances: tuple[float, float] | None) -> float | None:
        """The feed's measure only marks places on the shape, so its unit does not matter."""
        known = ~np.isnan(self.distances)
        marks = self.distances[known]
        if distances is None or len(marks) < 2 or (marks[1:] < marks[:-1]).any():
            return None
        if distances[1] > marks[-1] * 1.05:
            return None
        start, end = np.interp(distances, marks, self.km[known])
        return float(end - start)

    def km_between_points(self, first: Floats, last: Floats) -> float:
        """From the shape's first pass by one point to its last pass by the other."""
        return float(self._passes(last)[-1] - self._passes(first)[0])

    def _passes(self, point: Floats) -> Floats:
        """The kilometre marks at which the shape comes nearest to a point."""
        scale = np.array([1, math.cos(math.radians(point[0]))])
        starts, steps = (self.points[:-1] - point) * scale, np.diff(self.points, axis=0) * scale
        squares = np.maximum((steps**2).sum(axis=1), 1e-18)
        shares = np.clip(-(starts * steps).sum(axis=1) / squares, 0, 1)
        nearest = self.points[:-1] + np.diff(self.points, axis=0) * shares[:, None]
        away = straight_km(nearest, point)
        padded = np.pad(away, 1, constant_values=np.inf)
        passing = (away <= away.min() + _NEAR_KM) & (away <= padded[:-2]) & (away <= padded[2:])
        return np.asarray((self.km[:-1] + np.diff(self.km) * shares)[passing])


def trip_lengths(
    feed: Feed, ways: Mapping[str, Way], stops: Mapping[str, Stop], findings: Findings
) -> dict[str, float]:
    """Kilometres by trip. Every source is checked against the straight lines between the stops."""
    trips_of: defaultdict[Way, list[str]] = defaultdict(list)
    for trip, way in ways.items():
        trips_of[way].append(trip)
    shapes = _read_shapes(feed, {way.shape for way in trips_of} - {""})
    paths = {way: _path(way, stops) for way in trips_of}
    straight = {way: float(_steps_km(path).sum()) for way, path in paths.items()}
    unit = None if feed.distance_unit else _distance_unit(straight)
    lengths = {}
    for way, trips in trips_of.items():
        km = _km_on_shape(shapes.get(way.shape), way, paths[way], straight[way])
        if feed.distance_unit and way.distances:
            stated = (way.distances[1] - way.distances[0]) * _KM_PER_UNIT[feed.distance_unit]
            km = stated if _fits(stated, straight[way]) else None
        if km is None and way.shape and "shapes.txt" in feed:
            message = "These trips' shapes are missing or do not fit their stops, and are not used"
            findings.warnings.add("unusable_shape", message, *trips)
        if km is None:
            km = _km_without_shape(way, straight[way], unit, trips, findings)
        if km is not None and km <= _MAX_KM:
            lengths.update(dict.fromkeys(trips, round(km, 3)))
    return lengths


def _km_on_shape(shape: _Shape | None, way: Way, path: Floats, straight: float) -> float | None:
    if shape is None:
        return None
    km = shape.km_between_distances(way.distances)
    if not _fits(km, straight) and len(path) >= 2:
        km = shape.km_between_points(path[0], path[-1])
    if not _fits(km, straight):
        km = float(shape.km[-1])
    return km if _fits(km, straight) else None


def _km_without_shape(
    way: Way, straight: float, unit: str | None, trips: list[str], findings: Findings
) -> float | None:
    if unit and way.distances:
        km = (way.distances[1] - way.distances[0]) * _KM_PER_UNIT[unit]
        if _fits(km, straight):
            message = (
                f"shape_dist_traveled fits the stops' coordinates as {unit}, and is read so for"
            )
            findings.assumptions.add("distance_unit", message, *trips)
            return km
    if len(way.stops) == 2 or straight == 0:
        return None
    message = (
        f"The length of these trips is estimated as {ROAD_FACTOR} times that from stop to stop"
    )
    findings.assumptions.add("trip_km_from_stops", message, *trips)
    return straight * ROAD_FACTOR


def _fits(km: float | None, straight: float) -> bool:
    return km is not None and km > 0 and (straight == 0 or 0.8 * straight <= km <= 4 * straight + 5)


def _distance_unit(straight: Mapping[Way, float]) -> str | None:
    ratios = [
        (way.distances[1] - way.distances[0]) / km
        for way, km in straight.items()
        if way.distances and km > 0
    ]
    typical, (low, high) = median(ratios or [0]), _UNIT_RATIOS
    return next((unit for unit, km in _KM_PER_UNIT.items() if low <= typical * km <= high), None)


def _path(way: Way, stops: Mapping[str, Stop]) -> Floats:
    return np.array([point for stop in way.stops if (point := stops[stop].point)]).reshape(-1, 2)


def _steps_km(points: Floats) -> Floats:
    return straight_km(points[:-1], points[1:])


def _read_shapes(feed: Feed, wanted: Set[str]) -> dict[str, _Shape]:
    if not wanted:
        return {}
    values = {shape: array("d") for shape in wanted}
    others: set[str] = set()
    rows = feed.optional_rows("shapes.txt", _SHAPE_COLUMNS, others, trim=False)
    for _, (shape, sequence, lat, lon, distance) in rows:
        if shape not in values:
            written, shape = shape, shape.strip()
            if shape not in values:
                others.add(written)
                continue
        try:
            point = [float(sequence), float(lat), float(lon), float(distance or "nan")]
            values[shape].fromlist(point)
        except ValueError:
            values[shape].extend(_leniently((sequence, lat, lon, distance)))
    shapes = {name: _shape(np.array(found).reshape(-1, 4)) for name, found in values.items()}
    return {name: shape for name, shape in shapes.items() if len(shape.points) >= 2}


def _leniently(cells: Iterable[str]) -> list[float]:
    return [math.nan if number is None else number for number in map(parse_number, cells)]


def _shape(rows: Floats) -> _Shape:
    """From rows of sequence, latitude, longitude and distance. Rows without a place are skipped."""
    on_earth = (np.abs(rows[:, 1:3]) <= (90, 180)).all(axis=1) & rows[:, 1:3].any(axis=1)
    rows = rows[on_earth & ~np.isnan(rows[:, 0])]
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    points = rows[:, 1:3]
    distances = np.where(np.abs(rows[:, 3]) < 1e15, rows[:, 3], np.nan)
    return _Shape(points, np.concatenate(([0], _steps_km(points).cumsum())), distances)
