"""The rows of trips.txt, and how many departures they make on each date."""

import datetime
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from sys import intern
from typing import NamedTuple

from solver.io import limits
from solver.io.gtfs.calendar import Calendar, Period
from solver.io.gtfs.calendar_files import read_calendar
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.frequencies import frequency_trip_id, read_frequencies
from solver.io.gtfs.routes import Route
from solver.io.plausibility.changeover import Running


class FeedTrip(NamedTuple):
    """A row of trips.txt. What is absent is ""."""

    line: str
    service: str
    direction: str
    block: str
    shape: str
    headsign: str


@dataclass(frozen=True)
class Services:
    """The selected routes' trips on all dates. `all_ids` holds those of other routes too.

    `incomplete` trips lack some departures of their frequencies. `undated_count` trips were left
    out because their service is unknown, and `unrouted`, by service, because their route or its
    type is.
    """

    calendar: Calendar
    trips: dict[str, FeedTrip]
    frequencies: Mapping[str, list[int]]
    all_ids: frozenset[str]
    incomplete: frozenset[str]
    undated_count: int
    unrouted: Counter[str]
    line_names: Mapping[str, str]

    def departure_count(self, trip: str) -> int:
        return len(self.frequencies[trip]) if trip in self.frequencies else 1

    def departure_ids(self, trip: str) -> list[str]:
        """The ids that the trip's departures have in a plan."""
        if trip not in self.frequencies:
            return [trip]
        return [frequency_trip_id(trip, departure) for departure in self.frequencies[trip]]

    def on(self, date: datetime.date) -> dict[str, FeedTrip]:
        running = self.calendar.services_on(date)
        return {name: trip for name, trip in self.trips.items() if trip.service in running}

    def departures_per_line(self, date: datetime.date) -> Counter[str]:
        counts: Counter[str] = Counter()
        for name, trip in self.on(date).items():
            counts[trip.line] += self.departure_count(name)
        return +counts

    def trip_counts(self, without: Collection[str] = ()) -> dict[datetime.date, int]:
        weights: Counter[str] = Counter()
        for name, trip in self.trips.items():
            if name not in without:
                weights[trip.service] += self.departure_count(name)
        return self.calendar.totals(weights)

    def running_on(self, date: datetime.date) -> list[Running]:
        running = self.calendar.services_on(date)
        return [each for each in self._calendars_of_lines if each.calendar in running]

    @cached_property
    def _calendars_of_lines(self) -> list[Running]:
        counts: Counter[tuple[str, str]] = Counter()
        for name, trip in self.trips.items():
            counts[self.line_names[trip.line], trip.service] += self.departure_count(name)
        periods: dict[str, Period | None] = {
            service: self.calendar.period_of(service) for service in {key[1] for key in counts}
        }
        return [
            Running(line, service, period, count)
            for (line, service), count in counts.items()
            if (period := periods[service])
        ]


def read_services(feed: Feed, routes: Mapping[str, Route], lines: Collection[str]) -> Services:
    calendar = read_calendar(feed)
    services = calendar.services
    trips, all_ids, undated_count, unrouted = {}, set(), 0, Counter[str]()
    required = ("route_id", "service_id")
    optional = ("direction_id", "block_id", "shape_id", "trip_headsign")
    for row, (name, *cells) in feed.unique_rows("trips.txt", "trip_id", required, optional):
        all_ids.add(name)
        is_large = len(all_ids) == limits.ROWS_BEFORE_COUNTING
        if (feed.row_count("trips.txt") if is_large else len(all_ids)) > limits.MAX_FEED_TRIPS:
            raise limits.over_limit("trips.txt", "trips", limits.MAX_FEED_TRIPS)
        line, service = cells[:2]
        if line not in routes:
            feed.warn_orphan("trips.txt", row, "route_id", line)
            unrouted[service] += 1
        elif service not in services:
            feed.warn_orphan("trips.txt", row, "service_id", service)
            undated_count += line in lines
        elif line in lines:
            trips[name] = FeedTrip(*map(intern, cells))
        elif routes[line].route_type is None:
            unrouted[service] += 1
    frequencies, incomplete = read_frequencies(feed, skip=all_ids - trips.keys())
    message = "Rows of frequencies.txt name a trip_id that the feed lacks, and are left out"
    feed.warnings.add_any("orphan_rows", message, sorted(frequencies.keys() - all_ids))
    return Services(
        calendar=calendar,
        trips=trips,
        frequencies=frequencies,
        all_ids=frozenset(all_ids),
        incomplete=frozenset(incomplete),
        undated_count=undated_count,
        unrouted=unrouted,
        # A new timetable may come with new route ids.
        line_names={name: routes[name].line.name or name for name in lines},
    )
