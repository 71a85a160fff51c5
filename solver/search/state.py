"""What the threads of one search share: the deadline, the best plan and the latest figures."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from solver.network.choices import split_kinds
from solver.network.instance import Instance
from solver.network.instants import order_loses_nothing
from solver.network.options import Options
from solver.network.plan import Plan
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.schedule.result import StopReason


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock. Setting `halt` brings it forward to now."""

    at: float
    halt: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.halt.is_set() else max(self.at - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return self.seconds_left == 0

    def within(self, seconds: float) -> Self:
        return type(self)(min(self.at, time.monotonic() + seconds), self.halt)

    def share(self, fraction: float) -> Self:
        """The deadline for a step that may take this fraction of the time that is left."""
        return self.within(fraction * self.seconds_left)


class Incumbent:
    """The best plan so far and a proven bound on its cost, both in scaled units. Thread-safe.

    Plans are ranked by cost plus `penalty`. `on_better` hears of each new best.
    """

    def __init__(
        self,
        gap: float,
        penalty: Callable[[Plan], int] = lambda _: 0,
        on_better: Callable[[Plan], object] = lambda _: None,
    ) -> None:
        self.gap = gap
        self.plan: Plan | None = None
        self.bound: int | None = None
        self.proven_infeasible = False
        self.penalty, self._on_better = penalty, on_better
        self._lock = threading.Lock()

    def objective(self, plan: Plan) -> int:
        return plan.cost + self.penalty(plan)

    def offer(self, plan: Plan | None, *, or_equal: bool = False) -> bool:
        """Keep a plan that obeys every rule, if it is the best so far."""
        if plan is None:
            return False
        with self._lock:
            if self.plan and self.objective(plan) >= self.objective(self.plan) + or_equal:
                return False
            self.plan = plan
        self._on_better(plan)
        return True

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(int(bound), self.bound or 0)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to search for: the gap is closed, or no plan exists."""
        return self.is_within(self.gap)

    def is_within(self, gap: float) -> bool:
        if self.plan is None or self.bound is None:
            return self.proven_infeasible
        return self.plan.cost - self.bound <= max(gap, 1e-7) * self.plan.cost


class Status:
    """The phase that the search is in, and the figures that go with it, for whoever reports."""

    def __init__(self) -> None:
        self.latest: tuple[str, Mapping[str, float]] = ("starting", {})

    def set(self, phase: str, **figures: float) -> None:
        self.latest = phase, figures


@dataclass(frozen=True)
class Search:
    """One search among `options`, whose results go to `best`."""

    problem: Problem
    instance: Instance
    options: Options
    limits: Limits
    cores: int
    deadline: Deadline
    status: Status
    best: Incumbent

    def should_stop(self) -> bool:
        return self.deadline.passed or self.best.settled

    @property
    def stop_reason(self) -> StopReason:
        """Why a choice of options ended, if its gap is still open."""
        return "time_limit" if self.deadline.seconds_left < 1 else "converged"

    @cached_property
    def has_splits_to_choose(self) -> bool:
        return len(np.unique(split_kinds(self.options))) > len(self.instance.tasks)

    @property
    def splits_make_the_gap(self) -> bool:
        """Whether the LP is nearly tight once the splits are fixed. Home depots add their own."""
        return self.has_splits_to_choose and self.instance.roaming is self.instance

    @cached_property
    def proofs_hold(self) -> bool:
        """Whether what is proven on the network holds for the job."""
        instance, task, offset = self.instance, self.options.part_task, self.options.offset
        if self.problem.retiming is not None:  # Any two tasks might come to coincide.
            offset = -instance.tasks.departure[task]
        return order_loses_nothing(
            instance.tasks, instance.instant_rank, instance.run_seconds, task, offset
        )

    def among(self, options: Options, deadline: Deadline) -> Self:
        """A search among other options. Its plans count for this one, but its bound does not."""
        best = Incumbent(self.best.gap, on_better=self.best.offer)
        return replace(self, options=options, deadline=deadline, best=best)
