"""Planning in this process, with no service."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solver.io import load
from solver.io.files import read_path
from solver.io.period import load_day_or_period
from solver.io.source import Fetch, Source
from solver.period.search import solve_day_or_period
from solver.problem.job import Job
from solver.problem.problem import Problem
from solver.progress import OnProgress, ShouldStop, SolveOptions
from solver.schedule.result import Result

JobLike = Job | Mapping[str, Any] | str | os.PathLike[str]


def plan(
    job: JobLike,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    """Plan a job within its own limits, and give the checked result.

    `job` is a `Job`, a mapping of its fields, or the path of a job or a timetable. Its inputs may
    be paths, which count from a job file's folder, or else from the current one.
    With `dates`, the result is a `PeriodResult`.
    Raises `InputError`, `InfeasibleError` or `OutOfTimeError`.
    """
    parsed, folder = _parse(job)
    problem = load_day_or_period(parsed, _fetch_from(folder))
    return solve_day_or_period(problem, SolveOptions(parsed.limits), on_progress, should_stop)


def load_problem(job: JobLike) -> Problem:
    """Read and check a job as `plan` does, and give what `solve` takes. Its fields are private."""
    parsed, folder = _parse(job)
    return load.load_problem(parsed, _fetch_from(folder))


def _fetch_from(folder: Path) -> Fetch:
    return lambda _, name: read_path(folder / name)


def _parse(job: JobLike) -> tuple[Job, Path]:
    if isinstance(job, Job):
        return job, Path()
    if isinstance(job, Mapping):
        # As text, a path or a date is what a job's JSON holds.
        return load.parse_job(Source("job", json.dumps(dict(job), default=str).encode())), Path()
    path = Path(job)
    source = read_path(path)
    return load.parse_job(source) if load.is_job(source) else Job(timetable=path.name), path.parent
