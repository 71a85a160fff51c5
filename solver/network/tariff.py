"""Costs as scaled integers, so that flows are priced and compared exactly."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.network.tasks import Tasks
from solver.problem.problem import NO_RUN, Problem

UNREACHABLE = 1 << 50
"""The cost of an empty run that cannot be driven."""

_DEAREST_DAY = 10**12
"""About the most that a vehicle's day may cost in scaled units. Sums then stay within 64 bits."""


@dataclass(frozen=True, eq=False)
class Tariff:
    """What one vehicle type costs: per day, per second standing, per empty run and per task."""

    fixed: int
    standing: int
    run: Ints
    task: Ints

    @property
    def task_and_share(self) -> float:
        """An average task's running cost, with a share of the vehicle."""
        return float(self.task.mean() + self.fixed / 10)


def scaled(amount: float | Floats) -> Ints:
    """Round down, so that a bound in scaled units holds in money; forgive binary fractions."""
    return ints(np.floor(amount + 1e-3))


def units_per_money(problem: Problem, tasks: Tasks) -> float:
    """3600 times the largest power of ten that fits: hourly prices then lose no decimals."""
    runs = problem.empty_runs
    drivable = runs.seconds < NO_RUN
    hours = (np.ptp([tasks.departure, tasks.arrival]) + 2 * runs.seconds[drivable].max()) / 3600
    km = tasks.km.max() + 2 * runs.km[drivable].max()
    dearest = max(
        kind.fixed_cost + kind.cost_per_hour * (hours + 4) + kind.cost_per_km * km
        for kind in problem.vehicle_types
    )
    return float(3600 * 10.0 ** math.floor(math.log10(_DEAREST_DAY / 3600 / max(dearest, 1e-6))))


def list_tariffs(problem: Problem, tasks: Tasks, scale: float) -> tuple[Tariff, ...]:
    """A tariff per vehicle type, in units of 1/`scale` of money."""
    runs = problem.empty_runs
    drivable = runs.seconds < NO_RUN
    seconds, km = np.where(drivable, runs.seconds, 0), np.where(drivable, runs.km, 0)
    standing_seconds = tasks.arrival - tasks.departure - tasks.moving_seconds
    tariffs = []
    for kind in problem.vehicle_types:
        moving = int(scaled(kind.cost_per_hour * scale / 3600))
        standing = int(scaled(kind.standing_cost_per_hour * scale / 3600))
        per_km = kind.cost_per_km * scale
        run = np.where(drivable, moving * seconds + scaled(per_km * km), UNREACHABLE)
        task = moving * tasks.moving_seconds + standing * standing_seconds
        task += scaled(per_km * tasks.km)
        tariffs.append(Tariff(int(scaled(kind.fixed_cost * scale)), standing, run, task))
    return tuple(tariffs)
