"""The time and the cores that a step of a search may use."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from solver import clock


@dataclass(frozen=True)
class Budget:
    """When to stop, by `clock.now` or on request, and how many threads may work till then."""

    deadline: float
    halted: Callable[[], bool] = lambda: False
    cores: int = 1

    @property
    def seconds(self) -> float:
        return self.deadline - clock.now()

    def spent(self) -> bool:
        return self.seconds <= 0 or self.halted()

    def until(self, done: Callable[[], bool]) -> Self:
        return replace(self, halted=lambda: done() or self.halted())

    def within(self, seconds: float) -> Self:
        return replace(self, deadline=min(self.deadline, clock.now() + seconds))

    def share(self, share: float) -> Self:
        """That share of the time that is left."""
        return self.within(share * self.seconds)
