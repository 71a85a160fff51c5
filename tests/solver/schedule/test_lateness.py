"""The simulated share of late departures, against what the distribution gives on paper."""

import math

import pytest

from solver.errors import InputError
from tests.days import result_of
from tests.strategies import problem_of, tiny_job, trip

BUSES = 50


def share(second_leaves, origin="B", visit="", **delays):
    """Each bus runs an hour's trip on line 1, and then one more."""
    trips = [trip(f"a{n}", "A", "08:00", "B", "09:00") for n in range(BUSES)]
    trips += [trip(f"b{n}", origin, second_leaves, "A", "11:00", "2") for n in range(BUSES)]
    problem = problem_of(tiny_job(trips, delays=delays))
    return result_of(problem, *(f"D a{n} {visit} b{n} D" for n in range(BUSES))).figures.late_share


@pytest.mark.parametrize(
    ("settings", "slack_minutes", "mean_minutes"),
    [
        ({"second_leaves": "09:00"}, 0, 3),
        ({"second_leaves": "09:04"}, 4, 3),
        ({"second_leaves": "09:11", "origin": "A"}, 1, 3),
        ({"second_leaves": "09:22", "visit": "D"}, 2, 3),
        ({"second_leaves": "09:04", "mean_percent": 10}, 4, 6),
        ({"second_leaves": "09:04", "line_mean_minutes": {"1": 8, "2": 0}}, 4, 8),
    ],
)
def test_a_trip_is_late_where_the_last_overran_by_the_slack_and_three_minutes(
    settings, slack_minutes, mean_minutes
):
    on_paper = math.exp(-(slack_minutes + 3) / mean_minutes) / 2
    assert share(**settings) == pytest.approx(on_paper, abs=0.006)


def test_delay_is_handed_on_from_trip_to_trip():
    hours = ["08:00", "09:00", "10:00", "11:00"]
    trips = [
        trip(f"t{n}-{k}", "A", hours[k], "A", hours[k + 1]) for n in range(50) for k in range(3)
    ]
    routes = (f"D t{n}-0 t{n}-1 t{n}-2 D" for n in range(50))
    one_overrun, sum_of_two = math.exp(-1), 2 * math.exp(-1)
    found = result_of(problem_of(tiny_job(trips)), *routes).figures.late_share
    assert found == pytest.approx((one_overrun + sum_of_two) / 3, abs=0.006)


def test_the_seed_decides_the_days():
    assert share("09:00") == share("09:00") != share("09:00", seed=1)


def test_a_delay_for_an_unknown_line_is_an_error():
    with pytest.raises(InputError, match="no line 'night'"):
        share("09:00", line_mean_minutes={"night": 1})
