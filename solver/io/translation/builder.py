"""Builds a GTFS feed in memory from the stops, lines and trips that a reader finds."""

import csv
import datetime
import io
import zipfile
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from solver.errors import Fault
from solver.io import limits
from solver.io.archive import Archive
from solver.io.day import Day
from solver.io.findings import MAX_FAULTS, Notices
from solver.io.gtfs.feed import Feed
from solver.io.source import Source
from solver.io.translation.operations import Operations
from solver.problem.defaults import DEFAULT_TYPE
from solver.problem.fields import Clock
from solver.problem.fleet import Depot
from solver.problem.geography import Point

LATEST_SECONDS = 100 * 3600
MAX_ID_CHARACTERS = 400
UNKNOWN_TIME_ZONE = "Etc/UTC"

_MAX_NAME_CHARACTERS = 200
_MAX_PLACES = 1000
_HEADERS = {
    "agency.txt": "agency_id agency_name agency_url agency_timezone",
    "stops.txt": "stop_id stop_name stop_lat stop_lon location_type parent_station",
    "routes.txt": "route_id agency_id route_short_name route_long_name route_type",
    "calendar_dates.txt": "service_id date exception_type",
    "trips.txt": "route_id service_id trip_id direction_id block_id",
    "frequencies.txt": "trip_id start_time end_time headway_secs exact_times",
    "transfers.txt": "from_stop_id to_stop_id from_route_id to_route_id from_trip_id to_trip_id "
    "transfer_type",
}
_STOP_TIMES = (
    "trip_id arrival_time departure_time stop_id stop_sequence pickup_type drop_off_type "
    "shape_dist_traveled"
)


class Visit(NamedTuple):
    """A trip at a stop. Times are seconds, or None where unknown. `metres` is from its start."""

    stop: str
    arrival: int | None
    departure: int | None
    boarding: bool = True
    alighting: bool = True
    metres: int | None = None


class UntimedError(Exception):
    """A journey's times cannot be worked out. The arguments are a code, a reason and a detail."""


@dataclass
class Provenance:
    """How an export refers back to the file.

    `ids` are the file's own by kind and id in the feed, where they differ. `days_early` tells the
    trips that start before their operating day. `published` is the file's latest time stamp.
    """

    ids: dict[tuple[str, str], str] = field(default_factory=dict)
    days_early: dict[str, int] = field(default_factory=dict)
    published: str = ""

    def add(self, kind: str, name: str, own: str) -> None:
        if name != own:
            self.ids[kind, name] = own


@dataclass(frozen=True)
class Translation:
    """A timetable of another `format` as a zipped GTFS feed, with all that GTFS cannot hold."""

    format: str
    feed: Source
    operations: Operations
    provenance: Provenance
    warnings: Notices


class TranslatedFeed(Feed):
    """A feed that was made from another format."""

    distance_unit = "metres"

    def __init__(self, translation: Translation, warnings: Notices) -> None:
        super().__init__(Archive(translation.feed), "", "", None, warnings)
        self.translation = translation
        warnings.absorb(translation.warnings)

    def completed(self, day: Day) -> Day:
        """Faults name the user's file, as the feed's own files exist only in memory."""
        faults = tuple(
            fault.model_copy(update={"file": self.archive.name, "row": None, "column": None})
            for fault in day.faults
        )
        day = replace(day, format=self.translation.format, faults=faults)
        return self.translation.operations.applied_to(day)


class FeedBuilder:
    """Stop times go straight into the zip, so memory grows with the trips and not their calls."""

    def __init__(self, name: str) -> None:
        self.operations, self.provenance = Operations(), Provenance()
        self.time_zone = UNKNOWN_TIME_ZONE
        self.trip_ids: set[str] = set()
        self.used_stops: set[str] = set()
        self._name = name
        self._rows: dict[str, list[Sequence[object]]] = {file: [] for file in _HEADERS}
        self._agencies: dict[str, str] = {}
        self._services: dict[frozenset[datetime.date], str] = {}
        self._row_count = 0
        self._packed = io.BytesIO()
        self._zip = zipfile.ZipFile(self._packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        self._stop_times = self._open("stop_times.txt")
        self._writer = csv.writer(self._stop_times)
        self._writer.writerow(_STOP_TIMES.split())

    def __enter__(self) -> "FeedBuilder":
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_times.close()
        self._zip.close()

    def add_stop(self, stop: str, name: str, point: Point | None, station: str | None) -> None:
        self._rows["stops.txt"].append((stop, _tidy(name) or stop, *_degrees(point), 0, station))

    def add_station(self, station: str, name: str, point: Point | None) -> None:
        self._rows["stops.txt"].append((station, _tidy(name) or station, *_degrees(point), 1, None))

    def add_line(
        self, line: str, number: str, name: str, route_type: int, agency: tuple[str, str]
    ) -> None:
        """`agency` is an id and a name."""
        self._agencies.setdefault(agency[0], _tidy(agency[1]) or agency[0])
        names = _tidy(number or ("" if name else line)), _tidy(name if name != number else "")
        self._rows["routes.txt"].append((line, agency[0], *names, route_type))

    def add_trip(
        self,
        trip: str,
        line: str,
        dates: frozenset[datetime.date],
        visits: Sequence[Visit],
        direction: int | None,
        block: str | None,
    ) -> None:
        self.trip_ids.add(trip)
        if len(self.trip_ids) > limits.MAX_FEED_TRIPS:
            raise limits.over_limit(self._name, "trips", limits.MAX_FEED_TRIPS)
        self._count_rows(len(visits))
        self._rows["trips.txt"].append((line, self._service(dates), trip, direction, block))
        self.used_stops.update([visit.stop for visit in visits])
        self._writer.writerows(
            [
                (trip, _clock(arrival), _clock(departure), stop, order, 1 - on, 1 - off, metres)
                for order, (stop, arrival, departure, on, off, metres) in enumerate(visits, 1)
            ]
        )

    def add_unreadable_trip(
        self, trip: str, fault: Fault, dates: Set[datetime.date], warnings: Notices
    ) -> None:
        """It stops a job for one of its dates, and is a warning for any other."""
        message = "These trips have a time that cannot be read, so their dates cannot be planned"
        warnings.add("unreadable_cells", message, f"{trip} ({fault})")
        for date in dates:
            if len(faults := self.operations.faults.setdefault(date, [])) < MAX_FAULTS:
                faults.append(fault)

    def add_frequency(self, trip: str, start: int, end: int, headway_seconds: int) -> None:
        self._rows["frequencies.txt"].append((trip, _clock(start), _clock(end), headway_seconds, 1))

    def add_in_seat_transfer(self, first: str, second: str) -> None:
        if first in self.trip_ids and second in self.trip_ids:
            self._rows["transfers.txt"].append(("", "", "", "", first, second, 4))

    def add_timed_transfer(
        self, stops: Sequence[str], lines: Sequence[str] = ("", ""), trips: Sequence[str] = ("", "")
    ) -> None:
        """Each argument is a pair: where the passengers come from, and where they go."""
        self._rows["transfers.txt"].append((*stops, *lines, *trips, 1))

    def add_depot(self, depot: str, name: str, point: Point | None) -> None:
        lat, lon = point or (None, None)
        self.operations.depots[depot] = Depot(id=depot, name=_tidy(name) or None, lat=lat, lon=lon)

    def add_vehicle_type(self, kind: str, name: str, places: int) -> None:
        if not 0 < places <= _MAX_PLACES:
            self.operations.unknown_capacities.add(kind)
            places = DEFAULT_TYPE.capacity
        known = {"id": kind, "name": _tidy(name) or None, "capacity": places}
        self.operations.vehicle_types[kind] = DEFAULT_TYPE.model_copy(update=known)

    def finish(self, format: str, warnings: Notices) -> Translation:
        self._stop_times.close()
        self._rows["agency.txt"] = [
            (agency, name, "https://example.org", self.time_zone)
            for agency, name in self._agencies.items()
        ]
        for file, rows in self._rows.items():
            if rows or file not in ("frequencies.txt", "transfers.txt"):
                with self._open(file) as text:
                    csv.writer(text).writerows([_HEADERS[file].split(), *dict.fromkeys(rows)])
        self._zip.close()
        feed = Source(self._name, self._packed.getvalue())
        return Translation(format, feed, self.operations, self.provenance, warnings)

    def _open(self, file: str) -> io.TextIOWrapper:
        return io.TextIOWrapper(self._zip.open(file, "w", force_zip64=True), "utf-8", newline="")

    def _service(self, dates: frozenset[datetime.date]) -> str:
        if dates not in self._services:
            self._count_rows(len(dates))
            service = self._services[dates] = f"days-{len(self._services) + 1}"
            self._rows["calendar_dates.txt"] += _calendar_rows(service, dates)
        return self._services[dates]

    def _count_rows(self, count: int) -> None:
        self._row_count += count
        if self._row_count > limits.MAX_FEED_ROWS:
            raise limits.over_limit(self._name, "passing times and dates", limits.MAX_FEED_ROWS)


def _calendar_rows(service: str, dates: Set[datetime.date]) -> Iterable[Sequence[object]]:
    return ((service, date.isoformat().replace("-", ""), 1) for date in sorted(dates))


def _tidy(name: str) -> str:
    return normalize("NFC", " ".join(name.replace("\0", "").split()))[:_MAX_NAME_CHARACTERS]


def _degrees(point: Point | None) -> tuple[str, str]:
    return (f"{point[0]:.7f}", f"{point[1]:.7f}") if point else ("", "")


@lru_cache(maxsize=2**17)
def _clock(seconds: int | None) -> str:
    return "" if seconds is None else str(Clock(seconds))
