"""The routes of REC_LID and LID_VERLAUF, and the times at which a journey passes their points."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from solver.io.translation.builder import UntimedError, Visit
from solver.io.vdv.delivery import Delivery
from solver.io.vdv.journeys import Journey, RouteKey, Version
from solver.io.vdv.points import PointKey, Points
from solver.io.vdv.schema import STOP_POINT

_FROM = "ONR_TYP_NR ORT_NR"


class RoutePoint(NamedTuple):
    order: int
    key: PointKey
    boarding: bool
    alighting: bool


@dataclass(frozen=True)
class Route:
    """`department` is BEREICH_NR, and `direction` is LI_RI_NR."""

    line_number: str
    department: int | None
    direction: int | None
    points: list[RoutePoint]


def read_routes(delivery: Delivery) -> dict[RouteKey, Route]:
    points: defaultdict[RouteKey, dict[int, RoutePoint]] = defaultdict(dict)
    flags = "PRODUKTIV EINSTEIGEVERBOT AUSSTEIGEVERBOT"
    for _, values in delivery.rows("LID_VERLAUF", f"LI_NR STR_LI_VAR LI_LFD_NR {_FROM}", flags):
        version, line, variant, order, kind, number, productive, no_on, no_off = values
        public = productive != 0 and kind == STOP_POINT
        point = RoutePoint(order, (kind, number), public and not no_on, public and not no_off)
        points[version, line, variant].setdefault(order, point)
    rows = delivery.rows("REC_LID", "LI_NR STR_LI_VAR", "LI_KUERZEL BEREICH_NR LI_RI_NR")
    details = {tuple(values[:3]): values[3:] for _, values in rows}
    routes = {}
    for key, found in points.items():
        line_number, department, direction = details.get(key, ("", None, None))
        routes[key] = Route(line_number, department, direction, sorted(found.values()))
    return routes


class RunningTimes:
    """A journey's own running times and waits go before its route's, and those before its group's.

    A wait at the first or last point is no part of the trip.
    """

    def __init__(self, delivery: Delivery, points: Points, routes: dict[RouteKey, Route]) -> None:
        self._points, self._routes = points, routes
        to_link, to_empty = "SEL_ZIEL_TYP SEL_ZIEL", "UEB_ZIEL_TYP UEB_ZIEL"
        self.metres = _by_link(delivery, "REC_SEL", f"{_FROM} {to_link}", "SEL_LAENGE")
        self._seconds = _by_link(delivery, "SEL_FZT_FELD", f"FGR_NR {_FROM} {to_link}", "SEL_FZT")
        self.empty_metres = _by_link(delivery, "REC_UEB", f"{_FROM} {to_empty}", "UEB_LAENGE")
        self.empty_seconds = _by_link(
            delivery, "UEB_FZT", f"FGR_NR {_FROM} {to_empty}", "UEB_FAHRZEIT"
        )
        self._waits = _by_key(delivery, "ORT_HZTF", f"FGR_NR {_FROM} HP_HZT")
        self._route_waits = _by_key(
            delivery, "REC_LIVAR_HZT", "LI_NR STR_LI_VAR FGR_NR LI_LFD_NR LIVAR_HZT_ZEIT"
        )
        self._own_seconds = _by_journey(delivery, "REC_FRT_FZT", "FRT_FZT_ZEIT")
        self._own_waits = _by_journey(delivery, "REC_FRT_HZT", "FRT_HZT_ZEIT")
        self._known: dict[tuple[RouteKey, int], list[Visit]] = {}

    def visits(self, journey: Journey) -> list[Visit]:
        """The journey's stops, with times from its start. Raises UntimedError."""
        own = journey.route[0], journey.number
        if own in self._own_seconds or own in self._own_waits:
            return self._visits(journey)
        key = journey.route, journey.time_group
        if key not in self._known:
            self._known[key] = self._visits(journey)
        return self._known[key]

    def _visits(self, journey: Journey) -> list[Visit]:
        route = self._route_of(journey)
        first, last = route.points[0], route.points[-1]
        visits = [Visit(self._points.id_of(first.key), 0, 0, first.boarding, first.alighting, 0)]
        time, metres, measured = 0, 0, True
        for before, point in pairwise(route.points):
            link = (*before.key, *point.key)
            arrival = time + self._link_seconds(journey, route, before.key, point.key)
            time = arrival + (0 if point is last else self._wait(journey, point))
            key = journey.route[0], *link
            length = _of_department(self.metres.get(key) or self.empty_metres.get(key), route)
            metres, measured = metres + (length or 0), measured and length is not None
            if point is last or (point.key[0] == STOP_POINT and point.key in self._points.by_key):
                stop = self._points.id_of(point.key)
                visits.append(Visit(stop, arrival, time, point.boarding, point.alighting, metres))
        return visits if measured and metres else [v._replace(metres=None) for v in visits]

    def _route_of(self, journey: Journey) -> Route:
        route = self._routes.get(journey.route)
        detail = f"route {journey.route[2]} of line {journey.route[1]}"
        if route is None or len(route.points) < 2:
            raise UntimedError("too_few_stops", "have no route in LID_VERLAUF", detail)
        if any(route.points[end].key not in self._points.by_key for end in (0, -1)):
            raise UntimedError("unknown_terminal", "start or end at no point of REC_ORT", detail)
        return route

    def _link_seconds(self, journey: Journey, route: Route, start: PointKey, end: PointKey) -> int:
        version = journey.route[0]
        seconds = self._own_seconds.get((version, journey.number), {}).get(start)
        if seconds is None:
            key = version, journey.time_group, *start, *end
            seconds = _of_department(self._seconds.get(key) or self.empty_seconds.get(key), route)
        if seconds is None and start != end:
            detail = f"{start[1]} to {end[1]} in time group {journey.time_group}"
            raise UntimedError("no_fixed_times", "lack a running time in SEL_FZT_FELD", detail)
        return seconds or 0

    def _wait(self, journey: Journey, point: RoutePoint) -> int:
        version, group = journey.route[0], journey.time_group
        usual = self._waits.get((version, group, *point.key), 0)
        on_route = self._route_waits.get((*journey.route, group, point.order), usual)
        return self._own_waits.get((version, journey.number), {}).get(point.key, on_route)


def _of_department(values: dict[int | None, int] | None, route: Route) -> int | None:
    """The value for the route's department. Where only others have one, the greatest of those."""
    return values.get(route.department, max(values.values())) if values else None


def _by_link(
    delivery: Delivery, table: str, key: str, value: str
) -> dict[tuple[Any, ...], dict[int | None, int]]:
    found: dict[tuple[Any, ...], dict[int | None, int]] = {}
    for _, (*link, number, department) in delivery.rows(table, key, f"{value} BEREICH_NR"):
        if number is not None:
            found.setdefault(tuple(link), {}).setdefault(department, number)
    return found


def _by_key(delivery: Delivery, table: str, columns: str) -> dict[tuple[Any, ...], int]:
    return {tuple(values[:-1]): values[-1] for _, values in delivery.rows(table, columns)}


def _by_journey(
    delivery: Delivery, table: str, column: str
) -> dict[tuple[Version, int], dict[PointKey, int]]:
    found: dict[tuple[Version, int], dict[PointKey, int]] = {}
    for _, (version, journey, *point, seconds) in delivery.rows(table, f"FRT_FID {_FROM} {column}"):
        found.setdefault((version, journey), {})[point[0], point[1]] = seconds
    return found
