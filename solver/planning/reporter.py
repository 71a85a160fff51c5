"""Turns a running solve's state into progress reports and checked results."""

from collections.abc import Mapping

from solver import clock
from solver.checker import check_result
from solver.network.plan import Plan
from solver.planning.assemble import build_result
from solver.planning.caveats import UNUSED_START, caveats, is_proven
from solver.planning.stages import Stages
from solver.planning.start import resume
from solver.problem.fields import Notice
from solver.problem.fingerprint import fingerprint
from solver.progress import Progress
from solver.schedule.pricing import HALF_A_CENT
from solver.schedule.result import Result, StopReason
from solver.schedule.schedule import Schedule, highest
from solver.threads import Throttle

RESULT_TIME_SHARE = 0.05
"""Writing out and checking interim results takes at most this share of one core."""


class Reporter:
    """Reports on the stages while other threads run them. Use it on the calling thread only."""

    def __init__(self, stages: Stages, started: float) -> None:
        self._stages, self._search, self._started = stages, stages.search, started
        self._reported: Result | None = None
        self._reported_best: Plan | Schedule | None = None
        self._results, self._last = Throttle(RESULT_TIME_SHARE), Progress(phase="starting")
        self._warnings: list[Notice] = []
        self._fingerprint = fingerprint(stages.problem)

    def resume(self, start: Result) -> None:
        """Take the start's schedule if the job allows it, and its bound if it is of this job."""
        search, steps = self._search, self._stages.steps
        used, same_job = resume(search, start), start.fingerprint == self._fingerprint
        if steps and not check_result(self._stages.problem, start):
            steps.offer(Schedule.of(start))
        elif not used:
            self._warnings.append(UNUSED_START)
        elif same_job and not steps and start.objective_bound is not None:
            search.best.raise_bound((start.objective_bound - HALF_A_CENT) * search.instance.scale)

    def progress(self) -> Progress:
        """Where the solve stands, with its best schedule if that is new and one is due."""
        best, writer, result = self._stages.best, self._stages.writer, None
        if clock.stands_still():  # Writing out a plan might wait for the compiler.
            return self._last.model_copy(update={"phase": clock.PREPARING, "result": None})
        is_new = best is not self._reported_best and self._stages.today.done()
        # The final result would repeat the work of an interim one that came just before it.
        is_due = self._results.is_due and not self._stages.is_about_to_end
        if best is not None and is_new and is_due:
            with self._results.timed():
                self._reported = result = self.result(best, None, {})
            self._reported_best = best
        cost, bound = writer.cost(best) if isinstance(best, Plan) else None, self._stages.bound
        if self._stages.steps and self._reported is not None:
            cost, bound = self._reported.cost.total, self._reported.bound
        cost, bound = (None if each is None else round(each, 2) for each in (cost, bound))
        gap = None if bound is None or not cost else max(1 - bound / cost, 0)
        phase, figures = self._search.status.latest
        fields = {"cost": cost, "bound": bound, "gap": gap, "result": result, **figures}
        self._last = Progress.model_validate({"phase": phase, "seconds": self._seconds, **fields})
        return self._last

    def result(
        self, best: Plan | Schedule, stop_reason: StopReason | None, undo_costs: Mapping[str, float]
    ) -> Result:
        search, reference, writer = self._search, self._stages.reference, self._stages.writer
        schedule = writer.schedule(best, undo_costs) if isinstance(best, Plan) else best
        today, last = self._stages.today.result(), caveats(search, reference) if stop_reason else ()
        electric = self._stages.problem.electric
        return build_result(
            self._stages.problem,
            schedule.vehicles,
            shifts=schedule.shifts,
            trip_shifts=schedule.trip_shifts,
            bound=highest(schedule.bound, self._stages.bound),
            objective_bound=schedule.objective_bound,
            stop_reason=stop_reason,
            reference=self._stages.reference_for(schedule),
            reference_proven=reference is search or (is_proven(reference) and not electric),
            is_reference=best is reference.best.plan and not self._stages.steps,
            current=today.current if today else None,
            warnings=[*self._warnings, *schedule.warnings, *last],
            duties=schedule.duties,
            current_duties=today.duties if today else None,
            crew_bound=schedule.crew_bound,
            seconds=self._seconds,
            fingerprint=self._fingerprint,
        )

    @property
    def _seconds(self) -> float:
        return round(clock.now() - self._started, 3)
