"""Where the timetable's buses drive, and how long they take."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats
from solver.problem.geography import Point
from solver.problem.problem import ServiceTrip

MANOEUVRE_SECONDS = 120


@dataclass(frozen=True)
class LinePath:
    """The stops that some trips share.

    `seconds` is the trips' mean running time up to each stop, without the waits at stops, or None
    where no trip has a time. `km` is their length by road, if it is known.
    """

    points: tuple[Point, ...]
    seconds: tuple[float | None, ...]
    km: float | None
    trip_count: int


def with_manoeuvres(seconds: Floats) -> Floats:
    """A timetable's times leave out pulling away from one stand and turning into the next. A very
    short run is at most doubled by it."""
    return seconds + np.minimum(seconds, MANOEUVRE_SECONDS)


def line_path(
    points: Sequence[Point | None], times: ArrayLike, counts: Sequence[int], km: float | None
) -> LinePath:
    """From a row of `times` per trip: the arrival and the departure at each stop, or -1 for both.

    A row stands for as many trips as `counts` says. Stops without a point are left out.
    """
    clock = np.asarray(times, dtype=np.float64)
    arrivals, departures = clock[:, ::2], clock[:, 1::2]
    running = departures - (departures - arrivals).cumsum(axis=1) - arrivals[:, :1]
    weights = (arrivals >= 0) * np.array(counts)[:, None]
    sums = zip(
        points, (running * weights).sum(axis=0).tolist(), weights.sum(axis=0).tolist(), strict=True
    )
    seconds = tuple(total / trips if trips else None for point, total, trips in sums if point)
    return LinePath(tuple(filter(None, points)), seconds, km, sum(counts))


def paths_of_trips(
    trips: Iterable[ServiceTrip], points: Mapping[str, Point], measured: Container[str]
) -> list[LinePath]:
    """For a timetable that tells no more than its trips' ends and calls.

    `measured` are the ids of the trips whose length is given, and not estimated.
    """
    alike = defaultdict(list)
    for trip in trips:
        alike[trip.origin, *(call.station for call in trip.calls), trip.destination].append(trip)
    return [
        line_path(
            [points.get(stop) for stop in stops],
            [_times(trip) for trip in group],
            [1] * len(group),
            fmean([trip.km for trip in group if trip.id in measured] or [0]) or None,
        )
        for stops, group in alike.items()
    ]


def _times(trip: ServiceTrip) -> list[int]:
    on_the_way = (time for call in trip.calls for time in (call.arrival, call.departure))
    return [trip.departure, trip.departure, *on_the_way, trip.arrival, trip.arrival]
