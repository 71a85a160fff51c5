"""Turns a running search's state into progress reports and checked results."""

import time
from collections.abc import Mapping
from functools import lru_cache

from solver.blocks.vehicles import vehicles_of
from solver.network.plan import Plan, decomposed
from solver.planning.assemble import build_result
from solver.planning.caveats import UNUSED_START, caveats, is_proven
from solver.planning.current import price_current
from solver.planning.start import fingerprint, resume
from solver.problem.fields import Notice
from solver.progress import Progress
from solver.retiming.domain import shift_domain
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.pricing import baseline
from solver.schedule.result import Baseline, Result, Shift, StopReason, Vehicle
from solver.search.state import Search
from solver.threads import in_background

_RESULT_TIME_SHARE = 0.05
"""Writing out and checking interim results takes at most this share of one core."""


class Reporter:
    """Reads a search from the calling thread."""

    def __init__(self, search: Search, reference: Search, started: float) -> None:
        self._search, self._reference, self._started = search, reference, started
        self._reported: Plan | None = None
        self._next_result_at = 0.0
        self._warnings: list[Notice] = []
        self._domain = shift_domain(search.problem, search.instance)
        self._fingerprint = fingerprint(search.problem)
        self._today = in_background(lambda: price_current(search.problem))
        self._vehicles, self._baseline = lru_cache(2)(self._write), lru_cache(1)(self._price)

    def resume(self, start: Result) -> None:
        """Take the start's schedule if the job allows it, and its bound if it is of this job."""
        search = self._search
        if not resume(search, start):
            self._warnings.append(UNUSED_START)
        elif start.fingerprint == self._fingerprint and start.objective_bound is not None:
            search.best.raise_bound((start.objective_bound - 0.005) * search.instance.scale)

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
        search, reference, today = self._search, self._reference, self._today.result()
        bounds = (self._bound, search.best.bound if search.proofs_hold else None)
        bound, objective_bound = (each and each / search.instance.scale for each in bounds)
        return build_result(
            search.problem,
            self._vehicles(plan),
            shifts=self._shifts(plan, undo_costs),
            bound=bound,
            objective_bound=objective_bound,
            stop_reason=stop_reason,
            reference=self._baseline(reference.best.plan) if reference.best.plan else None,
            reference_proven=reference is search or is_proven(reference),
            current=today.current if today else None,
            warnings=[*self._warnings, *(caveats(search, reference) if stop_reason else ())],
            seconds=self._seconds,
            fingerprint=self._fingerprint,
        )

    @property
    def _bound(self) -> int | None:
        """On the cost alone, so it is lower by the most that shifts can be charged."""
        bound = self._search.best.bound if self._search.proofs_hold else None
        return bound and max(bound - self._domain.most_penalty, 0)

    @property
    def _seconds(self) -> float:
        return round(time.monotonic() - self._started, 3)

    def _result_is_due(self) -> bool:
        return self._today.done() and time.monotonic() >= self._next_result_at

    def _money(self, cost: int | None) -> float | None:
        return None if cost is None else round(cost / self._search.instance.scale, 2)

    def _write(self, plan: Plan) -> list[Vehicle]:
        problem = self._search.problem
        blocks = decomposed(self._search.instance, plan, problem.decomposition)
        return with_base_ids(problem, vehicles_of(problem, blocks))

    def _price(self, plan: Plan) -> Baseline:
        return baseline(self._search.problem, self._vehicles(plan))

    def _shifts(self, plan: Plan, undo_costs: Mapping[str, float]) -> list[Shift]:
        groups = zip(self._domain.lines, self._domain.shifts_in(plan.legs).tolist(), strict=True)
        minutes = {line: shift for lines, shift in groups for line in lines}
        return [
            Shift(line=line.id, minutes=minutes[line.id], undo_cost=undo_costs.get(line.id))
            for line in self._search.problem.lines
        ]
