"""What the checks look at: the inputs, where they came from, and the trips as arrays."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.io.day import Day
from solver.io.source import WORKBOOK_SUFFIXES
from solver.problem.geography import NOWHERE, Point, points_of, straight_km
from solver.problem.job import Inputs, Job
from solver.problem.names import Names
from solver.problem.timetable import Trip


@dataclass(frozen=True)
class Evidence:
    """`inputs` hold the repairs so far, and `day` is the timetable as its reader gave it.

    Nothing is validated yet, so ids may repeat or name nothing, and a trip may end before it
    starts. A check passes over such faults: they are refused when the problem is built.
    Each array has an entry per trip, with NaN for what is unknown.
    """

    inputs: Inputs
    day: Day
    job: Job

    @property
    def trips(self) -> tuple[Trip, ...]:
        return self.inputs.timetable.trips

    @property
    def is_table(self) -> bool:
        """Whether the timetable was typed, so that its units and spellings are not defined."""
        return self.day.format in ("csv", "zip") or f".{self.day.format}" in WORKBOOK_SUFFIXES

    @cached_property
    def names(self) -> Names:
        return Names.of(self.inputs.timetable)

    @cached_property
    def points(self) -> dict[str, Point]:
        """The coordinates of the stations, under their own ids."""
        return points_of(self.names.stations.values())

    @cached_property
    def seconds(self) -> NDArray[np.int64]:
        return np.array([trip.arrival - trip.departure for trip in self.trips], dtype=np.int64)

    @cached_property
    def km(self) -> NDArray[np.float64]:
        """The lengths that the trips state."""
        return np.array([trip.km for trip in self.trips], dtype=np.float64)

    @cached_property
    def straight_km(self) -> NDArray[np.float64]:
        """The straight line from each trip's first station to its last."""
        origins = self.locate(trip.origin for trip in self.trips)
        return straight_km(origins, self.locate(trip.destination for trip in self.trips))

    def locate(self, places: Iterable[str]) -> NDArray[np.float64]:
        """A row of latitude and longitude for each station or depot."""
        points = points_of(self.inputs.fleet.depots if self.inputs.fleet else ()) | self.points
        place = self.names.place
        return np.array([points.get(place(name), NOWHERE) for name in places]).reshape(-1, 2)

    def where(self, marked: NDArray[np.bool_]) -> Iterator[tuple[int, Trip]]:
        """The marked trips, with their positions."""
        return ((at, self.trips[at]) for at in np.flatnonzero(marked).tolist())

    def with_trips(self, trips: Iterable[Trip]) -> Inputs:
        """The inputs with other trips in their timetable."""
        timetable = self.inputs.timetable.model_copy(update={"trips": tuple(trips)})
        return replace(self.inputs, timetable=timetable)

    def without_trips(self, stand_ins: Mapping[str, str | None]) -> Inputs:
        """The inputs without some trips, whose counts and links go to their stand-ins, if any."""
        inputs = self.inputs
        counts = (
            count.model_copy(update={"trip": trip}) if count.trip in stand_ins else count
            for count in inputs.passenger_counts
            if (trip := stand_ins.get(count.trip, count.trip))
        )
        links = (
            (first, second)
            for before, after in inputs.timetable.in_seat_transfers
            if (first := stand_ins.get(before, before)) and (second := stand_ins.get(after, after))
        )
        kept = {
            "trips": tuple(trip for trip in self.trips if trip.id not in stand_ins),
            "stations": inputs.timetable.stations or tuple(self.names.stations.values()),
            "in_seat_transfers": tuple(dict.fromkeys(links)),
        }
        timetable = inputs.timetable.model_copy(update=kept)
        return replace(inputs, timetable=timetable, passenger_counts=tuple(counts))
