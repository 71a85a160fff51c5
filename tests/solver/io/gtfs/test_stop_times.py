"""What can be scheduled is read, and the rest is counted."""

import pytest

from solver.io.inspect import summarise
from solver.io.source import Source
from tests.input_files import FEED, feed, notices, read, refused, stop_times, trips_of, zipped


def with_t2(rows):
    return feed(trips="r1,wk,t2,,\n", stop_times=rows)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("t2,9:00:00,9:05:00,A,100,\nt2,,,M,20,\nt2,7:55:00,8:00:00,B,3,\n", None),
        ("t2,,8:00:00,B,0,\nt2,9:00:00,,A,1,\n", None),
        (stop_times("t2", "B 8:00:00", "M 7:00:00", "A 9:00:00"), "backward_times_on_the_way"),
        (stop_times("t2", "B 8:00:00", "nowhere 8:30:00", "A 9:00:00"), "orphan_rows"),
        (stop_times("t2", "B 8:00:00", "A 9:00:00") + "t2,9:30:00,9:30:00,M,2,\n", "duplicate_id"),
    ],
)
def test_a_trip_runs_from_its_first_departure_to_its_last_arrival(rows, warning):
    inputs = read(with_t2(rows))
    trip = trips_of(inputs)["t2"]
    assert (trip.origin, trip.departure, trip.destination, trip.arrival) == ("B", 28800, "A", 32400)
    assert [each.code for each in inputs.warnings] == ([warning] if warning else [])


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("", "too_few_stops"),
        (stop_times("t2", "A 8:00:00"), "too_few_stops"),
        (stop_times("t2", "A", "B"), "no_fixed_times"),
        ("t2,,,,1,\nt2,,,,2,\n", "no_fixed_times"),
        (stop_times("t2", "A 8:00:00", "B 7:30:00"), "backward_times"),
        (stop_times("t2", "A 8:00:00", "nowhere 8:30:00"), "unknown_terminal"),
    ],
)
def test_a_trip_that_cannot_be_scheduled_is_left_out_by_name(rows, code):
    inputs = read(with_t2(rows))
    assert list(trips_of(inputs)) == ["t1"]
    assert (notices(inputs)[code].count, notices(inputs)[code].examples) == (1, ("t2",))


def test_times_that_start_again_at_midnight_are_carried_over():
    inputs = read(with_t2(stop_times("t2", "A 23:50:00", "M 00:01:00", "B 00:10:00")))
    assert str(trips_of(inputs)["t2"].arrival) == "24:10:00"
    assert "times_wrap_at_midnight" in notices(inputs)


def test_orphan_rows_are_counted():
    inputs = read(feed(trips="r9,wk,t2,,\nr1,never,t3,,\n", stop_times=stop_times("t9", "A", "B")))
    counted = [(each.count, each.examples[0]) for each in inputs.warnings if not each.headline]
    assert counted == [(1, "r9 (row 3)"), (1, "never (row 4)"), (2, "t9 (row 5)")]


def test_an_unreadable_time_stops_a_job_at_its_cell_but_not_the_upload():
    data = with_t2(stop_times("t2", "A 8:00:00", "B 8:61:00"))
    fault = refused(data)
    assert (fault.file, fault.row, fault.column) == ("stop_times.txt", 6, "arrival_time")
    summary = summarise("timetable", Source("feed.zip", data))
    assert "stop_times.txt, row 6, column arrival_time" in summary.warnings[0].message


def test_a_feed_with_nothing_to_schedule_says_why():
    data = zipped(FEED | {"stop_times.txt": FEED["stop_times.txt"].partition("\n")[0]})
    assert "fewer than two stops" in refused(data).message
