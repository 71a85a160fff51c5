"""Plans every day type at given shifts, each by the one-day `solve`, and shares out the time."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solver import clock
from solver.checker import check_result
from solver.errors import InfeasibleError, OutOfTimeError
from solver.period.moved import Shifts, as_start, moved_problem, restored, shifts_of
from solver.period.parameters import PERIOD
from solver.period.reporter import Reporter
from solver.problem.period import Period, on_date
from solver.problem.problem import Problem
from solver.progress import Progress, SolveOptions
from solver.schedule.period import PeriodResult, standing
from solver.schedule.result import Result, StopReason
from solver.solving import solve
from solver.threads import Deadline

_SETTLED = ("optimal", "converged", "iteration_limit")


class DayPlanner:
    """`latest` holds each day type's last schedule, whatever its shifts.

    Unless the day types share their shifts, each problem is solved as it is.
    """

    def __init__(
        self, period: Period, options: SolveOptions, reporter: Reporter, shares_shifts: bool
    ) -> None:
        self._days, self._options, self._reporter = period.day_types, options, reporter
        self._shares_shifts = shares_shifts
        self._weights = [len(day.problem.trips) * math.sqrt(len(day.dates)) for day in self._days]
        self.latest: list[Result | None] = [None] * len(self._days)
        self._unmoved: list[Result | None] = [None] * len(self._days)
        self._plans: list[Result | None] = [None] * len(self._days)
        self._moved: dict[int, Result] = {}
        self._shifts: Shifts = {}
        if isinstance(options.start, PeriodResult):
            self._resume(options.start)

    def plan(self, shifts: Shifts | None, deadline: Deadline) -> StopReason:
        """A schedule for each day type first, and then better ones. None keeps the shifts.

        The smallest go first, so that the time which they leave goes to the largest.
        """
        if shifts is not None and shifts != self._shifts:
            self._shifts, self._plans, self._moved = shifts, [None] * len(self._days), {}
        order = sorted(range(len(self._days)), key=self._weights.__getitem__)
        reasons: dict[int, StopReason | None] = {}
        if len(order) > 1:
            lacking = [day for day in order if self._plans[day] is None]
            reasons = self._solve_in_turn(lacking, deadline, first=True)
        if None not in reasons.values():
            unsettled = [day for day in order if reasons.get(day) not in _SETTLED]
            reasons |= self._solve_in_turn(unsettled, deadline, first=False)
        if any(reason not in _SETTLED for reason in reasons.values()):
            return "time_limit"
        return max(filter(None, reasons.values()), key=_SETTLED.index)

    def _resume(self, start: PeriodResult) -> None:
        earlier = {each.dates: each.plan for each in start.period.day_types}
        plans = [earlier.get(day.dates) for day in self._days]
        self.latest = plans.copy()
        pairs = zip(self._days, plans, strict=True)
        if all(plan and not check_result(day.problem, plan) for day, plan in pairs):
            self._plans, self._unmoved = plans, plans.copy()
            self._shifts = shifts_of(filter(None, plans))
            self._reporter.offer(list(filter(None, plans)))

    def _solve_in_turn(
        self, days: Sequence[int], deadline: Deadline, *, first: bool
    ) -> dict[int, StopReason | None]:
        """Gives why each day type's search ended, or None where it has no schedule."""
        reasons: dict[int, StopReason | None] = {}
        for at, day in enumerate(days):
            if self._reporter.cancelled or (deadline.passed and self._plans[day]):
                reasons[day] = "time_limit" if self._plans[day] else None
                continue
            share = self._weights[day] / sum(self._weights[other] for other in days[at:])
            seconds = max(share * deadline.seconds_left, PERIOD.least_day_seconds)
            # A first schedule may take the others' time too, as the period is nothing without it.
            most = max(deadline.seconds_left, PERIOD.least_day_seconds) if first else seconds
            enough = PERIOD.first_pass_share * seconds if first else None
            reasons[day] = self._solve(day, most, enough)
        return reasons

    def _solve(self, day: int, seconds: float, enough: float | None) -> StopReason | None:
        """After `enough` seconds, any schedule ends the search."""
        problem, start = self._days[day].problem, self._plans[day] or self.latest[day]
        if self._shares_shifts:
            problem = moved_problem(problem, self._shifts, self._unmoved[day])
            start = self._moved.get(day) or (start and as_start(start, self._shifts))
        try:
            result = self._run(day, problem, start, seconds, enough, keeps=True)
        except (InfeasibleError, OutOfTimeError) as error:
            if self._reporter.cancelled or self._plans[day]:
                return "time_limit" if self._plans[day] else None
            if not self._shares_shifts:
                raise on_date(error, self._days[day].dates[0]) from None
            if self._unmoved[day] is None:
                self._retime_alone(day, seconds)
            return None
        self._keep(day, result)
        return result.stop_reason

    def _retime_alone(self, day: int, seconds: float) -> None:
        """A day type that has no schedule as published may have one at other shifts."""
        try:
            result = self._run(day, self._days[day].problem, None, seconds, 0, keeps=False)
        except (InfeasibleError, OutOfTimeError) as error:
            raise on_date(error, self._days[day].dates[0]) from None
        self.latest[day] = self._unmoved[day] = result

    def _run(
        self,
        day: int,
        problem: Problem,
        start: Result | None,
        seconds: float,
        enough: float | None,
        *,
        keeps: bool,
    ) -> Result:
        label, found = f"day type {day + 1} of {len(self._days)}", False
        stop_at = math.inf if enough is None else clock.now() + enough

        def on_progress(progress: Progress) -> None:
            nonlocal found
            found |= progress.result is not None
            if progress.result and keeps:
                self._keep(day, progress.result)
            self._reporter.report(f"{label}: {progress.phase}")

        def should_stop() -> bool:
            return self._reporter.cancelled or (found and clock.now() > stop_at)

        limits = self._options.limits.model_copy(update={"seconds": seconds})
        self._reporter.report(f"{label}: starting")
        return solve(
            problem, replace(self._options, limits=limits, start=start), on_progress, should_stop
        )

    def _keep(self, day: int, result: Result) -> None:
        if self._shares_shifts:
            self._moved[day] = result
            if not self._shifts:
                self._unmoved[day] = result
            result = restored(self._days[day].problem, result, self._shifts, self._unmoved[day])
        known = self._plans[day]
        if known is None or standing(result).objective <= standing(known).objective:
            self.latest[day] = self._plans[day] = result
            if all(self._plans):
                self._reporter.offer(list(filter(None, self._plans)))
