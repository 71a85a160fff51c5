"""The first plan after an install, when no kernel is compiled yet, and the one after it."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from benchmarks.cases import Row, timed_command
from omloop import Client
from tests.services import embedded_service
from tests.shared import SHARED

FEED = SHARED / "feeds" / "wta-bellingham.zip"


def run() -> Iterator[Row]:
    with _nothing_compiled():
        first, second = (timed_command("plan", FEED)[0] for _ in range(2))
    yield {"by": "omloop plan", "first s": round(first, 1), "second s": round(second, 1)}
    with (
        _nothing_compiled() as folder,
        embedded_service(folder / "data", compile_at_start=True) as server,
        Client(server.url) as client,
    ):
        job = {"timetable": client.upload("timetable", FEED).id}
        first, second = (_seconds_for(client, job) for _ in range(2))
    yield {"by": "omloop serve", "first s": round(first, 1), "second s": round(second, 1)}


@contextmanager
def _nothing_compiled() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        yield Path(folder)


def _seconds_for(client: Client, job: dict[str, str]) -> float:
    began = time.perf_counter()
    ended = client.wait(client.submit(job).id)
    assert ended.status == "succeeded", ended.error
    return time.perf_counter() - began
