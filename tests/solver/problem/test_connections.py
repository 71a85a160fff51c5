"""How far lines may move."""

from itertools import product

import pytest
from hypothesis import given

from solver.problem.connections import Connection, protected_connections, shift_ranges
from tests.oracle import permitted_shifts
from tests.strategies import jobs, problem_of, tiny_job, trip

PASSING = {"station": "H", "arrival": "08:30", "departure": "08:31"}
TRIPS = [
    trip("feeder", "A", "08:00", "B", "09:00", calls=[PASSING]),
    trip("next", "H", "08:33", "A", "09:00", line="2"),
    trip("later", "H", "08:37", "A", "09:00", line="2"),
    trip("distant", "H", "09:30", "A", "10:00", line="3"),
]
TRANSFER = {"station": "H", "from_line": "1", "to_line": "2", "min_minutes": 2, "max_minutes": 8}


def connections(retiming, **timetable):
    return protected_connections(
        problem_of(tiny_job(TRIPS, timetable=timetable, retiming=retiming))
    )


def test_a_transfer_keeps_every_wait_in_its_window_also_where_a_trip_only_passes():
    assert connections({"transfers": [TRANSFER]}) == [Connection("1", "2", -60, 60)]


def test_a_transfer_that_protects_nothing_is_warned_of():
    problem = problem_of(tiny_job(TRIPS, retiming={"transfers": [TRANSFER | {"to_line": "3"}]}))
    assert "idle_transfers" in {notice.code for notice in problem.warnings}


def test_a_timed_transfer_is_neither_missed_nor_much_longer():
    timed = {"from_station": "H", "to_station": "H"}
    assert connections({}, timed_transfers=[timed]) == [Connection("1", "2", -180, 300)]
    assert connections({"timed_transfers": False}, timed_transfers=[timed]) == []
    named = timed | {"from_trip": "feeder", "to_trip": "distant"}
    assert connections({}, timed_transfers=[named]) == [Connection("1", "3", -3600, 300)]


@pytest.mark.parametrize(("minutes", "spare"), [(2, 60), (5, 0)])
def test_a_timed_transfer_keeps_its_least_time_or_what_it_has_of_that(minutes, spare):
    timed = {"from_station": "H", "to_station": "H", "min_minutes": minutes}
    assert connections({}, timed_transfers=[timed]) == [Connection("1", "2", -spare, 300)]


def test_a_hub_is_where_enough_lines_meet():
    assert connections({"hub_connections": {"min_lines": 3}}) == [Connection("1", "2", -60, 60)]
    assert connections({"hub_connections": {"min_lines": 4}}) == []


def test_ranges_obey_limits_fixed_lines_and_midnight():
    trips = [*TRIPS, trip("night", "A", "00:03:59", "B", "01:00", line="4")]
    retiming = {"fixed_lines": ["1"], "line_max_shift_minutes": {"1": 5, "2": 3}}
    ranges = shift_ranges(problem_of(tiny_job(trips, retiming=retiming)))
    assert ranges == {"1": (0, 0), "2": (-3, 3), "3": (-10, 10), "4": (-3, 10)}
    assert set(shift_ranges(problem_of(tiny_job(trips))).values()) == {(0, 0)}


@given(jobs(retiming=True, max_trips=12))
def test_ranges_and_connections_admit_exactly_the_shifts_that_the_oracle_does(job):
    job["retiming"]["tied_lines"], job["rules"]["in_seat_transfers"] = [], False
    problem = problem_of(job)
    ranges, bounds = shift_ranges(problem), protected_connections(problem)
    choices = product(*(range(low, high + 1) for low, high in ranges.values()))
    admitted = [
        shifts
        for shifts in (dict(zip(ranges, choice, strict=True)) for choice in choices)
        if all(
            c.min_change_seconds
            <= 60 * (shifts[c.to_line] - shifts[c.from_line])
            <= c.max_change_seconds
            for c in bounds
        )
    ]
    assert admitted == permitted_shifts(problem)
