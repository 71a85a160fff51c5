"""The parts that `omloop serve` brings along where no database or no Redis is configured."""

import fcntl
import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from app.cli.administration import make_data_dir
from app.processes import kept_running, python_command
from app.settings import Settings, SetupError

log = logging.getLogger(__name__)

REDIS_PROGRAMS = ("valkey-server", "redis-server")
REDIS_START_SECONDS = 10
MAX_SOCKET_BYTES = 100


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    """Lock the data folder. The system lifts the lock when this process ends, however it does."""
    make_data_dir(folder)
    with ExitStack() as stack:
        try:
            lock = stack.enter_context((folder / "serve.lock").open("w"))
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SetupError(
                f"Another `omloop serve` is using {folder}. Stop it, or give another --data-dir."
            ) from None
        except OSError as error:
            raise SetupError(f"Cannot write in {folder}: {error.strerror}.") from error
        yield


def find_redis() -> str | None:
    """The path of a Valkey or Redis server, if one is installed."""
    return next(filter(None, map(shutil.which, REDIS_PROGRAMS)), None)


@contextmanager
def embedded_redis() -> Iterator[str | None]:
    """Run the path's Valkey or Redis on a socket that only this user can reach, and give its URL.

    None means that there is none that works, and that the database has to do.
    """
    program = find_redis()
    if program is None:
        log.info("No Valkey or Redis is on the path, so the database carries the events")
        yield None
        return
    too_deep = len(tempfile.gettempdirb()) > MAX_SOCKET_BYTES - 30
    with tempfile.TemporaryDirectory(prefix="omloop-", dir="/tmp" if too_deep else None) as folder:
        socket = Path(folder) / "redis.sock"
        with kept_running(python_command("app.cli.embedded_redis", program, str(socket))):
            if _comes_up(socket):
                yield f"unix://{socket}"
                return
    log.warning("%s did not start, so the database carries the events", program)
    yield None


def _comes_up(socket: Path) -> bool:
    deadline = time.monotonic() + REDIS_START_SECONDS
    while not socket.exists():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


@contextmanager
def embedded_worker(settings: Settings, redis_url: str | None) -> Iterator[None]:
    env = {"OMLOOP_DATABASE_URL": settings.database, "OMLOOP_REDIS_URL": redis_url or ""}
    with kept_running(python_command("worker", "--embedded"), env=env):
        yield
