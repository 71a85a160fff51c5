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
