"""The API's handle on its readers."""

import logging
import math
import socket
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TypeVar, cast

import anyio
from anyio import to_thread

from app.api.readers.fair_share import FairShare
from app.processes import python_command
from app.store.problems import ServiceError

log = logging.getLogger(__name__)

Answer = TypeVar("Answer")

MAX_IDLE_BYTES = 400 * 2**20
"""A reader that holds more after a call is not used again, which gives its memory back."""


class Readers:
    """Runs calls in other processes, which have imported `modules` beforehand."""

    def __init__(self, places: int, modules: Sequence[str]) -> None:
        self._share = FairShare(places)
        self._command = python_command("app.api.readers.fork_server", *modules)
        # Threads of their own, so that readers at work never keep a poll from the database.
        self._threads = anyio.CapacityLimiter(math.inf)
        self._lock = threading.Lock()
        self._idle: list[Connection] = []
        self._server: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """Start the fork server. It does not wait for the imports."""
        self._requests, theirs = socket.socketpair()
        with theirs:
            # In a group of its own, it leaves Ctrl-C to the API.
            self._server = subprocess.Popen(self._command, stdin=theirs.fileno(), process_group=0)

    def close(self) -> None:
        """End the fork server, and with it every reader."""
        if self._server is not None:
            self._requests.close()
            self._server.kill()
            self._server.wait()

    async def run(self, organisation: str, call: Callable[[], Answer]) -> Answer:
        """What `call` returns or raises. It, and that, must pickle."""
        async with self._share.place(organisation):
            answer, error = await to_thread.run_sync(
                self._exchange, call, limiter=self._threads, abandon_on_cancel=True
            )
        if error is not None:
            raise error
        return cast(Answer, answer)

    def _exchange(self, call: Callable[[], object]) -> tuple[object, Exception | None]:
        link = self._take()
        try:
            link.send(call)
            answer, error, held_bytes = link.recv()
        except (EOFError, OSError) as lost:
            link.close()
            detail = "The process that read this request was ended, perhaps for lack of memory."
            log.warning(detail)
            raise ServiceError("unavailable", detail) from lost
        if held_bytes <= MAX_IDLE_BYTES:
            self._idle.append(link)
        else:
            link.close()
        return answer, error

    def _take(self) -> Connection:
        """The link to an idle reader, or else to a new one."""
        with self._lock:
            while self._idle:
                link = self._idle.pop()
                if not link.poll():  # An idle reader sends nothing but its end.
                    return link
                link.close()
            if self._server is None or self._server.poll() is not None:
                log.warning("The readers' fork server is gone; starting it again")
                self.close()
                self.start()
            ours, theirs = socket.socketpair()
            # Should the server have just died, the link is found closed when it is used.
            with theirs, suppress(ConnectionError):
                socket.send_fds(self._requests, [b"."], [theirs.fileno()])
            return Connection(ours.detach())
