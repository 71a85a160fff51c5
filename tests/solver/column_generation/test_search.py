"""The engine under another agreement: the Austrian rules, against their own checker."""

import random

import pytest

from benchmarks.drivers.checker import duty_cost, total_cost
from benchmarks.drivers.instances import program_of, read_instance, solve_instance
from solver import clock
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared


@pytest.fixture(scope="module")
def instance():
    return read_instance(SHARED / "benchmarks" / "drivers" / "realistic_10_1.json.gz")


def test_the_pricers_rules_and_the_checker_agree_on_random_duties(instance):
    program, positions = program_of(instance)
    rng, tasks, paths = random.Random(0), program.tasks, []
    for _ in range(1500):
        path = [rng.randrange(len(tasks))]
        for _ in range(rng.randrange(9)):
            later = (tasks["start"] >= tasks["end"][path[-1]]).nonzero()[0][:12].tolist()
            path += rng.sample(later, min(len(later), 1))
        paths.append(tuple(path))
    legal = program.priced(Columns.of(paths))
    costs = {tuple(legal.path(column)): cost for column, cost in enumerate(legal.cost)}
    assert 100 < len(costs) < len(set(paths))
    assert all(costs.get(p) == duty_cost(instance, positions[list(p)].tolist()) for p in paths)


def test_a_public_instance_reaches_its_optimum(instance):
    duties = solve_instance(instance, Budget(clock.now() + 600), tries=20)
    assert total_cost(instance, duties) == 14417
