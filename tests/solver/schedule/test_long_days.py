import pytest

import omloop
from solver.io.load import load_problem
from tests.days import result_of
from tests.input_files import notices
from tests.timetables import job_of, trip

FLEET = {"depots": [{"id": "A"}]}


def night_job(*times):
    return job_of(*(trip(f"t{n}", "A A", each) for n, each in enumerate(times)), fleet=FLEET)


def test_a_plan_says_that_its_only_bus_cannot_run_the_next_day():
    result = omloop.plan(night_job("00:30 03:00", "21:00 26:00"))
    warning = notices(result)["day_over_24_hours"]
    assert result.vehicle_count == 1 and warning.examples == ("1 (00:30:00 to 26:00:00)",)
    assert warning.headline and "at least 1 more bus than" in warning.message


@pytest.mark.parametrize(("other", "is_headline"), [("07:00 20:00", False), ("01:00 20:00", True)])
def test_it_is_no_headline_where_another_bus_is_free_to_swap(other, is_headline):
    problem = load_problem(night_job("00:30 03:00", "21:00 26:00", other), None)
    warning = notices(result_of(problem, "A t0 t1 A", "A t2 A"))["day_over_24_hours"]
    assert (warning.count, warning.headline) == (1, is_headline)


def test_a_day_of_just_24_hours_can_be_repeated():
    problem = load_problem(night_job("02:00 03:00", "21:00 26:00"), None)
    assert "day_over_24_hours" not in notices(result_of(problem, "A t0 t1 A"))
