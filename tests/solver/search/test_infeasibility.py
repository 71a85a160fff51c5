import pytest

from solver import solve
from solver.errors import InfeasibleError
from solver.program.formulate import formulate
from solver.search.branch_and_bound import EXACT_UP_TO_SIZE
from tests.strategies import bus, problem_of, tiny_job, trip
from tests.towns import search_of, town_job

AT_ONCE = [trip(f"t{n}", "A", f"07:{n}0", "B", "08:00", line=f"{n}") for n in range(3)]


def reasons(job):
    with pytest.raises(InfeasibleError) as raised:
        solve(problem_of(job))
    return {fault.code: fault.message for fault in raised.value.faults}


def test_a_short_type_is_named_with_the_number_and_the_time():
    assert reasons(tiny_job(AT_ONCE, [bus(available=1)]))["too_few_vehicles"] == (
        "The type bus is 2 vehicles short: it allows 1, and the nearest plan found needs 3, "
        "with the most out at 07:10:00."
    )


def test_a_short_depot_is_named():
    job = tiny_job(AT_ONCE, depots=[{"id": "D", "capacity": 2}], model="mv-st")
    assert reasons(job)["too_few_vehicles"].startswith("The depot D is 1 vehicle short")


def test_a_shortage_that_no_shift_can_mend_is_proven_with_retiming():
    job = tiny_job(AT_ONCE, [bus(available=2)], retiming={"max_shift_minutes": 5})
    assert "at least 1 vehicle short" in reasons(job)["fleet_too_small"]


def test_a_trip_that_no_vehicle_can_reach_is_named():
    cut_off = {("C", place): None for place in "ABD"}
    job = tiny_job([*AT_ONCE, trip("island", "C", "09:00", "C", "09:30")], minutes=cut_off)
    assert "trip island of line 1 can reach C" in reasons(job)["trip_unreachable"]


def test_a_shortage_in_a_large_job_is_proven_by_the_relaxation():
    job = town_job(lines=12, hours=16, model="mv-st")
    for depot in job["fleet"]["depots"]:
        depot["capacity"] = 4
    search = search_of(job)
    assert formulate(search.instance, search.options).size > EXACT_UP_TO_SIZE
    assert set(reasons(job)) == {"too_few_vehicles", "fleet_too_small"}
