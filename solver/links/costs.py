"""Costs as scaled integers, so that schedules are priced and compared exactly."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.links.trips import Trips
from solver.problem.problem import NO_RUN, Problem
from solver.problem.rules import LINK_PENALTIES

UNREACHABLE = 1 << 50
"""The cost of what cannot be driven."""

TIE_BREAK = 16
"""Added to the price of changing a link of an earlier plan. It outweighs only rounding."""

_LINKS_PER_DAY = 20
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


@dataclass(frozen=True)
class Penalties:
    """In scaled units. A short layover is charged once, and for each second that it lacks."""

    line_change: int = 0
    pull_out: int = 0
    short_layover: int = 0
    short_second: int = 0
    link_change: int = 0

    def with_count_prices(self, prices: Ints) -> Self:
        """Each `Count` dearer by its price."""
        own = ints([self.line_change, self.pull_out, self.short_layover])
        change, pull_out, short = (own + prices).tolist()
        return replace(self, line_change=change, pull_out=pull_out, short_layover=short)


def scaled(amount: float | Floats) -> Ints:
    """Round down, so that a bound in scaled units holds in money; forgive binary fractions."""
    return ints(np.floor(amount + 1e-3))


def list_costs(problem: Problem, trips: Trips) -> Costs:
    """The scale is 3600 times a power of ten, so that hourly prices lose no decimals."""
    runs, kinds = problem.empty_runs, problem.vehicle_types
    drivable, rules = runs.period_seconds < NO_RUN, problem.rules
    seconds = np.ptp([trips.departure, trips.arrival]) + 2 * runs.period_seconds[drivable].max()
    km = trips.km.max() + 2 * runs.period_km[drivable].max()
    penalties = sum(getattr(rules, name) for name in LINK_PENALTIES)
    penalties += rules.short_layover_cost_per_minute * rules.preferred_layover_minutes
    fixed, moving, standing, per_km = np.array(
        [(k.fixed_cost, k.cost_per_hour, k.standing_cost_per_hour, k.cost_per_km) for k in kinds]
    ).T
    day = fixed + moving * (seconds / 3600 + 4) + per_km * km
    dearest = max(day.max() + _LINKS_PER_DAY * penalties, 1e-6)
    scale = 3600 * 10.0 ** math.floor(math.log10(_DEAREST_DAY / 3600 / dearest))
    moving, standing = (scaled(hourly * scale / 3600) for hourly in (moving, standing))
    return Costs(scale, scaled(fixed * scale), moving, standing, per_km * scale)


def list_penalties(problem: Problem, scale: float) -> Penalties:
    rules, tie_break = problem.rules, TIE_BREAK if problem.base_vehicles else 0
    return Penalties(
        line_change=int(scaled(rules.line_change_cost * scale)),
        pull_out=int(scaled(rules.pull_out_cost * scale)),
        short_second=int(scaled(rules.short_layover_cost_per_minute * scale / 60)),
        link_change=int(scaled(rules.link_change_cost * scale)) + tie_break,
    )
