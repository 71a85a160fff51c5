"""What a schedule's charges cost, and what they ask of each charger."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

from solver.problem.electric import Charger, EnergyPrice
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.problem import Problem
from solver.schedule.charges import Charge, ChargerLoad, ChargerUse, Charging
from solver.schedule.result import Vehicle


def charges_with_flow(
    chargers: Sequence[Charger], vehicles: Iterable[Vehicle]
) -> list[tuple[Charge, int]]:
    """Each charge, and the second at which its power starts to flow."""
    setups = {charger.at: round(charger.setup_minutes * 60) for charger in chargers}
    found = []
    for vehicle in vehicles:
        unplugged = None
        for charge in vehicle.charges:
            setup = 0 if charge.start == unplugged else setups.get(charge.at, 0)
            found.append((charge, min(charge.start + setup, charge.end)))
            unplugged = charge.end
    return found


def energy_cost(problem: Problem, vehicles: Iterable[Vehicle]) -> float:
    prices = problem.energy_prices
    return sum(
        charge.kwh * (_paid(prices, charge.end) - _paid(prices, flow)) / (charge.end - flow)
        for charge, flow in charges_with_flow(problem.chargers, vehicles)
        if prices and flow < charge.end
    )


def _paid(prices: Sequence[EnergyPrice], time: int) -> float:
    """The integral of the price from 00:00:00 to `time`. The prices are in order."""
    days, rest = divmod(time, DAY_SECONDS)
    starts = [0, *(price.start for price in prices)]
    rates = [prices[-1].per_kwh, *(price.per_kwh for price in prices)]
    return sum(
        rate * (days * (end - start) + max(0, min(end, rest) - start))
        for rate, start, end in zip(rates, starts, [*starts[1:], DAY_SECONDS], strict=True)
    )


def charging_figures(problem: Problem, vehicles: Sequence[Vehicle]) -> Charging | None:
    """None for a fleet with no battery."""
    if not problem.electric:
        return None
    by_place = defaultdict(list)
    for charge, flow in charges_with_flow(problem.chargers, vehicles):
        by_place[charge.at].append((charge, flow))
    return Charging(
        charge_count=sum(len(vehicle.charges) for vehicle in vehicles),
        plug_in_count=sum(
            len({c.start for c in vehicle.charges} - {c.end for c in vehicle.charges})
            for vehicle in vehicles
        ),
        kwh=round(sum(charge.kwh for vehicle in vehicles for charge in vehicle.charges), 1),
        peak_kw=max(step.kw for step in _load([c for at in by_place.values() for c in at])),
        chargers=tuple(_use(charger, by_place[charger.at]) for charger in problem.chargers),
        energy_prices=problem.energy_prices,
    )


def _use(charger: Charger, charges: Sequence[tuple[Charge, int]]) -> ChargerUse:
    load = _load(charges)
    return ChargerUse(
        charger=charger,
        kwh=round(sum(charge.kwh for charge, _ in charges), 1),
        peak_points=max(step.points for step in load),
        peak_kw=max(step.kw for step in load),
        load=load,
    )


def _load(charges: Sequence[tuple[Charge, int]]) -> tuple[ChargerLoad, ...]:
    """The points and the power in use round the clock."""
    points: dict[int, float] = defaultdict(float)
    power: dict[int, float] = defaultdict(float)
    for charge, flow in charges:
        _add(points, charge.start, charge.end, 1)
        if flow < charge.end:
            _add(power, flow, charge.end, charge.kwh * 3600 / (charge.end - flow))
    times = sorted({0, *points, *power})
    levels = zip(
        accumulate(points[time] for time in times),
        accumulate(power[time] for time in times),
        strict=True,
    )
    return tuple(
        ChargerLoad(start=Clock(time), points=round(held), kw=abs(round(kw, 1)))
        for time, (held, kw) in zip(times, levels, strict=True)
    )


def _add(changes: dict[int, float], start: int, end: int, amount: float) -> None:
    changes[0] += amount * (end // DAY_SECONDS - start // DAY_SECONDS)
    changes[start % DAY_SECONDS] += amount
    changes[end % DAY_SECONDS] -= amount
