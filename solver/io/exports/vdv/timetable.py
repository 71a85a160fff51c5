"""A delivery with the published trips of any timetable, and no blocks yet."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.io.exports.gtfs.names import gtfs_date
from solver.io.exports.published import Passing, Published, PublishedTrip
from solver.io.exports.vdv.records import (
    Link,
    Numbers,
    TimeGroups,
    add_link,
    add_own_id,
    add_point,
    add_route,
)
from solver.io.exports.vdv.tables import Tables
from solver.io.vdv.points import PointKey
from solver.io.vdv.schema import DEPOT_POINT, POSITIONING, PULL_IN, PULL_OUT, SERVICE, STOP_POINT
from solver.problem.geography import NOWHERE, straight_km

_VERSION = _DEPARTMENT = 1
_POINT_KINDS = {STOP_POINT: ("HP", "Haltepunkt"), DEPOT_POINT: ("BHOF", "Betriebshofpunkt")}
_STOP_KINDS = {STOP_POINT: "Haltestelle", DEPOT_POINT: "Betriebshof"}
_JOURNEY_KINDS = {SERVICE: "NF", PULL_OUT: "AF", PULL_IN: "EF", POSITIONING: "ZF"}


def timetable_files(plan: Published) -> dict[str, bytes]:
    tables = Tables()
    _add_frame(tables, plan)
    routes = _Routes(tables, plan)
    numbers = Numbers("FRT_FID", names=(name for day in plan.days for name in day.trips))
    for day_type, day in enumerate(plan.days, 1):
        label = f"{day.dates[0]:%a} {day.dates[0]}"
        tables.add("MENGE_TAGESART", _VERSION, TAGESART_NR=day_type, TAGESART_TEXT=label)
        for date in day.dates:
            tables.add(
                "FIRMENKALENDER", _VERSION, BETRIEBSTAG=gtfs_date(date), TAGESART_NR=day_type
            )
        for trip in day.trips.values():
            number = numbers.new(trip.id)
            if trip.id != str(number):
                add_own_id(tables, _VERSION, "REC_FRT", number, trip.id)
            start = {"FRT_FID": number, "FRT_START": int(trip.departure), "TAGESART_NR": day_type}
            tables.add("REC_FRT", _VERSION, **start, FAHRTART_NR=SERVICE, **routes.of(trip))
    return tables.files()


def _add_frame(tables: Tables, plan: Published) -> None:
    """The tables that only name what others refer to."""
    add, first = tables.add, plan.days[0]
    operator = next((line.agency for line in plan.lines.values() if line.agency), "")
    add("BASIS_VER_GUELTIGKEIT", _VERSION, VER_GUELTIGKEIT=gtfs_date(first.dates[0]))
    add("MENGE_BASIS_VERSIONEN", _VERSION, BASIS_VERSION_TEXT=first.result.name or "Omloop")
    company = {"ABK_UNTERNEHMEN": operator, "BETRIEBSGEBIET_BEZ": operator}
    add("ZUL_VERKEHRSBETRIEB", _VERSION, UNTERNEHMEN=1, **company)
    add("MENGE_BEREICH", _VERSION, BEREICH_NR=_DEPARTMENT, STR_BEREICH="Bus", BEREICH_TEXT="Bus")
    for kind, (short, name) in _POINT_KINDS.items():
        add("MENGE_ONR_TYP", _VERSION, ONR_TYP_NR=kind, STR_ONR_TYP=short, ONR_TYP_TEXT=name)
        add("MENGE_ORT_TYP", _VERSION, ORT_TYP_NR=kind, ORT_TYP_TEXT=_STOP_KINDS[kind])
    for kind, short in _JOURNEY_KINDS.items():
        add("MENGE_FAHRTART", _VERSION, FAHRTART_NR=kind, STR_FAHRTART=short)


class _Points:
    def __init__(self, tables: Tables, plan: Published) -> None:
        used = plan.used_stops()
        self._tables, self._all = tables, plan.stops | {stop.id: stop for stop in used}
        self._numbers = Numbers("ORT_NR", names=(stop.id for stop in used))
        self._stop_numbers = Numbers("ORT_REF_ORT", names=(stop.station for stop in used))
        self._keys: dict[tuple[str, int], PointKey] = {}
        self._stops: dict[str, int] = {}
        self._platforms: Counter[str] = Counter()
        for stop in used:
            self.of(stop.id)

    def of(self, name: str, twin: int = 0) -> PointKey:
        """A stop's point, or a further one at the same place."""
        if (name, twin) not in self._keys:
            tables, stop, number = self._tables, self._all[name], self._numbers.new(name)
            key = self._keys[name, twin] = STOP_POINT, number
            if name != str(number):
                add_own_id(tables, _VERSION, "REC_ORT", number, name)
            station = self._all[stop.station]
            if station.id not in self._stops:
                self._stops[station.id] = self._stop_numbers.new(station.id)
                add_own_id(tables, _VERSION, "ORT_REF_ORT", self._stops[station.id], station.id)
            part_of = self._stops[station.id], station.name or station.id
            add_point(tables, _VERSION, key, stop.name or name, stop.point, part_of)
            self._platforms[station.id] += 1
            platform = {"ORT_NR": number, "HALTEPUNKT_NR": self._platforms[station.id]}
            tables.add("REC_HP", _VERSION, ONR_TYP_NR=STOP_POINT, **platform)
        return self._keys[name, twin]

    def lengths(self, trip: PublishedTrip) -> list[float]:
        """The trip's kilometres, shared among its links as the straight lines are."""
        points = np.array([self._all[each.stop].point or NOWHERE for each in trip.passings])
        steps = np.nan_to_num(straight_km(points[:-1], points[1:]), nan=0.3) + 1e-6
        return list(steps / steps.sum() * trip.km)


class _Routes:
    def __init__(self, tables: Tables, plan: Published) -> None:
        self._tables, self._plan, self._points = tables, plan, _Points(tables, plan)
        self._groups = TimeGroups(tables, (), "Fahrzeitgruppe")
        numbers = Numbers("LI_NR", names=plan.lines)
        self._lines = {line: numbers.new(line) for line in plan.lines}
        for line, number in self._lines.items():
            if line != str(number):
                add_own_id(tables, _VERSION, "REC_LID", number, line)
        self._variants: dict[str, dict[object, int]] = {line: {} for line in plan.lines}
        self._links: set[Link] = set()
        self._known: dict[object, dict[str, object]] = {}

    def of(self, trip: PublishedTrip) -> dict[str, object]:
        """The columns of REC_FRT that give its route and its times."""
        key = trip.line, trip.direction, trip.passings
        if key not in self._known:
            points, times = self._timed_points(trip.passings)
            self._known[key] = {
                "LI_NR": self._lines[trip.line],
                "STR_LI_VAR": self._variant(trip, points),
                "FGR_NR": self._groups.of(_VERSION, _DEPARTMENT, times),
            }
        return self._known[key]

    def _timed_points(
        self, passings: Sequence[Passing]
    ) -> tuple[list[PointKey], dict[Link | PointKey, int]]:
        """A group holds one time for a link and one wait at a point. Where a loop needs two, it
        passes a twin of each stop that it meets again."""
        points = [self._points.of(each.stop) for each in passings]
        times = _times(points, passings)
        if len(set(times)) > len(dict(times)):
            seen = Counter([passings[0].stop])
            for at, each in enumerate(passings[1:-1], 1):
                points[at] = self._points.of(each.stop, seen[each.stop])
                seen[each.stop] += 1
        return points, dict(_times(points, passings))

    def _variant(self, trip: PublishedTrip, points: Sequence[PointKey]) -> str:
        variants, key = self._variants[trip.line], (trip.direction, *points)
        if key not in variants:
            variants[key] = len(variants) + 1
            name = self._plan.lines[trip.line].name or trip.line
            add_route(
                self._tables,
                _VERSION,
                points,
                LI_NR=self._lines[trip.line],
                STR_LI_VAR=variants[key],
                ROUTEN_NR=variants[key],
                LI_RI_NR=(trip.direction or 0) + 1,
                BEREICH_NR=_DEPARTMENT,
                LI_KUERZEL=self._plan.line_numbers.get(trip.line) or name,
                LIDNAME=name,
                ROUTEN_ART=SERVICE,
            )
            for link, km in zip(pairwise(points), self._points.lengths(trip), strict=True):
                if link not in self._links:
                    self._links.add(link)
                    add_link(self._tables, _VERSION, _DEPARTMENT, link, km)
        return str(variants[key])


def _times(
    points: Sequence[PointKey], passings: Sequence[Passing]
) -> list[tuple[Link | PointKey, int]]:
    runs = (after.arrival - before.departure for before, after in pairwise(passings))
    waits = (each.departure - each.arrival for each in passings[1:-1])
    return [*zip(pairwise(points), runs, strict=True), *zip(points[1:-1], waits, strict=True)]
