"""The pricer and its shortcuts, against a list of every legal path."""

import numpy as np
import pytest

from solver import clock
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.construction import completed, cut_chains, duals_by_time
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort, Pricer
from solver.column_generation.program import Solution
from solver.duties.cutting import Crewed
from tests.crews import crew_job, planned, problem_of, shuttle

KIND = {
    "max_pieces": 3,
    "max_spread_minutes": 540,
    "max_work_minutes": 420,
    "max_stretch_minutes": 200,
    "breaks": [[30], [10, 20]],
    "breaks_on_bus": True,
    "guaranteed_minutes": 240,
    "overtime_after_minutes": 330,
    "overtime_cost_per_hour": 15,
    "long_spread_after_minutes": 420,
    "long_spread_cost_per_hour": 10,
}


@pytest.fixture(scope="module")
def program():
    trips = [t for n in range(5) for t in shuttle(str(n), 360 + 17 * n, 8, 45, 7 + 4 * n)]
    job = crew_job(trips, KIND, relief_points=[{"station": "A"}, {"station": "B"}])
    return Crewed.of(problem_of(job), planned(job | {"crew": None}).vehicles, ()).program


@pytest.fixture(scope="module")
def every_path(program):
    tasks, found = program.tasks, []
    later = [np.flatnonzero(tasks["start"] >= end).tolist() for end in tasks["end"]]
    stays = tasks["after"][:, None] == tasks["before"]
    growing = [((task,), 1) for task in range(len(tasks))]
    while growing:
        found += [path for path, _ in growing]
        longer = (
            ((*path, head), pieces + (not stays[path[-1], head]))
            for path, pieces in growing
            for head in later[path[-1]]
        )
        growing = [each for each in longer if each[1] <= KIND["max_pieces"]]
    return program.priced(Columns.of(found))


def least_by_last_task(program, columns, reduced):
    least = np.zeros(len(program.tasks))
    np.minimum.at(least, columns.steps[columns.first[1:] - 1], reduced)
    return least


@pytest.mark.parametrize("seed", range(6))
def test_exact_pricing_finds_the_best_path_to_each_task(program, every_path, seed):
    noise = np.random.default_rng(seed).uniform(0.9, 1.5, len(program.tasks))
    duals = noise * duals_by_time(program, every_path)
    found = Pricer(program).price(0, duals, 0, Effort.exact(5000), 1, lambda: False)
    best = least_by_last_task(program, every_path, every_path.cost - every_path.sums(duals))
    assert found.unseen == np.inf and np.count_nonzero(best) > 10
    assert least_by_last_task(program, found.columns, found.reduced) == pytest.approx(best)


def test_a_sample_of_the_arcs_holds_the_favoured_ones(program, every_path):
    changes = np.diff(program.tasks["outing"][every_path.steps], append=-1) != 0
    wanted = every_path[np.flatnonzero(np.bincount(every_path.owner, changes) == 3)[-1:]]
    duals = np.full(len(program.tasks), -1000.0)
    duals[wanted.steps] = 1000
    pricer = Pricer(program)

    def finds_it(seed):
        found = pricer.price(0, duals, 0, Effort(50, 1, (0, 0)), seed << 11, lambda: False)
        return wanted.keys[0] in found.columns.keys

    assert not all(map(finds_it, range(8)))
    pricer.favour(wanted)
    assert all(map(finds_it, range(8)))


def test_any_duals_prove_a_bound_under_the_lps_optimum(program, every_path):
    whole, budget = Master(program, every_path), Budget(clock.now() + 600)
    whole.solve(600)
    bounds = []
    for factor in (1, 1.01, 1.2):
        master = Master(program, Columns.of(), factor * whole.duals)
        generation = Generation(master, GenerationParameters(), np.random.default_rng(0))
        generation.price(Effort.exact(5000), budget)
        bounds.append(generation.bound / whole.value)
    assert bounds[0] == pytest.approx(1, abs=1e-4)
    assert 0.5 < min(bounds) <= max(bounds) <= 1 + 1e-6


def test_the_tasks_that_a_solution_leaves_open_get_paths_of_their_own(program):
    whole = cut_chains(program)
    half = Solution.of(program, whole.columns[np.arange(0, len(whole.columns), 2)])
    assert half.faults > completed(program, half).faults == 0
