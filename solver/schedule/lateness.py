"""How delay spreads along vehicle days, by simulating many days of random running times."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.problem.delays import LATE_SECONDS
from solver.problem.problem import Problem
from solver.schedule.result import Vehicle

_MOST_DAYS, _FEWEST_DAYS = 400, 20
_DRAWS = 1_000_000
"""Days times trips. A large timetable needs fewer days for a share that is as exact."""


def late_share(problem: Problem, vehicles: Sequence[Vehicle]) -> float:
    """The share of departures that are late because the bus came late from its last trip.

    The overruns are drawn by trip from one seed, so all plans of a job meet the same days.
    """
    positions = {trip.id: position for position, trip in enumerate(problem.trips)}
    days = [[(positions[trip], slack) for trip, slack in _turns(each)] for each in vehicles]
    days.sort(key=len, reverse=True)
    if not days or not days[0]:
        return 0.0
    overruns = _overrun_seconds(problem)
    behind, late = np.zeros((len(days), overruns.shape[1]), np.float32), 0
    for turn in range(len(days[0])):
        # The buses that still run come first, as the longest days do.
        trips, slacks = np.array([day[turn] for day in days if len(day) > turn]).T
        behind = np.maximum(behind[: len(trips)] - slacks[:, None], 0)
        late += int(np.count_nonzero(behind > LATE_SECONDS))
        behind += overruns[trips]
    return round(late / (sum(map(len, days)) * len(overruns[0])), 4)


def _turns(vehicle: Vehicle) -> Iterator[tuple[str, int]]:
    """Each trip, with the seconds that the bus stands before it, at stations or in a depot.

    A link of today's that seems too quick is driven all the same, so it has just no slack.
    """
    free, standing = None, 0
    for activity in vehicle.activities:
        standing += 0 if free is None else activity.start - free
        free = activity.end
        if activity.trip is not None:
            yield activity.trip, max(standing, 0)
            standing = 0


def _overrun_seconds(problem: Problem) -> np.ndarray:
    """A row per trip and a column per day, exponentially distributed."""
    delays, trips = problem.delays, problem.trips
    means = [
        delays.line_mean_minutes[trip.line] * 60
        if trip.line in delays.line_mean_minutes
        else (trip.arrival - trip.departure) * delays.mean_percent / 100
        for trip in trips
    ]
    days = min(max(_DRAWS // len(trips), _FEWEST_DAYS), _MOST_DAYS)
    draws = np.random.default_rng(delays.seed).standard_exponential((len(trips), days), np.float32)
    return draws * np.array(means, np.float32)[:, None]
