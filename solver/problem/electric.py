"""Batteries, chargers and the price of energy."""

from typing import Annotated

from pydantic import Field

from solver.problem.fields import Amount, Clock, Count, Document, Id, Minutes, Money

Power = Annotated[Amount, Field(gt=0)]


class TaperStep(Document):
    """A nearly full battery takes less power."""

    above_kwh: Amount
    """The step binds each charge that ends with more than this in the battery, in kWh."""
    max_kw: Power
    """The most power of such a charge, in kW."""


class Battery(Document):
    """What an electric bus holds and uses, and how fast it can charge."""

    kwh: Annotated[Amount, Field(gt=0)]
    """What it holds when full, in kWh. A bus starts its day full."""
    reserve_kwh: Amount = 0
    """It never holds less than this, in kWh."""
    kwh_per_km: Amount
    """Use per kilometre, full or empty, in kWh."""
    kwh_per_hour: Amount = 0
    """Further use per hour of moving, as for heating, in kWh."""
    max_kw: Power | None = None
    """The most power that it takes, in kW. Left out, only the charger limits it."""
    taper: tuple[TaperStep, ...] = Field(default=(), max_length=20)
    """Lower limits on the power as the battery fills."""


class Charger(Document):
    """The charging points of one depot or station."""

    at: Id
    """The id of the depot or station. A place has at most one charger."""
    kw: Power
    """The power of one point, in kW."""
    points: Count | None = None
    """How many buses can be plugged in at once. Left out, there are enough."""
    grid_kw: Power | None = None
    """The most power of all points together, in kW. Left out, it does not bind."""
    setup_minutes: Minutes = 0
    """The minutes after plugging in that give nothing."""
    vehicle_types: tuple[Id, ...] | None = None
    """The ids of the types that can charge here. Left out, every electric type can."""

    def admits(self, vehicle_type: str) -> bool:
        listed = self.vehicle_types is None or vehicle_type in self.vehicle_types
        return listed and self.points != 0


class EnergyPrice(Document):
    """A price that holds until the next one starts, round the clock."""

    start: Clock = Field(alias="from")
    """The time of day from which it holds, from 00:00:00 and before 24:00:00."""
    per_kwh: Money
    """Money per kWh charged."""
