"""The problem that the solvers and the checker read: complete, consistent and frozen."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.problem.fields import Notice
from solver.problem.fleet import Depot, VehicleType
from solver.problem.rules import Decomposition, Model, Retiming, Rules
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


@dataclass(frozen=True, eq=False)
class EmptyRuns:
    """The quickest empty run between every two places, and its length.

    The places are the trips' first and last stations and the depots; `index` gives a place's row
    and column. A depot with a station's id is that place.

    The catalogue's time bands cut the day into periods. Period p lasts from `period_starts[p]` up
    to the next start, and `period_seconds[p, i, j]` is the quickest run for a bus that sets off
    in it. No band holds in the first period, so without bands there is just that one.
    """

    index: Mapping[str, int]
    period_starts: NDArray[np.int64]
    period_seconds: NDArray[np.int64]
    period_km: NDArray[np.float64]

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


@dataclass(frozen=True, eq=False)
class Problem:
    """One day to plan. Every id in it is known, and every station alias is resolved.

    `through_trips` holds disjoint chains of positions in `trips`. The same vehicles run a whole
    chain, with no layover or depot visit due within it.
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

    @property
    def depot_stay_seconds(self) -> int:
        return round(self.rules.min_depot_stay_minutes * 60)
