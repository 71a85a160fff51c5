"""The supervisor's handle on the solver's process: its pipes, its memory and its end.

Each of those has a thread, so that none waits for another or for the database.
"""

import os
import pickle
import queue
import signal
import socket
import subprocess
import threading
from contextlib import suppress
from typing import IO, Any, cast

import psutil

from app.processes import python_command
from app.store.problems import problem
from worker.messages import Assignment, Died, Failed, Message

MEMORY_CHECK_SECONDS = 0.2
STATUS_SECONDS = 1


class ForkServer:
    """The handle on a `worker.fork_server`, which ends when this process does."""

    def __init__(self) -> None:
        self._link, theirs = socket.socketpair()
        with theirs:
            command = python_command("worker.fork_server")
            self._process = subprocess.Popen(command, stdin=theirs.fileno(), process_group=0)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def fork(self) -> tuple[IO[bytes], IO[bytes]]:
        """The pipes to and from a new solver. It does not wait for the server's imports."""
        (stdin, to_solver), (from_solver, stdout) = os.pipe(), os.pipe()
        # Should the server have just died, the pipes are found closed when they are used.
        with suppress(ConnectionError):
            socket.send_fds(self._link, [b"."], [stdin, stdout])
        os.close(stdin)
        os.close(stdout)
        return os.fdopen(to_solver, "wb"), os.fdopen(from_solver, "rb")

    def family(self) -> list[psutil.Process]:
        """The solver and its helpers."""
        with suppress(psutil.Error):
            if self._process.returncode is None:
                return cast(list[Any], psutil.Process(self._process.pid).children(recursive=True))
        return []

    def exit_status(self) -> int | None:
        """That of a solver that has ended. None if the server does not tell it at once."""
        self._link.settimeout(STATUS_SECONDS)
        with suppress(OSError, ValueError):
            return int(self._link.recv(16))
        return None

    def end(self) -> int:
        """Kill it, and give its own exit status."""
        self._link.close()
        self._process.kill()
        return self._process.wait()


_idle: list[ForkServer] = []


def _idle_server() -> ForkServer:
    with suppress(IndexError):
        while not (server := _idle.pop()).alive:
            server.end()
        return server
    return ForkServer()


class SolverProcess:
    """Starts the solver on a job. Call `close` whatever happens."""

    def __init__(self, assignment: Assignment) -> None:
        self._server = _idle_server()
        self._to_solver, self._from_solver = self._server.fork()
        self._status = 0
        self._messages = queue.SimpleQueue[Message]()
        self._stop_or_close = threading.Event()
        self._closed = threading.Event()
        max_memory_mb = assignment.settings.max_job_memory_mb
        self._threads = [
            threading.Thread(target=self._write, args=(assignment,), daemon=True),
            threading.Thread(target=self._read, daemon=True),
            threading.Thread(target=self._watch_memory, args=(max_memory_mb,), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def receive(self, wait_seconds: float) -> list[Message]:
        """All messages so far, waiting for the first."""
        messages = []
        with suppress(queue.Empty):
            messages.append(self._messages.get(timeout=wait_seconds))
            while True:
                messages.append(self._messages.get_nowait())
        return messages

    def ask_to_stop(self) -> None:
        self._stop_or_close.set()

    def close(self) -> None:
        self._kill()
        self._closed.set()
        self._stop_or_close.set()
        status = self._server.exit_status()
        if status is None:
            # It is still importing, stands still or has died. Its solver may have come meanwhile.
            self._kill()
            self._status = self._server.end()
        else:
            self._status = status
        for thread in self._threads:
            thread.join()
        if status is not None:
            _idle.append(self._server)

    def cause_of_death(self) -> str:
        """Once it is closed: why it ended with no last word, as a clause."""
        status = self._status
        if status == -signal.SIGKILL:
            return "its solver was killed, perhaps because the machine was short of memory"
        if status < 0:
            return f"its solver was ended by a signal ({signal.strsignal(-status)})"
        return f"its solver could not run, and ended with status {status}"

    def _write(self, assignment: Assignment) -> None:
        with suppress(BrokenPipeError), self._to_solver as pipe:
            pickle.dump(assignment, pipe)
            pipe.flush()
            self._stop_or_close.wait()
            pipe.write(b"\n")
            pipe.flush()
            self._closed.wait()

    def _read(self) -> None:
        with suppress(EOFError, pickle.UnpicklingError), self._from_solver as pipe:
            while True:
                self._messages.put(pickle.load(pipe))
        self._messages.put(Died())

    def _watch_memory(self, max_mb: int) -> None:
        """Count resident memory. A limit on address space would count every thread's reserve."""
        while not self._closed.wait(MEMORY_CHECK_SECONDS):
            if sum(map(_resident_bytes, self._server.family())) > max_mb * 2**20:
                detail = (
                    f"The job needed more than the {max_mb} MB that it may use. Plan fewer lines "
                    "or vehicle types at once, or have OMLOOP_MAX_JOB_MEMORY_MB raised."
                )
                self._messages.put(Failed(problem("out_of_memory", detail)))
                self._kill()
                return

    def _kill(self) -> None:
        for member in self._server.family():
            with suppress(psutil.Error):
                member.kill()


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0
