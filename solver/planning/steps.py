"""The steps that complete the buses' schedule, in order, and the best complete schedule so far."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from solver.schedule.pricing import rounding_allowance
from solver.schedule.schedule import Schedule, highest
from solver.threads import Deadline


class Step(Protocol):
    """Adds something to a schedule, such as its charges or its duties.

    `weight` is the time that it gets, where planning the buses gets 1. Time that a step leaves
    unused goes to the later ones.
    """

    @property
    def weight(self) -> float: ...

    def run(
        self,
        given: Schedule,
        best: Schedule | None,
        deadline: Deadline,
        offer: Callable[[Schedule], None],
    ) -> Schedule | None:
        """The best that the step makes of `given`, after offering each better one on the way.

        It goes on past the deadline until it has a first schedule or gives up, unless the deadline
        is halted. `best` is the best complete schedule so far, which it may start from. It raises
        `InfeasibleError` where it proves that the job has no schedule.
        """


class Steps:
    """Runs the steps. `best` only improves, and keeps the highest bounds that it has been told."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps, self._lock = steps, threading.Lock()
        self.best: Schedule | None = None

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def share_for_buses(self) -> float:
        return 1 / (1 + sum(step.weight for step in self._steps))

    def complete(self, schedule: Schedule, deadline: Deadline) -> None:
        """With a deadline that has passed, each step gives the first schedule that it finds."""
        for number, step in enumerate(self._steps):
            rest = self._steps[number:]
            own = deadline.share(step.weight / sum(each.weight for each in rest))
            offer = self.offer if len(rest) == 1 else lambda _: None
            if (made := step.run(schedule, self.best, own, offer)) is None:
                return
            schedule = made
        self.offer(schedule)

    def offer(self, new: Schedule) -> None:
        with self._lock:
            old = self.best or new
            # The objective of a resumed schedule is rounded to the cent.
            self.best = replace(
                new if new.objective <= old.objective + rounding_allowance(1) else old,
                bound=highest(old.bound, new.bound),
                objective_bound=highest(old.objective_bound, new.objective_bound),
            )
