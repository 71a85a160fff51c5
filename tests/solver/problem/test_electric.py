"""Batteries, chargers and prices are refused by name where they cannot be meant."""

import pytest

from solver.errors import InputError
from tests.electric import shuttle_job
from tests.strategies import problem_of

BATTERY = "/fleet/vehicle_types/0/battery"
PRICE = {"from": "06:00", "per_kwh": 0.2}


@pytest.mark.parametrize(
    ("job", "code", "pointer"),
    [
        ({"battery": {"kwh": 350_000}}, "wrong_unit", f"{BATTERY}/kwh"),
        ({"battery": {"kwh_per_km": 120}}, "wrong_unit", f"{BATTERY}/kwh_per_km"),
        ({"battery": {"reserve_kwh": 100}}, "reserve_too_large", f"{BATTERY}/reserve_kwh"),
        (
            {"battery": {"taper": [{"above_kwh": 280, "max_kw": 50}]}},
            "wrong_unit",
            f"{BATTERY}/taper/0/above_kwh",
        ),
        ({"chargers": [{"at": "D", "kw": 150_000}]}, "wrong_unit", "/fleet/chargers/0/kw"),
        ({"chargers": [{"at": "X", "kw": 50}]}, "unknown_charger_place", "/fleet/chargers/0/at"),
        ({"chargers": [{"at": "D", "kw": 50}] * 2}, "duplicate_id", "/fleet/chargers/1/at"),
        (
            {"chargers": [{"at": "D", "kw": 50, "vehicle_types": ["x"]}]},
            "unknown_vehicle_type",
            "/fleet/chargers/0/vehicle_types/0",
        ),
        ({"energy_prices": [PRICE, PRICE]}, "duplicate_price", "/fleet/energy_prices/1/from"),
        (
            {"energy_prices": [PRICE | {"from": "24:00"}]},
            "price_outside_day",
            "/fleet/energy_prices/0/from",
        ),
    ],
)
def test_a_fault_is_refused_by_name(job, code, pointer):
    with pytest.raises(InputError) as error:
        problem_of(shuttle_job(**job))
    assert [(fault.code, fault.pointer) for fault in error.value.faults] == [(code, pointer)]


def test_chargers_and_lengths_that_are_left_out_are_assumed_aloud():
    job = shuttle_job()
    del job["fleet"]["chargers"], job["timetable"]["trips"][0]["km"], job["deadheads"][0]["km"]
    problem = problem_of(job)
    runs = problem.empty_runs
    assert [(charger.at, charger.kw) for charger in problem.chargers] == [("D", 150)]
    assert (problem.trips[0].km, runs.km[runs.index["D"], runs.index["A"]]) == (22, 5)
    said = {notice.code for notice in problem.assumptions}
    assert said >= {"assumed_chargers", "estimated_trip_km", "estimated_deadhead_km"}
    assert not any(code.endswith("_km") and code.startswith("unknown") for code in said)
