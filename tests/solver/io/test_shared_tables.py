"""Tables and counts with one oddity each, which give what their folder's README says."""

import pytest

from omloop import solve
from solver.io.files import read_path
from solver.io.load import load_problem
from solver.problem.fields import Clock
from solver.problem.job import Job
from tests.input_files import notices
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared

MONDAY, FRIDAY, SATURDAY = "2026-03-02", "2026-03-06", "2026-03-07"


def problem_of(folder, timetable, **fields):
    files = SHARED / "cases" / "files" / folder
    job = Job.model_validate({"timetable": timetable, **fields})
    return load_problem(job, lambda _, name: read_path(files / name))


@pytest.mark.parametrize(
    ("folder", "file", "date", "expected"),
    [
        ("after-midnight", "t.csv", None, "N1 23:45, N2 24:15"),
        ("days-column", "t.csv", FRIDAY, "1 07:15"),
        ("grid", "t.xlsx", None, "1 07:15, 1 07:45, 1 08:15"),
        ("clock-digits", "dots.csv", None, "1 07:15, 1 19:50"),
        ("clock-digits", "digits.csv", None, "1 07:15, 1 19:50"),
        ("clock-digits", "shown-as-time.xlsx", None, "1 07:15, 1 19:50"),
        ("sheet-per-line", "t.xlsx", None, "1 07:15, 1 07:50, 2 07:15, 2 07:50, 3 07:15, 3 07:50"),
        ("sheet-per-day", "t.xlsx", SATURDAY, "1 10:15, 1 10:50"),
        ("two-row-header", "t.xlsx", None, "1 07:15"),
        ("ditto", "t.csv", None, "1 07:15, 1 07:50"),
    ],
)
def test_a_timetable_gives_its_trips(folder, file, date, expected):
    trips = problem_of(folder, file, date=date).trips
    assert ", ".join(sorted(f"{t.line} {str(Clock(t.departure))[:5]}" for t in trips)) == expected


SEATS = {"fleet": "f.csv", "passenger_counts": "c.csv", "model": "mv-st", "date": MONDAY}


@pytest.mark.parametrize(
    ("folder", "file", "fields", "buses"),
    [
        ("after-midnight", "t.csv", {}, 2),
        ("station-spelling", "t.csv", {}, 1),
        ("seats-and-standing", "feed", SEATS, 1),
        ("matrix-by-name", "feed", {"deadheads": "d.csv"}, 2),
        ("two-matrices", "t.csv", {"fleet": "depots.csv", "deadheads": "d.xlsx"}, 1),
    ],
)
def test_a_plan_has_the_right_number_of_buses(folder, file, fields, buses):
    assert solve(problem_of(folder, file, **fields)).vehicle_count == buses


def test_metres_become_kilometres():
    assert {trip.km for trip in problem_of("metres", "t.csv", fleet="fleet.json").trips} == {11.4}


def test_the_result_names_hidden_rows():
    result = solve(problem_of("hidden-rows", "t.xlsx"))
    assert notices(result)["hidden_rows"].examples == ("row 4", "row 5")


@pytest.mark.parametrize(
    ("folder", "counts", "date", "expected"),
    [
        ("carried-over-load", "counts.csv", MONDAY, {"a": 18, "b": 28}),
        ("counter-overflow", "counts.csv", MONDAY, {"a": 14.55, "b": 9}),
        ("counts-per-weekday", "counts.csv", MONDAY, {"a": 33.2, "b": 11.4}),
        ("tides-utc", "counts", MONDAY, {"a": 10, "b": 60}),
        ("tides-extra-bus", "counts", MONDAY, {"a": 95}),
        ("ride-weekday-totals", "counts", MONDAY, {"a": 70}),
        ("ride-weekday-totals", "counts", SATURDAY, {"a": 20}),
        ("ride-whole-week", "counts", SATURDAY, {"a": 40}),
    ],
)
def test_counts_give_their_loads(folder, counts, date, expected):
    trips = problem_of(folder, "feed", passenger_counts=counts, date=date).trips
    assert {trip.id: trip.passengers for trip in trips if trip.passengers is not None} == expected


def test_the_row_of_an_overflow_is_named():
    problem = problem_of("counter-overflow", "feed", passenger_counts="counts.csv", date=MONDAY)
    assert notices(problem)["impossible_counts"].examples == ("65500 (counts.csv, row 4)",)


def test_another_citys_counts_are_in_the_headline():
    counts = str(SHARED / "feeds" / "carta-chattanooga-counts.csv")
    problem = problem_of("tides-utc", "feed", passenger_counts=counts)
    assert notices(problem)["counts_hardly_match"].headline
