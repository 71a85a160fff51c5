"""The oracle itself, against answers that were found without it."""

import json

import pytest

from solver.problem.problem import LinkCounts
from tests.oracle import cost_at, optimal_cost, paper_mv_mt_cost
from tests.shared import SHARED, expected_rows, needs_shared
from tests.strategies import bus, problem_of, tiny_job, trip

# The one left out has 9,261 choices of shifts, each an integer program.
CASES = [row for row in expected_rows("small") if row["case"] != "sv-ft-retiming"]


def shared_case(folder, name):
    return problem_of(json.loads((SHARED / "cases" / folder / f"{name}.json").read_text()))


@needs_shared
@pytest.mark.parametrize("row", CASES, ids=lambda row: row["case"])
def test_finds_the_known_optimum(row):
    assert optimal_cost(shared_case("small", row["case"])) == pytest.approx(
        float(row["optimal_cost"]), abs=0.01
    )


@needs_shared
@pytest.mark.parametrize("row", expected_rows("blocks"), ids=lambda row: row["case"])
def test_finds_the_known_optimum_under_the_rules_for_blocks(row):
    found = optimal_cost(shared_case("blocks", row["case"]))
    assert found == pytest.approx(float(row["optimal_objective"]), abs=0.01)


def test_like_today_takes_a_link_as_it_stands_and_no_count_beyond_todays():
    trips = [
        trip("a", "A", "08:00", "B", "08:30", block="x"),
        trip("b", "A", "08:35", "B", "09:00", block="x"),
        trip("c", "B", "09:10", "A", "09:40", "2", block="y"),
    ]
    problem = problem_of(tiny_job(trips, rules={"like_today": True}))
    one_bus = 100 + 85 + 20 + 5 + 10 / 2
    assert optimal_cost(problem, LinkCounts(1, 2, 1)) == pytest.approx(one_bus)
    assert optimal_cost(problem, LinkCounts(0, 2, 1)) == pytest.approx(one_bus + 120 - 10 / 2)


def test_trips_of_no_duration_still_need_a_bus():
    trips = [trip("a", "A", "08:00", "B", "08:00"), trip("b", "B", "08:00", "A", "08:00")]
    assert optimal_cost(problem_of(tiny_job(trips))) == pytest.approx(100 + 10 + 10)


def test_constraint_10_lets_a_spare_bus_ride_a_trip_that_beats_the_empty_run():
    trips = [
        trip("in1", "B", "07:00", "A", "08:00"),
        trip("in2", "B", "07:00", "A", "08:00"),
        trip("express", "A", "08:00", "B", "08:05"),
        trip("out1", "B", "08:05", "A", "09:00"),
        trip("out2", "B", "08:05", "A", "09:00"),
    ]
    problem = problem_of(tiny_job(trips, [bus()], model="mv-mt"))
    assert paper_mv_mt_cost(problem) == pytest.approx(2 * (100 + 20 + 120))
    assert cost_at(problem, {}) == pytest.approx(3 * (100 + 20) + 120 + 5 + 110)
