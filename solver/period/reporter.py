"""Holds a period's best plans, and turns them into progress reports and checked results."""

import math
from collections.abc import Sequence

from solver import clock
from solver.period.assemble import PeriodAssembler
from solver.period.moved import shifts_of
from solver.planning.reporter import RESULT_TIME_SHARE
from solver.problem.period import Period
from solver.progress import OnProgress, Progress, ShouldStop
from solver.schedule.period import PeriodResult, standing, total_of
from solver.schedule.result import Result, StopReason
from solver.threads import Throttle


class Reporter:
    """`best` is a plan for each day type, all at the same shifts. Use it on the calling thread."""

    def __init__(
        self, period: Period, on_progress: OnProgress | None, should_stop: ShouldStop | None
    ) -> None:
        self._on_progress, self._should_stop = on_progress, should_stop
        self._assembler = PeriodAssembler(period)
        self._counts = [len(day.dates) for day in period.day_types]
        self._started, self._results = clock.now(), Throttle(RESULT_TIME_SHARE)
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
        if self.best is self._reported or not self._results.is_due:
            self._on_progress(self._progress(phase, None, figures))
            return
        with self._results.timed():  # Whatever the receiver does with a result counts too.
            result, self._reported = self.result(None), self.best
            self._on_progress(self._progress(phase, result, figures))

    def _progress(self, phase: str, result: Result | None, figures: dict[str, float]) -> Progress:
        fields: dict[str, object] = {"phase": phase, "seconds": self._seconds, "result": result}
        if self._reported:
            total = total_of(list(map(standing, self._reported)), self._counts)
            fields |= {"cost": total.cost, "bound": total.bound, "gap": total.gap}
        return Progress.model_validate(fields | figures)

    def result(self, stop_reason: StopReason | None) -> PeriodResult:
        assert self.best is not None
        return self._assembler.result(self.best, stop_reason, self._seconds)

    @property
    def _seconds(self) -> float:
        return round(clock.now() - self._started, 3)
