"""Sharing the readers so that no organisation waits for another's backlog."""

from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio


class FairShare:
    """Lets `places` requests work at once, and also one of each organisation that has none.

    All together never pass twice `places`. A place that comes free goes to the organisation with
    the fewest requests at work, and among equals to the request that came first.
    """

    def __init__(self, places: int) -> None:
        self._places = places
        self._working = Counter[str]()
        self._waiting: dict[anyio.Event, str] = {}

    @asynccontextmanager
    async def place(self, organisation: str) -> AsyncIterator[None]:
        admitted = anyio.Event()
        self._waiting[admitted] = organisation
        self._admit()
        try:
            await admitted.wait()
            yield
        finally:
            if self._waiting.pop(admitted, None) is None:
                self._working[organisation] -= 1
                self._admit()

    def _admit(self) -> None:
        while self._waiting:
            first = min(self._waiting, key=lambda each: self._working[self._waiting[each]])
            organisation = self._waiting[first]
            most = self._places if self._working[organisation] else 2 * self._places
            if self._working.total() >= most:
                return
            del self._waiting[first]
            self._working[organisation] += 1
            first.set()
