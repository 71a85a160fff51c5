"""Follows each battery through its day and night, and adds up what the chargers give."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.checker.rules import Breach, Rule, at_place, on_vehicle
from solver.problem.electric import Battery, Charger
from solver.problem.problem import Problem
from solver.schedule.charges import Charge
from solver.schedule.result import Result, Vehicle

_DAY = 86_400
_KWH_TOLERANCE = 0.01
_ROUNDING_KWH = 0.0001
"""A charge's energy has four decimals, so its power may seem higher by this much over its time."""


class _Draw(NamedTuple):
    """A charge at a known charger. Its energy flows from `flow_start` to its end."""

    charge: Charge
    charger: Charger
    flow_start: int

    @property
    def hours(self) -> float:
        return (self.charge.end - self.flow_start) / 3600


def _draws(problem: Problem, vehicle: Vehicle) -> list[_Draw]:
    chargers = {charger.at: charger for charger in problem.chargers}
    draws: list[_Draw] = []
    for charge in vehicle.charges:
        if charger := chargers.get(charge.at):
            goes_on = bool(draws) and draws[-1].charge.end == charge.start
            setup = 0 if goes_on else round(charger.setup_minutes * 60)
            draws.append(_Draw(charge, charger, charge.start + setup))
    return draws


def check_batteries(problem: Problem, result: Result) -> Iterator[Breach]:
    batteries = {kind.id: kind.battery for kind in problem.vehicle_types}
    own_kwh = {trip.id: trip.kwh for trip in problem.trips if trip.kwh is not None}
    by_charger = defaultdict(list)
    for vehicle in result.vehicles:
        battery, draws = batteries[vehicle.type], _draws(problem, vehicle)
        broken: list[tuple[Rule, int]] = list(_detours(problem, vehicle, battery is not None))
        if len(draws) < len(vehicle.charges) or (draws and battery is None):
            broken.append((Rule.NO_CHARGER, vehicle.charges[0].start))
        elif battery:
            broken += _follow(vehicle, battery, draws, own_kwh)
        yield from ((rule, on_vehicle(vehicle.id, time)) for rule, time in broken)
        for draw in draws:
            by_charger[draw.charger].append(draw)
    for charger, draws in by_charger.items():
        yield from _shared_limits(charger, draws)


def _serves(charger: Charger, vehicle: Vehicle) -> bool:
    return charger.vehicle_types is None or vehicle.type in charger.vehicle_types


def _detours(problem: Problem, vehicle: Vehicle, electric: bool) -> Iterator[tuple[Rule, int]]:
    """Two empty runs in a row, other than into and out of a depot, lead by way of a charger."""
    day = vehicle.activities
    for before, after in pairwise(day):
        kinds = {before.kind, after.kind}
        if "deadhead" in kinds and "service" not in kinds:
            usable = {c.at for c in problem.chargers if electric and _serves(c, vehicle)}
            usable &= {station.id for station in problem.stations}
            at_day_end = problem.rules.charge_at_day_ends and (before is day[0] or after is day[-1])
            if after.origin not in usable or not (kinds == {"deadhead"} or at_day_end):
                yield Rule.DETOUR, before.start


def _follow(
    vehicle: Vehicle, battery: Battery, draws: Sequence[_Draw], own_kwh: Mapping[str, float]
) -> Iterator[tuple[Rule, int]]:
    """After each activity the bus stands until the next, and at last until its next day."""
    day, held, waiting = vehicle.activities, battery.kwh, list(draws)
    leaves = [*(activity.start for activity in day[1:]), day[0].start + _DAY]
    for activity, leave in zip(day, leaves, strict=True):
        hours = (activity.end - activity.start) / 3600
        by_rates = battery.kwh_per_km * activity.km + battery.kwh_per_hour * hours
        held -= own_kwh.get(activity.trip or "", by_rates)
        if held < battery.reserve_kwh - _KWH_TOLERANCE:
            yield Rule.BATTERY_RESERVE, activity.end
        if activity.kwh_left is None or abs(activity.kwh_left - held) > _KWH_TOLERANCE:
            yield Rule.KWH_LEFT, activity.end
        free = activity.end
        while waiting and waiting[0].charge.start < leave:
            draw = waiting.pop(0)
            charge, held = draw.charge, held + draw.charge.kwh
            in_time = free <= charge.start <= draw.flow_start <= charge.end <= leave
            if not in_time or charge.at != activity.destination:
                yield Rule.CHARGE_TIME, charge.start
            if not _serves(draw.charger, vehicle):
                yield Rule.NO_CHARGER, charge.start
            if not 0 <= charge.kwh <= _most_kw(draw, battery, held) * draw.hours + _ROUNDING_KWH:
                yield Rule.CHARGE_POWER, charge.start
            if held > battery.kwh + _KWH_TOLERANCE:
                yield Rule.BATTERY_OVERFULL, charge.end
            free = charge.end
    yield from ((Rule.CHARGE_TIME, draw.charge.start) for draw in waiting)
    if held < battery.kwh - _KWH_TOLERANCE:
        yield Rule.NIGHT_CHARGE, day[-1].end


def _most_kw(draw: _Draw, battery: Battery, ends_with: float) -> float:
    steps = [step.max_kw for step in battery.taper if ends_with > step.above_kwh + _KWH_TOLERANCE]
    return min([draw.charger.kw, battery.max_kw or draw.charger.kw, *steps])


def _shared_limits(charger: Charger, draws: Sequence[_Draw]) -> Iterator[Breach]:
    """Counts the points and the power of each second of the day."""
    if charger.points is None and charger.grid_kw is None:
        return
    points, power = np.zeros(_DAY, np.int64), np.zeros(_DAY)
    for draw in draws:
        seconds = np.arange(draw.charge.start, min(draw.charge.end, draw.charge.start + _DAY))
        points[seconds % _DAY] += 1
        if draw.hours > 0:
            flowing = seconds[draw.flow_start - draw.charge.start :]
            power[flowing % _DAY] += (draw.charge.kwh - _ROUNDING_KWH) / draw.hours
    if charger.points is not None and points.max() > charger.points:
        yield Rule.CHARGER_POINTS, at_place(charger.at, f"{points.max()} of {charger.points}")
    if charger.grid_kw is not None and power.max() > charger.grid_kw + 1e-6:
        yield Rule.GRID_LIMIT, at_place(charger.at, f"{power.max():.1f} of {charger.grid_kw:g} kW")


def derived_energy_cost(problem: Problem, result: Result) -> float:
    """Each charge's energy at the mean price of the seconds in which it flows."""
    if not problem.energy_prices:
        return 0.0
    prices = sorted((price.start, price.per_kwh) for price in problem.energy_prices)
    by_second = np.full(_DAY, prices[-1][1])
    for start, per_kwh in prices:
        by_second[start:] = per_kwh
    return sum(
        draw.charge.kwh
        * float(by_second[np.arange(draw.flow_start, draw.charge.end) % _DAY].mean())
        for vehicle in result.vehicles
        for draw in _draws(problem, vehicle)
        if 0 < draw.hours <= 24
    )
