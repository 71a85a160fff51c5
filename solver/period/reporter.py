"""Holds a period's best plans, and turns them into progress reports and checked results."""

import math
from collections.abc import Sequence

from solver import clock
from solver.period.assemble import PeriodAssembler
from solver.period.moved import shifts_of
from solver.problem.period import Period
from solver.progress import OnProgress, Progress, ShouldStop
from solver.schedule.period import PeriodResult, standing, total_of
from solver.schedule.result import Result, StopReason

_RESULT_TIME_SHARE = 0.05
"""Interim results, with whatever their receiver does, take at most this share of the time."""


class Reporter:
    """`best` is a plan for each day type, all at the same shifts. Use it on the calling thread."""

    def __init__(
        self, period: Period, on_progress: OnProgress | None, should_stop: ShouldStop | None
    ) -> None:
        self._on_progress, self._should_stop = on_progress, should_stop
        self._assembler = PeriodAssembler(period)
        self._counts = [len(day.dates) for day in period.day_types]
        self._started, self._next_result_at = clock.now(), 0.0
        self._cancelled = False
        self._reported: Sequence[Result] | None = None
        self.best: Sequence[Result] | None = None
        self.objective = math.inf

    @property
    def cancelled(self) -> bool:
        self._cancelled = self._cancelled or bool(self._should_stop and self._should_stop())
        return self._cancelled

    @property
    def shifts(self) -> dict[str, int]:
        return shifts_of(self.best or ())

    def offer(self, plans: Sequence[Result]) -> None:
        objective = total_of(list(map(standing, plans)), self._counts).objective
        if objective < self.objective or (
            objective == self.objective and shifts_of(plans) == self.shifts
        ):
            self.best, self.objective = plans, objective

    def report(self, phase: str, **figures: float) -> None:
        """The cost is that of the last result, so whoever hears of it can have that plan."""
        if self._on_progress is None:
            return
        began, result = clock.now(), None
        if self.best is not self._reported and began >= self._next_result_at:
            result, self._reported = self.result(None), self.best
        fields: dict[str, object] = {"phase": phase, "seconds": self._seconds, "result": result}
        if self._reported:
            total = total_of(list(map(standing, self._reported)), self._counts)
            fields |= {"cost": total.cost, "bound": total.bound, "gap": total.gap}
        self._on_progress(Progress.model_validate(fields | figures))
        if result:
            self._next_result_at = began + (clock.now() - began) / _RESULT_TIME_SHARE

    def result(self, stop_reason: StopReason | None) -> PeriodResult:
        assert self.best is not None
        return self._assembler.result(self.best, stop_reason, self._seconds)

    @property
    def _seconds(self) -> float:
        return round(clock.now() - self._started, 3)
