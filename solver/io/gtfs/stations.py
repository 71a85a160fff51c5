"""Makes one station of a parent's platforms, and of terminals a short walk apart."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import product

from solver.io.findings import Notices
from solver.io.gtfs.stops import Stop
from solver.problem.geography import EARTH_RADIUS_KM, Point
from solver.problem.timetable import Station

_Position = tuple[float, float, float]


class Stations:
    """Which station each stop belongs to.

    The busiest terminal gathers those within the radius of it, then the busiest that is left, and
    so on. A gathered terminal gathers no others, so a street of stops never chains into one.
    """

    def __init__(
        self, stops: Mapping[str, Stop], terminals: Counter[str], radius_metres: float
    ) -> None:
        self._stops = stops
        self._points = {
            stop.station: stops[stop.station].point or stop.point
            for stop in stops.values()
            if stop.point
        }
        uses: Counter[str] = Counter()
        for stop, count in terminals.items():
            uses[stops[stop].station] += count
        by_use = sorted(uses, key=lambda station: (-uses[station], station))
        located = {name: self._points[name] for name in by_use if name in self._points}
        self._leaders = gather(located, radius_metres) if radius_metres > 0 else {}
        self._radius_metres = radius_metres

    def __contains__(self, stop: str) -> bool:
        return stop in self._stops

    def of(self, stop: str) -> str:
        parent = self._stops[stop].station
        return self._leaders.get(parent, parent)

    def documents(self, wanted: Iterable[str]) -> tuple[Station, ...]:
        """The `wanted` stations, each answering to all of its stops."""
        members: dict[str, list[str]] = {station: [] for station in sorted(set(wanted))}
        for stop in self._stops:
            if (station := self.of(stop)) in members and stop != station:
                members[station].append(stop)
        return tuple(self._document(station, aliases) for station, aliases in members.items())

    def note_merges(self, assumptions: Notices) -> None:
        message = (
            f"Terminals within {self._radius_metres:g} m of a busier one count as that station. "
            "To change the distance, set reading.station_radius_metres. Merged"
        )
        merged = (
            f"{name} into {leader}" for name, leader in self._leaders.items() if name != leader
        )
        assumptions.add_any("merged_terminals", message, merged)

    def _document(self, station: str, aliases: list[str]) -> Station:
        stop = self._stops[station]
        lat, lon = self._points.get(station, (None, None))
        return Station(id=station, name=stop.name or None, lat=lat, lon=lon, aliases=tuple(aliases))


def gather(points: Mapping[str, Point], radius_metres: float) -> dict[str, str]:
    """For each place in turn, the nearest earlier leader within the radius; else it leads."""
    leaders = {}
    cell_metres = max(radius_metres, 1)
    grid: defaultdict[tuple[int, ...], list[tuple[str, _Position]]] = defaultdict(list)
    for name, point in points.items():
        position = _position_metres(point)
        cell = tuple(math.floor(axis / cell_metres) for axis in position)
        near = [
            (math.dist(position, other), leader)
            for neighbour in product(*((axis - 1, axis, axis + 1) for axis in cell))
            for leader, other in grid.get(neighbour, ())
        ]
        metres, leader = min(near, default=(math.inf, name))
        leaders[name] = leader if metres <= radius_metres else name
        if leaders[name] == name:
            grid[cell].append((name, position))
    return leaders


def _position_metres(point: Point) -> _Position:
    """A point in space, where a grid has no seam and no poles."""
    lat, lon = map(math.radians, point)
    radius = EARTH_RADIUS_KM * 1000
    across = radius * math.cos(lat)
    return across * math.cos(lon), across * math.sin(lon), radius * math.sin(lat)
