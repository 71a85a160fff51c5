"""Under the rules for blocks, the solver finds and proves the optimum."""

import json
from contextlib import suppress
from random import Random

import pytest

from solver import solve
from solver.errors import InfeasibleError, InputError
from solver.planning.current import price_current
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.block_rules import random_job_with_rules
from tests.oracle import optimal_cost
from tests.shared import SHARED, expected_rows, needs_shared
from tests.strategies import problem_of

EXACT = SolveOptions(Limits(gap=0), cores=1)


def assert_reaches(problem, optimum):
    result = solve(problem, EXACT)
    assert result.objective == pytest.approx(optimum, abs=0.05)
    assert result.objective_bound == pytest.approx(optimum, abs=0.05)
    assert result.stop_reason == "optimal"
    assert result.bound is None or result.bound <= result.cost.total + 0.005


def random_problem(seed):
    """One in four builds on a plan of its trips under other rules. A refused job is drawn anew."""
    rng = Random(seed)
    while True:
        job = random_job_with_rules(rng)
        with suppress(InputError, InfeasibleError):
            if rng.random() < 0.25:
                other = job | {"rules": {"min_layover_minutes": 10}, "locks": {}, "retiming": None}
                job["base"] = solve(problem_of(other), EXACT).model_dump(mode="json")
                if "locks" in job:
                    job["locks"] = {"blocks": [job["base"]["vehicles"][0]["id"]]}
            return problem_of(job)


@needs_shared
@pytest.mark.parametrize("row", expected_rows("blocks"), ids=lambda row: row["case"])
def test_reaches_the_known_optimum(row):
    job = json.loads((SHARED / "cases" / "blocks" / f"{row['case']}.json").read_text())
    assert_reaches(problem_of(job), float(row["optimal_objective"]))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_mix_of_rules_agrees_with_the_brute_force(seed):
    problem, most = random_problem(seed), None
    if problem.rules.like_today:
        most = problem.base_counts or price_current(problem).current.figures
    optimum = optimal_cost(problem, most)
    if optimum is None:
        with pytest.raises(InfeasibleError):
            solve(problem, EXACT)
    else:
        assert_reaches(problem, optimum)
