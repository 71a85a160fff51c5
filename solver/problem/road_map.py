"""What is asked of a road map. solver.io.road_map answers it from OpenStreetMap."""

from typing import NamedTuple, Protocol

from solver.arrays import Floats


class Routes(NamedTuple):
    """A bus's times on empty roads, and the lengths. Both are NaN where it has no route."""

    seconds: Floats
    km: Floats


class RoadMap(Protocol):
    """Points are rows of latitude and longitude. One that is off the map has no route at all, not
    even to itself."""

    def table(self, points: Floats) -> Routes:
        """From every point to every point."""

    def routes(self, starts: Floats, ends: Floats) -> Routes:
        """From each start to its own end."""
