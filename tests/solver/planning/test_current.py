"""Today's blocks, chained into buses and priced."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.planning.current import price_current
from tests.oracle import optimal_cost
from tests.strategies import bus, jobs, problem_of, tiny_job, trip

MORNING = [
    trip("a", "A", "08:00", "B", "08:30", block="am"),
    trip("b", "B", "08:40", "A", "09:10", block="am"),
]
EVENING = trip("c", "A", "17:00", "B", "17:30", block="pm")


@pytest.fixture(autouse=True, scope="module")
def no_clock():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("solver.planning.current.MAX_SECONDS", 600)
        yield


def current_of(trips, **fields):
    today = price_current(problem_of(tiny_job(trips, **fields)))
    return today and today.current


def test_needs_a_block_on_every_trip():
    assert current_of([*MORNING, EVENING | {"block": None}]) is None


def test_one_bus_runs_a_morning_and_an_evening_block():
    current = current_of([EVENING, *MORNING])
    assert (current.block_count, current.vehicle_count, current.violations) == (2, 1, ())
    assert current.cost.total == 100 + 90 + 40 + 5
    assert current.cheapest_chaining


def test_a_block_stays_whole():
    within = trip("d", "B", "10:00", "B", "10:30", block="noon")
    assert current_of([*MORNING, within, EVENING | {"block": "am"}]).vehicle_count == 2


@pytest.mark.parametrize(
    ("second", "fields", "code"),
    [
        ({"departure": "08:29"}, {}, "overlap"),
        ({"from": "A", "departure": "08:39"}, {}, "running_time"),
        ({}, {"rules": {"min_layover_minutes": 11}}, "layover"),
        ({"from": "C"}, {"minutes": {(p, "C"): None for p in "ABD"}}, "empty_run"),
        ({"vehicle_type": "long"}, {"types": [bus(), bus("long", 90)]}, "mixed_types"),
        ({"block": "other"}, {"rules": {"through_trips": [["a", "b"]]}}, "through_trip"),
        ({}, {"types": [bus(available=0)]}, "availability"),
        ({}, {"depots": [{"id": "D", "capacity": 0}]}, "depot_capacity"),
        ({}, {"depots": [{"id": "D", "vehicle_types": []}]}, "depot_types"),
    ],
)
def test_lists_the_rule_that_is_broken(second, fields, code):
    current = current_of([MORNING[0], MORNING[1] | second], **fields)
    assert [notice.code for notice in current.violations] == [code]
    assert current.vehicle_count == 1
    assert current.cost.waiting >= 0


def test_a_full_depot_sends_a_bus_to_the_next():
    trips = [MORNING[0], MORNING[0] | {"id": "twin", "block": "twin"}]
    depots = [{"id": "D", "capacity": 1}, {"id": "E"}]
    current = current_of(trips, depots=depots, minutes={("E", "A"): 15})
    assert (current.figures.vehicles_by_depot, current.violations) == ({"D": 1, "E": 1}, ())
    assert (current.cost.total, current.cheapest_chaining) == (2 * 150 + 5, True)


@pytest.mark.parametrize("proven", [True, False])
def test_the_chaining_with_home_depots_says_whether_it_is_proven(proven, monkeypatch):
    monkeypatch.setattr("solver.planning.current.MAX_SECONDS", 600 * proven)
    trips = [MORNING[0], trip("back", "B", "08:00", "A", "08:30", block="other")]
    depots, minutes = [{"id": "D"}, {"id": "E"}], {("D", "B"): 40, ("E", "A"): 40}
    current = current_of(trips, depots=depots, minutes=minutes, rules={"depot_return": "home"})
    assert current.cheapest_chaining == proven


@given(jobs(models=["sv-ft"], zero_length=False))
def test_with_a_block_per_trip_the_cheapest_chaining_is_the_optimum(job):
    job["rules"]["in_seat_transfers"] = False
    for each in job["timetable"]["trips"]:
        each["block"] = each["id"]
    problem = problem_of(job)
    current, optimum = price_current(problem).current, optimal_cost(problem)
    assert bool(current.violations) == (optimum is None)
    if optimum is not None:
        assert current.cost.total == pytest.approx(optimum, abs=0.006)


@given(jobs(max_trips=12), st.randoms(use_true_random=True))
def test_prices_any_blocks_with_every_trip_run_once(job, rng):
    for each in job["timetable"]["trips"]:
        each["block"] = rng.choice("vwxyz")
    problem = problem_of(job)
    current = price_current(problem).current
    seconds = sum(each.arrival - each.departure for each in problem.trips)
    assert current.figures.service_hours == round(seconds / 3600, 2)
    assert 1 <= current.vehicle_count <= current.block_count
