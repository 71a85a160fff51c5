"""Finds the plan's depots and vehicle types in a delivery, and adds those that it lacks."""

from solver.io.exports.published import Place, Published
from solver.io.exports.vdv.records import Numbers, add_own_id, add_point
from solver.io.exports.vdv.tables import Tables
from solver.io.vdv.journeys import Version
from solver.io.vdv.points import PointKey
from solver.io.vdv.reader import Network
from solver.io.vdv.schema import DEPOT_POINT, STOP_POINT
from solver.problem.geography import points_of


class FleetRecords:
    def __init__(self, tables: Tables, network: Network, plan: Published) -> None:
        self._tables, points = tables, network.points
        self._notation = points.notation
        results = [day.result for day in plan.days]
        self._depots = {depot.id: depot for result in results for depot in result.depots}
        self._types = {kind.id: kind for result in results for kind in result.vehicle_types}
        self._names = {name: stop.name for name, stop in plan.stops.items()}
        self._positions = {name: stop.point for name, stop in plan.stops.items()}

        self._points: dict[Place, PointKey] = {}
        for key, point in points.by_key.items():
            self._points.setdefault(Place(points.id_of(key), key[0] == DEPOT_POINT), key)
            if point.stop and key[0] == STOP_POINT:
                self._points.setdefault(Place(points.station_id(point.stop)), key)
        taken = (n for (_, own), point in points.by_key.items() for n in (own, point.stop or own))
        self._point_numbers = Numbers("ORT_NR", taken)
        self._new_points: dict[Place, PointKey] = {}

        stated = {row[1] for _, row in network.delivery.rows("MENGE_FZG_TYP", "FZG_TYP_NR")}
        used = stated | {network.vehicle_type_of(journey) for journey in network.journeys} - {None}
        self._known_types = {network.own_ids.of("MENGE_FZG_TYP", n): n for n in used if n}
        self._type_numbers = Numbers("FZG_TYP_NR", self._known_types.values(), self._types)
        self._new_types: dict[str, int] = {}

    def point(self, version: Version, place: Place) -> PointKey:
        if place in self._points:
            return self._points[place]
        if place not in self._new_points:
            kind = DEPOT_POINT if place.is_depot else STOP_POINT
            self._new_points[place] = kind, self._point_numbers.new()
        kind, number = key = self._new_points[place]
        name, position = self._names.get(place.id), self._positions.get(place.id)
        if place.is_depot:
            depot = self._depots[place.id]
            name, position = depot.name, points_of([depot]).get(depot.id, position)
        name = name or place.id
        add_point(self._tables, version, key, name, position, (number, name), self._notation)
        self._tables.add("REC_HP", version, ONR_TYP_NR=kind, ORT_NR=number, HALTEPUNKT_NR=0)
        table = f"REC_ORT {kind}" if place.is_depot else "REC_ORT"
        add_own_id(self._tables, version, table, number, place.id)
        return key

    def vehicle_type(self, version: Version, name: str) -> int:
        """A new type has all its places as seats, as a fleet does not tell them apart."""
        if name in self._known_types:
            return self._known_types[name]
        if name not in self._new_types:
            self._new_types[name] = self._type_numbers.new(name)
        kind, number = self._types[name], self._new_types[name]
        self._tables.add(
            "MENGE_FZG_TYP",
            version,
            FZG_TYP_NR=number,
            FZG_LAENGE=0,
            FZG_TYP_SITZ=min(kind.capacity, 999),
            FZG_TYP_STEH=0,
            FZG_TYP_TEXT=kind.name or name,
            SONDER_PLATZ=0,
            STR_FZG_TYP=name,
        )
        if name != str(number):
            add_own_id(self._tables, version, "MENGE_FZG_TYP", number, name)
        return number
