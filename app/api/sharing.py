"""Sharing one call among all who need its answer at the same time ("single flight")."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from typing import Any, TypeVar

Answer = TypeVar("Answer")


class SingleFlight:
    def __init__(self) -> None:
        self._under_way: dict[Hashable, asyncio.Task[Any]] = {}

    async def call(self, key: Hashable, work: Callable[[], Coroutine[Any, Any, Answer]]) -> Answer:
        """What `work` returns or raises, or else what the call under way for this `key` does.

        A caller that is cancelled leaves the call running for the others.
        """
        if key not in self._under_way:
            self._under_way[key] = asyncio.create_task(work())
            self._under_way[key].add_done_callback(lambda _: self._forget(key))
        answer: Answer = await asyncio.shield(self._under_way[key])
        return answer

    def _forget(self, key: Hashable) -> None:
        task = self._under_way.pop(key)
        if not task.cancelled():
            task.exception()  # If every caller has left, asyncio would log it as overlooked.
