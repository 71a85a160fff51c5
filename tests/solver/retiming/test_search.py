"""Retiming through `solve`. Every result here has also passed the independent checker."""

import json
import math
import random
from collections import defaultdict

import pytest

from solver.errors import InfeasibleError, InputError, OutOfTimeError
from solver.problem.fields import Clock
from solver.retiming import exact
from tests import oracle
from tests.shared import SHARED, expected_rows, needs_shared
from tests.strategies import bus, problem_of, random_job, tiny_job, trip
from tests.towns import town_job

METHODS = ("anneal", "paper", "milp")


def near_miss(types=None, **retiming):
    """Line 2 leaves B 3 minutes before line 1 arrives there. One bus could run both for 180,
    where two take 300. Line 3 runs at night, and moving it saves nothing."""
    trips = [
        trip("a", "A", "08:00:00", "B", "08:30:00", line="1"),
        trip("b", "B", "08:27:00", "A", "08:57:00", line="2"),
        trip("c", "A", "23:00:00", "A", "23:10:00", line="3"),
    ]
    return tiny_job(trips, types, retiming={"max_shift_minutes": 5, **retiming})


TWO_BUSES, ONE_BUS = 330, 210


def shifts_of(result):
    return {shift.line: shift.minutes for shift in result.shifts}


@pytest.mark.parametrize("method", METHODS)
def test_a_line_moves_to_save_a_bus_and_no_other_line_does(plan, method):
    result = plan(near_miss(method=method, fixed_lines=["1"]))
    assert result.cost.total == ONE_BUS
    assert [(s.line, s.minutes, s.undo_cost) for s in result.shifts] == [("2", 3, 120)]
    proven = ("optimal", ONE_BUS) if method == "milp" else ("converged", None)
    assert (result.stop_reason, result.bound) == proven


@pytest.mark.parametrize("method", ["anneal", "milp"])
@pytest.mark.parametrize(
    "rule",
    [
        {"max_shift_minutes": 1},
        {"fixed_lines": ["1"], "line_max_shift_minutes": {"2": 2}},
        {"tied_lines": [["1", "2"]]},
        {"cost_per_minute_shifted": 41},
    ],
)
def test_a_rule_can_forbid_the_saving(plan, method, rule):
    result = plan(near_miss(method=method, **rule))
    assert (result.cost.total, result.shifts) == (TWO_BUSES, ())


@pytest.mark.parametrize("method", ["anneal", "milp"])
def test_the_price_of_minutes_is_shown_apart_and_the_bound_is_on_cost_alone(plan, method):
    result = plan(near_miss(method=method, cost_per_minute_shifted=39))
    assert (result.cost.total, result.penalties) == (ONE_BUS, {"minutes_shifted": 117})
    if method == "milp":
        assert (result.objective_bound, result.stop_reason) == (ONE_BUS + 117, "optimal")
        assert 0 <= result.bound <= ONE_BUS
    else:
        assert result.bound is result.objective_bound is None


@pytest.mark.parametrize("method", ["anneal", "milp"])
def test_a_connecting_line_is_taken_along_and_the_other_cannot_go_back_alone(plan, method):
    rule = {"station": "A", "from_line": "2", "to_line": "4", "min_minutes": 2, "max_minutes": 8}
    job = near_miss(method=method, fixed_lines=["1"], transfers=[rule])
    job["timetable"]["trips"].append(trip("d", "A", "09:00:00", "A", "09:10:00", line="4"))
    result = plan(job)
    assert shifts_of(result) == {"2": 3, "4": 2}
    assert {s.line: s.undo_cost is None for s in result.shifts} == {"2": False, "4": True}


@pytest.mark.parametrize("method", METHODS)
def test_shifts_can_meet_a_fleet_limit_that_the_timetable_breaks(plan, method):
    result = plan(near_miss([bus(available=1)], method=method, fixed_lines=["1"]))
    assert (result.cost.total, result.reference) == (ONE_BUS, None)
    assert [(s.line, s.undo_cost) for s in result.shifts] == [("2", None)]


@pytest.mark.parametrize("method", ["anneal", "milp"])
def test_a_small_job_is_proven_to_have_no_shifts_that_meet_the_limit(plan, method):
    with pytest.raises(InfeasibleError):
        plan(near_miss([bus(available=1)], method=method, max_shift_minutes=1))


def test_a_line_that_overlaps_itself_is_proven_to_need_two_buses(plan):
    trips = [trip("a", "A", "08:00", "A", "08:30"), trip("b", "A", "08:25", "A", "08:55")]
    with pytest.raises(InfeasibleError):
        plan(tiny_job(trips, [bus(available=1)], retiming={}))


def test_milp_starts_from_the_best_types_of_the_unmoved_timetable(plan, monkeypatch):
    """So a program that HiGHS makes nothing of in time still leaves those."""
    job = town_job(lines=2, hours=2, model="mv-st")
    unmoved = plan(job)
    monkeypatch.setattr("solver.retiming.search.solve_with_shifts", lambda *_, **__: False)
    result = plan(job | {"retiming": {"method": "milp", "max_shift_minutes": 1}})
    assert result.cost.total <= unmoved.cost.total < unmoved.reference.cost.total


def test_types_fitted_to_the_unmoved_timetable_do_not_hold_its_lines_in_place(plan, monkeypatch):
    """Unmoved, a van is best for line 2. No shift then saves anything, as it cannot run line 1."""
    job = near_miss([bus(), bus("van", 8, fixed_cost=50)], fixed_lines=["1"]) | {"model": "mv-st"}
    job["fleet"]["default_vehicle_type"] = "bus"
    for each, passengers in zip(job["timetable"]["trips"], (40, 5, 5), strict=True):
        each["passengers"] = passengers
    monkeypatch.setattr("solver.retiming.search.solve_with_shifts", lambda *_, **__: False)
    assert plan(job | {"retiming": None}).cost.total == TWO_BUSES - 50
    assert plan(job).cost.total == ONE_BUS


def test_a_job_in_which_no_line_can_move_is_solved_to_optimality(plan):
    result = plan(near_miss(max_shift_minutes=0))
    assert (result.stop_reason, result.bound) == ("optimal", TWO_BUSES)


def test_an_oversized_milp_is_refused_with_its_size(plan, weekday, monkeypatch):
    monkeypatch.setattr(exact, "MAX_VARIABLES", 1000)
    with pytest.raises(InputError) as refusal:
        plan(weekday | {"retiming": {"method": "milp"}})
    [fault] = refusal.value.faults
    assert (fault.code, fault.pointer) == ("retiming_too_large", "/retiming/method")
    assert "fixed_lines" in fault.message


@pytest.mark.parametrize("seed", range(8))
def test_random_jobs_reach_the_brute_force_optimum(plan, seed):
    job = random_job(random.Random(seed), max_trips=6, zero_length=False, retiming=True)
    job["rules"]["max_vehicles_per_trip"] = 5
    job["retiming"]["cost_per_minute_shifted"] = seed % 2 / 4
    optimum = oracle.optimal_cost(problem_of(job))
    for method in ("anneal", "milp"):
        job["retiming"]["method"] = method
        if optimum is None:
            with pytest.raises((InfeasibleError, OutOfTimeError)):
                plan(job)
        else:
            assert plan(job).objective == pytest.approx(optimum, abs=0.02)


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_short_run_keeps_headways_and_is_no_dearer_than_unmoved(plan, seed):
    job = random_job(random.Random(seed), ["sv-ft"], 12, limits=False, retiming=True)
    job["rules"]["depot_return"] = "any"
    job["deadheads"] = tiny_job(job["timetable"]["trips"], None, job["fleet"]["depots"])[
        "deadheads"
    ]
    result = plan(job, iterations=30, seed=seed)
    assert result.cost.total <= result.reference.cost.total
    published = {each["id"]: Clock.parse(each["departure"]) for each in job["timetable"]["trips"]}
    moved = defaultdict(set)
    for run in (run for vehicle in result.vehicles for run in vehicle.activities if run.trip):
        moved[run.line].add(run.start - published[run.trip])
    assert moved == {line: {60 * shifts_of(result).get(line, 0)} for line in moved}


def test_a_counted_run_repeats_exactly_on_any_number_of_cores(plan, weekday):
    one, three, other = (
        plan(weekday, cores, iterations=400, seed=seed) for cores, seed in ((1, 7), (3, 7), (1, 8))
    )
    assert one.stop_reason == three.stop_reason == "iteration_limit"
    assert (one.shifts, one.vehicles) == (three.shifts, three.vehicles)
    assert one.shifts != other.shifts
    assert one.cost.total < one.reference.cost.total
    assert all(shift.undo_cost is None or shift.undo_cost > 0 for shift in one.shifts)


def test_an_offset_that_all_lines_share_is_undone(plan):
    job = near_miss(tied_lines=[["1", "3"]], method="paper")
    job["timetable"]["trips"][1] = trip("b", "B", "08:30:00", "A", "09:00:00", line="2")
    start = plan(job, iterations=0)

    def later(run):
        return run.model_copy(update={"start": Clock(run.start + 240), "end": Clock(run.end + 240)})

    vehicles = [
        each.model_copy(update={"activities": tuple(map(later, each.activities))})
        for each in start.vehicles
    ]
    result = plan(job, start=start.model_copy(update={"vehicles": vehicles}), iterations=0)
    assert (result.cost.total, result.shifts) == (ONE_BUS, ())


def test_a_resumed_run_goes_on_from_its_shifts(plan):
    job = near_miss(fixed_lines=["1"])
    assert plan(job, iterations=0).cost.total == TWO_BUSES
    assert plan(job, start=plan(job), iterations=0).cost.total == ONE_BUS


@needs_shared
@pytest.mark.parametrize("method", ["anneal", "milp"])
@pytest.mark.parametrize("name", ["sv-ft-retiming", "mv-st-retiming"])
def test_the_small_cases_reach_their_optimum(plan, name, method):
    """Each stops there. The smaller jobs above go on to converge, or to prove it."""
    [optimum] = (
        float(row["optimal_cost"]) for row in expected_rows("small") if row["case"] == name
    )
    job = json.loads((SHARED / "cases" / "small" / f"{name}.json").read_text())
    job["retiming"]["method"] = method
    costs = [math.inf]
    result = plan(
        job,
        on_progress=lambda progress: costs.append(progress.cost or math.inf),
        should_stop=lambda: costs[-1] <= optimum + 0.05,
    )
    assert result.cost.total == pytest.approx(optimum, abs=0.05)
