"""Turns one day's runs into the timetable document."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from solver.io.findings import Findings
from solver.io.gtfs.calls import ReliefStops, calls_of, watched_stations
from solver.io.gtfs.distances import Way, trip_lengths
from solver.io.gtfs.feed import MAX_ID_CHARACTERS, Feed
from solver.io.gtfs.frequencies import note_inexact_times
from solver.io.gtfs.stations import Stations
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.timed import Platforms
from solver.io.gtfs.transfers import Transfers, read_transfers
from solver.io.gtfs.trips import Services
from solver.io.gtfs.values import plain_code
from solver.problem.fields import Clock
from solver.problem.reading import Reading
from solver.problem.rules import Retiming
from solver.problem.timetable import Call, Line, Timetable, Trip


@dataclass(frozen=True)
class TimetableMaker:
    """`runs` are those of the day's trips that can be scheduled, and `measured` the same without
    their calls at misplaced stops."""

    feed: Feed
    services: Services
    stops: Mapping[str, Stop]
    runs: Mapping[str, Run]
    measured: Mapping[str, Run]
    findings: Findings

    def timetable(
        self,
        lines: tuple[Line, ...],
        reading: Reading,
        retiming: Retiming | None,
        reliefs: ReliefStops,
    ) -> Timetable:
        terminals: Counter[str] = Counter()
        for trip, run in self.runs.items():
            for stop in (run.stops[0], run.stops[-1]):
                terminals[stop] += self.services.departure_count(trip)
        stations = Stations(self.stops, terminals, reading.station_radius_metres)
        stations.note_merges(self.findings.assumptions)
        platforms = Platforms(self.services, self.runs, self.stops, stations)
        transfers = read_transfers(self.feed, self.services, self.runs, self.stops, platforms)
        watched = watched_stations(retiming, transfers, stations, platforms.lines_at)
        watched |= reliefs.among(stations, terminals)
        self._note_unprotected(transfers, retiming)
        note_inexact_times(self.feed, self.runs, self.findings.assumptions)
        return Timetable(
            stations=stations.documents(
                {*map(stations.of, terminals), *watched, *transfers.stations}
            ),
            lines=lines,
            trips=self._trips(stations, watched),
            in_seat_transfers=transfers.in_seat,
            timed_transfers=transfers.timed,
        )

    def _note_unprotected(self, transfers: Transfers, retiming: Retiming | None) -> None:
        if retiming and retiming.timed_transfers:
            message = (
                "Retiming cannot keep a timed transfer with a route or stop that is not planned. "
                "To keep those of these lines, add them to retiming.fixed_lines"
            )
            lines = sorted(transfers.lines_meeting_others.difference(retiming.fixed_lines))
            self.findings.warnings.add_any("unprotected_timed_transfers", message, lines)

    def _trips(self, stations: Stations, watched: set[str]) -> tuple[Trip, ...]:
        rows = self.services.trips
        ways = {
            name: Way(rows[name].shape, r.stops, r.distances) for name, r in self.measured.items()
        }
        lengths = trip_lengths(self.feed, ways, self.stops, self.findings)
        trips: list[Trip] = []
        for name, run in self.runs.items():
            calls = calls_of(run, self.stops, stations, watched) if watched else []
            trips += self._departures(name, stations, lengths.get(name), calls)
        return tuple(trips)

    def _departures(
        self, name: str, stations: Stations, km: float | None, calls: list[tuple[str, int, int]]
    ) -> Iterator[Trip]:
        row, run = self.services.trips[name], self.runs[name]
        departures = self.services.frequencies.get(name, [run.departure])
        published = Trip(
            id=name,
            line=row.line,
            direction=plain_code(self._label(name, "direction_id", row.direction)) or None,
            origin=stations.of(run.stops[0]),
            destination=stations.of(run.stops[-1]),
            departure=Clock(run.departure),
            arrival=Clock(run.arrival),
            km=km,
            block=self._block(name, departures),
            calls=_moved(calls, 0),
        )
        if name not in self.services.frequencies:
            yield published
            return
        for trip, departure in zip(self.services.departure_ids(name), departures, strict=True):
            shift = departure - published.departure
            times = {"departure": Clock(departure), "arrival": Clock(published.arrival + shift)}
            yield published.model_copy(update={"id": trip, "calls": _moved(calls, shift), **times})

    def _block(self, name: str, departures: list[int]) -> str | None:
        block, run = self._label(name, "block_id", self.services.trips[name].block), self.runs[name]
        seconds = run.arrival - run.departure
        if block and any(later - earlier < seconds for earlier, later in pairwise(departures)):
            message = "One bus cannot run all departures of these trips, so their block is ignored"
            self.findings.warnings.add("frequency_block", message, name)
            return None
        return block or None

    def _label(self, name: str, column: str, text: str) -> str:
        if len(text) <= MAX_ID_CHARACTERS:
            return text
        self.feed.warn_unreadable("are too long, and are read as blank", f"{column} of trip {name}")
        return ""


def _moved(calls: list[tuple[str, int, int]], seconds: int) -> tuple[Call, ...]:
    return tuple(
        Call(station=station, arrival=Clock(arrives + seconds), departure=Clock(leaves + seconds))
        for station, arrives, leaves in calls
    )
