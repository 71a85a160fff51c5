"""Ways to solve a job given as JSON, and the example's weekday as a job of some size."""

import json

import pytest

from solver import solve
from solver.example import example_files
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.strategies import problem_of


@pytest.fixture
def plan():
    """Solves a job. Its clock is far off, so that it ends by count, by proof or by converging."""

    def solved(job, cores=1, start=None, on_progress=None, should_stop=None, **limits):
        options = SolveOptions(Limits(**{"gap": 0, "seconds": 900} | limits), start, cores)
        return solve(problem_of(job), options, on_progress, should_stop)

    return solved


@pytest.fixture(scope="session")
def weekday():
    files = example_files()
    parts = ("timetable", "fleet", "deadheads")
    return {part: json.loads(files[f"{part}.json"]) for part in parts} | {"retiming": {}}
