"""The stops and running times from which empty runs are estimated."""

from collections import defaultdict
from collections.abc import Mapping

from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.trips import Services
from solver.problem.paths import LinePath, line_path


def line_paths(
    runs: Mapping[str, Run], services: Services, stops: Mapping[str, Stop]
) -> tuple[LinePath, ...]:
    """A path for each sequence of stops. Its length is left to be told from the stops."""
    trips_of = defaultdict(list)
    for trip, run in runs.items():
        trips_of[run.stops].append(trip)
    return tuple(
        line_path(
            [stops[stop].point for stop in pattern],
            [runs[trip].times for trip in trips],
            [services.departure_count(trip) for trip in trips],
            km=None,
        )
        for pattern, trips in trips_of.items()
    )
