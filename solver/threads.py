"""Work on several cores, until a deadline.

Threads suffice: kernels release the GIL, and HiGHS runs in other processes.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Self, TypeVar

from solver import clock

Value = TypeVar("Value")


@dataclass(frozen=True)
class Deadline:
    """A moment by `clock.now`. Setting `halt` brings it forward to now."""

    at: float
    halt: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.halt.is_set() else max(self.at - clock.now(), 0.0)

    @property
    def passed(self) -> bool:
        return self.seconds_left == 0

    def within(self, seconds: float) -> Self:
        return type(self)(min(self.at, clock.now() + seconds), self.halt)

    def share(self, fraction: float) -> Self:
        """The deadline for a step that may take this fraction of the time that is left."""
        return self.within(fraction * self.seconds_left)


class Throttle:
    """Spaces out work that recurs, so that it takes at most this `share` of the time."""

    def __init__(self, share: float) -> None:
        self._share, self._next_at = share, -math.inf

    @property
    def is_due(self) -> bool:
        return clock.now() >= self._next_at

    @contextmanager
    def timed(self) -> Iterator[None]:
        began = clock.now()
        yield
        self._next_at = began + (clock.now() - began) / self._share


def in_background(work: Callable[[], Value]) -> Future[Value]:
    """Start `work` on a thread that, unlike a pool's, never holds up the program's exit."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def in_parallel(works: Sequence[Callable[[], Value]]) -> list[Value]:
    """Run each on a thread of its own, and give their results in order.

    The first error is raised at once. The other threads go on until their deadline is halted.
    """
    futures = [in_background(work) for work in works]
    for future in as_completed(futures):
        future.result()
    return [future.result() for future in futures]


def in_turns(works: Sequence[Callable[[], Value]], threads: int) -> list[Value]:
    """As `in_parallel`, on at most so many threads. Each takes the next work when it is free."""
    waiting, results = iter(enumerate(works)), dict[int, Value]()

    def take_turns() -> None:
        for number, work in waiting:
            results[number] = work()

    in_parallel([take_turns] * min(threads, len(works)))
    return [results[number] for number in range(len(works))]
