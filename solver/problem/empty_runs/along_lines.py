"""Running times between any places, learned from the timetable.

The stops are the nodes of a graph. An edge joins two stops that a line serves in a row, and takes
the time that its trips take. More edges join every stop and place to its neighbours in a Delaunay
triangulation, which keeps all ways nearly straight (Keil and Gutwin, 1992). No line proves a road
there, so they are given a detour, at the pace of the buses nearby. A run is a quickest path.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import Delaunay, KDTree

from solver.arrays import Columns, Floats, Ints, ints
from solver.problem.geography import straight_km
from solver.problem.paths import LinePath

_LENGTH_STEPS = 2.0**24
"""An edge weighs its tenths of a second times this, plus its tens of metres. So one search finds
the quickest path and its length, both exactly."""
_CELLS_PER_SEARCH = 2**22


@dataclass(frozen=True)
class LineParameters:
    """The detours are kilometres by road per straight kilometre."""

    detour_between_stops: float = 1.1
    detour_between_ends: float = 1.3
    """For a trip of unknown length that names no stop on the way."""
    detour_off_the_lines: float = 1.5
    smoothing_km: float = 0.5
    """A hop's pace is taken over this much more at both ends. Timetables round to minutes, and a
    quickest path would collect the hops that seem to take no time."""
    nearby_stops: int = 8
    town_km: float = 10
    """Where no line crosses a gap longer than this, the rest of it is taken to be open road."""
    open_road_kmh: float = 60
    slowest_kmh: float = 5
    fastest_kmh: float = 90


@dataclass(frozen=True)
class _Edges(Columns):
    start: Ints
    end: Ints
    seconds: Floats
    km: Floats


@dataclass(frozen=True)
class _Hops(Columns):
    """Trips' ways from one stop to the next. The pace is in seconds per kilometre by road."""

    start: Floats
    end: Floats
    km: Floats
    pace: Floats
    trips: Floats


def runs_along_lines(
    places: Floats, paths: Iterable[LinePath], parameters: LineParameters
) -> tuple[Floats, Floats] | None:
    """The seconds and kilometres between the points `places`, or None if no path shows a speed."""
    found = [hops for path in paths if (hops := _hops(path, parameters)) is not None]
    if not found:
        return None
    hops = _Hops(*map(np.concatenate, zip(*(vars(each).values() for each in found), strict=True)))
    # As complex numbers, points sort many times faster than as rows.
    points = np.concatenate([hops.start, hops.end, places]).view(np.complex128).ravel()
    distinct, node = np.unique(points, return_inverse=True)
    nodes = np.column_stack([distinct.real, distinct.imag])
    start, end, place_nodes = np.split(ints(node), [len(hops.km), 2 * len(hops.km)])
    edges = _on_the_lines(hops, start, end, len(nodes))
    edges += _off_the_lines(nodes, hops, start, end, parameters)
    return _quickest_paths(edges, len(nodes), place_nodes)


def _hops(path: LinePath, parameters: LineParameters) -> _Hops | None:
    points, elapsed = np.array(path.points, np.float64), np.array(path.seconds, np.float64)
    timed = ~np.isnan(elapsed)
    if timed.sum() < 2:
        return None
    km = straight_km(points[:-1], points[1:])
    if path.km and km.any():
        km *= max(1, path.km / km.sum())
    elif path.km:  # A loop tells the pace at its terminal.
        km += path.km / len(km)
    else:
        km *= parameters.detour_between_stops if len(km) > 1 else parameters.detour_between_ends
    marks = np.concatenate([[0], km.cumsum()])
    known, clock = marks[timed], np.maximum.accumulate(elapsed[timed])
    if known[-1] == known[0] or clock[-1] == clock[0]:
        return None
    first = (marks[:-1] - parameters.smoothing_km).clip(known[0], known[-1])
    last = (marks[1:] + parameters.smoothing_km).clip(known[0], known[-1])
    seconds = np.interp(last, known, clock) - np.interp(first, known, clock)
    pace = seconds / np.maximum(last - first, 1e-9)
    pace = pace.clip(3600 / parameters.fastest_kmh, 3600 / parameters.slowest_kmh)
    trips = np.full(len(km), float(path.trip_count))
    return _Hops(points[:-1], points[1:], km, pace, trips)[last > first]


def _on_the_lines(hops: _Hops, start: Ints, end: Ints, count: int) -> _Edges:
    """An edge for each two stops in a row, with the mean of all trips between them."""
    pairs, pair = np.unique(start * count + end, return_inverse=True)
    trips = np.bincount(pair, hops.trips)
    seconds = np.bincount(pair, hops.trips * hops.km * hops.pace) / trips
    km = np.bincount(pair, hops.trips * hops.km) / trips
    return _Edges(pairs // count, pairs % count, seconds, km)


def _off_the_lines(
    nodes: Floats, hops: _Hops, start: Ints, end: Ints, parameters: LineParameters
) -> _Edges:
    plane = _flattened(nodes)
    stops, stop = np.unique(np.concatenate([start, end]), return_inverse=True)
    trips = np.tile(hops.trips, 2)
    stop_pace = np.bincount(stop, trips * np.tile(hops.pace, 2)) / np.bincount(stop, trips)
    ranks = list(range(1, min(parameters.nearby_stops, len(stops)) + 1))
    pace = np.median(stop_pace[KDTree(plane[stops]).query(plane, ranks)[1]], axis=1)

    one, other = _neighbours(plane)
    km = straight_km(nodes[one], nodes[other]) * parameters.detour_off_the_lines
    local = (pace[one] + pace[other]) / 2
    short = km <= parameters.town_km
    joined = np.concatenate([start, one[short]]), np.concatenate([end, other[short]])
    graph = csr_array((np.ones(len(joined[0])), joined), shape=(len(nodes), len(nodes)))
    _, town = connected_components(graph, directed=False)
    in_town = np.where(town[one] == town[other], km, parameters.town_km)
    seconds = in_town * local + (km - in_town) * np.minimum(local, 3600 / parameters.open_road_kmh)
    return _Edges(one, other, seconds, km)


def _flattened(points: Floats) -> Floats:
    """Degrees north and east of the middle, on one scale, also across the date line."""
    middle = points[len(points) // 2]
    offsets = (points - middle + 180) % 360 - 180
    return np.asarray(offsets * [1, np.cos(np.radians(middle[0]))])


def _neighbours(plane: Floats) -> tuple[Ints, Ints]:
    if len(plane) <= 3:
        one, other = np.triu_indices(len(plane), 1)
        return ints(one), ints(other)
    # QJ joggles the points, so that none is dropped and all may lie on one line.
    corners = ints(Delaunay(plane, qhull_options="QJ Qbb").simplices)
    return corners.ravel(), np.roll(corners, 1, axis=1).ravel()


def _quickest_paths(edges: _Edges, count: int, places: Ints) -> tuple[Floats, Floats]:
    """Every edge may be driven both ways: a one-way street mostly has a twin."""
    weight = np.ceil(edges.seconds * 10) * _LENGTH_STEPS + np.round(edges.km * 100)
    pair = np.concatenate([edges.start * count + edges.end, edges.end * count + edges.start])
    weight = np.tile(weight, 2)
    order = np.lexsort([weight, pair])
    pairs, lightest = np.unique(pair[order], return_index=True)
    graph = csr_array((weight[order[lightest]], np.divmod(pairs, count)), shape=(count, count))
    step = max(1, _CELLS_PER_SEARCH // count)
    totals = np.concatenate(
        [
            dijkstra(graph, indices=places[first : first + step])[:, places]
            for first in range(0, len(places), step)
        ]
    )
    tenths, tens_of_metres = np.divmod(totals, _LENGTH_STEPS)
    return tenths / 10, tens_of_metres / 100
