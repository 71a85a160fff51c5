"""What the routes work with, and the ways to work without holding up the event loop."""

import asyncio
import functools
from collections.abc import Callable
from contextvars import ContextVar
from typing import Annotated, Concatenate, ParamSpec, TypeVar

from anyio import to_thread
from fastapi import Depends, Request
from sqlalchemy import Connection

from app.api.readers.pool import Readers
from app.api.sharing import SingleFlight
from app.settings import Settings
from app.store.broker import open_broker, open_event_reader
from app.store.database import open_database, reading

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

CALLER: ContextVar[str | None] = ContextVar("caller", default=None)
"""The organisation of the request in hand, whose share of the readers its work takes."""

# What a reader would otherwise import while its first caller waits.
_READERS_WORK = (
    "app.api.intake",
    "app.api.outputs",
    "psycopg",
    "solver.io.counts.reader",
    "solver.io.crew_table",
    "solver.io.duty_table",
    "solver.io.gtfs.reader",
    "solver.io.netex.reader",
    "solver.io.trip_tables.reader",
    "solver.io.vdv.reader",
)


class Service:
    """The connections of one API process. `is_closing` tells streams when to end."""

    def __init__(
        self, settings: Settings, redis_url: str | None, is_closing: Callable[[], bool]
    ) -> None:
        self.settings = settings
        self.is_closing = is_closing
        self.engine = open_database(settings)
        self.broker = open_broker(settings, redis_url)
        self.events = open_event_reader(settings, redis_url)
        self.shared = SingleFlight()
        self.stream_turn = asyncio.Lock()
        self.readers = Readers(settings.reader_processes, _READERS_WORK)

    async def transact(
        self,
        work: Callable[Concatenate[Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Run `work` in one transaction, on a thread."""

        def run() -> Answer:
            with self.engine.begin() as db:
                return work(db, *args, **kwargs)

        return await to_thread.run_sync(run)

    async def query(
        self,
        work: Callable[Concatenate[Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Run `work`, which only reads, on a thread. It spares a transaction's round trips."""

        def run() -> Answer:
            with reading(self.engine) as db:
                return work(db, *args, **kwargs)

        return await to_thread.run_sync(run)

    async def offload(
        self,
        work: Callable[Concatenate[Settings, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Run `work` in a reader process. On a thread, parsing would hold the interpreter lock."""
        call = functools.partial(work, self.settings, *args, **kwargs)
        return await self.readers.run(CALLER.get() or "", call)


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _organisation(request: Request) -> str:
    return str(request.state.organisation)


TheService = Annotated[Service, Depends(_service)]
Organisation = Annotated[str, Depends(_organisation)]
"""The caller's, as the guard found it."""
