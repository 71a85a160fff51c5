"""The result document: a schedule, its cost, and all that is needed to draw and judge it."""

import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from solver.problem.fields import Clock, Notice
from solver.problem.fleet import Depot, VehicleType
from solver.problem.rules import Model
from solver.problem.timetable import Line, Station

StopReason = Literal["optimal", "time_limit", "iteration_limit", "converged", "cancelled"]
ActivityKind = Literal["pull_out", "service", "deadhead", "pull_in"]


class Part(BaseModel):
    """A frozen part of a result."""

    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)


class Activity(Part):
    """One movement of a vehicle. Waiting is the time between activities."""

    kind: ActivityKind
    trip: str | None = Field(default=None, exclude_if=lambda value: value is None)
    line: str | None = Field(default=None, exclude_if=lambda value: value is None)
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    start: Clock
    end: Clock
    km: float = 0


class Vehicle(Part):
    """One bus's day, from its first pull-out to its last pull-in."""

    id: str
    type: str
    activities: tuple[Activity, ...]


class Cost(Part):
    """Money per day, in the user's currency."""

    total: float
    fixed: float
    service: float
    empty: float
    waiting: float


class Shift(Part):
    """A moved line. `undo_cost` is what moving it alone back would add, where that is allowed."""

    line: str
    minutes: int
    undo_cost: float | None = None


class Usage(Part):
    """What a set of vehicle days takes. `peak_vehicles` are out of the depot at once."""

    vehicles_by_type: dict[str, int]
    vehicles_by_depot: dict[str, int]
    peak_vehicles: int
    peak_time: Clock
    service_hours: float
    empty_hours: float
    waiting_hours: float
    service_km: float
    empty_km: float
    line_changes: int


class Baseline(Part):
    """Another way to run the same trips, to measure the plan against."""

    cost: Cost
    vehicle_count: int
    figures: Usage


class Current(Baseline):
    """The operator's own blocks, chained into buses and priced by the job's rules.

    `cheapest_chaining` says whether it is proven that no other chaining of the blocks costs less.
    """

    block_count: int
    cheapest_chaining: bool = True
    violations: tuple[Notice, ...]


class Saving(Part):
    """A baseline less the plan.

    It is an `estimate` where costs, depots or runs were assumed, or where the baseline is not
    proven to be the cheapest of its kind.
    """

    amount: float
    percent: float
    vehicles: int
    estimate: bool


class Figures(Usage):
    """The plan's figures. A load factor is passengers over places, on trips with a count."""

    trip_count: int
    trips_split: int
    trips_changed_type: int
    trips_overloaded: int
    mean_load_factor: float | None
    max_load_factor: float | None
    saving_against_reference: Saving | None
    saving_against_current: Saving | None


class TripLoad(Part):
    """How one trip is run. `departure` is the published time, before any shift."""

    id: str
    line: str
    departure: Clock
    passengers: float | None
    capacity: int
    current_type: str
    types: tuple[str, ...]


class Result(Part):
    """A checked schedule.

    `bound` is a proven lower bound on `cost.total` for the whole job. `stop_reason` is null until
    the result is final. `shifts` lists the lines that moved.
    """

    final: bool
    stop_reason: StopReason | None
    name: str | None
    date: datetime.date | None
    model: Model
    seconds: float
    cost: Cost
    penalties: dict[str, float]
    bound: float | None
    gap: float | None
    vehicle_count: int
    figures: Figures
    shifts: tuple[Shift, ...]
    vehicles: tuple[Vehicle, ...]
    reference: Baseline | None
    current: Current | None
    trips: tuple[TripLoad, ...]
    lines: tuple[Line, ...]
    stations: tuple[Station, ...]
    depots: tuple[Depot, ...]
    vehicle_types: tuple[VehicleType, ...]
    assumptions: tuple[Notice, ...]
    warnings: tuple[Notice, ...]
