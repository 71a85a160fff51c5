"""A process that imports the modules named as its arguments once, and forks a reader on demand.

A reader so starts in milliseconds, where importing takes seconds. Standard input is a Unix socket.
Each socket that arrives on it gets a reader, which runs the pickled calls that come through that
socket until it closes, and answers each with its outcome and the reader's resident bytes.
When standard input closes, this process and all its readers end.

The standard library's fork server would do, but that it needs a socket file in a temporary folder
and outlives a killed parent for as long as any of its children does.
"""

import importlib
import logging
import os
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NoReturn

import psutil

from app.logs import configure_logging
from app.processes import NICENESS, collect_garbage_seldom, end_with_parent
from app.settings import Settings

log = logging.getLogger("app.api.readers")

Outcome = tuple[object, Exception | None]
"""What a call returned, or else what it raised."""


def main(modules: list[str]) -> None:
    collect_garbage_seldom()
    configure_logging(Settings())
    for module in modules:
        importlib.import_module(module)
    os.nice(NICENESS)
    server_id = os.getpid()
    requests = socket.socket(fileno=sys.stdin.fileno())
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The kernel then reaps the readers.
    while descriptors := socket.recv_fds(requests, 1, 1)[1]:
        with Connection(descriptors[0]) as link:
            if os.fork() == 0:
                _be_a_reader(link, server_id)


def _be_a_reader(link: Connection, server_id: int) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        end_with_parent(server_id)
        # Programs that a reader starts must not keep its sockets open after it has died.
        os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
        os.set_inheritable(link.fileno(), False)
        with suppress(EOFError, ConnectionError):  # The API has let go.
            while True:
                link.send((*_outcome(link.recv()), psutil.Process().memory_info().rss))
    except Exception:
        log.exception("A reader failed")
    finally:
        os._exit(0)


def _outcome(call: Callable[[], object]) -> Outcome:
    try:
        return call(), None
    except Exception as error:
        # A traceback does not survive the way back, but a note does.
        error.add_note(traceback.format_exc())
        return None, error


if __name__ == "__main__":
    main(sys.argv[1:])
