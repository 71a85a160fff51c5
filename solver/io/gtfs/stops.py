"""The rows of stops.txt."""

from dataclasses import dataclass

from solver.io.gtfs.feed import Feed, cell_name
from solver.io.gtfs.routes import MAX_NAME_CHARACTERS
from solver.io.gtfs.values import parse_number, parse_point
from solver.io.plausibility.coordinates import note_corrected
from solver.problem.geography import Point


@dataclass(frozen=True, slots=True)
class Stop:
    """`station` is the id of the stop's topmost parent, or its own."""

    id: str
    name: str
    point: Point | None
    station: str


def read_stops(feed: Feed) -> dict[str, Stop]:
    """A stop without a name or coordinates takes its station's."""
    optional = ("stop_name", "stop_lat", "stop_lon", "parent_station")
    rows = {
        stop: (name[:MAX_NAME_CHARACTERS], _point(feed, row, stop, lat, lon), parent)
        for row, (stop, name, lat, lon, parent) in feed.unique_rows(
            "stops.txt", "stop_id", (), optional
        )
    }

    def parent_of(stop: str) -> str:
        return rows[stop][2] if rows[stop][2] in rows else stop

    stops = {}
    for stop, (name, point, _) in rows.items():
        # GTFS nests three deep: a boarding area, its platform, their station.
        station = parent_of(parent_of(stop))
        if parent_of(station) != station:
            station = stop
        stops[stop] = Stop(stop, name or rows[station][0], point or rows[station][1], station)
    orphans = (stop for stop, (*_, parent) in rows.items() if parent and parent not in rows)
    message = "These stops name a parent_station that the feed lacks, and stand alone"
    feed.warnings.add_any("unknown_parent_station", message, orphans)
    return stops


def _point(feed: Feed, row: int, stop: str, lat: str, lon: str) -> Point | None:
    if point := parse_point(lat, lon):
        return point
    if point := parse_point(lon, lat):
        # No latitude exceeds 90, so the two are swapped.
        note_corrected({stop: point}, feed.warnings)
    elif any(text and parse_number(text) != 0 for text in (lat, lon)):
        cell = cell_name("stops.txt", row, "stop_lat and stop_lon", f"{lat}, {lon}")
        feed.warn_unreadable("are no place on earth, and are read as blank", cell)
    return point
