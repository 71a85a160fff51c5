"""Turns a running search's state into progress reports and checked results."""

import time
from collections.abc import Mapping

from solver.network.plan import Plan
from solver.planning.assemble import build_result
from solver.progress import Progress
from solver.schedule.activities import vehicles_of
from solver.schedule.current import price_current
from solver.schedule.pricing import baseline
from solver.schedule.result import Baseline, Result, Shift, StopReason, Vehicle
from solver.search.caveats import caveats, is_proven
from solver.search.state import Search
from solver.search.threads import in_background

_RESULT_TIME_SHARE = 0.05
"""Writing out and checking interim results takes at most this share of one core."""


class Reporter:
    """Reads a search from the calling thread."""

    def __init__(self, search: Search, reference: Search, started: float) -> None:
        self._search, self._reference, self._started = search, reference, started
        self._reported: Plan | None = None
        self._next_result_at = 0.0
        self._written: tuple[Plan, list[Vehicle]] | None = None
        self._baseline: tuple[Plan, Baseline] | None = None
        self._current = in_background(lambda: price_current(search.problem))

    def progress(self) -> Progress:
        """Where the search stands, with its best plan if that is new and one is due."""
        best, result = self._search.best, None
        plan = best.plan
        if plan is not None and plan is not self._reported and self._result_is_due():
            began = time.monotonic()
            result, self._reported = self.result(plan, None, {}), plan
            self._next_result_at = began + (time.monotonic() - began) / _RESULT_TIME_SHARE
        phase, figures = self._search.status.latest
        cost, bound = self._money(plan.cost if plan else None), self._money(self._bound)
        gap = None if bound is None or not cost else max(1 - bound / cost, 0)
        fields = {"cost": cost, "bound": bound, "gap": gap, "result": result, **figures}
        return Progress.model_validate({"phase": phase, "seconds": self._seconds, **fields})

    def result(
        self, plan: Plan, stop_reason: StopReason | None, undo_costs: Mapping[str, float]
    ) -> Result:
        search, scale = self._search, self._search.instance.scale
        return build_result(
            search.problem,
            self._vehicles(plan),
            shifts=self._shifts(plan, undo_costs),
            bound=None if self._bound is None else self._bound / scale,
            stop_reason=stop_reason,
            reference=self._reference_baseline(),
            reference_proven=self._reference is search or is_proven(self._reference),
            current=self._current.result(),
            warnings=list(caveats(search, self._reference)) if stop_reason else (),
            seconds=self._seconds,
        )

    @property
    def _bound(self) -> int | None:
        return self._search.best.bound if self._search.proofs_hold else None

    @property
    def _seconds(self) -> float:
        return round(time.monotonic() - self._started, 3)

    def _result_is_due(self) -> bool:
        return self._current.done() and time.monotonic() >= self._next_result_at

    def _money(self, cost: int | None) -> float | None:
        return None if cost is None else round(cost / self._search.instance.scale, 2)

    def _vehicles(self, plan: Plan) -> list[Vehicle]:
        if self._written is None or self._written[0] is not plan:
            self._written = plan, vehicles_of(self._search.problem, self._search.instance, plan)
        return self._written[1]

    def _reference_baseline(self) -> Baseline | None:
        plan = self._reference.best.plan
        if plan is None:
            return None
        if self._baseline is None or self._baseline[0] is not plan:
            self._baseline = plan, baseline(self._search.problem, self._vehicles(plan))
        return self._baseline[1]

    def _shifts(self, plan: Plan, undo_costs: Mapping[str, float]) -> list[Shift]:
        problem, tasks = self._search.problem, self._search.instance.tasks
        minutes = {
            problem.trips[trip].line: shift
            for trips, shift in zip(tasks.trips, plan.task_shifts().tolist(), strict=True)
            if shift
            for trip in trips
        }
        return [
            Shift(line=line.id, minutes=minutes[line.id], undo_cost=undo_costs.get(line.id))
            for line in problem.lines
            if line.id in minutes
        ]
