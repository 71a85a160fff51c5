"""The result document: a schedule, its cost, and all that is needed to draw and judge it."""

import datetime
from typing import Literal

from pydantic import Field

from solver.problem.delays import Delays
from solver.problem.fields import Clock, Notice
from solver.problem.fleet import Depot, SourceName, VehicleType
from solver.problem.rules import Model, Rules
from solver.problem.timetable import Line, Station
from solver.schedule.charges import BlockRange, Charge, Charging
from solver.schedule.duties import CrewFigures, CurrentDuties, Duty
from solver.schedule.estimated_runs import EstimatedRuns
from solver.schedule.part import Part

StopReason = Literal["optimal", "time_limit", "iteration_limit", "converged", "cancelled", "edited"]
ActivityKind = Literal["pull_out", "service", "deadhead", "pull_in"]


class Activity(Part):
    """One movement of a vehicle. Waiting is the time between activities."""

    kind: ActivityKind
    """Leaving a depot, running a trip, running empty between stations, or returning to a depot."""
    trip: str | None = Field(default=None, exclude_if=lambda value: value is None)
    """The trip's id, on service."""
    line: str | None = Field(default=None, exclude_if=lambda value: value is None)
    """The trip's line, on service."""
    origin: str = Field(alias="from")
    """The station or depot where it starts."""
    destination: str = Field(alias="to")
    """The station or depot where it ends."""
    start: Clock
    """When it starts, as HH:MM:SS from the start of the service day. It may be negative."""
    end: Clock
    """When it ends, as HH:MM:SS from the start of the service day."""
    km: float = 0
    """Its length in kilometres."""
    source: SourceName | None = Field(default=None, exclude_if=lambda value: value is None)
    """Where an empty run's time comes from: the job's `catalogue`, the `timetable`'s garage runs,
    today's `blocks`, the `map`, or an `estimate`."""
    kwh_left: float | None = Field(default=None, exclude_if=lambda value: value is None)
    """What an electric bus's battery holds at its end, in kWh."""


class Vehicle(Part):
    """One bus's day, from its first pull-out to its last pull-in."""

    id: str
    """The bus's id within this plan."""
    type: str
    """Its vehicle type's id."""
    activities: tuple[Activity, ...]
    """What it does, in the order of time."""
    charges: tuple[Charge, ...] = Field(default=(), exclude_if=lambda value: not value)
    """An electric bus's charges in the order of time, the night's included."""


class Cost(Part):
    """Money per day, in the user's currency."""

    total: float
    """The sum of the other parts, in money per day."""
    fixed: float
    """Money for having the vehicles."""
    service: float
    """Money for the hours and kilometres of trips."""
    empty: float
    """Money for the hours and kilometres of empty running."""
    waiting: float
    """Money for standing at stations."""
    energy: float = 0
    """Money for the kWh that electric buses charge."""
    crew: float = 0
    """Money for the drivers' duties. It is 0 in a job without `crew`, and in a baseline."""


class Shift(Part):
    """A moved line."""

    line: str
    """The line's id."""
    minutes: int
    """How many minutes later its trips leave. Earlier is negative."""
    undo_cost: float | None = None
    """The money that moving this line alone back would add, where that is allowed."""


class TripShift(Part):
    """A trip that moved by itself."""

    trip: str
    """The trip's id."""
    minutes: int
    """How many minutes later it leaves than its line's shift puts it. Earlier is negative."""


class Usage(Part):
    """What a set of vehicle days takes."""

    vehicles_by_type: dict[str, int]
    """The number of vehicles of each type."""
    vehicles_by_depot: dict[str, int]
    """The number of vehicles that start at each depot."""
    peak_vehicles: int
    """The most vehicles that are out of a depot at once."""
    peak_time: Clock
    """When that is first so, as HH:MM:SS."""
    service_hours: float
    """Vehicle hours on trips."""
    empty_hours: float
    """Vehicle hours of empty running, with pull-outs and pull-ins."""
    waiting_hours: float
    """Vehicle hours of standing at stations."""
    service_km: float
    """Vehicle kilometres on trips."""
    empty_km: float
    """Vehicle kilometres of empty running, with pull-outs and pull-ins."""
    line_changes: int
    """How often a bus goes from one line to another with no depot visit between."""
    pull_outs: int | None = None
    """How often a bus leaves a depot. Null in a result of release 1.0.0."""
    short_layovers: int | None = None
    """How often a bus has less than `rules.preferred_layover_minutes` between two trips, after any
    empty running. Null in a result of release 1.0.0."""
    late_share: float | None = None
    """An estimate of the share (0 to 1) of departures that are over three minutes late because the
    bus came late, under the result's `delays`. Null in a result of release 1.0.0."""


class Baseline(Part):
    """Another way to run the same trips, to measure the plan against."""

    cost: Cost
    """What it costs per day."""
    vehicle_count: int
    """How many vehicles it takes."""
    figures: Usage
    """Its vehicles, hours and kilometres."""


class Current(Baseline):
    """The operator's own blocks, chained into buses and priced by the job's rules."""

    block_count: int
    """How many blocks there are. One bus may run several."""
    cheapest_chaining: bool = True
    """Whether it is proven that no other chaining of the blocks into buses costs less."""
    violations: tuple[Notice, ...]
    """The job's rules that these blocks break."""
    block_ranges: tuple[BlockRange, ...] = Field(default=(), exclude_if=lambda value: not value)
    """For each block of an electric type, whether a battery could run it as it is."""


class Saving(Part):
    """A baseline less the plan."""

    amount: float
    """Money per day. It is negative where the plan costs more."""
    percent: float
    """The amount as a percentage of the baseline's cost."""
    vehicles: int
    """How many vehicles fewer the plan takes."""
    estimate: bool
    """Whether it rests on assumed costs, depots or runs, or on a baseline that is not proven."""


class Figures(Usage):
    """The plan's figures."""

    trip_count: int
    """How many trips are planned."""
    trips_split: int
    """How many trips are run by more than one vehicle."""
    trips_changed_type: int
    """How many trips are run by another type than their current one."""
    trips_overloaded: int
    """How many trips have more passengers, with the buffer, than places."""
    mean_load_factor: float | None
    """All passengers over all places, on trips with a count. Null if none has one."""
    max_load_factor: float | None
    """Passengers over places on the fullest trip. Null if no trip has a count."""
    saving_against_reference: Saving | None
    """What the plan saves against `reference`."""
    saving_against_current: Saving | None
    """What the plan saves against today's blocks."""


class TripLoad(Part):
    """How one trip is run."""

    id: str
    """The trip's id."""
    line: str
    """Its line's id."""
    departure: Clock
    """Its published departure, as HH:MM:SS, before any shift."""
    passengers: float | None
    """The most people on board at once. Null where it is unknown."""
    capacity: int
    """The places on all vehicles that run it in the plan."""
    current_type: str
    """The type that runs it today."""
    types: tuple[str, ...]
    """The type of each vehicle that runs it in the plan."""


class Violation(Part):
    """One place at which an edited plan breaks a rule."""

    code: str
    """A stable name for the rule."""
    message: str
    """What is wrong and where, in a sentence for a scheduler."""
    vehicle: str | None = None
    """The bus that breaks it, where it is one bus."""
    trip: str | None = None
    """The trip at or before which it is broken."""
    duty: str | None = None
    """The duty that breaks it, where it is one duty."""


class Result(Part):
    """A checked schedule."""

    final: bool
    """Whether the search has ended. Until then this is the best plan so far."""
    stop_reason: StopReason | None
    """Why the search ended. `optimal` means within `limits.gap`. `edited` means that the plan
    was edited, with no search. Null while it runs."""
    name: str | None
    """The job's name."""
    date: datetime.date | None
    """The day that is planned, where the timetable has dates."""
    model: Model
    """The job's model."""
    fingerprint: str | None = None
    """Equal for two results only where all their inputs and rules are. Null in a result of release
    1.0.0."""
    seconds: float
    """How long the search took, in seconds."""
    cost: Cost
    """What the plan costs per day."""
    penalties: dict[str, float]
    """By kind, the money per day that steered the search. It is no part of `cost`."""
    bound: float | None
    """No schedule has a lower `cost.total` than this money per day. Null where nothing is
    proven."""
    gap: float | None
    """The share (0 to 1) of `cost.total` that lies above `bound`."""
    objective: float | None = None
    """What the plan minimises, in money per day: `cost.total` plus all `penalties`. Null in a
    result of release 1.0.0."""
    objective_bound: float | None = None
    """No schedule has a lower `objective` than this money per day. `optimal` refers to it. Null
    where nothing is proven."""
    vehicle_count: int
    """How many vehicles the plan takes."""
    figures: Figures
    """The plan's vehicles, hours, kilometres, loads and savings."""
    shifts: tuple[Shift, ...]
    """The lines that moved."""
    trip_shifts: tuple[TripShift, ...] = ()
    """The trips that moved by themselves."""
    vehicles: tuple[Vehicle, ...]
    """Each bus's day."""
    duties: tuple[Duty, ...] = ()
    """Each driver's day, where the job has a `crew`."""
    crew_bound: float | None = None
    """No duties for these vehicles cost less than this money per day. Null where nothing is
    proven."""
    crew_figures: CrewFigures | None = None
    """The duties' number and hours."""
    current_duties: CurrentDuties | None = None
    """Today's duties, where the job has a `crew` and they are known."""
    charging: Charging | None = None
    """The number of charges and each charger's load. Null where no type has a battery."""
    estimated_runs: EstimatedRuns | None = None
    """How much the plan hangs on estimated empty runs, and which to check. Null if it has none."""
    reference: Baseline | None
    """The cheapest `sv-ft` plan of the unmoved timetable. Null where that has no schedule."""
    current: Current | None
    """Today's blocks, priced by the same rules. Null unless every trip has a block."""
    trips: tuple[TripLoad, ...]
    """How each trip is run."""
    lines: tuple[Line, ...]
    """The lines that run on this day."""
    stations: tuple[Station, ...]
    """The stations where trips start or end."""
    depots: tuple[Depot, ...]
    """The depots, with any that was assumed."""
    vehicle_types: tuple[VehicleType, ...]
    """The vehicle types, with any that was assumed."""
    rules: Rules | None = None
    """The job's rules, with their defaults. Null in a result of release 1.0.0."""
    delays: Delays | None = None
    """The delays that `late_share` assumes. Null in a result of release 1.0.0."""
    assumptions: tuple[Notice, ...]
    """All that was defaulted or estimated."""
    warnings: tuple[Notice, ...]
    """What may not be as the job's author meant."""
    parent: str | None = None
    """The id of the job whose plan was edited to make this one."""
    violations: tuple[Violation, ...] = ()
    """The rules that an edited plan breaks. A plan from a search breaks none."""

    @property
    def objective_gap(self) -> float | None:
        """The share of `objective` that lies above its bound: `gap`, where nothing is added."""
        if self.objective is None or self.objective_bound is None:
            return self.gap
        return 1 - self.objective_bound / self.objective if self.objective else 0
