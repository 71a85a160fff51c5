"""Stops whose coordinates cannot be true, as the times of the trips that call there show.

A reader that measures trips from stop to stop calls `check_stops` first. `check_places` does the
same for the terminals and depots of any timetable.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.io.findings import Findings, Notices
from solver.io.plausibility.bounds import reach_km
from solver.io.plausibility.evidence import Evidence
from solver.problem.fleet import Depot
from solver.problem.geography import NOWHERE, Point, points_of, straight_km
from solver.problem.job import Inputs
from solver.problem.timetable import Station

Floats = NDArray[np.float64]
Patterns = Mapping[tuple[str, ...], Sequence[int]]
"""Stops in order, with one trip's time in seconds at each: negative where there is none, but
never at the first or the last."""
Place = TypeVar("Place", Station, Depot)

SLACK_KM = 5
"""The times of stops on the way are often rough, so a leg may exceed a bus's reach by this."""
ELSEWHERE_KM = 100
"""Swapped or wrongly signed coordinates are put right only if they lie at least this far off."""
DEPOT_KM = 50
"""A corrected depot must lie this near to a station."""

_CORRECTED = (
    "These places lie far outside the network, and fit it with latitude and longitude swapped or "
    "a sign changed. They are read that way. Correct their coordinates"
)


class Misplaced(NamedTuple):
    """The right position of stops where it is certain, and each pattern's stops to pass over when
    it is measured. Those keep their coordinates, as the pattern may name the wrong stop."""

    corrected: dict[str, Point]
    strays: dict[tuple[str, ...], list[str]]


def check_stops(points: Mapping[str, Point], patterns: Patterns, warnings: Notices) -> Misplaced:
    suspects = _with_impossible_legs(points, patterns)
    corrected = dict(_corrections(points, suspects))
    note_corrected(corrected, warnings)
    points = {**points, **corrected}
    strays = {}
    terminals: dict[str, None] = {}
    for stops, times in _with_impossible_legs(points, suspects).items():
        path = _Path(points, stops, times)
        if astray := list(path.strays()):
            strays[stops] = astray
        else:
            terminals |= dict.fromkeys(path.unreachable_ends())
    warnings.add_any(
        "misplaced_stops",
        "These stops lie too far from those before and after them to be reached in time, and "
        "add nothing to their trips' lengths. Correct their coordinates, or the trips' stops",
        dict.fromkeys(chain(*strays.values())),
    )
    warnings.add_any(
        "unreachable_terminals",
        "These terminals lie too far from the stop next to them to be reached in time. If their "
        "coordinates are wrong, so are the empty runs to them. Check those and the times",
        terminals,
    )
    return Misplaced(corrected, strays)


def note_corrected(points: Mapping[str, Point], warnings: Notices) -> None:
    places = (f"{name} (read as {lat:.5f}, {lon:.5f})" for name, (lat, lon) in points.items())
    warnings.add_any("corrected_coordinates", _CORRECTED, places)


def check_places(evidence: Evidence, findings: Findings) -> Inputs | None:
    inputs, place, points = evidence.inputs, evidence.names.place, evidence.points
    too_far = evidence.straight_km > np.maximum(ELSEWHERE_KM, reach_km(evidence.seconds))
    suspects: Patterns = {
        (place(trip.origin), place(trip.destination)): (0, trip.arrival - trip.departure)
        for _, trip in evidence.where(too_far & (evidence.seconds >= 0))
    }
    stations = dict(_corrections(points, suspects))
    network = np.array([*(points | stations).values()]).reshape(-1, 2)
    depots = dict(_depot_corrections(inputs.fleet.depots if inputs.fleet else (), network))
    if not (stations or depots):
        return None
    note_corrected(stations | depots, findings.warnings)
    timetable, fleet = inputs.timetable, inputs.fleet
    return replace(
        inputs,
        timetable=timetable.model_copy(update={"stations": _moved(timetable.stations, stations)}),
        fleet=fleet and fleet.model_copy(update={"depots": _moved(fleet.depots, depots)}),
    )


def _moved(places: Sequence[Place], points: Mapping[str, Point]) -> tuple[Place, ...]:
    return tuple(
        each.model_copy(update={"lat": point[0], "lon": point[1]})
        if (point := points.get(each.id))
        else each
        for each in places
    )


class _Path:
    """The located stops of one or more patterns, with bounds on the time at each."""

    def __init__(self, points: Mapping[str, Point], stops: Sequence[str], times: Sequence[int]):
        given, positions = np.array(times), np.arange(len(stops))
        before = np.maximum.accumulate(np.where(given < 0, 0, positions))
        after = np.minimum.accumulate(np.where(given < 0, len(stops) - 1, positions)[::-1])[::-1]
        every = np.array([points.get(stop, NOWHERE) for stop in stops])
        self.positions = np.flatnonzero(~np.isnan(every[:, 0]))
        self.stops = [stops[at] for at in self.positions.tolist()]
        self.points = every[self.positions]
        self._earliest, self._latest = given[before][self.positions], given[after][self.positions]
        self._ends = stops[0], stops[-1]
        self.legs_km = straight_km(self.points[:-1], self.points[1:])
        legs = np.arange(len(self.legs_km))
        self.impossible_legs = np.flatnonzero(self.legs_km > self._reach_km(legs, legs + 1))

    def _reach_km(self, start: int | NDArray[np.intp], end: int | NDArray[np.intp]) -> Floats:
        return reach_km(np.maximum(self._latest[end] - self._earliest[start], 0)) + SLACK_KM

    def strays(self) -> Iterator[str]:
        """The stops between an impossible leg out and one back, without which all is in reach."""
        resumed = -1
        for out, back in pairwise(self.impossible_legs.tolist()):
            direct = straight_km(self.points[out], self.points[back + 1])
            is_detour = 2 * direct < min(self.legs_km[out], self.legs_km[back])
            is_minor = 2 * (back - out) < len(self.stops)
            if out > resumed and is_detour and is_minor and direct <= self._reach_km(out, back + 1):
                yield from self.stops[out + 1 : back + 1]
                resumed = back

    def unreachable_ends(self) -> Iterator[str]:
        """Of a lone leg, nothing tells which end is wrong. The check of speeds names its trip."""
        if len(self.impossible_legs) == 1 and len(self.stops) > 2:
            for leg, end in ((0, 0), (len(self.legs_km) - 1, -1)):
                if leg == self.impossible_legs[0] and self.stops[end] == self._ends[end]:
                    yield self.stops[end]


def _with_impossible_legs(points: Mapping[str, Point], patterns: Patterns) -> Patterns:
    """All patterns are measured as one path, in which the legs between patterns are passed over."""
    if not patterns:
        return {}
    listed = list(patterns)
    path = _Path(points, [*chain(*listed)], [*chain(*patterns.values())])
    owners = np.repeat(np.arange(len(listed)), [*map(len, listed)])[path.positions]
    starts, ends = owners[path.impossible_legs], owners[path.impossible_legs + 1]
    return {listed[at]: patterns[listed[at]] for at in np.unique(starts[starts == ends]).tolist()}


def _corrections(points: Mapping[str, Point], suspects: Patterns) -> Iterator[tuple[str, Point]]:
    """Each stop that its trip cannot reach, but can if its coordinates are read another way."""
    if not suspects:
        return
    centre = np.median(np.array([*points.values()]), axis=0)
    for stops, times in suspects.items():
        path = _Path(points, stops, times)
        off_centre = straight_km(path.points, centre)
        anchor, reach = path.points[off_centre.argmin()], reach_km(times[-1] - times[0])
        elsewhere = straight_km(path.points, anchor) > np.maximum(ELSEWHERE_KM, reach)
        # Where the centre is far from both, as with only two stops, either may be the wrong one.
        for at in np.flatnonzero(elsewhere & (off_centre > 3 * off_centre.min())).tolist():
            if point := _other_reading(path.points[at], anchor[None], float(reach) + SLACK_KM):
                yield path.stops[at], point


def _depot_corrections(depots: Sequence[Depot], stations: Floats) -> Iterator[tuple[str, Point]]:
    for name, written in points_of(depots).items():
        given = np.array(written)
        is_elsewhere = len(stations) and straight_km(stations, given).min() > 3 * ELSEWHERE_KM
        if is_elsewhere and (point := _other_reading(given, stations, DEPOT_KM)):
            yield name, point


def _other_reading(written: Floats, near: Floats, within_km: float) -> Point | None:
    """The point with its numbers swapped or their signs changed, if that is by one of `near`."""
    signs = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    readings = np.concatenate([written * signs, written[::-1] * signs])
    readings = readings[np.abs(readings[:, 0]) <= 90]
    km = straight_km(readings[:, None], near[None]).min(axis=1)
    lat, lon = readings[km.argmin()].tolist()
    return (lat, lon) if km.min() <= within_km else None
