"""The checker accepts what obeys each rule to the second, and names the rule that is broken."""

from itertools import product

import pytest
from hypothesis import assume, given

from solver.planning.assemble import UnsoundScheduleError
from solver.problem.problem import NO_RUN
from tests.days import result_of
from tests.oracle import permitted_shifts
from tests.strategies import bus, jobs, problem_of, tiny_job, trip

A = trip("a", "A", "08:00", "B", "08:30", passengers=60)
B = trip("b", "A", "09:00", "B", "09:30", passengers=10, line="2")
TYPES = [bus(), bus("van", 20), bus("long", 90, except_lines=["2"])]
DEPOTS = [{"id": "D"}, {"id": "E"}]
CHAIN = {"through_trips": [["a", "b"]]}


def broken(problem, *routes, shifts=None):
    try:
        result_of(problem, *routes, shifts=shifts)
    except UnsoundScheduleError as error:
        return {violation.code for violation in error.violations}
    return set()


def problem_with(types=TYPES, depots=DEPOTS, trips=(A, B), **fields):
    return problem_of(tiny_job(list(trips), types, depots, **fields))


@pytest.mark.parametrize(
    ("rules", "routes", "code"),
    [
        ({"min_layover_minutes": 20}, ["D a b D"], None),
        ({"min_layover_minutes": 20.02}, ["D a b D"], "layover"),
        ({"min_depot_stay_minutes": 10, "min_layover_minutes": 10}, ["D a E b D"], None),
        ({"min_depot_stay_minutes": 10.02}, ["D a E b D"], "depot_stay"),
        ({}, ["D a E", "E b D"], None),
        ({}, ["D a b E"], "depot_balance"),
        ({"depot_return": "home"}, ["D a E", "E b D"], "home_depot"),
        ({"depot_return": "home"}, ["D a E b D"], "home_depot"),
        (CHAIN | {"min_layover_minutes": 60}, ["D a b D"], None),
        (CHAIN, ["D a D b D"], "through_trip"),
        (CHAIN, ["D a D", "D b D"], "through_trip"),
    ],
)
def test_rules(rules, routes, code):
    assert broken(problem_with(rules=rules), *routes) == {code} - {None}


@pytest.mark.parametrize(
    ("model", "routes", "code"),
    [
        ("sv-ft", [("D a D", "long")], "vehicle_type"),
        ("sv-ft", ["D a D", "D a D"], "vehicles_per_trip"),
        ("sv-ft", [("D a D", "bus", 1)], "trip_time"),
        ("sv-mt", [("D a D", "long")], None),
        ("sv-mt", [("D a D", "van")], "vehicle_type"),
        ("mv-mt", ["D a D", ("D a D", "van")], None),
        ("mv-mt", ["D a D"], "vehicles_per_trip"),
        ("mv-mt", [("D a D", "long"), ("D a D", "van")], "vehicles_per_trip"),
        ("mv-mt", ["D a D", ("D a D", "bus", 30)], "trip_time"),
        ("mv-st", ["D a D", ("D a D", "bus", 30)], None),
        ("mv-st", [("D a D", "van", late) for late in (40, 0, 20)], None),
        ("mv-st", ["D a D", "D a D"], "trip_time"),
        ("mv-st", ["D a D", ("D a D", "van", 30)], "vehicle_type"),
        ("mv-st", [("D a D", "bus", late) for late in (0, 20, 40)], "vehicles_per_trip"),
    ],
)
def test_models(model, routes, code):
    assert broken(problem_with(trips=[A], model=model), *routes) == {code} - {None}


def test_line_restrictions_spare_only_the_current_type():
    assert broken(problem_with(model="sv-mt"), ("D a b D", "long")) == {"vehicle_type"}
    own = problem_with(trips=[A, B | {"vehicle_type": "long"}], model="sv-mt")
    assert not broken(own, ("D a b D", "long"))


def test_a_chain_takes_its_largest_type_and_highest_demand():
    problem = problem_with(trips=[A | {"vehicle_type": "long"}, B], rules=CHAIN)
    assert not broken(problem, ("D a b D", "long"))
    assert broken(problem, "D a b D") == {"vehicle_type"}
    problem = problem_with(
        trips=[A | {"passengers": 1}, B | {"passengers": 51}], rules=CHAIN, model="mv-mt"
    )
    assert broken(problem, "D a b D") == {"vehicles_per_trip"}


def test_limits():
    two = "D a D", "D b D"
    assert not broken(problem_with([bus(available=2)], [{"id": "D", "capacity": 2}]), *two)
    assert broken(problem_with([bus(available=1)]), *two) == {"availability"}
    assert broken(problem_with(depots=[{"id": "D", "capacity": 1}]), *two) == {"depot_capacity"}
    depots = [{"id": "D"}, {"id": "E", "vehicle_types": ["van"]}]
    assert broken(problem_with(depots=depots), "D a E b D") == {"depot_types"}
    problem = problem_with(trips=[A], model="mv-mt", rules={"max_vehicles_per_trip": 1})
    assert broken(problem, "D a D", "D a D") == {"vehicles_per_trip"}


def test_one_bus_is_not_two_on_a_trip_of_no_duration():
    problem = problem_with(trips=[A | {"to": "A", "arrival": "08:00"}], model="mv-mt")
    assert broken(problem, "D a a D") == {"vehicles_per_trip"}


WINDOW = {"min_minutes": 2, "max_minutes": 5}


@pytest.mark.parametrize(
    ("retiming", "shifts", "code"),
    [
        (None, {"1": 1}, "shift_limit"),
        ({}, {"1": -4, "2": 10}, None),
        ({}, {"2": 11}, "shift_limit"),
        ({}, {"1": -5}, "before_midnight"),
        ({"fixed_lines": ["2"]}, {"2": 1}, "shift_limit"),
        ({"tied_lines": [["1", "2"]]}, {"2": 1}, "tied_lines"),
        (
            {"transfers": [{"station": "B", "from_line": "1", "to_line": "2", **WINDOW}]},
            {"2": 3},
            "transfer",
        ),
        ({"hub_connections": {"min_lines": 2, **WINDOW}}, {"1": 2}, "hub_connection"),
        ({"timed_transfers": True}, {"1": 4}, "timed_transfer"),
        ({"timed_transfers": True}, {"2": 6}, "timed_transfer"),
    ],
)
def test_shifts(retiming, shifts, code):
    problem = problem_with(
        trips=[trip("a", "A", "00:04", "B", "00:30"), trip("b", "B", "00:33", "A", "01:00", "2")],
        timetable={"timed_transfers": [{"from_station": "B", "to_station": "B"}]},
        retiming=None if retiming is None else {"timed_transfers": False} | retiming,
    )
    assert broken(problem, "D a D", "D b D", shifts=shifts) == {code} - {None}


@given(jobs(models=["sv-ft"], limits=False, retiming=True, max_trips=8))
def test_accepts_exactly_the_shifts_that_the_oracle_does(job):
    job["rules"]["in_seat_transfers"], job["fleet"]["depots"] = False, [{"id": "A"}]
    problem = problem_of(job)
    assume((problem.empty_runs.seconds < NO_RUN).all())
    routes = [(f"A {each.id} A", each.vehicle_type) for each in problem.trips]
    lines, permitted = [line.id for line in problem.lines], permitted_shifts(problem)
    for choice in product((-1, 0, 2), repeat=len(lines)):
        shifts = dict(zip(lines, choice, strict=True))
        assert (not broken(problem, *routes, shifts=shifts)) == (shifts in permitted)
