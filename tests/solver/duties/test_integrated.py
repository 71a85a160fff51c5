"""Buses and duties together."""

import numpy as np
import pytest
from numpy.random import default_rng

from solver import clock
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.diving import DivingParameters, dive
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.incumbent import Incumbent
from solver.column_generation.master import Master
from solver.column_generation.neighbourhoods import NeighbourhoodParameters, Neighbourhoods
from solver.column_generation.program import Solution
from solver.duties.cutting import Crewed
from solver.duties.integrated.relinking import Relinking, RelinkingParameters
from solver.duties.integrated.solution import crewed_of, legs_of, paths_of
from solver.duties.integrated.subproblem import Subproblem
from solver.duties.integrated.whole_day import WholeDayParameters, relinked_whole_day
from solver.duties.obstacles import uncuttable_outings
from solver.errors import InfeasibleError
from tests.crews import crew_job, planned, problem_of, random_job, shuttle


def integrated(job):
    return planned(job | {"crew": job["crew"] | {"method": "integrated"}})


@pytest.mark.parametrize("seed", [1, 2])
def test_it_is_never_dearer_than_sequential_and_its_bounds_hold(seed):
    job = random_job(seed) | {"limits": {"gap": 0, "iterations": 5}}
    result = integrated(job)
    assert result.cost.total <= planned(job).cost.total
    assert result.crew_bound == pytest.approx(result.cost.crew, abs=0.011)
    assert result.bound is None or result.bound <= result.cost.total


def test_it_finds_buses_with_duties_where_the_cheapest_buses_have_none():
    job = crew_job(shuttle("1", 360, 12), relief_points=[], job={"limits": {"iterations": 3}})
    with pytest.raises(InfeasibleError):
        planned(job)
    result = integrated(job)
    assert (len(result.duties), result.vehicle_count) == (2, 2)


def test_a_limit_of_no_iterations_leaves_no_neighbourhood_to_try(day_without_reliefs):
    start, budget = day_without_reliefs, Budget(clock.now() + 600)
    relinking = Relinking(start, RelinkingParameters(tries=0), print)
    root, best = Master(start.program, Columns.of()), Incumbent(start.solution, 0, None)
    neighbourhoods = Neighbourhoods(root, best, NeighbourhoodParameters(tries=0))
    for search in relinking, neighbourhoods:
        search.work(budget, default_rng(0))
        assert search.tries == 0


def test_a_trip_that_no_duty_can_drive_is_proven_to_have_no_plan():
    with pytest.raises(InfeasibleError, match="max_piece_minutes"):
        integrated(crew_job(shuttle("1", 360, 2), {"max_piece_minutes": 45}))


def test_neighbourhoods_of_a_larger_day_keep_the_fleet_within_its_limit():
    trips = [trip for n in range(5) for trip in shuttle(str(n), 360 + 35 * n, 10)]
    kind = {"max_stretch_minutes": 270, "breaks": [[30]], "breaks_on_bus": True}
    job = crew_job(trips, kind, depots=("Yard", "Shed"), own_depot_buses_only=True)
    job["limits"]["iterations"] = 4
    before = planned(job)
    job["fleet"]["vehicle_types"][0]["available"] = before.vehicle_count
    after = integrated(job)
    assert after.cost.total < before.cost.total
    assert after.vehicle_count <= before.vehicle_count


@pytest.fixture(scope="module")
def day_without_reliefs():
    """Its cheapest buses stay out for longer than a duty may last."""
    trips = [trip for n in range(3) for trip in shuttle(str(n), 360 + 20 * n, 12)]
    job = crew_job(trips, relief_points=[])
    return Crewed.of(problem_of(job), planned(job | {"crew": None}).vehicles, ())


def test_the_whole_day_gets_links_that_duties_can_drive(day_without_reliefs):
    start, budget = day_without_reliefs, Budget(clock.now() + 600)
    assert uncuttable_outings(start.problem, start.tasks)
    new = relinked_whole_day(
        start, WholeDayParameters(alternatives_per_move=3), budget, default_rng(0)
    )
    assert new.is_legal and len(new.duties) >= 4


def test_moves_that_make_no_whole_buses_are_completed_to_some(day_without_reliefs):
    legs, budget = legs_of(day_without_reliefs), Budget(clock.now() + 600)
    day = Subproblem.of(legs, paths_of(legs, day_without_reliefs), [], 3, default_rng(0))
    generation = Generation(day.master, GenerationParameters(), default_rng(0))
    generation.converge(budget)
    whole = dive(generation, DivingParameters(), budget)
    half = Solution.of(day.master.program, whole.columns[np.arange(len(whole.columns) // 2)])
    assert day.paths(half) is None
    new = crewed_of(legs, day.nearest_paths(half, budget))
    assert len(new.duties) == len(half.columns) and not new.is_legal
