"""Groups, locks, penalties, time bands, trip shifts and `like_today`, on days made by hand."""

import pytest

from solver.checker import check_result
from solver.planning.assemble import UnsoundScheduleError, build_result
from solver.problem.fields import Clock
from solver.schedule.pricing import baseline
from solver.schedule.result import Current
from tests.days import day, result_of
from tests.strategies import problem_of, tiny_job, trip

A = trip("a", "A", "08:00", "B", "08:30", block="x")
B = trip("b", "A", "09:00", "B", "09:30", "2", block="x")
C = trip("c", "B", "09:32", "A", "10:00", "3", block="y")


def problem_with(trips=(A, B, C), **fields):
    return problem_of(tiny_job(list(trips), **fields))


def broken(build, *arguments, **settings):
    try:
        build(*arguments, **settings)
    except UnsoundScheduleError as error:
        return {violation.code for violation in error.violations}
    return set()


def retimed(vehicle, position, start, end):
    """The vehicle with one activity at other times."""
    activities = list(vehicle.activities)
    times = {"start": Clock.parse(start), "end": Clock.parse(end)}
    activities[position] = activities[position].model_copy(update=times)
    return vehicle.model_copy(update={"activities": tuple(activities)})


def broken_by(problem, *vehicles, current=None):
    unknown = dict.fromkeys(["bound", "stop_reason", "reference"])
    return broken(build_result, problem, vehicles, seconds=0, current=current, **unknown)


def today(problem, *vehicles):
    return Current(**dict(baseline(problem, vehicles)), block_count=len(vehicles), violations=())


LOCK = {"blocks": ["x"]}


@pytest.mark.parametrize(
    ("rules", "locks", "routes", "code"),
    [
        ({"line_groups": [["1"]]}, {}, ["D a D b c D"], None),
        ({"line_groups": [["1"]]}, {}, ["D a b c D"], "line_group"),
        ({"line_groups": [["1", "2"], ["3"]]}, {}, ["D a b D", "D c D"], None),
        ({"line_groups": [["1", "2"], ["3"]]}, {}, ["D a b c D"], "line_group"),
        ({"line_groups": [["1"]], "through_trips": [["a", "b"]]}, {}, ["D a b c D"], None),
        ({"line_groups": [["1"]]}, LOCK, ["D a b c D"], None),
        ({"min_layover_minutes": 60}, LOCK, ["D a D b D", "D c D"], None),
        ({"min_layover_minutes": 60}, LOCK, ["D a b c D"], "layover"),
        ({"min_depot_stay_minutes": 11}, LOCK, ["D a D b c D"], "depot_stay"),
        ({}, LOCK, ["D a c D", "D b D"], "lock"),
    ],
)
def test_groups_and_locks(rules, locks, routes, code):
    assert broken(result_of, problem_with(rules=rules, locks=locks), *routes) == {code} - {None}


def test_locked_buses_that_share_a_trip_each_need_a_bus():
    trips = [A | {"passengers": 60}, B | {"passengers": 60}, C]
    free = problem_with(trips, model="mv-mt")
    base = result_of(free, "D a b D", "D a b c D").model_dump(mode="json")
    problem = problem_with(trips, model="mv-mt", base=base, locks={"blocks": "all"})
    assert not broken(result_of, problem, "D a b c D", "D a b D")
    assert broken(result_of, problem, "D a b c D", "D a D", "D b D") == {"lock"}


PRICES = {
    "line_change_cost": 4,
    "pull_out_cost": 10,
    "preferred_layover_minutes": 25,
    "short_layover_cost_per_minute": 1.5,
    "link_change_cost": 3,
}


@pytest.mark.parametrize(
    ("routes", "paid"),
    [
        (["D a b c D"], (8, 10, 1.5 * (5 + 23), 0)),
        (["D a D b c D"], (4, 20, 1.5 * 23, 0)),
        (["D a c D", "D b D"], (4, 20, 0, 3)),
    ],
)
def test_penalties_are_paid_per_link_and_stay_out_of_the_cost(routes, paid):
    result = result_of(problem_with(rules=PRICES), *routes)
    names = "line_changes", "pull_outs", "short_layovers", "link_changes"
    assert result.penalties == dict(zip(names, paid, strict=True))
    assert result.cost == result_of(problem_with(), *routes).cost
    assert result.objective == pytest.approx(result.cost.total + sum(paid))


def test_a_misstated_penalty_objective_bound_or_count_is_found():
    problem = problem_with(rules=PRICES)
    result = result_of(problem, "D a b c D")
    cheaper = {"penalties": result.penalties | {"pull_outs": 9}, "objective": result.objective - 1}
    for code, change in {
        "penalty": cheaper,
        "objective": {"objective": result.cost.total},
        "bound": {"objective_bound": result.objective + 0.01},
        "counts": {"figures": result.figures.model_copy(update={"short_layovers": 1})},
    }.items():
        assert [n.code for n in check_result(problem, result.model_copy(update=change))] == [code]


@pytest.mark.parametrize(
    ("start", "end", "code"),
    [
        ("08:30", "08:55", None),
        ("08:30", "08:40", "empty_run"),
        ("08:44:59", "08:54:59", "empty_run"),
        ("08:45", "08:55", None),
    ],
)
def test_a_run_takes_the_time_of_the_band_in_which_it_sets_off(start, end, code):
    job = tiny_job([A, B], minutes={("A", "D"): 20})
    job["deadheads"] += [{"from": "B", "to": "A", "minutes": 25, "start": "08:30", "end": "08:45"}]
    problem = problem_of(job)
    assert broken_by(problem, retimed(day(problem, "D a b D"), 2, start, end)) == {code} - {None}


WINDOW = {"station": "B", "from_line": "2", "to_line": "3", "min_minutes": 1, "max_minutes": 3}


@pytest.mark.parametrize(
    ("retiming", "shifts", "own", "code"),
    [
        ({}, {"1": -2}, {"a": -2, "c": 2}, None),
        ({}, {}, {"c": 3}, "trip_shift_limit"),
        ({}, {"1": -3}, {"a": -2}, "before_midnight"),
        ({"fixed_lines": ["3"]}, {}, {"c": 1}, "trip_shift_limit"),
        ({"transfers": [WINDOW]}, {"3": 3}, {"c": -2}, None),
        ({"transfers": [WINDOW]}, {}, {"c": 2}, "transfer"),
    ],
)
def test_trips_move_from_where_their_lines_shift_puts_them(retiming, shifts, own, code):
    early = A | {"departure": "00:04"}
    problem = problem_with([early, B, C], retiming={"max_trip_shift_minutes": 2} | retiming)
    found = broken(result_of, problem, "D a b D", "D c D", shifts=shifts, trip_shifts=own)
    assert found == {code} - {None}


def test_through_trips_move_as_one():
    rules, retiming = {"through_trips": [["a", "b"]]}, {"max_trip_shift_minutes": 2}
    problem = problem_with([A, B], rules=rules, retiming=retiming)
    assert not broken(result_of, problem, "D a b D", trip_shifts={"a": 1, "b": 1})
    assert broken(result_of, problem, "D a b D", trip_shifts={"b": 1}) == {"through_trip"}


@pytest.mark.parametrize(
    ("todays", "planned", "sound"),
    [
        (["D a b D", "D c D"], ["D a c D", "D b D"], True),
        (["D a b D", "D c D"], ["D a D b c D"], False),
        (["D a D b c D"], ["D a b c D"], False),
        (["D a b c D"], ["D a D b c D"], False),
    ],
    ids=["as many", "a short layover more", "a line change more", "a pull-out more"],
)
def test_like_today_limits_each_of_the_three_counts(todays, planned, sound):
    problem = problem_with(rules={"like_today": True})
    current = today(problem, *(day(problem, route) for route in todays))
    found = broken(result_of, problem, *planned, current=current)
    assert found == (set() if sound else {"like_today"})


@pytest.mark.parametrize("leaves", ["08:35", "08:29"])
def test_like_today_allows_a_link_of_today_that_is_too_quick_for_the_empty_run(leaves):
    trips, rules = (
        [A, B | {"departure": leaves}],
        {"min_layover_minutes": 2, "line_groups": [["1"]]},
    )
    problem = problem_with(trips, rules=rules | {"like_today": True})
    squeezed = retimed(day(problem, "D a b D"), 2, "08:30", max(leaves, "08:30"))
    current = today(problem, squeezed)
    assert not broken_by(problem, squeezed, current=current)
    assert "empty_run" in broken_by(
        problem, retimed(squeezed, 2, "08:30", "08:31"), current=current
    )
    assert {"empty_run", "line_group"} <= broken_by(problem_with(trips, rules=rules), squeezed)


def test_retiming_may_not_make_such_a_link_quicker_still():
    rules, retiming = {"like_today": True, "min_layover_minutes": 30}, {"max_trip_shift_minutes": 1}
    problem = problem_with([A, B], rules=rules, retiming=retiming)
    current = today(problem, day(problem, "D a b D"))
    assert not broken(result_of, problem, "D a b D", trip_shifts={"b": 1}, current=current)
    assert broken(result_of, problem, "D a b D", trip_shifts={"a": 1}, current=current) == {
        "layover"
    }
