"""Trips that cannot be true, are listed twice, carry nobody or are half of a journey."""

import json

import pytest

from solver.io.inspect import summarise
from solver.io.load import load_problem
from solver.io.source import Source
from tests.input_files import FEED, feed, notices, read, stop_times, trips_of, zipped
from tests.timetables import PLACES, checked, job_of, trip

BACK = trip("back", "B A", "07:30 07:50")
DROP = {"drop_copied_trips": True}


def test_a_clean_timetable_gets_no_word():
    assert not notices(checked(trip("out"), BACK, trip("hop", "A G", "08:00 08:02")))


@pytest.mark.parametrize(
    ("fields", "places"),
    [
        ({"times": "07:00 07:00"}, PLACES),
        ({"times": "07:00 07:03"}, PLACES),
        ({"times": "07:00 07:00"}, {}),
        ({"way": "A A", "times": "07:00 07:02", "km": 12}, PLACES),
    ],
)
def test_a_trip_that_is_too_quick_is_named(fields, places):
    found = notices(checked(trip("x", **fields), BACK, places=places))["impossible_speed"]
    assert found.count == 1 and found.examples[0].startswith("x (")


@pytest.mark.parametrize(
    ("arrival", "places", "peers"), [("19:20", PLACES, 0), ("19:20", {}, 0), ("09:20", {}, 2)]
)
def test_a_trip_that_lasts_far_too_long_is_named(arrival, places, peers):
    usual = [trip(f"u{n}", times=f"1{n}:00 1{n}:20") for n in range(peers)]
    inputs = checked(trip("x", times=f"07:00 {arrival}"), *usual, places=places)
    assert [text[0] for text in notices(inputs)["implausible_running_time"].examples] == ["x"]


def test_a_long_coach_trip_is_believed():
    far = {"A": (52, 5), "B": (45, 5)}
    assert not notices(checked(trip("x", times="07:00 20:00"), places=far))


def test_a_files_summary_shows_the_checks():
    data = json.dumps({"trips": [trip("x"), trip("y")]}).encode()
    assert notices(summarise("timetable", Source("t.json", data)))["copied_trips"].headline


def test_copies_are_kept_and_named_until_the_option_drops_them():
    trips = trip("a"), BACK, trip("a2"), trip("a3")
    kept = checked(*trips)
    assert len(kept.timetable.trips) == 4
    assert notices(kept)["copied_trips"].examples == ("a2 (as a)", "a3 (as a)")
    dropped = checked(*trips, reading=DROP, passenger_counts=[{"trip": "a3", "passengers": 9}])
    assert list(trips_of(dropped)) == ["a", "back"] and not dropped.warnings
    assert [(count.trip, count.passengers) for count in dropped.passenger_counts] == [("a", 9)]


def test_a_second_bus_in_a_block_of_its_own_is_no_copy():
    inputs = checked(trip("a", block="1"), trip("b", block="2"), trip("c", block="2"), reading=DROP)
    assert list(trips_of(inputs)) == ["a", "b"]
    assert notices(inputs)["second_buses"].examples == ("b (beside a)",)


def test_a_loop_run_both_ways_is_no_copy():
    assert not notices(checked(trip("a", "A A", direction="0"), trip("b", "A A", direction="1")))


@pytest.mark.parametrize(("way", "is_copy"), [(["M 7:10:00"], True), ([], False)])
def test_a_feeds_copy_has_the_same_stops_under_any_route_id_service_or_block(way, is_copy):
    data = feed(
        routes="r1-new,c,1,3\n",
        calendar="also,1,1,1,1,1,0,0,20260615,20260628\n",
        trips="r1-new,also,t2,b2,\n",
        stop_times=stop_times("t2", "A 7:00:00", *way, "B 7:20:00"),
    )
    assert ("copied_trips" in notices(read(data))) == is_copy


def with_boarding(*trips):
    """A feed from trips of an id, a block, and calls as "A 7:00:00 pickup drop_off"."""
    rows = [
        f"{name},{sequence},{stop},{time},{time},{on},{off}\n"
        for name, _, *calls in trips
        for sequence, (stop, time, on, off) in enumerate(map(str.split, calls))
    ]
    header = "trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type\n"
    files = {
        "stops.txt": FEED["stops.txt"] + "G,Garage,52,5.05,\n",
        "trips.txt": "route_id,service_id,trip_id,block_id\n"
        + "".join(f"r1,wk,{name},{block}\n" for name, block, *_ in trips),
        "stop_times.txt": header + "".join(rows),
    }
    return zipped(FEED | files)


def day_with_garage_runs(block):
    return with_boarding(
        ("out", block, "G 6:45:00 1 0", "A 6:57:00 0 1"),
        ("t1", block, "A 7:00:00 0 1", "B 7:20:00 1 0"),
        ("across", block, "B 7:20:00 1 1", "M 7:29:00 1 1"),
        ("set-down", block, "M 7:30:00 1 0", "A 7:40:00 1 0"),
        ("in", block, "A 7:40:00 1 1", "G 7:50:00 1 1"),
    )


@pytest.mark.parametrize("block", ["1", ""])
def test_trips_that_nobody_may_ride_tell_the_depot_and_the_empty_runs(block):
    inputs = read(day_with_garage_runs(block))
    assert list(trips_of(inputs)) == ["t1", "set-down"]
    assert [(depot.id, depot.lon) for depot in inputs.garages] == [("G", 5.05)]
    runs = {(run.origin, run.destination): run.minutes for run in inputs.garage_runs}
    assert runs == {("G", "A"): 12, ("B", "M"): 9, ("A", "G"): 10}
    assert notices(inputs)["garage_runs"].examples == ("out", "across", "in")


def test_the_option_keeps_trips_that_nobody_may_ride():
    inputs = read(day_with_garage_runs("1"), reading={"keep_empty_trips": True})
    assert len(inputs.timetable.trips) == 5 and not inputs.garages


def test_a_table_tells_its_garage_runs_by_their_line():
    table = "line,from,to,departure,arrival\nLeerfahrt,Hof,A,6:40,6:55\n1,A,B,7:00,7:20\n"
    inputs = read(table)
    assert [each.line for each in inputs.timetable.trips] == ["1"]
    assert [depot.id for depot in inputs.garages] == ["Hof"]


def test_a_feed_that_bars_everyone_from_every_trip_is_planned_whole():
    inputs = read(with_boarding(("t1", "", "A 7:00:00 1 1", "B 7:20:00 1 1")))
    assert list(trips_of(inputs)) == ["t1"] and "no_trip_with_passengers" in notices(inputs)


def test_trips_to_be_booked_at_every_stop_are_named():
    data = with_boarding(
        ("call", "", "A 7:00:00 2 2", "M 7:10:00 2 2", "B 7:20:00 1 2"),
        ("partly", "", "A 8:00:00 0 0", "M 8:10:00 2 2", "B 8:20:00 2 2"),
    )
    assert notices(read(data))["booked_trips"].examples == ("call (line r1)",)


@pytest.mark.parametrize(
    ("second", "is_split"),
    [
        (trip("b", "M B", "07:10 07:20", block="1"), True),
        (trip("b", "M B", "07:11 07:20", block="1"), True),
        (trip("b", "M B", "07:20 07:30", block="1"), False),
        (trip("b", "M B", "07:10 07:20", block="2"), False),
        (trip("b", "M A", "07:10 07:20", block="1"), False),
        (trip("b", "M G", "07:10 07:20", block="1"), False),
    ],
)
def test_a_line_that_goes_on_at_once_is_one_journey(second, is_split):
    trips = trip("a", "A M", "07:00 07:10", block="1"), second
    assert ("split_journeys" in notices(checked(*trips))) == is_split
    problem = load_problem(job_of(*trips, rules={"through_journeys": True}), None)
    assert problem.through_trips == (((0, 1),) if is_split else ())
    assert "split_journeys" not in notices(problem)


def test_a_split_journey_is_found_without_blocks():
    inputs = checked(trip("a", "A M", "07:00 07:10"), trip("b", "M B", "07:10 07:20"))
    assert notices(inputs)["split_journeys"].examples == ("a to b",)


def test_a_line_that_goes_on_only_at_the_end_of_a_block_is_on_its_way_to_the_depot():
    loops = [trip(f"l{n}", "A A", f"0{n}:00 0{n}:50", block="1") for n in range(3, 7)]
    last = trip("a", "A M", "07:00 07:10", block="1"), trip("b", "M B", "07:10 07:20", block="1")
    assert not notices(checked(*loops, *last))


@pytest.mark.parametrize(
    ("route", "calls"), [("r9", ["A", "M", "B"]), ("r1", ["P", "M", "B"]), ("r1", ["A", "M2", "B"])]
)
def test_a_copy_may_have_another_agency_platform_or_id_for_a_stop(route, calls):
    times = (f"{stop} 7:{n}0:00" for n, stop in enumerate(calls))
    data = feed(
        routes="r9,other,1,3\n",
        stops="P,Alder,52.0001,5,A\nM2,Market,52.045,5,\n",
        trips=f"{route},wk,t2,,\n",
        stop_times=stop_times("t2", *times),
    )
    assert notices(read(data))["copied_trips"].examples == ("t2 (as t1)",)


@pytest.mark.parametrize(("way", "is_empty"), [([], True), (["M 6:50:00"], False)])
def test_a_headsign_tells_a_garage_run_that_makes_no_call(way, is_empty):
    files = {
        "stops.txt": FEED["stops.txt"] + "G,Garage,52,5.05,\n",
        "trips.txt": "route_id,service_id,trip_id,trip_headsign\n"
        "r1,wk,t1,Birch\nr1,wk,out,Not in Service\n",
        "stop_times.txt": FEED["stop_times.txt"]
        + stop_times("out", "G 6:40:00", *way, "A 6:58:00"),
    }
    assert ("out" not in trips_of(read(zipped(FEED | files)))) == is_empty


def test_a_trip_that_nobody_may_board_is_named_unless_a_bus_brings_passengers():
    data = with_boarding(
        ("out", "1", "G 6:45:00 1 0", "A 6:57:00 1 0"),
        ("t1", "1", "A 7:00:00 0 0", "B 7:20:00 0 0"),
        ("set-down", "1", "B 7:20:00 1 0", "M 7:30:00 1 0"),
    )
    assert notices(read(data))["trips_without_boarding"].examples == ("out",)
