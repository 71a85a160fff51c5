"""Translates a VDV 452 delivery into a GTFS feed, with its fleet and its empty runs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from solver.errors import Fault
from solver.io.findings import Notices, quoted, refusal
from solver.io.gtfs.routes import BUS_ROUTE_TYPE
from solver.io.translation.builder import (
    LATEST_SECONDS,
    FeedBuilder,
    Translation,
    UntimedError,
    Visit,
)
from solver.io.translation.operations import Assignment, Timing, hour_of
from solver.io.translation.parts import Part
from solver.io.vdv.delivery import Delivery
from solver.io.vdv.journeys import (
    Block,
    DayType,
    Journey,
    read_blocks,
    read_calendar,
    read_journeys,
)
from solver.io.vdv.modes import mode_named, mode_of_vehicle
from solver.io.vdv.points import OwnIds, Points
from solver.io.vdv.routes import RunningTimes, read_routes
from solver.io.vdv.schema import STOP_POINT
from solver.problem.reading import Reading

FORMAT = "vdv452"

_NO_BLOCK = Block((), None)


class Network:
    """All that is read from a delivery."""

    def __init__(self, delivery: Delivery) -> None:
        delivery.require("FIRMENKALENDER", "REC_FRT", "LID_VERLAUF", "SEL_FZT_FELD", "REC_ORT")
        self.delivery = delivery
        self.own_ids = OwnIds(delivery)
        self.calendar = read_calendar(delivery)
        self.points = Points(delivery, self.own_ids)
        self.routes = read_routes(delivery)
        self.times = RunningTimes(delivery, self.points, self.routes)
        self.journeys = read_journeys(delivery, self.own_ids)
        self.blocks = read_blocks(delivery)

    def block_of(self, journey: Journey) -> Block:
        return self.blocks.get((journey.day_type, journey.block or 0), _NO_BLOCK)

    def vehicle_type_of(self, journey: Journey) -> int | None:
        return self.block_of(journey).vehicle_type or journey.vehicle_type


def translate_vdv(parts: Sequence[Part], reading: Reading) -> Translation:
    network = Network(Delivery(parts, reading, Notices()))
    delivery = network.delivery
    with FeedBuilder(delivery.name) as feed:
        feed.time_zone = reading.time_zone or feed.time_zone
        vehicle_modes = _add_vehicle_types(feed, network)
        trips = [journey for journey in network.journeys if _add_journey(feed, network, journey)]
        if not trips:
            reasons = " ".join(notice.message for notice in delivery.warnings.collected())
            message = f"no passenger trip of REC_FRT runs on a date of FIRMENKALENDER. {reasons}"
            raise refusal("no_trips", message.strip(), delivery.file_of("REC_FRT"))
        lines = _add_lines(feed, network, trips, vehicle_modes)
        stations = _add_places(feed, network.points)
        _add_empty_runs(feed, network)
        _add_through_trips(feed, delivery, trips)
        _add_connections(feed, delivery, lines, stations)
        return feed.finish(FORMAT, delivery.warnings)


def _add_vehicle_types(feed: FeedBuilder, network: Network) -> dict[int, int | None]:
    """Gives each type's mode, where it can be told."""
    modes = {}
    optional = "FZG_TYP_TEXT STR_FZG_TYP FZG_TYP_SITZ FZG_TYP_STEH FZG_LAENGE"
    for _, values in network.delivery.rows("MENGE_FZG_TYP", "FZG_TYP_NR", optional):
        _, number, name, short_name, seats, standing, metres = values
        kind = network.own_ids.of("MENGE_FZG_TYP", number)
        feed.add_vehicle_type(kind, name or short_name, (seats or 0) + (standing or 0))
        modes[number] = mode_of_vehicle(name or short_name, metres)
    for number in sorted({network.vehicle_type_of(j) or 0 for j in network.journeys} - {0, *modes}):
        feed.add_vehicle_type(str(number), "", 0)
    return modes


def _add_journey(feed: FeedBuilder, network: Network, journey: Journey) -> bool:
    """Tells whether it became a trip. An empty journey adds to the empty runs instead."""
    dates = network.calendar.get(journey.day_type)
    visits = _visits(feed, network, journey) if dates else None
    if not dates or not visits:
        return False
    route, operations = network.routes[journey.route], feed.operations
    if journey.runs_empty:
        start, end = visits[0].departure or 0, visits[-1].arrival or 0
        places = (network.points.place_of(route.points[at].key) for at in (0, -1))
        timing = Timing(end - start, _km(visits[-1].metres), span=hour_of(start))
        operations.add_run(next(places), next(places), timing)
        return False
    block = None if journey.block is None else str(journey.block)
    direction = route.direction - 1 if route.direction in (1, 2) else None
    line = network.own_ids.of("REC_LID", journey.route[1])
    feed.add_trip(journey.id, line, dates, visits, direction, block)
    number = network.vehicle_type_of(journey)
    kind = network.own_ids.of("MENGE_FZG_TYP", number) if number else None
    depots = tuple(map(network.points.place_of, network.block_of(journey).ends))
    operations.assignments[journey.id] = [Assignment(block, kind, depots)]
    operations.time_groups[journey.id] = str(journey.time_group)
    return True


def _visits(feed: FeedBuilder, network: Network, journey: Journey) -> list[Visit] | None:
    delivery, start = network.delivery, journey.start
    try:
        visits = network.times.visits(journey)
    except UntimedError as error:
        code, reason, detail = error.args
        example = f"{journey.id} ({delivery.place('REC_FRT', journey.row)}: {detail})"
        if not journey.runs_empty:
            delivery.warnings.add(code, f"These trips {reason}, and are left out", example)
        return None
    if start is not None and start + (visits[-1].arrival or 0) < LATEST_SECONDS:
        return [
            Visit(stop, start + (arrival or 0), start + (departure or 0), on, off, metres)
            for stop, arrival, departure, on, off, metres in visits
        ]
    if not journey.runs_empty:
        text = quoted(journey.written_start)
        message = f"{text} is not a start in seconds after midnight, or the trip lasts for days"
        file = delivery.file_of("REC_FRT")
        fault = Fault(
            code="invalid_value", message=message, file=file, row=journey.row, column="FRT_START"
        )
        dates = network.calendar[journey.day_type]
        feed.add_unreadable_trip(journey.id, fault, dates, delivery.warnings)
    return None


def _add_lines(
    feed: FeedBuilder, network: Network, trips: list[Journey], vehicle_modes: dict[int, int | None]
) -> dict[int, str]:
    """A line has the mode of most of its trips. Gives the lines' ids by number."""
    delivery = network.delivery
    rows = delivery.rows("MENGE_BEREICH", "BEREICH_NR", "STR_BEREICH BEREICH_TEXT")
    department_modes = {number: mode_named(*names) for _, (_, number, *names) in rows}
    rows = delivery.rows("ZUL_VERKEHRSBETRIEB", "", "ABK_UNTERNEHMEN")
    companies = {name for _, (_, name) in rows if name}
    agency = companies.pop() if len(companies) == 1 else "Operator"
    modes: defaultdict[int, Counter[int]] = defaultdict(Counter)
    numbers: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for trip in trips:
        route = network.routes[trip.route]
        told = (
            department_modes.get(route.department),
            vehicle_modes.get(network.vehicle_type_of(trip) or 0),
        )
        modes[trip.route[1]][next((m for m in told if m is not None), BUS_ROUTE_TYPE)] += 1
        numbers[trip.route[1]][route.line_number] += 1
    lines = {line: network.own_ids.of("REC_LID", line) for line in sorted(modes)}
    for line, name in lines.items():
        mode, number = modes[line].most_common(1)[0][0], numbers[line].most_common(1)[0][0]
        feed.add_line(name, number, "", mode, ("1", agency))
    return lines


def _add_places(feed: FeedBuilder, points: Points) -> dict[int, str]:
    """Gives the stations' ids by the number of their stop."""
    stations: dict[int, str] = {}
    for key, point in sorted(points.by_key.items(), key=lambda item: not item[1].position):
        name = points.id_of(key)
        if points.depots.get(key) == key:
            feed.add_depot(name, point.stop_name or point.name, point.position)
        if name not in feed.used_stops:
            continue
        station = points.station_id(point.stop) if point.stop and key[0] == STOP_POINT else None
        if station and station != name and point.stop and point.stop not in stations:
            stations[point.stop] = station
            feed.add_station(station, point.stop_name or point.name, point.position)
        parent = station if station != name else None
        feed.add_stop(name, point.name or point.stop_name, point.position, parent)
    return stations


def _add_empty_runs(feed: FeedBuilder, network: Network) -> None:
    """From UEB_FZT by time group, and from REC_LEERF_VORL, which one vendor adds, by the clock."""
    place_of, times = network.points.place_of, network.times
    for (version, group, *link), by_department in times.empty_seconds.items():
        metres = max(times.empty_metres.get((version, *link), {}).values(), default=None)
        timing = Timing(max(by_department.values()), _km(metres), group=str(group))
        feed.operations.add_run(place_of((link[0], link[1])), place_of((link[2], link[3])), timing)
    required = "ONR_TYP_NR ORT_NR LEERF_VORL_ZIEL_TYP LEERF_VORL_ZIEL LEERF_VORL_DAUER"
    optional = "LEERF_VORL_ENTF LEERF_VORL_START LEERF_VORL_ENDE"
    for _, values in network.delivery.rows("REC_LEERF_VORL", required, optional):
        _, *link, seconds, metres, start, end = values
        span = (start or 0, end) if (start or 0) < (end or 0) < LATEST_SECONDS else None
        timing = Timing(seconds, _km(metres), span=span)
        feed.operations.add_run(place_of((link[0], link[1])), place_of((link[2], link[3])), timing)


def _km(metres: int | None) -> float | None:
    return metres / 1000 if metres else None


def _add_through_trips(feed: FeedBuilder, delivery: Delivery, trips: list[Journey]) -> None:
    """Passengers stay on between two trips of a block that are flagged so, or listed as a pair."""
    blocks: defaultdict[tuple[DayType, int], list[Journey]] = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.start or 0):
        if trip.block:
            blocks[trip.day_type, trip.block].append(trip)
    for first, second in (pair for block in blocks.values() for pair in pairwise(block)):
        if first.through_end and second.through_start:
            feed.add_in_seat_transfer(first.id, second.id)
    ids = {(trip.route[0], trip.number): trip.id for trip in trips}
    for _, (version, *pair) in delivery.rows("REC_FRT_DURCHBINDUNG", "FRT_FID_1 FRT_FID_2"):
        feed.add_in_seat_transfer(*(ids.get((version, number), "") for number in pair))


def _add_connections(
    feed: FeedBuilder, delivery: Delivery, lines: dict[int, str], stations: dict[int, str]
) -> None:
    columns = "ZUB_LI_NR ABB_LI_NR ZUB_ORT_REF_ORT ABB_ORT_REF_ORT"
    for _, (_, feeder, fetcher, *stops) in delivery.rows("EINZELANSCHLUSS", "", columns):
        if {feeder, fetcher} <= lines.keys() and set(stops) <= stations.keys():
            feed.add_timed_transfer([stations[s] for s in stops], (lines[feeder], lines[fetcher]))
