"""Straight-line distances."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from solver.problem.fleet import Depot
from solver.problem.timetable import Station

EARTH_RADIUS_KM = 6371.0088

Point = tuple[float, float]
NOWHERE: Point = (np.nan, np.nan)


def points_of(places: Iterable[Station | Depot]) -> dict[str, Point]:
    """The latitude and longitude of each place that has them."""
    return {p.id: (p.lat, p.lon) for p in places if p.lat is not None and p.lon is not None}


def straight_km(start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.float64]:
    """Great-circle distances between points in the last axis; NaN where a point is `NOWHERE`."""
    start, end = np.radians(start), np.radians(end)
    north = np.sin((end[..., 0] - start[..., 0]) / 2) ** 2
    east = np.sin((end[..., 1] - start[..., 1]) / 2) ** 2
    haversine = north + np.cos(start[..., 0]) * np.cos(end[..., 0]) * east
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def on_sphere(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Points as unit vectors, between which the nearer in space is the nearer on the earth."""
    lat, lon = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
