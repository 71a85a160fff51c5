"""A result's cost, bound and figures."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.planning.assemble import UnsoundScheduleError
from solver.schedule.pricing import baseline
from solver.schedule.result import Result
from tests.days import day, result_of
from tests.strategies import bus, problem_of, tiny_job, trip

TRIPS = [
    trip("a", "A", "08:00", "B", "08:30", km=12, passengers=60),
    trip("b", "A", "08:50", "B", "09:20", km=12, passengers=20, line="2"),
    trip("c", "B", "16:00", "A", "16:30", km=6),
]
PROBLEM = problem_of(tiny_job(TRIPS, [bus(cost_per_km=0.5)]))
ROUTE = "D a b D c D"


def test_prices_moving_and_standing_but_not_the_depot():
    cost = result_of(PROBLEM, ROUTE).cost
    paid = {part: amount for part, amount in cost if amount}
    assert paid == {"total": 260, "fixed": 100, "service": 105, "empty": 50, "waiting": 5}


def test_figures():
    figures = result_of(PROBLEM, ROUTE).figures
    assert (figures.service_hours, figures.empty_hours, figures.waiting_hours) == (1.5, 0.83, 0.17)
    assert (figures.service_km, figures.line_changes) == (30, 1)
    assert (figures.mean_load_factor, figures.max_load_factor) == (0.8, 1.2)
    figures = result_of(PROBLEM, "D a D", "D b D", "D c D").figures
    assert (figures.peak_vehicles, str(figures.peak_time)) == (1, "07:50:00")
    assert (figures.vehicles_by_type, figures.vehicles_by_depot) == ({"bus": 3}, {"D": 3})


def test_an_overloaded_trip_is_a_warning():
    result = result_of(PROBLEM, ROUTE)
    assert (result.warnings[-1].code, result.warnings[-1].examples) == ("overloaded_trips", ("a",))
    assert result.figures.trips_overloaded == 1


def test_counts_split_and_changed_trips():
    problem = problem_of(tiny_job(TRIPS, [bus(), bus("van", 20)], model="mv-mt"))
    result = result_of(problem, "D a c D", ("D a b D", "van"))
    assert [(load.types, load.capacity) for load in result.trips[:2]] == [
        (("bus", "van"), 70),
        (("van",), 20),
    ]
    assert (result.figures.trips_split, result.figures.trips_changed_type) == (1, 2)


@pytest.mark.parametrize(
    ("proven", "bound", "gap"),
    [
        (234, 234, 0.1),
        (260.006, 260, 0),
        (259.9999, 260, 0),
        (-5, 0, 1),
        (-math.inf, None, None),
    ],
)
def test_bound_and_gap(proven, bound, gap):
    result = result_of(PROBLEM, ROUTE, bound=proven)
    assert (result.bound, result.gap) == (bound, gap)


@pytest.mark.parametrize("proven", [260.3, math.inf, math.nan])
def test_a_bound_above_the_cost_is_a_defect(proven):
    with pytest.raises(UnsoundScheduleError, match="lower bound"):
        result_of(PROBLEM, ROUTE, bound=proven)


@given(st.floats(0, 500), st.floats(0, 500), st.floats(0, 5))
def test_the_rounded_parts_add_up_to_the_rounded_total(fixed, hourly, per_km):
    kind = bus(
        fixed_cost=fixed, cost_per_hour=hourly, waiting_cost_per_hour=None, cost_per_km=per_km
    )
    cost = result_of(problem_of(tiny_job(TRIPS, [kind])), ROUTE).cost
    assert cost.total == pytest.approx(fixed + 2.5 * hourly + 30 * per_km, abs=0.00501)
    assert cost.total == round(cost.fixed + cost.service + cost.empty + cost.waiting, 2)


@pytest.mark.parametrize(("cost_per_km", "estimate"), [(0, False), (1e-9, True)])
def test_a_saving_is_an_estimate_where_a_guess_has_a_price(cost_per_km, estimate):
    problem = problem_of(tiny_job(TRIPS, [bus(cost_per_km=cost_per_km)]))
    reference = baseline(problem, [day(problem, "D a b D"), day(problem, "D c D")])
    saving = result_of(problem, ROUTE, reference=reference).figures.saving_against_reference
    assert dict(saving) == {"amount": 100, "percent": 28.99, "vehicles": 1, "estimate": estimate}


def test_survives_json():
    result = result_of(PROBLEM, ROUTE, stop_reason=None)
    assert Result.model_validate_json(result.model_dump_json()) == result
    assert not result.final


def test_never_returns_an_unsound_schedule():
    with pytest.raises(UnsoundScheduleError, match="No vehicle runs a trip: c"):
        result_of(PROBLEM, "D a b D")
