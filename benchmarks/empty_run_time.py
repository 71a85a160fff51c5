"""What the default estimate of empty runs adds to `omloop plan`, against the straight line.

Run as `python -m benchmarks.empty_run_time [REPEATS [FEED ...]]`. Each time is the least of the
repeats, for the whole command. The two estimates give different networks, and so searches.
"""

import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.cases import Row, timed_command
from tests.shared import SHARED

FEEDS = {
    "vilnius": ("feeds/vilnius.zip", "2015-09-04"),
    "jakarta": ("operators/jakarta.zip", "2024-01-15"),
}
METHODS = {"straight line": {"speed_kmh": 30}, "default": {}}


def run(repeats: int = 3, feeds: Sequence[str] = tuple(FEEDS)) -> Iterator[Row]:
    for feed in feeds:
        times: dict[str, list[tuple[float, float]]] = {method: [] for method in METHODS}
        for method in [*METHODS] * repeats:
            times[method].append(_plan(feed, METHODS[method]))
        row: Row = {"feed": feed}
        for at, unit in enumerate(("s", "CPU s")):
            plain, learned = (min(each[at] for each in times[method]) for method in METHODS)
            row[f"straight line, {unit}"] = round(plain, 2)
            row[f"default, {unit}"] = round(learned, 2)
            row[f"% more {unit}"] = round(100 * (learned / plain - 1))
        yield row


def _plan(feed: str, estimates: dict[str, int]) -> tuple[float, float]:
    path, date = FEEDS[feed]
    with tempfile.TemporaryDirectory() as folder:
        job = {"timetable": str(SHARED.resolve() / path), "date": date, "estimates": estimates}
        Path(folder, "job.json").write_text(json.dumps(job))
        return timed_command("plan", Path(folder, "job.json"))


if __name__ == "__main__":
    for row in run(int(sys.argv[1]) if sys.argv[1:] else 3, sys.argv[2:] or tuple(FEEDS)):
        print(row, flush=True)
