"""Child processes that cannot outlive their parent.

A parent holds its child's standard input open and the child stops when it closes, which the
kernel does for a parent that is killed too. A child whose standard input has another use watches
its parent's id.
"""

import ctypes
import functools
import gc
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

log = logging.getLogger(__name__)

RESTART_SECONDS = 1
STOP_SECONDS = 15
PARENT_CHECK_SECONDS = 0.5
NICENESS = 5
"""Of solvers and readers: on a busy core, a third of the share of the API or of a slot."""
_PR_SET_PDEATHSIG = 1


def collect_garbage_seldom() -> None:
    """Reading and planning make many objects and little garbage. Collecting it less often saves a
    fifth of a short plan's time."""
    gc.set_threshold(100_000)


def python_command(module: str, *arguments: str) -> list[str]:
    """Run one of our modules, with the current folder kept off the import path."""
    return [sys.executable, "-P", "-m", module, *arguments]


def when_parent_ends(action: Callable[[], object]) -> None:
    """Call `action`, on another thread, once the parent has let go. Ctrl-C is the parent's."""

    def watch() -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        action()

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def ask_for_kill_with_parent() -> None:
    """Have Linux kill this process when the thread that started it ends. Elsewhere, nothing."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


@functools.cache
def end_with_parent(parent_id: int) -> None:
    """End this process, whatever it is doing, once that parent is gone. Ctrl-C is the parent's.

    The kernel's kill also stops native code that holds the interpreter lock. The thread covers
    other systems, and a parent that is gone already.
    """

    def watch() -> None:
        while os.getppid() == parent_id:
            time.sleep(PARENT_CHECK_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    ask_for_kill_with_parent()
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def kept_running(*commands: list[str], env: Mapping[str, str] | None = None) -> Iterator[None]:
    """Run the commands as children, start again any that dies, and stop them all on leaving."""
    stopping = threading.Event()
    keepers = [
        threading.Thread(target=_keep, args=(command, {**os.environ, **(env or {})}, stopping))
        for command in commands
    ]
    try:
        for keeper in keepers:
            keeper.start()
        yield
    finally:
        stopping.set()
        for keeper in filter(threading.Thread.is_alive, keepers):
            keeper.join()


@contextmanager
def run_once(command: list[str]) -> Iterator[None]:
    """Run the command as a child in the background, and kill it on leaving if it still runs."""
    with subprocess.Popen(command, stdin=subprocess.PIPE) as child:
        threading.Thread(target=child.wait, daemon=True).start()
        try:
            yield
        finally:
            child.kill()


def _keep(command: list[str], env: Mapping[str, str], stopping: threading.Event) -> None:
    while not stopping.is_set():
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=env) as child:
            while not stopping.wait(RESTART_SECONDS) and child.poll() is None:
                pass
            try:
                child.communicate(timeout=STOP_SECONDS)
            except subprocess.TimeoutExpired:
                child.kill()
        if not stopping.is_set():
            log.warning("%s ended with status %s; restarting it", command[3], child.returncode)
