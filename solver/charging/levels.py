"""Writes an electric bus's charges, and what its battery holds after each activity."""

import math

from solver.charging.kernels.records import Records
from solver.charging.supply import kwh_by_rates
from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.schedule.charges import Charge
from solver.schedule.result import Vehicle


class Levels:
    """Follows the batteries of a problem's vehicles."""

    def __init__(self, problem: Problem) -> None:
        self.batteries = {kind.id: kind.battery for kind in problem.vehicle_types}
        self._places = [charger.at for charger in problem.chargers]
        self._own_kwh: dict[str | None, float] = {
            trip.id: trip.kwh for trip in problem.trips if trip.kwh is not None
        }

    def uses(self, vehicle: Vehicle) -> list[float]:
        """The kWh of each activity. Empty for a bus with no battery."""
        battery = self.batteries[vehicle.type]
        return [
            self._own_kwh.get(each.trip, kwh_by_rates(battery, each.km, each.end - each.start))
            for each in vehicle.activities
            if battery
        ]

    def with_charges(self, vehicle: Vehicle, records: Records) -> Vehicle:
        if (battery := self.batteries[vehicle.type]) is None:
            return vehicle
        # Rounding down keeps each charge within its power.
        charges = tuple(
            Charge(
                at=self._places[charger],
                start=Clock(start),
                end=Clock(end),
                kwh=math.floor(kwh * 10_000 + 1e-4) / 10_000,
            )
            for charger, start, end, kwh in records[["charger", "start", "end", "kwh"]].tolist()
        )
        level, waiting, activities = battery.kwh, list(reversed(charges)), []
        for activity, use in zip(vehicle.activities, self.uses(vehicle), strict=True):
            while waiting and waiting[-1].end <= activity.start:
                level += waiting.pop().kwh
            level -= use
            activities.append(activity.model_copy(update={"kwh_left": round(level, 3)}))
        return vehicle.model_copy(update={"activities": tuple(activities), "charges": charges})
