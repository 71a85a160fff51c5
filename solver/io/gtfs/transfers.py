"""Timed and in-seat transfers from transfers.txt."""

from collections import defaultdict
from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from solver.io.gtfs.feed import Feed
from solver.io.gtfs.stations import Stations
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.trips import Services
from solver.problem.timetable import TimedTransfer

_FILE = "transfers.txt"
_COLUMNS = (
    *("transfer_type", "from_stop_id", "to_stop_id"),
    *("from_route_id", "to_route_id", "from_trip_id", "to_trip_id"),
)
_TIMED, _IN_SEAT = "1", "4"

LinesAt = Mapping[str, Set[str]]
"""The lines that call at each station on the day."""


@dataclass(frozen=True)
class Transfers:
    timed: list[TimedTransfer] = field(default_factory=list)
    in_seat: list[tuple[str, str]] = field(default_factory=list)

    @property
    def stations(self) -> set[str]:
        return {name for each in self.timed for name in (each.from_station, each.to_station)}


def lines_at_stations(services: Services, runs: Mapping[str, Run], stations: Stations) -> LinesAt:
    lines_at = defaultdict(set)
    for line, stops in {(services.trips[trip].line, run.stops) for trip, run in runs.items()}:
        for stop in stops:
            lines_at[stations.of(stop)].add(line)
    return dict(lines_at)


def read_transfers(
    feed: Feed, services: Services, runs: Mapping[str, Run], stations: Stations, lines_at: LinesAt
) -> Transfers:
    """The transfers between the day's trips. Those of other days or lines do not apply."""
    transfers = Transfers()
    for row, (kind, *cells) in feed.rows(_FILE, (), _COLUMNS):
        stops, lines, trips = cells[:2], cells[2:4], cells[4:]
        if kind not in (_TIMED, _IN_SEAT):
            continue
        if unknown := [trip for trip in trips if trip and trip not in services.all_ids]:
            feed.warn_orphan(_FILE, row, "trip_id", unknown[0])
        elif any(trip and trip not in runs for trip in trips):
            continue
        elif kind == _IN_SEAT:
            _add_in_seat(transfers, feed, services, trips, row)
        elif unknown := [stop for stop in stops if stop not in stations]:
            feed.warn_orphan(_FILE, row, "stop_id", unknown[0])
        else:
            _add_timed(transfers, services, lines_at, [*map(stations.of, stops)], lines, trips)
    return transfers


def _add_in_seat(
    transfers: Transfers, feed: Feed, services: Services, trips: list[str], row: int
) -> None:
    if all(trip and trip not in services.frequencies for trip in trips):
        transfers.in_seat.append((trips[0], trips[1]))
    else:
        message = "In-seat transfers that do not name two trips with fixed times are left out"
        feed.warnings.add("unusable_in_seat_transfer", message, f"{_FILE} row {row}")


def _add_timed(
    transfers: Transfers,
    services: Services,
    lines_at: LinesAt,
    stations: list[str],
    lines: list[str],
    trips: list[str],
) -> None:
    """A frequency-based trip stands for its whole line."""
    lines = [
        services.trips[trip].line if trip else line for line, trip in zip(lines, trips, strict=True)
    ]
    named = [trip if trip and trip not in services.frequencies else None for trip in trips]
    for station, line in zip(stations, lines, strict=True):
        if station not in lines_at or (line and line not in lines_at[station]):
            return
    transfers.timed.append(
        TimedTransfer(
            from_station=stations[0],
            to_station=stations[1],
            from_line=lines[0] or None,
            to_line=lines[1] or None,
            from_trip=named[0],
            to_trip=named[1],
        )
    )
