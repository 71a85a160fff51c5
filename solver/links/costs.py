"""Costs as scaled integers, so that schedules are priced and compared exactly."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.links.trips import Trips
from solver.problem.problem import NO_RUN, Problem

UNREACHABLE = 1 << 50
"""The cost of what cannot be driven."""

_DEAREST_DAY = 10**12
"""About the most that a vehicle's day may cost in scaled units. Sums then stay within 64 bits."""


@dataclass(frozen=True, eq=False)
class Costs:
    """What each vehicle type costs in units of 1/`scale` of money: per day, second and km."""

    scale: float
    fixed: Ints
    moving: Ints
    standing: Ints
    per_km: Floats

    def driving(self, kind: Ints | int, seconds: Ints, km: Floats) -> Ints:
        """The cost of moving, full or empty."""
        return ints(self.moving[kind] * seconds + scaled(self.per_km[kind] * km))


def scaled(amount: float | Floats) -> Ints:
    """Round down, so that a bound in scaled units holds in money; forgive binary fractions."""
    return ints(np.floor(amount + 1e-3))


def list_costs(problem: Problem, trips: Trips) -> Costs:
    """The scale is 3600 times a power of ten, so that hourly prices lose no decimals."""
    runs, kinds = problem.empty_runs, problem.vehicle_types
    drivable = runs.seconds < NO_RUN
    hours = (np.ptp([trips.departure, trips.arrival]) + 2 * runs.seconds[drivable].max()) / 3600
    km = trips.km.max() + 2 * runs.km[drivable].max()
    fixed, moving, standing, per_km = np.array(
        [(k.fixed_cost, k.cost_per_hour, k.standing_cost_per_hour, k.cost_per_km) for k in kinds]
    ).T
    dearest = max((fixed + moving * (hours + 4) + per_km * km).max(), 1e-6)
    scale = 3600 * 10.0 ** math.floor(math.log10(_DEAREST_DAY / 3600 / dearest))
    moving, standing = (scaled(hourly * scale / 3600) for hourly in (moving, standing))
    return Costs(scale, scaled(fixed * scale), moving, standing, per_km * scale)
