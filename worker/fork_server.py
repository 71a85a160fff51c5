"""A process that imports the solver once, and forks a solver's process for one job at a time.

A job so starts in milliseconds, where importing takes over a second. Standard input is a Unix
socket. Each pair of pipes that arrives on it becomes the standard input and output of a solver, and
is answered with that solver's exit status. When the socket closes, this process ends.
"""

import gc
import os
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from app.processes import collect_garbage_seldom, end_with_parent


def main() -> None:
    collect_garbage_seldom()
    # Imported this late, the solver loads without the collector's passes.
    from worker.solving import main as solve

    gc.freeze()  # A solver that collected these objects would copy their pages.
    server_id = os.getpid()
    link = socket.socket(fileno=os.dup(sys.stdin.fileno()))
    with suppress(ConnectionError):
        while pipes := socket.recv_fds(link, 1, 2)[1]:
            if (solver := os.fork()) == 0:
                link.close()
                _be_a_solver(solve, pipes, server_id)
            for pipe in pipes:
                os.close(pipe)
            link.sendall(b"%d\n" % _exit_status(solver))
    os._exit(0)


def _be_a_solver(solve: Callable[[], None], pipes: list[int], server_id: int) -> NoReturn:
    try:
        os.setpgid(0, 0)
        end_with_parent(server_id)
        for standard, pipe in enumerate(pipes):
            os.dup2(pipe, standard)
            os.close(pipe)
        solve()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _exit_status(solver: int) -> int:
    """Wait for the solver, and end the helpers that it left behind."""
    _, status = os.waitpid(solver, 0)
    # While a helper lives, the group's id cannot be another's.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(solver, signal.SIGKILL)
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    main()
