"""What the routes work with, and the two ways to work without holding up the event loop."""

import functools
import os
import traceback
from collections.abc import Callable
from typing import Annotated, Concatenate, ParamSpec, TypeVar

import anyio
from anyio import to_process, to_thread
from fastapi import Depends, Request
from sqlalchemy import Connection

from app.processes import end_with_parent
from app.settings import Settings
from app.store.broker import open_broker, open_event_reader
from app.store.database import open_database
from app.store.problems import ServiceError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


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
        self._readers = anyio.CapacityLimiter(settings.reader_processes)
        # The same as `python -P`, for the processes that anyio starts.
        os.environ["PYTHONSAFEPATH"] = "1"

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

    async def offload(
        self,
        work: Callable[Concatenate[Settings, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Run `work` in a reader process. On a thread, parsing would hold the interpreter lock."""
        try:
            return await to_process.run_sync(
                _in_reader,
                os.getpid(),
                functools.partial(work, self.settings, *args, **kwargs),
                limiter=self._readers,
                cancellable=True,
            )
        except (anyio.BrokenWorkerProcess, KeyboardInterrupt) as error:
            # A reader that is still importing does not yet ignore Ctrl-C, and sends it back.
            detail = "The process that read this request was ended, perhaps for lack of memory."
            raise ServiceError("unavailable", detail) from error


def _in_reader(parent_id: int, work: Callable[[], Answer]) -> Answer:
    end_with_parent(parent_id)
    try:
        return work()
    except Exception as error:
        # A traceback does not survive the way back, but a note does.
        error.add_note(traceback.format_exc())
        raise


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _organisation(request: Request) -> str:
    return str(request.state.organisation)


TheService = Annotated[Service, Depends(_service)]
Organisation = Annotated[str, Depends(_organisation)]
"""The caller's, as the guard found it."""
