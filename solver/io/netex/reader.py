"""Translates a NeTEx delivery into a GTFS feed, with its blocks, fleet and dead runs."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence

from solver.errors import Fault
from solver.io.findings import Notices, refusal
from solver.io.netex.calendar import Dates
from solver.io.netex.delivery import Delivery
from solver.io.netex.journeys import Journey
from solver.io.netex.network import ROUTE_TYPES, Line, Place
from solver.io.netex.values import plain_id
from solver.io.netex.visits import visits_of
from solver.io.translation.builder import (
    LATEST_SECONDS,
    MAX_ID_CHARACTERS,
    FeedBuilder,
    Translation,
    UntimedError,
    Visit,
)
from solver.io.translation.operations import Assignment, Timing, hour_of
from solver.io.translation.parts import Part
from solver.problem.fields import DAY_SECONDS
from solver.problem.reading import Reading

FORMAT = "netex"

_NO_PLACE = Place("", None)
_NO_LINE = Line("", "", "", "")
_OTHER_MODE = 1700


def translate_netex(parts: Sequence[Part], reading: Reading) -> Translation:
    delivery = Delivery(parts, reading, Notices())
    with FeedBuilder(parts[0].source.name) as feed:
        feed.time_zone = delivery.network.time_zone or reading.time_zone or feed.time_zone
        _Translator(delivery, feed).run()
        if not feed.trip_ids:
            reasons = " ".join(notice.message for notice in delivery.warnings.collected())
            message = (
                "this is NeTEx, but no service journey in it runs on any date. Give the whole "
                f"delivery as one zip, with its shared files of stops and calendars. {reasons}"
            )
            raise refusal("no_trips", message.strip(), parts[0].source.name)
        return feed.finish(FORMAT, delivery.warnings)


def _short(name: str) -> str:
    return plain_id(name)[:MAX_ID_CHARACTERS]


class _Translator:
    def __init__(self, delivery: Delivery, feed: FeedBuilder) -> None:
        self._delivery, self._feed, self._network = delivery, feed, delivery.network
        self._warnings = delivery.warnings
        self._dates: dict[str, Dates] = {}
        self._stops: dict[str, str] = {}
        self._lines: dict[tuple[str, int], str] = {}
        self._operators: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def run(self) -> None:
        feed, network = self._feed, self._network
        feed.provenance.published = self._delivery.written.latest_published
        for name, (label, places) in network.vehicle_types.items():
            feed.add_vehicle_type(_short(name) or "bus", label, places)
        for name, garage in network.garages.items():
            feed.add_depot(_short(name) or "garage", garage.name, garage.point)
        for journey in self._delivery.written.journeys:
            self._add_journey(journey)
        self._add_lines()
        self._add_stops()
        for each in self._delivery.written.interchanges:
            trips, stops = [*map(_short, each.journeys)], [*map(_short, each.stops)]
            if each.stay_seated:
                feed.add_in_seat_transfer(*trips)
            elif feed.trip_ids.issuperset(trips) and feed.used_stops.issuperset(stops):
                feed.add_timed_transfer(stops, trips=trips)

    def _add_journey(self, journey: Journey) -> None:
        dates, where = self._delivery.dates_of(journey), journey.validity.file
        example = f"{journey.id} ({where} line {journey.row}"
        try:
            visits = [] if journey.unreadable else visits_of(journey, self._network)
        except UntimedError as error:
            code, reason, detail = error.args
            if dates and not journey.runs_empty:
                example += f": {detail})" if detail else ")"
                self._warnings.add(code, f"These trips {reason}, and are left out", example)
            return
        if journey.runs_empty:
            self._add_dead_run(visits)
        elif journey.unreadable:
            row, name, message = journey.unreadable
            fault = Fault(code="invalid_value", message=message, file=where, row=row, column=name)
            self._feed.add_unreadable_trip(journey.id, fault, dates, self._warnings)
        elif dates and journey.id:
            self._add_trip(journey, dates, visits, f"{example})")
        elif not self._delivery.is_dated(journey):
            message = "These trips have no id, or no date that the calendar gives, and are left out"
            self._warnings.add("orphan_rows", message, f"{example})")

    def _add_dead_run(self, visits: list[Visit]) -> None:
        if visits:
            start, end, metres = (
                visits[0].departure or 0,
                visits[-1].arrival or 0,
                visits[-1].metres,
            )
            span = hour_of(start) if 0 <= start < LATEST_SECONDS else None
            timing = Timing(end - start, metres / 1000 if metres else None, span=span)
            ends = self._place(visits[0].stop), self._place(visits[-1].stop)
            self._feed.operations.add_run(*ends, timing)

    def _add_trip(self, journey: Journey, dates: Dates, visits: list[Visit], example: str) -> None:
        """A journey that starts on the day before its operating day becomes a trip of that day."""
        times = [time for visit in visits for time in visit[1:3] if time is not None]
        early = datetime.timedelta(days=max(0, -(min(times) // DAY_SECONDS)))
        later = early.days * DAY_SECONDS
        if max(times) + later >= LATEST_SECONDS or min(dates).toordinal() <= early.days:
            message = "These trips run days from their operating day, and are left out"
            self._warnings.add("backward_times", message, example)
            return
        dates = frozenset(date - early for date in dates) if early else dates
        if (name := self._trip_id(journey, dates, example)) is None:
            return
        visits = [
            Visit(
                self._stop(stop), _later(arrival, later), _later(departure, later), on, off, metres
            )
            for stop, arrival, departure, on, off, metres in visits
        ]
        assignments = self._assignments(journey, early)
        steady = assignments[0].dates is None or assignments[0].dates >= dates
        line, direction = self._line(journey)
        block = assignments[0].block if steady else None
        self._feed.add_trip(name, line, dates, visits, direction, block)
        self._feed.operations.assignments[name] = assignments
        self._feed.provenance.add("ServiceJourney", name, journey.id)
        if early:
            self._feed.provenance.days_early[name] = early.days
        for first, last, seconds in journey.headways:
            self._feed.add_frequency(name, first, last + DAY_SECONDS * (last < first) + 1, seconds)

    def _trip_id(self, journey: Journey, dates: Dates, example: str) -> str | None:
        """Versions of a journey that run on different dates each get their first date added."""
        name = _short(journey.id)
        earlier = self._dates.get(name)
        if earlier and not earlier.isdisjoint(dates):
            self._warnings.add("duplicate_id", "An id is repeated; its first trip is kept", example)
            return None
        self._dates[name] = earlier | dates if earlier else dates
        return f"{name}@{min(dates)}" if earlier else name

    def _assignments(self, journey: Journey, early: datetime.timedelta) -> list[Assignment]:
        def kind(*names: str) -> str | None:
            return next((_short(n) for n in names if n and n in self._network.vehicle_types), None)

        blocks = [
            Assignment(
                _short(block.id) or None,
                kind(block.vehicle_type, journey.vehicle_type),
                tuple(map(self._place, block.ends)),
                {d - early for d in dates if d.year > 1} if dates and early else dates,
            )
            for block, dates in self._delivery.blocks_of(journey)
        ]
        return [*blocks, Assignment(None, kind(journey.vehicle_type))]

    def _line(self, journey: Journey) -> tuple[str, int | None]:
        """The line's id and the direction. A line's journeys of another mode are a line apart."""
        file, network = journey.validity.file, self._network
        pattern = network.pattern(journey.pattern, file)
        route = network.pattern(journey.route or (pattern.route if pattern else ""), file)
        sources = [each for each in (journey, pattern, route) if each]
        name = next((each.line for each in sources if each.line), "no line")
        line = network.lines.get(name, _NO_LINE)
        mode = next(
            (m for m in (journey.mode, line.mode) if m not in ("", "unknown", "all")), "bus"
        )
        key = name, ROUTE_TYPES.get(mode, _OTHER_MODE)
        if key not in self._lines:
            usual = ROUTE_TYPES.get(line.mode, key[1])
            taken = _short(name) in self._operators or usual != key[1]
            self._lines[key] = f"{_short(name)}:{mode[:20]}" if taken else _short(name)
        self._operators[self._lines[key]][journey.operator or line.operator] += 1
        directions = (each.direction for each in sources if each.direction is not None)
        return self._lines[key], next(directions, None)

    def _add_lines(self) -> None:
        for (name, route_type), line_id in self._lines.items():
            line = self._network.lines.get(name, _NO_LINE)
            operator = self._operators[line_id].most_common(1)[0][0]
            agency = _short(operator) or "Operator", self._network.operators.get(operator, "")
            self._feed.add_line(line_id, line.number, line.name, route_type, agency)
            self._feed.provenance.add("Line", line_id, name)

    def _stop(self, point: str) -> str:
        if point not in self._stops:
            self._stops[point] = _short(point)
            self._feed.provenance.add("ScheduledStopPoint", self._stops[point], point)
        return self._stops[point]

    def _place(self, point: str) -> str:
        """The id of the garage that a point belongs to, or else its own."""
        holder = self._network.places.get(point, _NO_PLACE).parent
        return _short(holder if holder in self._network.garages else point)

    def _add_stops(self) -> None:
        """A scheduled stop point has its quay's position, and its stop place as its station."""
        places, stations, unplaced = self._network.places, set(), []
        for point, stop in self._stops.items():
            quay_id, site_id = self._network.stop_assignments.get(point, ("", ""))
            own, quay = places.get(point, _NO_PLACE), places.get(quay_id, _NO_PLACE)
            site_id = quay.parent or site_id
            site = places.get(site_id, _NO_PLACE)
            name, position = (
                own.name or site.name or quay.name,
                quay.point or own.point or site.point,
            )
            station = _short(site_id) if _short(site_id) not in self._feed.used_stops else ""
            if station and station not in stations:
                stations.add(station)
                self._feed.add_station(station, site.name or name, site.point or position)
            self._feed.add_stop(stop, name, position, station or None)
            if position is None:
                unplaced.append(stop)
        message = (
            "These stops have no WGS 84 coordinates. If a file of stops goes with it, add that"
        )
        self._warnings.add_any("unknown_coordinates", message, unplaced)


def _later(time: int | None, seconds: int) -> int | None:
    return None if time is None else time + seconds
