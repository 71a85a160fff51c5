"""Groups, locks and a base become part of the problem, or an error that names the item."""

import pytest

from solver.errors import InputError
from solver.problem.problem import BaseBlock, LinkCounts
from tests.days import result_of
from tests.strategies import bus, problem_of, tiny_job, trip

A = trip("a", "A", "08:00", "B", "08:30", block="x")
B = trip("b", "A", "09:00", "B", "09:30", "2", block="x")
C = trip("c", "B", "09:32", "A", "10:00", "3", block="y")
SOON = B | {"departure": "08:39"}
TYPES = [bus(), bus("long", 90)]
LOCK = {"locks": {"blocks": ["y", "x"]}}


def problem_with(trips=(A, B, C), **fields):
    return problem_of(tiny_job(list(trips), TYPES, **fields))


def plan_of(*routes):
    return result_of(problem_with(), *routes).model_dump(mode="json")


@pytest.mark.parametrize(
    ("fields", "code", "pointer", "named"),
    [
        ({"rules": {"line_groups": [["1", "9"]]}}, "unknown_line", "/rules/line_groups/0/1", "'9'"),
        (
            {"rules": {"line_groups": [["1", "2"], ["2"]]}},
            "overlapping_groups",
            "/rules/line_groups/1/0",
            "'2'",
        ),
        (
            {
                "timetable": {"lines": [{"id": "1", "name": "12"}]},
                "rules": {"line_groups": [["12"]]},
            },
            "unknown_line",
            "/rules/line_groups/0/0",
            "Use its id: '1'",
        ),
        ({"locks": {"blocks": ["z"]}}, "unknown_block", "/locks/blocks/0", "'z'"),
        ({"trips": [A, SOON, C], **LOCK}, "impossible_lock", "/locks/blocks/1", "08:40:00"),
        (
            {"trips": [A, B | {"vehicle_type": "long"}, C], **LOCK},
            "impossible_lock",
            "/locks/blocks/1",
            "bus, long",
        ),
        (
            {"rules": {"through_trips": [["a", "c"]]}, **LOCK},
            "impossible_lock",
            "/locks/blocks/1",
            "'a' and 'c'",
        ),
        (
            {"trips": [A | {"block": None}], "locks": {"blocks": "all"}},
            "no_blocks",
            "/locks/blocks",
            "no blocks",
        ),
        (
            {"trips": [A, C | {"block": None}], "rules": {"like_today": True}},
            "no_blocks",
            "/rules/like_today",
            ": c.",
        ),
    ],
)
def test_a_fault_names_its_item(fields, code, pointer, named):
    with pytest.raises(InputError) as raised:
        problem_with(**fields)
    (fault,) = raised.value.faults
    assert (fault.code, fault.pointer) == (code, pointer)
    assert named in fault.message


@pytest.mark.parametrize(
    "fields",
    [
        {"trips": [A, SOON, C], "rules": {"like_today": True}},
        {"trips": [A, SOON, C], "retiming": {"max_shift_minutes": 0, "max_trip_shift_minutes": 1}},
        {"trips": [A, B | {"vehicle_type": "long"}, C], "model": "sv-mt"},
        {"rules": {"min_layover_minutes": 60, "line_groups": [["1"]]}},
    ],
)
def test_a_lock_is_taken_where_some_plan_can_drive_it(fields):
    assert problem_with(**fields, **LOCK).locked_blocks == ((2,), (0, 1))


def test_a_group_keeps_only_lines_that_run():
    lines = {"lines": [{"id": "night"}, {"id": "school"}]}
    problem = problem_with(timetable=lines, rules={"line_groups": [["1", "night"], ["school"]]})
    assert problem.rules.line_groups == (("1",),)


def test_like_today_runs_a_block_of_mixed_types_on_the_largest():
    problem = problem_with([A, B | {"vehicle_type": "long"}, C], rules={"like_today": True})
    assert [each.vehicle_type for each in problem.trips] == ["long", "long", "bus"]
    assert "assumed_block_type" in {notice.code for notice in problem.assumptions}


def test_the_buses_of_a_base_stand_in_for_todays_blocks():
    problem = problem_with(
        base=plan_of("D a D b c D"), rules={"like_today": True}, locks={"blocks": ["0"]}
    )
    assert problem.base_blocks == (BaseBlock("0", (0, 1, 2), "bus"),)
    assert problem.locked_blocks == ((0, 1, 2),)
    assert problem.standing_links == {(1, 2): 120}
    assert problem.base_counts == LinkCounts(line_changes=1, pull_outs=2, short_layovers=1)


def test_a_trip_that_is_gone_leaves_its_bus_and_its_links():
    problem = problem_with([A, C], base=plan_of("D a b c D"), rules={"like_today": True})
    assert [block.trips for block in problem.base_blocks] == [(0, 1)]
    assert problem.standing_links == {}
    assert [n.examples for n in problem.warnings if n.code == "base_trips_gone"] == [("b",)]


def test_the_plan_of_another_timetable_is_no_base():
    with pytest.raises(InputError, match="none of this timetable's trips"):
        problem_with([A | {"id": "other"}], base=plan_of("D a b c D"))
