"""The feeds of the shared cases/files/, each with one oddity that real feeds have."""

import pytest

import omloop
from solver.io.files import read_path
from solver.io.inspect import summarise
from tests.input_files import faults_of, notices
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared

CASES = SHARED / "cases" / "files"


def plan(case, timetable="feed", **fields):
    files = {name: CASES / case / value for name, value in fields.items() if isinstance(value, str)}
    return omloop.plan({"timetable": CASES / case / timetable, **fields, **files})


def buses(result):
    return [[step.trip for step in bus.activities if step.trip] for bus in result.vehicles]


@pytest.mark.parametrize(
    ("case", "code", "named"),
    [
        ("duplicate-trips", "copied_trips", "a2 (as a), b2 (as b)"),
        ("changeover-day", "changeover_elsewhere", "2026-03-16"),
        ("far-platforms", "far_platforms", "P2 (32.5 km"),
        ("swapped-coordinates", "corrected_coordinates", "S (read as 52.62500, 4.75000)"),
        ("no-duration", "impossible_speed", "z (A to B"),
        ("call-taxis", "on_demand_routes", "RT0 (type 715), RT1 (type 715), RT2 (type 717)"),
        ("garage-runs", "garage_runs", "po, pi"),
        ("through-journey", "split_journeys", "rules.through_journeys. Trips: a1 to a2"),
        ("most-left-out", "trips_left_out", "8 of 10 trips"),
        ("second-sixty", "unreadable_cells", "'21:17:60' (stop_times.txt, row 7"),
    ],
)
def test_the_plan_and_the_files_summary_name_the_oddity(case, code, named):
    for found in (plan(case), summarise("timetable", read_path(CASES / case / "feed"))):
        assert named in notices(found)[code].message


@pytest.mark.parametrize(
    ("case", "fields", "bus_count", "trip_count"),
    [
        ("duplicate-trips", {"reading": {"drop_copied_trips": True}}, 1, 2),
        ("changeover-day", {}, 1, 2),
        ("far-platforms", {}, 2, 2),
        ("zero-empty-run", {"deadheads": "dh.csv"}, 2, 2),
        ("call-taxis", {}, 1, 2),
        ("second-sixty", {}, 1, 3),
        ("through-journey", {"rules": {"min_layover_minutes": 5}}, 2, 2),
        ("through-journey", {"rules": {"min_layover_minutes": 5, "through_journeys": True}}, 1, 2),
    ],
)
def test_the_plan_has_the_right_buses_and_trips(case, fields, bus_count, trip_count):
    result = plan(case, **fields)
    assert (result.vehicle_count, len(result.trips)) == (bus_count, trip_count)


def test_a_stop_with_swapped_coordinates_adds_no_length():
    (bus,) = plan("swapped-coordinates", fleet="fleet.json").vehicles
    assert {step.trip: step.km for step in bus.activities}["a"] == pytest.approx(10, abs=1)


def test_garage_runs_give_the_depot_and_the_empty_runs():
    (bus,) = plan("garage-runs").vehicles
    assert [(step.trip, step.origin, str(step.start)) for step in bus.activities] == [
        (None, "G", "05:45:00"),
        ("a", "A", "06:00:00"),
        ("b", "B", "06:40:00"),
        (None, "A", "07:10:00"),
    ]


def test_each_of_two_towns_gets_a_depot():
    result = plan("two-towns")
    assert len({bus.activities[0].origin for bus in result.vehicles}) == len(result.depots) == 2


def test_the_trips_left_out_are_a_headline():
    assert notices(plan("most-left-out"))["trips_left_out"].headline


def test_two_feeds_of_one_size_are_listed_and_not_guessed_between():
    (fault,) = faults_of(plan, "two-feeds", "feeds.zip")
    assert "'north.zip', 'south.zip'" in fault.message


def test_a_link_to_the_same_vehicle_names_the_rule_that_keeps_it():
    warning = notices(plan("same-vehicle-link"))["unused_in_seat_transfers"]
    assert "rules.in_seat_transfers" in warning.message and warning.examples == ("a to b",)
    assert ["a", "b"] in buses(plan("same-vehicle-link", rules={"in_seat_transfers": True}))


@pytest.mark.parametrize("name", ["kuopio", "wta-bellingham"])
def test_a_sound_feed_gets_no_warning(name):
    assert not summarise("timetable", read_path(SHARED / "feeds" / f"{name}.zip")).warnings
