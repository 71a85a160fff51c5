"""Asks OSRM, the Open Source Routing Machine, for the routes of a bus."""

from collections.abc import Sequence

import numpy as np
import osrm

from solver.arrays import Floats
from solver.io.road_map.extract import Extract
from solver.io.road_map.graph import graph_of
from solver.problem.road_map import Routes

MAX_METRES_FROM_ROAD = 500
APPROACH_KMH = 15
"""The speed between a place and the nearest road, such as across a depot's yard."""

_CELLS_PER_TABLE = 2**20


class Router:
    """A `RoadMap` over an extract's graph."""

    def __init__(self, extract: Extract) -> None:
        with graph_of(extract) as graph:
            self._engine = osrm.OSRM(
                storage_config=str(graph), algorithm="MLD", use_shared_memory=False
            )

    def table(self, points: Floats) -> Routes:
        everywhere = range(len(points))
        step = max(1, _CELLS_PER_TABLE // len(points))
        parts = [
            self._table(points, everywhere[first : first + step], everywhere)
            for first in everywhere[::step]
        ]
        return Routes(*np.concatenate(parts, axis=1))

    def routes(self, starts: Floats, ends: Floats) -> Routes:
        pairs = np.stack([starts, ends], axis=1)
        return Routes(*np.array([self._table(pair, [0], [1]) for pair in pairs]).reshape(-1, 2).T)

    def _table(self, points: Floats, sources: Sequence[int], targets: Sequence[int]) -> Routes:
        answer = self._engine.Table(
            osrm.TableParameters(
                coordinates=[(lon, lat) for lat, lon in points.tolist()],
                sources=list(sources),
                destinations=list(targets),
                annotations=["duration", "distance"],
                generate_hints=False,
            )
        )
        seconds, metres = (
            np.array([list(row) for row in answer[name]], np.float64)
            for name in ("durations", "distances")
        )
        leaving, arriving = (
            np.array([point["distance"] for point in answer[name]])
            for name in ("sources", "destinations")
        )
        on_map = np.maximum.outer(leaving, arriving) <= MAX_METRES_FROM_ROAD
        approach_km = np.where(on_map, np.add.outer(leaving, arriving) / 1000, np.nan)
        return Routes(seconds + approach_km / APPROACH_KMH * 3600, metres / 1000 + approach_km)
