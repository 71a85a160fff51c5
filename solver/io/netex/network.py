"""The stops, lines, patterns, vehicle types and garages of a delivery."""

from collections import defaultdict
from typing import NamedTuple

from solver.io.gtfs.routes import BUS_ROUTE_TYPE
from solver.io.gtfs.values import parse_whole
from solver.io.netex.values import duration_of, is_false, metres_of, point_of
from solver.io.netex.xml import Element, Handlers
from solver.problem.geography import Point

ROUTE_TYPES = {
    "tram": 0,
    "metro": 1,
    "rail": 2,
    "intercityRail": 2,
    "urbanRail": 2,
    "bus": BUS_ROUTE_TYPE,
    "water": 4,
    "ferry": 4,
    "cableway": 6,
    "lift": 6,
    "funicular": 7,
    "trolleyBus": 11,
    "coach": 200,
    "air": 1100,
    "taxi": 1500,
}
"""The GTFS route type of each TransportMode."""

_DIRECTIONS = {"outbound": 0, "clockwise": 0, "inbound": 1, "anticlockwise": 1}


class Place(NamedTuple):
    """`parent` is a quay's stop place, a stop place's own parent, or a garage point's garage."""

    name: str
    point: Point | None
    parent: str = ""


class Line(NamedTuple):
    number: str
    name: str
    mode: str
    operator: str


class PatternPoint(NamedTuple):
    """`is_stop` is false for a point that only times or routes a journey."""

    id: str
    place: str
    is_stop: bool
    boarding: bool
    alighting: bool
    onward_links: tuple[str, ...]


class Pattern(NamedTuple):
    """A journey pattern or a route. A route has no points."""

    line: str
    route: str
    direction: int | None
    metres: int | None
    points: tuple[PatternPoint, ...]


class RunTimes(NamedTuple):
    """A time demand type: seconds on each link, and of waiting at each point."""

    links: dict[str, int]
    waits: dict[str, int]


def direction_of(element: Element) -> int | None:
    return _DIRECTIONS.get(element.value("DirectionType"))


def in_order(elements: list[Element]) -> list[Element]:
    orders = [parse_whole(each.attributes.get("order", "")) for each in elements]
    if None in orders:
        return elements
    return [each for _, each in sorted(zip(orders, elements, strict=True), key=lambda p: p[0] or 0)]


class Network:
    """Objects by id. Patterns are kept by file too, as files per line may reuse their ids."""

    def __init__(self) -> None:
        self.file = ""
        self.time_zone = ""
        self.places: dict[str, Place] = {}
        self.stop_assignments: dict[str, tuple[str, str]] = {}
        self.garages: dict[str, Place] = {}
        self.lines: dict[str, Line] = {}
        self.operators: dict[str, str] = {}
        self.run_times: dict[str, RunTimes] = {}
        self.link_ends: dict[str, tuple[str, str]] = {}
        self.vehicle_types: dict[str, tuple[str, int]] = {}
        self._patterns: defaultdict[str, dict[str, Pattern]] = defaultdict(dict)

    def handlers(self) -> Handlers:
        places = "ScheduledStopPoint TimingPoint RoutePoint ParkingPoint GaragePoint StopPlace Quay"
        patterns = "Route JourneyPattern ServiceJourneyPattern DeadRunJourneyPattern ServicePattern"
        return {
            **dict.fromkeys(places.split(), self._add_place),
            **dict.fromkeys(patterns.split(), self._add_pattern),
            **dict.fromkeys(("Line", "FlexibleLine"), self._add_line),
            **dict.fromkeys(("Operator", "Authority"), self._add_operator),
            "PassengerStopAssignment": self._add_stop_assignment,
            "Garage": self._add_garage,
            "TimeDemandType": self._add_run_times,
            "TimingLink": self._add_link,
            "VehicleType": self._add_vehicle_type,
            "FrameDefaults": self._add_defaults,
        }

    def pattern(self, name: str, file: str) -> Pattern | None:
        found = self._patterns.get(name, {})
        return found.get(file) or next(iter(found.values()), None)

    def _add_place(self, element: Element) -> None:
        holder = next((a.id for a in element.ancestors() if a.name in ("StopPlace", "Garage")), "")
        parent = holder or element.ref("ParentSiteRef", "SiteRef", "GarageRef")
        place = Place(element.value("Name"), point_of(element), parent)
        if place.point or element.id not in self.places:
            self.places[element.id] = place

    def _add_stop_assignment(self, element: Element) -> None:
        sites = element.ref("QuayRef"), element.ref("StopPlaceRef")
        self.stop_assignments.setdefault(element.ref("ScheduledStopPointRef"), sites)

    def _add_garage(self, element: Element) -> None:
        for point in element.items("garagePoints"):
            known = self.places.get(point.id or point.target, Place("", None))
            self.places[point.id or point.target] = known._replace(parent=element.id)
        points = map(point_of, (element, *element.items("garagePoints")))
        self.garages[element.id] = Place(element.value("Name"), next(filter(None, points), None))

    def _add_line(self, element: Element) -> None:
        number = element.value("PublicCode") or element.value("ShortName")
        operator = element.ref("OperatorRef") or element.ref("AuthorityRef")
        line = Line(number, element.value("Name"), element.value("TransportMode"), operator)
        self.lines.setdefault(element.id, line)

    def _add_operator(self, element: Element) -> None:
        self.operators[element.id] = element.value("Name") or element.value("LegalName")

    def _add_pattern(self, element: Element) -> None:
        listed = [] if element.name == "Route" else in_order(element.items("pointsInSequence"))
        points = tuple(
            PatternPoint(
                id=each.id,
                place=each.ref("PointRef"),
                is_stop=each.name == "StopPointInJourneyPattern",
                boarding=not is_false(each, "ForBoarding"),
                alighting=not is_false(each, "ForAlighting"),
                onward_links=tuple(c.target for c in each.children if c.name.startswith("Onward")),
            )
            for each in listed
        )
        line = element.ref("LineRef") or (element.child("RouteView") or element).ref("LineRef")
        self._patterns[element.id][self.file] = Pattern(
            line, element.ref("RouteRef"), direction_of(element), metres_of(element), points
        )

    def _add_run_times(self, element: Element) -> None:
        links = {e.ref("LinkRef"): duration_of(e, "RunTime") for e in element.items("runTimes")}
        waits = {e.ref("PointRef"): duration_of(e, "WaitTime") for e in element.items("waitTimes")}
        self.run_times[element.id] = RunTimes(links, waits)

    def _add_link(self, element: Element) -> None:
        self.link_ends[element.id] = element.ref("FromPointRef"), element.ref("ToPointRef")

    def _add_vehicle_type(self, element: Element) -> None:
        holder = element.child("PassengerCapacity") or next(
            iter(element.items("capacities")), element
        )
        total, seats, standing = (
            parse_whole(holder.value(f"{kind}Capacity")) or 0
            for kind in ("Total", "Seating", "Standing")
        )
        self.vehicle_types[element.id] = element.value("Name"), total or seats + standing

    def _add_defaults(self, element: Element) -> None:
        self.time_zone = self.time_zone or element.value("DefaultLocale", "TimeZone")
