"""Rare mixes of the rules for blocks, each small enough to check on paper."""

import pytest

from solver import solve
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.strategies import bus, problem_of, tiny_job, trip

BAND = {"from": "B", "to": "C", "start": "07:00:00", "end": "09:00:00"}


def plan(job, start=None):
    return solve(problem_of(job), SolveOptions(Limits(gap=0), start, cores=1))


def as_base(job):
    return plan(job).model_dump(mode="json")


def test_a_base_may_start_its_day_with_a_detour():
    job = tiny_job([trip("a", "A", "08:00", "B", "08:30")])
    base = as_base(job)
    day = base["vehicles"][0]["activities"]
    to_charger = day[0] | {"to": "B", "start": "07:30:00", "end": "07:40:00"}
    day[:1] = [to_charger, day[0] | {"kind": "deadhead", "from": "B", "to": "A"}]
    assert plan(job | {"base": base}).vehicles == plan(job).vehicles


def test_a_bus_waits_for_a_quicker_run_where_the_slow_one_leaves_a_short_layover():
    trips = [trip("a", "A", "08:00", "B", "08:58"), trip("b", "C", "09:20", "A", "10:00")]
    far = dict.fromkeys([("B", "D"), ("C", "D"), ("A", "B"), ("A", "C")], 30)
    job = tiny_job(trips, [bus(waiting_cost_per_hour=None)], minutes=far)
    base = as_base(job | {"rules": {"min_layover_minutes": 30}})
    job["deadheads"].append(BAND | {"minutes": 21})
    result = plan(job | {"rules": {"like_today": True}, "base": base})
    assert (result.cost.total, result.figures.short_layovers) == (240, 0)


def test_another_bus_keeps_its_link_from_a_trip_that_a_locked_bus_shares():
    trips = [
        trip("t", "A", "08:00", "B", "08:30", passengers=60),
        trip("u", "A", "11:00", "B", "11:30"),
        trip("w", "A", "08:10", "A", "10:55"),
    ]
    runs = {
        each["id"]: {"kind": "service", "trip": each["id"], "from": each["from"], "to": each["to"]}
        | {"start": each["departure"], "end": each["arrival"]}
        for each in trips
    }
    days = [
        {"id": day, "type": "bus", "activities": [runs[n] for n in day]} for day in ("t", "tu", "w")
    ]
    job = tiny_job(trips, model="mv-mt", base={"vehicles": days}, rules={"link_change_cost": 500})
    assert plan(job | {"locks": {"blocks": ["t"]}}).objective == plan(job).objective == 635


@pytest.mark.parametrize("locks", [{}, {"blocks": "all"}])
def test_a_bus_of_the_base_may_run_two_parts_of_one_trip(locks):
    job = tiny_job([trip("o", "A", "08:00", "B", "08:20", passengers=60)], model="mv-st")
    again = plan(job | {"base": as_base(job), "locks": locks})
    assert again.vehicle_count == 1
    assert again.vehicles == plan(job).vehicles


def test_a_start_whose_trip_used_all_the_slack_of_a_connection_is_taken():
    trips = [trip("a", "A", "08:00", "B", "08:30"), trip("b", "B", "08:34", "A", "09:04", "2")]
    window = {"station": "B", "from_line": "1", "to_line": "2", "min_minutes": 4, "max_minutes": 6}
    moves = {"max_shift_minutes": 0, "max_trip_shift_minutes": 2, "fixed_lines": ["1"]}
    job = tiny_job(
        trips, rules={"min_layover_minutes": 6}, retiming=moves | {"transfers": [window]}
    )
    first = plan(job)
    assert [shift.minutes for shift in first.trip_shifts] == [2]
    assert plan(job, first).warnings == first.warnings


@pytest.mark.parametrize(("minutes", "codes"), [(19, ["running_time"]), (12, [])])
def test_todays_links_are_judged_by_the_run_at_their_time_of_day(minutes, codes):
    trips = [
        trip("a", "A", "08:00", "B", "08:30", block="x"),
        trip("b", "C", "08:42", "A", "10:00", block="x"),
    ]
    job = tiny_job(trips)
    job["deadheads"].append(BAND | {"minutes": minutes})
    assert [notice.code for notice in plan(job).current.violations] == codes
