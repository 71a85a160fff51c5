"""Runs HiGHS in a process that can be killed, because it overruns its own time limits."""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from solver.program.messages import Request, Update

_POLL_SECONDS = 0.05
_REUSE_UP_TO_SIZE = 100_000
"""A process that has held a larger model is ended, to give its memory back."""


class HighsDiedError(MemoryError):
    """The HiGHS process ended in the middle of a solve, most likely for lack of memory."""


class _Process:
    def __init__(self) -> None:
        # The child imports this very package, and nothing from the current folder.
        path = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
        threads = {"OPENBLAS_NUM_THREADS": "1"}
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | threads | {"PYTHONPATH": os.pathsep.join(filter(None, path))},
        )
        self._requests: queue.SimpleQueue[Request | None] = queue.SimpleQueue()
        self.updates: queue.SimpleQueue[Update | None] = queue.SimpleQueue()
        threading.Thread(target=self._talk, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def ask(self, request: Request) -> None:
        self._requests.put(request)

    def winds_up(self) -> bool:
        """Whether the solve ends within a moment, as one does that has just closed its gap."""
        until = time.monotonic() + _POLL_SECONDS
        with contextlib.suppress(queue.Empty):
            while (left := until - time.monotonic()) > 0:
                update = self.updates.get(timeout=left)
                if update is None or update.ending is not None:
                    return update is not None
        return False

    def kill(self) -> None:
        self._requests.put(None)
        self._child.kill()
        self._child.wait()

    def _talk(self) -> None:
        """Pipes block, so a thread writes each request and reads its updates."""
        assert self._child.stdin and self._child.stdout
        with (
            contextlib.suppress(OSError, EOFError, pickle.UnpicklingError),
            self._child.stdin as requests,
            self._child.stdout as answers,
        ):
            for request in iter(self._requests.get, None):
                pickle.dump(request, requests)
                requests.flush()
                update = Update()
                while update.ending is None:
                    update = pickle.load(answers)
                    self.updates.put(update)
        self.updates.put(None)


# Ctrl-C reaches the whole process group, and it is the parent that decides what it means.
_START = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    "from solver.program.server import main; main()"
)
_idle: list[_Process] = []


def run_highs(request: Request, should_stop: Callable[[], bool]) -> Iterator[Update]:
    """HiGHS's updates, until it ends or `should_stop` says so. Then it is killed if need be."""
    process = _idle_process()
    process.ask(request)
    ended = False
    try:
        while not ended and not should_stop():
            try:
                update = process.updates.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if update is None:
                raise HighsDiedError("HiGHS ended in the middle of a solve")
            ended = update.ending is not None
            yield update
    finally:
        if request.formulation.size <= _REUSE_UP_TO_SIZE and (ended or process.winds_up()):
            _idle.append(process)
        else:
            process.kill()


def _idle_process() -> _Process:
    """Starting a process takes most of a second, so those that ended well are used again."""
    with contextlib.suppress(IndexError):
        while not (process := _idle.pop()).alive:
            process.kill()
        return process
    return _Process()


@atexit.register
def _end_idle_processes() -> None:
    while _idle:
        _idle.pop().kill()
