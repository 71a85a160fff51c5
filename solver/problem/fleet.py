"""The vehicles, their depots, and the catalogue of empty runs."""

from typing import Literal

from pydantic import Field

from solver.problem.electric import Battery, Charger, EnergyPrice
from solver.problem.fields import (
    Clock,
    Count,
    Document,
    Id,
    Kilometres,
    Latitude,
    Longitude,
    Minutes,
    Money,
    Text,
)


class VehicleType(Document):
    """A kind of bus and what it costs."""

    id: Id
    """The id that trips, lines and depots use for this type."""
    name: Text | None = None
    """A label for people."""
    capacity: Count = Field(ge=1)
    """The passengers that one vehicle holds, seated and standing."""
    fixed_cost: Money
    """Money per vehicle and day."""
    cost_per_hour: Money
    """Money per hour of moving, full or empty."""
    waiting_cost_per_hour: Money | None = None
    """Money per hour of standing at a station. By default, and at most, `cost_per_hour`."""
    cost_per_km: Money = 0
    """Money per kilometre, full or empty."""
    available: Count | None = None
    """The most vehicles of this type that a plan may use. By default there is no limit."""
    only_lines: tuple[Id, ...] | None = None
    """The only lines whose trips may change to this type. By default, all."""
    except_lines: tuple[Id, ...] = ()
    """Lines whose trips may not change to this type."""
    battery: Battery | None = Field(default=None, exclude_if=lambda value: value is None)
    """With a battery, the type is electric."""

    def admits(self, line: str) -> bool:
        """Whether trips of a line may change to this type."""
        listed = self.only_lines is None or line in self.only_lines
        return listed and line not in self.except_lines

    @property
    def standing_cost_per_hour(self) -> float:
        """The price of standing at a station: by default, and at most, that of moving."""
        if self.waiting_cost_per_hour is None:
            return self.cost_per_hour
        return min(self.waiting_cost_per_hour, self.cost_per_hour)


class Depot(Document):
    """Where vehicles start, park and end."""

    id: Id
    """The depot's id. With a station's id, the depot is at that station."""
    name: Text | None = None
    """A label for people."""
    lat: Latitude | None = None
    """Latitude in degrees north (WGS 84)."""
    lon: Longitude | None = None
    """Longitude in degrees east (WGS 84)."""
    capacity: Count | None = None
    """The most vehicles that may start the day here. By default there is no limit."""
    vehicle_types: tuple[Id, ...] | None = None
    """The only types that may use this depot. By default, all."""

    def admits(self, vehicle_type: str) -> bool:
        """Whether buses of a type may use this depot."""
        return self.vehicle_types is None or vehicle_type in self.vehicle_types


class Fleet(Document):
    """The vehicle types and depots."""

    vehicle_types: tuple[VehicleType, ...] = ()
    """The kinds of bus. If there is none, one is assumed."""
    depots: tuple[Depot, ...] = ()
    """Where vehicles start, park and end. If there is none, one is assumed."""
    default_vehicle_type: Id | None = None
    """The current type of trips that have none of their own or of their line. By default, the
    first."""
    line_vehicle_types: dict[Id, Id] = Field(default_factory=dict)
    """By line, the current type of its trips that have none of their own."""
    chargers: tuple[Charger, ...] | None = Field(default=None, max_length=200)
    """Where electric buses charge. Left out, each depot has enough points of 150 kW."""
    energy_prices: tuple[EnergyPrice, ...] = Field(default=(), max_length=96)
    """What a kWh costs at each time of day. With none, energy is free."""

    @property
    def electric(self) -> bool:
        """Whether any type has a battery."""
        return any(kind.battery for kind in self.vehicle_types)


SourceName = Literal["catalogue", "timetable", "blocks", "map", "estimate"]


class Deadhead(Document):
    """An empty run in one direction, between stations or depots."""

    origin: Id = Field(alias="from")
    """The station or depot where the run starts."""
    destination: Id = Field(alias="to")
    """The station or depot where the run ends."""
    minutes: Minutes
    """The running time in minutes."""
    km: Kilometres | None = None
    """The length in kilometres. By default it is estimated from coordinates."""
    start: Clock | None = None
    """With `end`, the run holds only for a bus that sets off at this time of day or later. At
    other times the pair's entry without them holds."""
    end: Clock | None = None
    """The first time of day at which the run no longer holds."""
    source: SourceName = "catalogue"
    """Where the time comes from. A run from the `map` or an `estimate` is used as it is given, but
    stays labelled as an estimate."""
