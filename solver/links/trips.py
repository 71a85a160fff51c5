"""The problem's trips as arrays."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Trips:
    """A row per trip. Lines are positions in the problem, and places rows of its empty runs.

    Line groups are numbered from 1, and the lines that are in none form group 0.
    """

    line: Ints
    group: Ints
    origin: Ints
    destination: Ints
    departure: Ints
    arrival: Ints
    layover_seconds: Ints
    current_type: Ints
    km: Floats

    def __len__(self) -> int:
        return len(self.line)


def list_trips(problem: Problem) -> Trips:
    place, trips = problem.empty_runs.index, problem.trips
    line = {line.id: number for number, line in enumerate(problem.lines)}
    kind = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
    group = {name: n for n, names in enumerate(problem.rules.line_groups, 1) for name in names}
    return Trips(
        line=ints([line[trip.line] for trip in trips]),
        group=ints([group.get(trip.line, 0) for trip in trips]),
        origin=ints([place[trip.origin] for trip in trips]),
        destination=ints([place[trip.destination] for trip in trips]),
        departure=ints([trip.departure for trip in trips]),
        arrival=ints([trip.arrival for trip in trips]),
        layover_seconds=ints([trip.layover_seconds for trip in trips]),
        current_type=ints([kind[trip.vehicle_type] for trip in trips]),
        km=np.array([trip.km for trip in trips], float),
    )
