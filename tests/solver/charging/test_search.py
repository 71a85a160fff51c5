import json
import random

import pytest

from solver import solve
from solver.checker import check_result
from solver.errors import InfeasibleError, InputError, OutOfTimeError
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.block_rules import random_job_with_rules
from tests.electric import electrified, shuttle_job
from tests.shared import SHARED, expected_rows, needs_shared
from tests.strategies import bus, problem_of, random_job, trip

SMALL = {row["case"]: row["upper"] for row in expected_rows("electric") if row["case"][:3] == "sv-"}
DEPOT = {"at": "D", "kw": 50}


def plan(job, moves=2000, start=None):
    return solve(problem_of(job), SolveOptions(Limits(iterations=moves, seconds=600), start))


def charges(result):
    return [(c.at, round(c.kwh, 2)) for vehicle in result.vehicles for c in vehicle.charges]


def kinds(vehicle):
    return [activity.kind for activity in vehicle.activities]


def faults(error, job):
    with pytest.raises(error) as caught:
        plan(job)
    return {fault.code: fault.message for fault in caught.value.faults}


def test_a_bus_takes_at_the_terminal_just_what_it_lacks_and_the_plan_is_proven():
    result = plan(shuttle_job())
    assert charges(result) == [("B", 20), ("D", 90)]
    assert (result.cost.total, result.bound, result.stop_reason) == (355, 355, "optimal")


def test_a_battery_that_lasts_is_charged_once():
    assert charges(plan(shuttle_job({"kwh": 200}))) == [("D", 110)]


def test_without_a_terminal_charger_a_second_bus_is_needed():
    result = plan(shuttle_job(chargers=[DEPOT]))
    assert (result.vehicle_count, result.cost.total, result.bound) == (2, 560, 355)


def test_a_bus_makes_a_detour_to_a_charger():
    (vehicle,) = plan(shuttle_job(chargers=[DEPOT, {"at": "C", "kw": 100}])).vehicles
    assert kinds(vehicle) == ["pull_out", "service", "deadhead", "deadhead", "service", "pull_in"]


def test_a_detour_at_the_end_of_the_day_needs_its_rule():
    chargers = [DEPOT, {"at": "C", "kw": 100}]
    jobs = [
        shuttle_job({"kwh": 68}, chargers, {"charge_at_day_ends": allowed})
        for allowed in (True, False)
    ]
    for job in jobs:
        del job["timetable"]["trips"][1]
    assert kinds(plan(jobs[0]).vehicles[0]) == ["pull_out", "service", "deadhead", "pull_in"]
    assert "trip out" in faults(OutOfTimeError, jobs[1])["seems_short"]


def test_a_charge_is_split_at_the_taper():
    result = plan(shuttle_job({"kwh": 200, "taper": [{"above_kwh": 160, "max_kw": 20}]}))
    assert charges(result) == [("D", 70), ("D", 40)]
    assert result.charging.plug_in_count == 1


def test_energy_is_bought_when_it_is_cheap():
    prices = [{"from": "02:00", "per_kwh": 0.1}, {"from": "05:00", "per_kwh": 0.5}]
    assert plan(shuttle_job({"kwh": 200}, energy_prices=prices)).cost.energy == 11


def test_the_bound_knows_how_little_cheap_energy_the_grid_gives():
    prices = [{"from": "02:00", "per_kwh": 0.1}, {"from": "04:00", "per_kwh": 0.5}]
    result = plan(shuttle_job({"kwh": 200}, [DEPOT | {"grid_kw": 20}], energy_prices=prices))
    assert result.cost.energy == 40 * 0.1 + 70 * 0.5
    assert result.bound == result.cost.total


def test_buses_take_turns_where_that_costs_nothing():
    job = shuttle_job({"kwh": 200}, [DEPOT])
    job["timetable"]["trips"] = [trip(str(n), "A", "08:00", "B", "09:00", km=50) for n in range(4)]
    charging = plan(job).charging
    assert (charging.chargers[0].peak_points, charging.charge_count) == (1, 4)


def test_there_is_a_bound_although_highs_had_no_time_to_give_one(monkeypatch):
    job = shuttle_job() | {"model": "sv-mt"}
    job["fleet"]["vehicle_types"].append(bus("diesel", fixed_cost=900))
    monkeypatch.setattr("solver.search.optimise.solve_exactly", lambda *_: None)
    result = plan(job)
    assert result.bound == pytest.approx(result.cost.total, rel=0.01)


def test_a_diesel_bus_takes_over_what_no_battery_can_run():
    job = shuttle_job({"kwh": 40}) | {"model": "sv-mt"}
    job["fleet"]["vehicle_types"].append(bus("diesel", fixed_cost=900))
    assert [vehicle.type for vehicle in plan(job).vehicles] == ["diesel"]


@pytest.mark.parametrize(
    ("job", "code", "named"),
    [
        (shuttle_job({"kwh": 64}), "trip_out_of_range", "trip back"),
        (shuttle_job(chargers=[{"at": "B", "kw": 60}]), "no_depot_charger", "type e"),
        (shuttle_job(chargers=[DEPOT | {"grid_kw": 4}]), "chargers_too_weak", "96 kWh"),
    ],
)
def test_a_proof_that_no_schedule_exists_names_its_cause(job, code, named):
    message = faults(InfeasibleError, job)[code]
    assert named in message
    assert "It is proven" in message


def test_without_a_proof_the_limit_that_seems_short_is_named():
    found = faults(OutOfTimeError, shuttle_job(chargers=[DEPOT | {"grid_kw": 4.5}]))
    assert "not proven" in found["out_of_time"]
    assert "grid_kw of 4.5" in found["seems_short"]


def test_todays_bus_that_runs_short_is_a_violation():
    job = shuttle_job(chargers=[DEPOT])
    for each in job["timetable"]["trips"]:
        each["block"] = "7"
    current = plan(job).current
    assert [(notice.code, notice.examples) for notice in current.violations] == [
        ("battery", ("block 7 (20.0 kWh)",))
    ]
    assert [(each.block, each.kwh, each.lacking_kwh) for each in current.block_ranges] == [
        ("7", 110, 20)
    ]


def test_a_driver_stays_with_the_bus_while_it_charges():
    job = shuttle_job() | {"crew": {"preset": "eu-561"}}
    result = plan(job)
    assert charges(result) == [("B", 20), ("D", 90)]
    assert len(result.duties) == 1


@needs_shared
@pytest.mark.parametrize("case", SMALL)
def test_the_small_cases_come_within_a_thousandth_of_their_optimum(case):
    job = json.loads((SHARED / "cases" / "electric" / f"{case}.json").read_text())
    moves = 500_000 if case in ("sv-mt-terminal", "sv-ft-taper") else 200_000
    result, optimum = plan(job, moves), float(SMALL[case])
    assert result.bound - 0.01 <= optimum <= result.cost.total + 0.01 <= 1.001 * optimum


@needs_shared
def test_a_seed_repeats_and_a_resumed_search_loses_nothing():
    job = json.loads((SHARED / "cases" / "electric" / "sv-ft-range.json").read_text())
    first = plan(job, 20_000)
    assert plan(job, 20_000).vehicles == first.vehicles
    assert plan(job, 0, start=first).cost.total <= first.cost.total


@pytest.mark.parametrize("with_rules", [False, True])
def test_random_jobs_get_a_checked_schedule_or_a_reason(with_rules):
    planned = 0
    for seed in range(14):
        rng = random.Random(seed)
        job = electrified(rng, random_job_with_rules(rng) if with_rules else random_job(rng))
        try:
            result = plan(job, 1000)
        except (InfeasibleError, InputError, OutOfTimeError):
            continue
        assert not check_result(problem_of(job), result), seed
        planned += 1
    assert planned >= 6


def test_a_trip_stays_whole_where_the_small_buses_lack_the_range():
    job = shuttle_job({"kwh": 200}) | {"model": "mv-mt"}
    van = bus("van", 10, 1, cost_per_hour=1, waiting_cost_per_hour=1)
    job["fleet"]["vehicle_types"].append(van | {"battery": {"kwh": 30, "kwh_per_km": 1}})
    job["timetable"]["trips"][0]["passengers"] = 20
    job["timetable"]["trips"][1]["passengers"] = 60
    result = plan(job)
    assert [vehicle.type for vehicle in result.vehicles] == ["e", "e"]


def test_a_shift_is_not_kept_where_it_takes_away_the_time_to_charge():
    job = shuttle_job() | {"retiming": {"max_shift_minutes": 30}}
    job["timetable"]["trips"][1]["line"] = "2"
    result = plan(job)
    assert result.vehicle_count == 1
    assert result.cost.total <= 355
