"""Charges for buses whose days are given, such as today's."""

from collections.abc import Collection, Sequence
from itertools import accumulate

import numpy as np

from solver.charging.kernels.entries import book_given, recharge
from solver.charging.kernels.records import (
    BETWEEN_TRIPS,
    BUS,
    CHARGE,
    DAY,
    MAX_CHARGES,
    NIGHT,
    NONE,
    STAND,
    Records,
    Supply,
)
from solver.charging.levels import Levels
from solver.charging.supply import SHORTEST_CHARGE_SECONDS, list_batteries, new_supply
from solver.problem.problem import Problem
from solver.schedule.energy import charges_with_flow
from solver.schedule.result import Vehicle


def charge_as_given(
    problem: Problem, vehicles: Sequence[Vehicle], kept: Collection[str] = ()
) -> tuple[list[Vehicle], dict[str, float]]:
    """The vehicles with charges in the stands that they have, and by id the kWh that any lack.

    The buses book in turn, those that use most first. So where points or power are short, another
    order might leave fewer buses short. Those whose ids are `kept` keep their charges.
    """
    levels, kinds = Levels(problem), list_batteries(problem)
    positions = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
    most_stands = max((len(each.activities) for each in vehicles), default=0)
    supply = supply_left_by(problem, [each for each in vehicles if each.id in kept], most_stands)
    charged, lacking = list(vehicles), {}
    uses = {
        number: levels.uses(each)
        for number, each in enumerate(vehicles)
        if levels.batteries[each.type] and each.id not in kept
    }
    for number in sorted(uses, key=lambda number: -sum(uses[number])):
        vehicle, bus, charges = vehicles[number], np.zeros(1, BUS), np.zeros(MAX_CHARGES, CHARGE)
        stands = _stands(problem, vehicle, uses[number])
        supply.stands[: len(stands)] = stands
        kind = kinds[[positions[vehicle.type]]]
        recharge(supply, len(stands), kind, bus, charges, SHORTEST_CHARGE_SECONDS)
        charged[number] = levels.with_charges(vehicle, charges[: bus["charges"][0]])
        if bus["shortage"][0]:
            lacking[vehicle.id] = float(bus["shortage"][0])
    return charged, lacking


def supply_left_by(problem: Problem, vehicles: Sequence[Vehicle], most_stands: int) -> Supply:
    """The chargers, with the charges of these vehicles booked."""
    supply = new_supply(problem, most_stands)
    for vehicle in vehicles:
        if vehicle.charges:
            book_given(supply, _records(problem, vehicle))
    return supply


def _usable_chargers(problem: Problem, vehicle: Vehicle) -> dict[str, int]:
    """The position of each charger that admits the vehicle, by its place."""
    return {each.at: n for n, each in enumerate(problem.chargers) if each.admits(vehicle.type)}


def _records(problem: Problem, vehicle: Vehicle) -> Records:
    usable = _usable_chargers(problem, vehicle)
    flowing = charges_with_flow(problem.chargers, [vehicle])
    own = [(each, flow) for each, flow in flowing if each.at in usable]
    records = np.zeros(len(own), CHARGE)
    for record, (each, flow) in zip(records, own, strict=True):
        record["charger"], record["start"], record["end"] = usable[each.at], each.start, each.end
        record["kwh"], record["kw"] = each.kwh, each.kwh * 3600 / max(each.end - flow, 1)
    return records


def _stands(problem: Problem, vehicle: Vehicle, uses: Sequence[float]) -> Records:
    day = vehicle.activities
    usable = _usable_chargers(problem, vehicle)
    stands = np.zeros(len(day), STAND)
    stands["charger"] = [usable.get(activity.destination, NONE) for activity in day]
    stands["start"] = list(accumulate((activity.end for activity in day), max))
    stands["end"] = [*(activity.start for activity in day[1:]), day[0].start + DAY]
    stands["used"], stands["when"] = list(accumulate(uses)), BETWEEN_TRIPS
    stands["when"][-1] = NIGHT
    return stands
