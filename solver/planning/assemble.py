"""From vehicle days to a priced and checked result."""

import math
from collections.abc import Sequence

from solver.checker import check_result
from solver.problem.fields import Notice
from solver.problem.notices import counted
from solver.problem.problem import Problem
from solver.schedule.difficulty import harder_than_today
from solver.schedule.duties import CurrentDuties, Duty
from solver.schedule.duty_pricing import crew_cost, crew_figures
from solver.schedule.energy import charging_figures
from solver.schedule.figures import overloaded_trips, plan_figures, trip_loads
from solver.schedule.long_days import long_days
from solver.schedule.penalties import penalties_of
from solver.schedule.pricing import baseline, cents, rounding_allowance
from solver.schedule.result import (
    Baseline,
    Current,
    Result,
    Shift,
    StopReason,
    TripLoad,
    TripShift,
    Vehicle,
)
from solver.schedule.run_sources import estimated_runs, with_sources
from solver.schedule.schedule import highest

_BOUND_TOLERANCE = 1e-6
"""The share by which a bound from HiGHS may exceed the optimum."""


class UnsoundScheduleError(RuntimeError):
    """A schedule or its bound failed the check: a defect in the solver, never in the input."""

    def __init__(self, violations: Sequence[Notice]) -> None:
        self.violations = tuple(violations)
        super().__init__(self.violations)

    def __str__(self) -> str:
        return " ".join(["The schedule failed its check.", *(v.message for v in self.violations)])


def build_result(
    problem: Problem,
    vehicles: Sequence[Vehicle],
    *,
    shifts: Sequence[Shift] = (),
    trip_shifts: Sequence[TripShift] = (),
    bound: float | None,
    objective_bound: float | None = None,
    stop_reason: StopReason | None,
    seconds: float,
    reference: Baseline | None,
    current: Current | None,
    reference_proven: bool = True,
    is_reference: bool = False,
    warnings: Sequence[Notice] = (),
    fingerprint: str | None = None,
    duties: Sequence[Duty] = (),
    crew_bound: float | None = None,
    current_duties: CurrentDuties | None = None,
    is_draft: bool = False,
    earlier_loads: Sequence[TripLoad] = (),
) -> Result:
    """The result is final once it has a `stop_reason`. Raises if it fails the checker.

    No penalty is negative, so `bound` also serves as `objective_bound` where that is lower or None.
    With `is_reference`, the vehicles are those of the reference, and are not priced again.
    With `is_draft` they are edited ones, whose runs already have a `source`. They may break rules,
    so the caller runs the checker. Those of the `earlier_loads` that still hold are used again;
    they are from another plan of this problem.
    """
    vehicles = vehicles if is_draft else with_sources(problem, vehicles)
    plan = reference if reference and is_reference else baseline(problem, vehicles)
    loads = trip_loads(problem, vehicles, earlier_loads)
    crew = crew_cost(problem, duties) if duties else 0.0
    total = cents(plan.cost.total + crew) / 100
    bound = _rounded_bound(bound, total)
    penalties = penalties_of(problem, vehicles, shifts)
    objective = cents(total + sum(penalties.values())) / 100
    objective_bound = _rounded_bound(objective_bound, objective, roundings=1 + len(penalties))
    message = "These trips have more passengers, with the buffer, than their bus holds"
    overloads = counted("overloaded_trips", message, overloaded_trips(problem, loads))
    harder = harder_than_today(problem, plan.figures, current)
    result = Result(
        final=stop_reason is not None,
        stop_reason=stop_reason,
        name=problem.name,
        date=problem.date,
        fingerprint=fingerprint,
        model=problem.model,
        seconds=round(seconds, 3),
        cost=plan.cost.model_copy(update={"total": total, "crew": crew}),
        penalties=penalties,
        bound=bound,
        gap=None if bound is None else (total - bound) / total if total else 0,
        objective=objective,
        objective_bound=highest(bound, objective_bound),
        vehicle_count=plan.vehicle_count,
        figures=plan_figures(problem, plan, loads, reference, current, reference_proven),
        shifts=tuple(shift for shift in shifts if shift.minutes),
        trip_shifts=tuple(shift for shift in trip_shifts if shift.minutes),
        vehicles=tuple(vehicles),
        duties=tuple(duties),
        crew_bound=_rounded_bound(crew_bound, crew),
        crew_figures=crew_figures(problem, duties) if duties else None,
        current_duties=current_duties,
        charging=charging_figures(problem, vehicles),
        estimated_runs=estimated_runs(problem, vehicles),
        reference=reference,
        current=current,
        trips=loads,
        lines=problem.lines,
        stations=tuple(each for each in problem.stations if each.id in problem.empty_runs.index),
        depots=problem.depots,
        vehicle_types=problem.vehicle_types,
        rules=problem.rules,
        delays=problem.delays,
        assumptions=problem.assumptions,
        warnings=(*problem.warnings, *harder, *long_days(vehicles), *overloads, *warnings),
    )
    if not is_draft and (violations := check_result(problem, result)):
        raise UnsoundScheduleError(violations)
    return result


def _rounded_bound(bound: float | None, total: float, roundings: int = 1) -> float | None:
    """The bound, rounded as totals are. Rounding keeps order, so it holds for rounded totals.

    One that lies above the total by more than a tolerance is a defect. The total is a sum of so
    many `roundings`, each of which may have lost half a cent.
    """
    ceiling = total * (1 + _BOUND_TOLERANCE) + rounding_allowance(roundings + 1)
    if bound is None or bound == -math.inf:
        return None
    if not bound <= ceiling:
        message = f"A lower bound of {bound:.2f} was derived for a schedule that costs {total:.2f}."
        raise UnsoundScheduleError([Notice(code="bound", message=message)])
    return min(total, cents(max(bound, 0)) / 100)
