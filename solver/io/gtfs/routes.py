"""The rows of routes.txt, and those of them that a job selects."""

from collections.abc import Collection
from dataclasses import dataclass

from solver.io.day import check_named
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.values import parse_whole
from solver.problem.reading import Reading
from solver.problem.timetable import Line

BUS_ROUTE_TYPE = 3
ON_DEMAND_ROUTE_TYPES = frozenset((715, 717))
"""Demand and response buses, and share taxis."""
BUS_ROUTE_TYPES = (
    frozenset((BUS_ROUTE_TYPE, *range(200, 300), *range(700, 800))) - ON_DEMAND_ROUTE_TYPES
)
MAX_NAME_CHARACTERS = 200


@dataclass(frozen=True)
class Route:
    """A row of routes.txt. `agency_keys` are its agency's id and name."""

    line: Line
    short_name: str
    route_type: int | None
    agency_keys: frozenset[str]

    @property
    def is_bus(self) -> bool:
        return self.route_type in BUS_ROUTE_TYPES


def read_routes(feed: Feed) -> dict[str, Route]:
    agency_rows = feed.optional_rows("agency.txt", ("agency_id", "agency_name"))
    agencies: dict[str, str] = {}
    for _, (agency, name) in agency_rows:
        agencies.setdefault(agency, name)
    routes = {}
    optional = ("agency_id", "route_short_name", "route_long_name")
    for _, cells in feed.unique_rows("routes.txt", "route_id", ("route_type",), optional):
        route, kind, agency, short_name, long_name = cells
        if not agency and len(agencies) == 1:
            (agency,) = agencies
        agency_name = agencies.get(agency) or agency
        line = Line(
            id=route,
            name=(short_name or long_name)[:MAX_NAME_CHARACTERS] or None,
            agency=agency_name[:MAX_NAME_CHARACTERS] or None,
        )
        keys = frozenset({agency, agency_name} - {""})
        routes[route] = Route(line, short_name, parse_whole(kind), keys)
    return routes


def select_routes(routes: Collection[Route], reading: Reading) -> list[Route]:
    """Bus routes, unless others are named by type or by id. A line also answers to its number."""
    agencies = {key for route in routes for key in route.agency_keys}
    check_named(reading.agencies, agencies, "agencies")
    ids = {route.line.id for route in routes}
    check_named(reading.lines, ids | {route.short_name for route in routes} - {""}, "lines")
    usual = BUS_ROUTE_TYPES if reading.lines is None else BUS_ROUTE_TYPES | ON_DEMAND_ROUTE_TYPES
    types = usual if reading.route_types is None else frozenset(reading.route_types)
    named = set(reading.lines or ())
    numbers = named - ids

    def is_selected(route: Route) -> bool:
        if reading.agencies is not None and route.agency_keys.isdisjoint(reading.agencies):
            return False
        if route.line.id in named:
            return reading.route_types is None or route.route_type in types
        return route.route_type in types and (reading.lines is None or route.short_name in numbers)

    return list(filter(is_selected, routes))
