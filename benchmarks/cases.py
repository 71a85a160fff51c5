"""The large cases with known answers, and the ways in which benchmarks take their measurements."""

import importlib
import json
import multiprocessing
import resource
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from solver import solve
from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.progress import Progress, SolveOptions
from solver.schedule.result import Result
from tests.services import OMLOOP
from tests.shared import SHARED, expected_rows
from tests.strategies import problem_of

Row = dict[str, object]
KNOWN = {(row["case"], row["model"]): float(row["cost"]) for row in expected_rows("large")}
CASES = ("wta-bellingham", "kuopio", "swu-ulm", "kaunas", "vilnius")
MORE_CASES = ("pioneer-valley", "staten-island", "porto")
"""These have no known values."""


def large_case(name: str, model: str = "sv-ft", **fields: Any) -> Problem:
    folder = "more" if name in MORE_CASES else "large"
    job = json.loads((SHARED / "cases" / folder / f"{name}.json").read_text())
    fields["rules"] = job.get("rules", {}) | fields.get("rules", {})
    if model == "mv-st-h10":
        for kind in job["fleet"]["vehicle_types"]:
            kind.pop("only_lines", None)
    return problem_of(job | {"model": model.removesuffix("-h10"), **fields})


def with_copied_trips(job: Any, copies: int) -> Any:
    """The job with each trip so many times, three minutes apart."""
    job["timetable"]["trips"] = [
        trip
        | {"id": f"{trip['id']}-{copy}"}
        | {
            time: str(Clock(Clock.parse(trip[time]) + copy * 180))
            for time in ("departure", "arrival")
        }
        for trip in job["timetable"]["trips"]
        for copy in range(copies)
    ]
    return job


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def timed_solve(problem: Problem, limits: Limits) -> tuple[Result, float, int]:
    """The result, the seconds until the first checked schedule, and the peak megabytes."""
    began, times = time.perf_counter(), list[float]()

    def note(progress: Progress) -> None:
        if progress.result is not None:
            times.append(time.perf_counter())

    with peak_megabytes() as megabytes:
        result = solve(problem, SolveOptions(limits), note)
    return result, round(min(times, default=time.perf_counter()) - began, 1), megabytes()


def timed_command(*arguments: object) -> tuple[float, float]:
    """The seconds that an `omloop` command takes, by the clock and in CPU time."""

    def clocks() -> tuple[float, float]:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), used.ru_utime + used.ru_stime

    began = clocks()
    subprocess.run([*OMLOOP, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    ended = clocks()
    return ended[0] - began[0], ended[1] - began[1]


def rows_of(benchmark: str, *cases: str) -> list[Row]:
    rows, run = [], importlib.import_module(f"benchmarks.{benchmark}").run
    for row in run(cases) if cases else run():
        print(benchmark, row, flush=True)
        rows.append(row)
    return rows


def in_fresh_process(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


@contextmanager
def peak_megabytes(pid: int | None = None) -> Iterator[Callable[[], int]]:
    """Samples the resident memory of a process and its children, ten times a second."""
    root, peak, done = psutil.Process(pid), [0], threading.Event()

    def sample() -> None:
        while not done.wait(0.1):
            with suppress(psutil.Error):
                family = (root, *root.children(recursive=True))
                peak[0] = max(peak[0], sum(each.memory_info().rss for each in family))

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield lambda: peak[0] >> 20
    finally:
        done.set()
