"""What the steps of a solve hand to each other once the buses are planned."""

from dataclasses import dataclass
from typing import Self

from solver.problem.fields import Notice
from solver.schedule.duties import Duty
from solver.schedule.result import Result, Shift, TripShift, Vehicle


@dataclass(frozen=True, eq=False)
class Schedule:
    """The decisions of a result, not yet priced in detail or checked.

    `objective` is their cost and penalties in money. `bound` is a proven bound on the job's cost,
    and `objective_bound` one on its objective.
    """

    vehicles: tuple[Vehicle, ...]
    objective: float
    bound: float | None = None
    objective_bound: float | None = None
    shifts: tuple[Shift, ...] = ()
    trip_shifts: tuple[TripShift, ...] = ()
    warnings: tuple[Notice, ...] = ()
    duties: tuple[Duty, ...] = ()
    crew_bound: float | None = None
    optimal: bool = False
    """Whether each step is within its gap, where no bound on the whole says so."""

    @classmethod
    def of(cls, result: Result) -> Self:
        """Without the result's bounds, which hold only for the very same problem."""
        objective = result.cost.total if result.objective is None else result.objective
        return cls(
            result.vehicles,
            objective,
            shifts=result.shifts,
            trip_shifts=result.trip_shifts,
            duties=result.duties,
        )


def highest(*bounds: float | None) -> float | None:
    return max((bound for bound in bounds if bound is not None), default=None)
