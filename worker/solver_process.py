"""The supervisor's handle on the solver's process: its pipes, its memory and its end.

Each of those has a thread, so that none waits for another or for the database.
"""

import os
import pickle
import queue
import signal
import subprocess
import threading
from contextlib import suppress
from typing import IO, cast

import psutil

from app.processes import python_command
from app.store.problems import problem
from worker.messages import Assignment, Died, Failed, Message

MEMORY_CHECK_SECONDS = 0.2


class SolverProcess:
    """Starts the solver on a job. Call `close` whatever happens."""

    def __init__(self, assignment: Assignment) -> None:
        self._process = subprocess.Popen(
            python_command("worker.solving", assignment.job_id),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=0,
        )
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
        for thread in self._threads:
            thread.join()
        self._process.wait()

    def cause_of_death(self) -> str:
        """Once it is closed: why it ended with no last word, as a clause."""
        status = self._process.returncode
        if status == -signal.SIGKILL:
            return "its solver was killed, perhaps because the machine was short of memory"
        if status < 0:
            return f"its solver was ended by a signal ({signal.strsignal(-status)})"
        return f"its solver could not run, and ended with status {status}"

    def _write(self, assignment: Assignment) -> None:
        with suppress(BrokenPipeError), cast(IO[bytes], self._process.stdin) as pipe:
            pickle.dump(assignment, pipe)
            pipe.flush()
            self._stop_or_close.wait()
            pipe.write(b"\n")
            pipe.flush()
            self._closed.wait()

    def _read(self) -> None:
        pipe = cast(IO[bytes], self._process.stdout)
        with suppress(EOFError, pickle.UnpicklingError), pipe:
            while True:
                self._messages.put(pickle.load(pipe))
        self._messages.put(Died())

    def _watch_memory(self, max_mb: int) -> None:
        """Count resident memory. A limit on address space would count every thread's reserve."""
        while not self._closed.wait(MEMORY_CHECK_SECONDS):
            if sum(map(_resident_bytes, self._family())) > max_mb * 2**20:
                detail = (
                    f"The job needed more than the {max_mb} MB that it may use. Plan fewer lines "
                    "or vehicle types at once, or have OMLOOP_MAX_JOB_MEMORY_MB raised."
                )
                self._messages.put(Failed(problem("out_of_memory", detail)))
                self._kill()
                return

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            solver = psutil.Process(self._process.pid)
            return [solver, *solver.children(recursive=True)]
        return []

    def _kill(self) -> None:
        # The process is not reaped before `close` ends, so its id cannot be another's by now.
        family = self._family()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        for member in family:
            with suppress(psutil.Error):
                member.kill()


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0
