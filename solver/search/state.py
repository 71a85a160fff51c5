"""What the threads of one search share: its options, the best plan and the latest figures."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from solver.links.instants import order_loses_nothing
from solver.network.choices import split_kinds
from solver.network.instance import Instance
from solver.network.options import Options
from solver.network.plan import Plan
from solver.network.routing import NO_HINT, Hint
from solver.network.variants import options_of
from solver.problem.connections import trip_shift_ranges
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.schedule.result import StopReason
from solver.threads import Deadline


class Incumbent:
    """The best plan so far and a proven bound on its objective, in scaled units. Thread-safe.

    The objective is a plan's cost plus its `penalty`. `on_better` hears of each new best.
    `count_prices` are those of the last plan that was offered with any.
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
        self.count_prices = NO_HINT.count_prices
        self.penalty, self._on_better = penalty, on_better
        self._lock = threading.Lock()

    def objective(self, plan: Plan) -> int:
        return plan.cost + self.penalty(plan)

    def offer(self, plan: Plan | None, *, or_equal: bool = False) -> bool:
        """Keep a plan that obeys every rule, if it is the best so far."""
        if plan is None:
            return False
        if plan.count_prices.any():
            self.count_prices = plan.count_prices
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
        return self.bound >= (1 - max(gap, 1e-7)) * self.objective(self.plan)


class Status:
    """The phase that the search is in, and the figures that go with it, for whoever reports."""

    def __init__(self) -> None:
        self.latest: tuple[str, Mapping[str, float]] = ("starting", {})

    def set(self, phase: str, **figures: float) -> None:
        self.latest = phase, figures


@dataclass(frozen=True)
class Outcome:
    """Why a search ended, and what undoing each line's shift alone would cost, in money."""

    stop_reason: StopReason = "time_limit"
    undo_costs: Mapping[str, float] = field(default_factory=dict)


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

    def for_share(self, fraction: float) -> Self:
        """This search, for a step that may take a fraction of the time that is left."""
        return replace(self, deadline=self.deadline.share(fraction))

    @property
    def stop_reason(self) -> StopReason:
        """Why a choice of options ended, if its gap is still open."""
        return "time_limit" if self.deadline.seconds_left < 1 else "converged"

    @property
    def price_hint(self) -> Hint:
        return Hint(None, self.best.count_prices)

    @property
    def has_choices(self) -> bool:
        """Whether anything but the links is to be chosen."""
        instance = self.instance
        return len(self.options) > len(instance.trips) or instance.any_depot is not instance

    @cached_property
    def has_splits_to_choose(self) -> bool:
        return len(np.unique(split_kinds(self.options))) > len(self.instance.trips)

    @cached_property
    def proofs_hold(self) -> bool:
        """Whether what is proven on the network holds for the job."""
        links, trip, offset = self.instance.links, self.options.part_trip, self.options.offset
        if self.problem.retiming is not None:  # Any two trips might come to coincide.
            offset = -links.trips.departure[trip]
        named = len(links.named.pairs) > np.count_nonzero(links.roles.through_to >= 0)
        told_apart = named or links.lines_matter or links.trips.group.any()
        ranked = links.trips, links.roles, links.instant_rank, links.periods.quickest
        return order_loses_nothing(*ranked, trip, offset, interchangeable=not told_apart)

    @cached_property
    def has_all_trip_shifts(self) -> bool:
        return trip_shift_ranges(self.problem) == trip_shift_ranges(self.problem, widest=True)

    def with_all_trip_shifts(self) -> Self:
        """This search among options that protected connections may forbid together."""
        problem, shifts = self.problem, trip_shift_ranges(self.problem, widest=True)
        options = options_of(problem, problem.model, self.instance.links.roles, shifts)
        return replace(self, options=options)

    def among(self, options: Options, deadline: Deadline) -> Self:
        """A search among other options. Its plans count for this one, but its bound does not."""
        best = Incumbent(self.best.gap, on_better=self.best.offer)
        best.count_prices = self.best.count_prices
        return replace(self, options=options, deadline=deadline, best=best)


def new_search(
    problem: Problem, instance: Instance, limits: Limits, cores: int, deadline: Deadline
) -> Search:
    options = options_of(problem, problem.model, instance.links.roles, trip_shift_ranges(problem))
    best = Incumbent(limits.gap)
    return Search(problem, instance, options, limits, cores, deadline, Status(), best)
