"""The problem that the solvers and the checker read: complete, consistent and frozen."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import cast

import numpy as np
from numpy.typing import NDArray

from solver.problem.base_plan import BaseVehicle
from solver.problem.crew import Crew, DutyTrip
from solver.problem.delays import Delays
from solver.problem.electric import Charger, EnergyPrice
from solver.problem.fields import Notice
from solver.problem.fleet import Depot, SourceName, VehicleType
from solver.problem.rules import Decomposition, Method, Model, Retiming, Rules
from solver.problem.timetable import Line, Station, TimedTransfer

NO_RUN = 10**8
"""The seconds of an empty run that cannot be driven. A few of them add up within 32 bits."""

EARLIEST = -(10**9)
"""A time in seconds long before any other, at which the day's first period starts."""


@dataclass(frozen=True, slots=True)
class ServiceCall:
    """A trip's stop on the way, in seconds."""

    station: str
    arrival: int
    departure: int


@dataclass(frozen=True, slots=True)
class ServiceTrip:
    """A trip with nothing left to default. Times are seconds; stations go by their own id.

    `vehicle_type` is its current type. `layover_seconds` is the least layover after it.
    `headway_seconds` is the span over which `mv-st` spreads its vehicles, with all caps applied.
    """

    id: str
    line: str
    direction: str | None
    origin: str
    destination: str
    departure: int
    arrival: int
    km: float
    passengers: float | None
    demand: int
    vehicle_type: str
    block: str | None
    layover_seconds: int
    headway_seconds: int
    calls: tuple[ServiceCall, ...] = ()
    kwh: float | None = None


class RunSource(IntEnum):
    """Where an empty run's time comes from, the surest first."""

    CATALOGUE = 0
    TIMETABLE = 1
    BLOCKS = 2
    MAP = 3
    ESTIMATE = 4

    @property
    def label(self) -> SourceName:
        return cast(SourceName, self.name.lower())

    @property
    def is_scheduled(self) -> bool:
        """Whether the operator itself has set the time."""
        return self <= RunSource.TIMETABLE

    @property
    def is_estimated(self) -> bool:
        return self >= RunSource.MAP


@dataclass(frozen=True, eq=False)
class EmptyRuns:
    """The quickest empty run between every two places, and its length.

    The places are the trips' first and last stations, the depots and the chargers; `index` gives a
    place's row and column. A depot with a station's id is that place.

    The catalogue's time bands cut the day into periods. Period p lasts from `period_starts[p]` up
    to the next start, and `period_seconds[p, i, j]` is the quickest run for a bus that sets off
    in it. No band holds in the first period, so without bands there is just that one.
    `period_source` holds each run's `RunSource`.
    """

    index: Mapping[str, int]
    period_starts: NDArray[np.int64]
    period_seconds: NDArray[np.int64]
    period_km: NDArray[np.float64]
    period_source: NDArray[np.uint8]

    @cached_property
    def seconds(self) -> NDArray[np.int64]:
        """The runs where no band holds."""
        return self.period_seconds[0, :, :]

    @cached_property
    def km(self) -> NDArray[np.float64]:
        return self.period_km[0, :, :]

    def period(self, time: int) -> int:
        """The period in which a bus sets off at that time."""
        return int(np.searchsorted(self.period_starts, time, side="right")) - 1


@dataclass(frozen=True, slots=True)
class BaseBlock:
    """One of today's blocks, or a bus of the job's `base`, with its trips' positions in order.

    Only a bus has a `vehicle_type`, which the fleet may no longer have.
    """

    id: str
    trips: tuple[int, ...]
    vehicle_type: str | None = None


@dataclass(frozen=True, slots=True)
class LinkCounts:
    """The three counts that say how hard a plan is to run, and that `like_today` limits."""

    line_changes: int
    pull_outs: int
    short_layovers: int


@dataclass(frozen=True, eq=False)
class CrewRules:
    """What duties must obey. Take places from here, and all else from `terms`.

    `breaks_at` holds every relief point, the depots too, and whether it has breaks. `travel` is a
    driver's seconds without a bus, by `EmptyRuns.index`. `todays_duties` cover every trip or none.
    """

    terms: Crew
    breaks_at: Mapping[str, bool]
    travel: NDArray[np.int64]
    todays_duties: tuple[DutyTrip, ...] = ()


@dataclass(frozen=True, eq=False)
class Problem:
    """One day to plan. Every id in it is known, and every station alias is resolved.

    `through_trips` holds disjoint chains of positions in `trips`. The same vehicles run a whole
    chain, with no layover or depot visit due within it.

    `base_blocks` are today's blocks, or the buses of the job's `base`, which may share a trip.
    `base_vehicles` and `base_counts` are those of the `base` as it was planned, if there is one.
    `locked_blocks` holds the trips of each base block that needs a bus of its own to run them in a
    row.

    `standing_links` are the links that `like_today` allows as they stand. No line group binds on
    them. Nor do the layover and the empty running time, so long as the time from the arrival to
    the departure is at least the given seconds.
    """

    name: str | None
    date: datetime.date | None
    model: Model
    stations: tuple[Station, ...]
    lines: tuple[Line, ...]
    trips: tuple[ServiceTrip, ...]
    through_trips: tuple[tuple[int, ...], ...]
    timed_transfers: tuple[TimedTransfer, ...]
    vehicle_types: tuple[VehicleType, ...]
    depots: tuple[Depot, ...]
    empty_runs: EmptyRuns
    rules: Rules
    retiming: Retiming | None
    decomposition: Decomposition
    assumptions: tuple[Notice, ...]
    warnings: tuple[Notice, ...]
    method: Method = "search"
    delays: Delays = field(default_factory=Delays)
    base_blocks: tuple[BaseBlock, ...] = ()
    base_counts: LinkCounts | None = None
    standing_links: Mapping[tuple[int, int], int] = field(default_factory=dict)
    base_vehicles: tuple[BaseVehicle, ...] = ()
    locked_blocks: tuple[tuple[int, ...], ...] = ()
    chargers: tuple[Charger, ...] = ()
    energy_prices: tuple[EnergyPrice, ...] = ()
    crew: CrewRules | None = None

    @property
    def electric(self) -> bool:
        """Whether any type has a battery. The prices are then in order of their time of day."""
        return any(kind.battery for kind in self.vehicle_types)

    @property
    def crew_rules(self) -> CrewRules:
        """For code that runs only where the job has a crew."""
        assert self.crew is not None, "the job has no crew"
        return self.crew

    @cached_property
    def base_successions(self) -> frozenset[tuple[int, int]]:
        """Each trip with its next trip in a base block, whether or not by way of a depot."""
        return frozenset(pair for block in self.base_blocks for pair in pairwise(block.trips))

    @property
    def depot_stay_seconds(self) -> int:
        return round(self.rules.min_depot_stay_minutes * 60)
