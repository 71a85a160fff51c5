"""Puts right the stops that cannot be where stops.txt says, or in the station that it says."""

from array import array
from collections import defaultdict
from collections.abc import Container, Mapping, Set
from dataclasses import replace

import numpy as np

from solver.io.findings import Notices
from solver.io.gtfs.stations import gather
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.stops import Stop
from solver.io.plausibility.coordinates import check_stops
from solver.problem.geography import Point, straight_km

MAX_STATION_METRES = 1500
"""A bus is taken to cross a station in no time, which cannot hold for a larger one."""


def place_stops(
    stops: Mapping[str, Stop], runs: Mapping[str, Run], radius_metres: float, warnings: Notices
) -> tuple[dict[str, Stop], dict[str, Run]]:
    """The stops, mended, and the runs to measure: without their calls at misplaced stops."""
    # The slowest trip of each pattern, so that one mistyped time casts no doubt on a stop.
    by_time = sorted(runs.values(), key=lambda run: run.arrival - run.departure)
    slowest = {run.stops: run for run in by_time}
    patterns = {pattern: run.times[1::2] for pattern, run in slowest.items()}
    points = {name: stop.point for name, stop in stops.items() if stop.point}
    moved, strays = check_stops(points, patterns, warnings)
    placed = {**stops, **{name: replace(stops[name], point=to) for name, to in moved.items()}}
    warnings.add_any(
        "unlocated_terminals",
        "These terminals have no coordinates, or 0 and 0. Their trips' lengths may be too short, "
        "and empty runs to them cannot be estimated from where they lie. Give their coordinates",
        sorted({p[end] for p in patterns for end in (0, -1) if points and p[end] not in points}),
    )
    used = {stop for pattern in patterns for stop in pattern}
    placed |= _parted(placed, used, max(radius_metres, MAX_STATION_METRES), warnings)
    return placed, {
        trip: _without(run, strays[run.stops]) if strays and run.stops in strays else run
        for trip, run in runs.items()
    }


def _without(run: Run, strays: Container[str]) -> Run:
    last = len(run.stops) - 1
    kept = [at for at, stop in enumerate(run.stops) if stop not in strays or at in (0, last)]
    times = array("i", (run.times[2 * at + side] for at in kept for side in (0, 1)))
    return replace(run, stops=tuple(run.stops[at] for at in kept), times=times)


def _parted(
    stops: Mapping[str, Stop], used: Set[str], limit_metres: float, warnings: Notices
) -> dict[str, Stop]:
    """The platforms that leave their station, and the stations that move to their platforms."""
    changed = {}
    for station, points in _wide_stations(stops, used, limit_metres).items():
        leaders = gather(points, limit_metres)
        nearest = next(iter(points))
        own = stops[station].point
        if own and _metres(own, points[nearest]) > limit_metres:
            changed[station] = replace(stops[station], point=points[nearest])
            if not used.isdisjoint(points):
                message = (
                    "These stations lie far from all their platforms, and are taken to be at the "
                    "nearest. Correct their coordinates"
                )
                warnings.add("misplaced_stations", message, station)
        elif own is None:
            changed[station] = replace(stops[station], point=points[nearest])
        for name in (name for name, leader in leaders.items() if leader != nearest):
            changed[name] = replace(stops[name], station=leaders[name])
            if name in used:
                message = (
                    "These platforms lie far from the rest of their station. Each counts as a "
                    "station of its own, so that a bus is given time to get there. Correct their "
                    "parent_station or their coordinates"
                )
                km = _metres(points[name], points[nearest]) / 1000
                warnings.add("far_platforms", message, f"{name} ({km:,.1f} km from {station})")
    return changed


def _wide_stations(
    stops: Mapping[str, Stop], used: Set[str], limit_metres: float
) -> dict[str, dict[str, Point]]:
    """The platforms of each station that may be too wide, from its middle outwards."""
    members: defaultdict[str, dict[str, Point]] = defaultdict(dict)
    for name, stop in stops.items():
        if stop.point and (name != stop.station or name in used):
            members[stop.station][name] = stop.point
    wide = {}
    for station, points in members.items():
        if points.keys() == {station}:
            continue
        names, located = list(points), np.array([*points.values()])
        middle = np.array(stops[station].point or np.median(located, axis=0))
        metres = straight_km(located, middle) * 1000
        if metres.max() > limit_metres / 2:
            order = sorted(range(len(names)), key=lambda at: (names[at] != station, metres[at]))
            wide[station] = {names[at]: points[names[at]] for at in order}
    return wide


def _metres(start: Point, end: Point) -> float:
    return float(straight_km(np.array(start), np.array(end))) * 1000
