"""The checker finds each broken rule of a duty."""

import pytest

from solver.checker import check_result
from solver.problem.fields import Clock
from tests.crews import crew_job, planned, problem_of, shuttle

TRIPS = [*shuttle("1", 360, 2), *shuttle("2", 540, 2)]


@pytest.fixture(scope="module")
def result():
    """One duty from 05:50 to 11:00: two outings of 130 minutes, and a gap of 50."""
    planned_once = planned(crew_job(TRIPS))
    assert [len(duty.pieces) for duty in planned_once.duties] == [2]
    return planned_once


def codes(result, kind=None, **crew):
    return {
        each.code for each in check_result(problem_of(crew_job(TRIPS, kind or {}, **crew)), result)
    }


@pytest.mark.parametrize(
    ("rule", "legal", "illegal", "code"),
    [
        ("max_spread_minutes", 310, 309, "spread"),
        ("max_work_minutes", 310, 309, "work"),
        ("max_stretch_minutes", 310, 309, "stretch"),
        ("max_pieces", 2, 1, "piece_count"),
        ("max_piece_minutes", 130, 129, "piece_length"),
        ("min_gap_minutes", 50, 51, "gap"),
        ("max_gap_minutes", 50, 49, "gap"),
        ("earliest_start", "05:50", "05:51", "duty_window"),
        ("latest_start", "05:50", "05:49", "duty_window"),
        ("earliest_end", "11:00", "11:01", "duty_window"),
        ("latest_end", "11:00", "10:59", "duty_window"),
    ],
)
def test_a_limit_holds_up_to_its_very_value(result, rule, legal, illegal, code):
    assert codes(result, {rule: legal}) == set()
    assert codes(result, {rule: illegal}) == {code}


@pytest.mark.parametrize(
    ("breaks", "resets"),
    [([[50]], True), ([[51]], False), ([[15, 30]], False), ([[60], [45]], True)],
)
def test_only_a_whole_pattern_of_breaks_ends_a_stretch(result, breaks, resets):
    assert (
        "stretch" not in codes(result, {"max_stretch_minutes": 130, "breaks": breaks})
    ) == resets


def test_other_pay_or_signing_shows_in_the_stated_figures(result):
    assert codes(result, {"guaranteed_minutes": 400}) == {"duty_figures", "cost"}
    assert codes(result, sign_on_minutes=1) == {"duty_figures", "cost"}


def test_a_bus_needs_exactly_one_driver_changed_only_at_a_relief(result):
    (duty,) = result.duties
    first, second = duty.pieces

    def with_pieces(*days):
        duties = [duty.model_copy(update={"id": str(n), "pieces": p}) for n, p in enumerate(days)]
        return codes(result.model_copy(update={"duties": duties}))

    at_b = Clock.parse("06:50")
    there = first.model_copy(update={"end": at_b, "destination": "B"})
    back = first.model_copy(update={"start": at_b, "origin": "B"})
    assert "drivers" in with_pieces([first])
    assert "drivers" in with_pieces([first, second], [second])
    assert {"relief", "drivers"} & with_pieces([there], [back, second]) == {"relief"}
