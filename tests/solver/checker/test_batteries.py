"""The checker follows each battery, and counts each charger's points and power."""

import pytest

from solver.planning.assemble import UnsoundScheduleError, build_result
from solver.problem.fields import Clock
from solver.schedule.result import Activity
from tests.days import day
from tests.electric import charged, shuttle_job
from tests.strategies import problem_of

DEPOT = {"at": "D", "kw": 50}
NOON, NIGHT = ("B", "09:00", "09:20", 20), ("D", "23:00", "25:00", 90)


def result_with(problem, *vehicles):
    settings = dict.fromkeys(["bound", "reference", "current", "stop_reason"])
    return build_result(problem, vehicles, seconds=0, **settings)


def broken_rules(problem, *vehicles):
    try:
        result_with(problem, *vehicles)
    except UnsoundScheduleError as error:
        return {notice.code for notice in error.violations}
    return set()


def at_b(**fields):
    return {"chargers": [DEPOT, {"at": "B", "kw": 60} | fields]}


@pytest.mark.parametrize(
    ("job", "charges", "codes"),
    [
        ({}, [NOON, NIGHT], set()),
        ({}, [("B", "09:00", "09:20", 19), ("D", "23:00", "25:00", 91)], {"battery_reserve"}),
        ({}, [NOON, ("D", "23:00", "25:00", 89)], {"night_charge"}),
        ({}, [NOON, ("D", "23:00", "25:00", 91)], {"battery_overfull"}),
        ({}, [NOON, ("D", "29:50", "31:50", 90)], set()),
        ({}, [NOON, ("D", "29:51", "31:51", 90)], {"charge_time"}),
        ({}, [("B", "09:11", "09:31", 20), NIGHT], {"charge_time"}),
        ({}, [("D", "09:00", "09:30", 20), NIGHT], {"charge_time"}),
        ({}, [("B", "09:00", "09:19", 20), NIGHT], {"charge_power"}),
        ({"battery": {"max_kw": 59}}, [NOON, NIGHT], {"charge_power"}),
        (
            {"battery": {"taper": [{"above_kwh": 64, "max_kw": 50}]}},
            [NOON, NIGHT],
            {"charge_power"},
        ),
        ({"battery": {"taper": [{"above_kwh": 65, "max_kw": 50}]}}, [NOON, NIGHT], set()),
        (at_b(setup_minutes=1), [NOON, NIGHT], {"charge_power"}),
        (
            at_b(setup_minutes=1),
            [("B", "09:00", "09:11", 10), ("B", "09:11", "09:21", 10), NIGHT],
            set(),
        ),
        (
            at_b(setup_minutes=1),
            [("B", "09:00", "09:11", 10), ("B", "09:12", "09:22", 10), NIGHT],
            {"charge_power"},
        ),
        (at_b(vehicle_types=[]), [NOON, NIGHT], {"no_charger"}),
        ({"chargers": [DEPOT]}, [NOON, NIGHT], {"no_charger"}),
        (at_b(grid_kw=59), [NOON, NIGHT], {"grid_limit"}),
        (at_b(points=0), [NOON, NIGHT], {"charger_points"}),
    ],
)
def test_each_rule_of_a_battery_is_checked(job, charges, codes):
    problem = problem_of(shuttle_job(**job))
    assert broken_rules(problem, charged(day(problem, "D out back D", "e"), *charges)) == codes


@pytest.mark.parametrize(
    ("start", "end", "codes"), [("12:00", "14:00", set()), ("11:59", "14:00", {"charger_points"})]
)
def test_points_are_shared(start, end, codes):
    problem = problem_of(shuttle_job(chargers=[DEPOT | {"points": 1}]))
    first = charged(day(problem, "D out D", "e"), ("D", "10:00", "12:00", 60))
    second = charged(day(problem, "D back D", "e", "2"), ("D", start, end, 60))
    assert broken_rules(problem, first, second) == codes


def test_a_detour_must_lead_to_a_charger():
    def run(origin, destination, start, end):
        times = {"start": Clock.parse(start), "end": Clock.parse(end)}
        return Activity(kind="deadhead", origin=origin, destination=destination, km=2, **times)

    chargers = [DEPOT, {"at": "C", "kw": 120}]
    problem = problem_of(shuttle_job(chargers=chargers))
    direct = day(problem, "D out back D", "e")
    runs = run("B", "C", "09:00", "09:04"), run("C", "B", "09:26", "09:30")
    activities = (*direct.activities[:2], *runs, *direct.activities[2:])
    detour = direct.model_copy(update={"activities": activities})
    vehicle = charged(detour, ("C", "09:04", "09:20", 24), NIGHT)
    assert broken_rules(problem, vehicle) == set()
    chargers[1]["vehicle_types"] = []
    assert "detour" in broken_rules(problem_of(shuttle_job(chargers=chargers)), vehicle)


def test_energy_is_paid_at_the_price_of_its_moment():
    prices = [{"from": "06:00", "per_kwh": 0.5}, {"from": "00:00", "per_kwh": 0.1}]
    problem = problem_of(shuttle_job(energy_prices=prices))
    result = result_with(problem, charged(day(problem, "D out back D", "e"), NOON, NIGHT))
    assert result.cost.energy == 20 * 0.5 + 45 * 0.5 + 45 * 0.1
    depot = result.charging.chargers[0]
    assert [(str(step.start), step.points, step.kw) for step in depot.load] == [
        ("00:00:00", 1, 45),
        ("01:00:00", 0, 0),
        ("23:00:00", 1, 45),
    ]
    assert (result.charging.charge_count, result.charging.peak_kw) == (2, 60)
