"""The parts of a result that tell of charging."""

from pydantic import Field

from solver.problem.electric import Charger, EnergyPrice
from solver.problem.fields import Clock
from solver.schedule.part import Part


class Charge(Part):
    """A bus at a charging point. After the charger's setup, the power is steady."""

    at: str
    """The id of the depot or station."""
    start: Clock
    """When the bus takes the point. A charge that starts as its last one ends needs no setup."""
    end: Clock
    """When the point is free again."""
    kwh: float
    """The energy charged, in kWh."""


class ChargerLoad(Part):
    """What a charger gives from one time of day until the next entry."""

    start: Clock = Field(alias="from")
    """The time of day, before 24:00:00."""
    points: int
    """The number of points in use."""
    kw: float
    """Their power together, in kW."""


class ChargerUse(Part):
    """What the plan asks of one charger."""

    charger: Charger
    """The charger and its limits, as given or assumed."""
    kwh: float
    """The energy that it gives in a day, in kWh."""
    peak_points: int
    """The most points in use at once."""
    peak_kw: float
    """The most power at once, in kW."""
    load: tuple[ChargerLoad, ...]
    """Its load round the clock, from 00:00:00."""


class BlockRange(Part):
    """One of today's blocks as it stands, run by a bus of its own that always finds a point."""

    block: str
    """The block's id."""
    type: str
    """The id of its vehicle type."""
    km: float
    """Its length with the runs from and to its nearest depot, in kilometres."""
    kwh: float
    """The energy that it uses, in kWh."""
    lacking_kwh: float
    """What the battery lacks even if it charges wherever it stands, in kWh. At 0 it can be run."""


class Charging(Part):
    """The charging of a whole plan."""

    charge_count: int
    """The number of charges, the night's included."""
    plug_in_count: int
    """How often a bus is plugged in. Charges that follow each other without a pause count once."""
    kwh: float
    """The energy charged in a day, in kWh."""
    peak_kw: float
    """The most power of all chargers together, in kW."""
    chargers: tuple[ChargerUse, ...]
    """The use of each charger."""
    energy_prices: tuple[EnergyPrice, ...]
    """The prices that were paid, in order of the time of day."""
