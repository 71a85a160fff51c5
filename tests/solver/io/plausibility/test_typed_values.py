"""Clocks, units, spellings and loads in what people type."""

import pytest

from tests.input_files import notices, read

HEADER = "line,from,to,departure,arrival"


def departures(*rows):
    pairs = (row.split() for row in rows)
    inputs = read(HEADER + "".join(f"\n{line},A,A,{time},{time}" for line, time in pairs))
    return " ".join(str(trip.departure)[:5] for trip in inputs.timetable.trips), notices(inputs)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (("N1 23:45", "N2 0:15"), "23:45 24:15"),
        (("1 23:45", "1 0:15", "1 5:30", "1 7:30"), "23:45 24:15 05:30 07:30"),
        (("N 23:00", "N 1:00", "N 3:00", "N 5:00", "1 5:10"), "23:00 25:00 27:00 29:00 05:10"),
        (("N1 23:30", "N1 0:30", "N2 0:10"), "23:30 24:30 24:10"),
        (("1 23:45", "2 4:10", "2 4:40"), "23:45 04:10 04:40"),
        (("1 21:00", "1 4:30", "1 5:00"), "21:00 04:30 05:00"),
    ],
)
def test_times_below_the_evenings_are_after_midnight_but_a_morning_is_not(rows, expected):
    read_as, said = departures(*rows)
    assert read_as == expected
    assert ("clock_restarts" in said) == (max(expected.split()) > "24")


def test_a_doubtful_clock_is_left_as_it_is_with_a_warning():
    read_as, said = departures("1 0:15", "1 7:00", "1 23:45")
    assert (read_as, said["small_hours"].count) == ("00:15 07:00 23:45", 1)
    assert departures("1 11:30", "1 12:30", "1 1:30")[1]["twelve_hour_clock"].headline


@pytest.mark.parametrize(
    ("cells", "km"),
    [((11400, 950), [11.4, 0.95]), ((11400, 9), [11.4, 9]), ((64000, 9000), [64, 9])],
)
def test_lengths_in_metres_are_converted_aloud(cells, km):
    inputs = read("{},distance\n1,A,B,7:00,8:00,{}\n1,B,A,8:00,8:10,{}\n".format(HEADER, *cells))
    assert [trip.km for trip in inputs.timetable.trips] == km
    assert "distance_unit" in notices(inputs)


def test_empty_runs_in_seconds_and_by_name_are_used():
    inputs = read(deadheads="from/to,Alder,birch\nAlder,0,1200\nbirch,1260,0\n")
    runs = {(run.origin, run.destination): run.minutes for run in inputs.deadheads}
    assert runs == {("A", "B"): 20, ("B", "A"): 21}
    assert {"deadhead_time_unit", "deadheads_by_name"} <= notices(inputs).keys()


def test_another_towns_empty_runs_are_in_the_headline():
    assert notices(read(deadheads="from,to,minutes\nX,Y,9\n"))["deadheads_hardly_match"].headline


@pytest.mark.parametrize(
    ("one", "other", "merged", "doubted"),
    [
        ("Harbour", "harbour", True, False),
        ("St. Mary's Gate", "ST MARYS  GATE", True, False),
        ("Gare Étoile", "Gare-Etoile", True, False),
        ("Harbour", "Harbor", False, True),
        ("Stand 1", "Stand 2", False, False),
    ],
)
def test_stations_are_merged_only_where_their_letters_are_the_same(one, other, merged, doubted):
    inputs = read(f"{HEADER}\n1,A,{one},7:00,7:30\n1,{other},A,7:40,8:10\n")
    there, back = inputs.timetable.trips
    assert (there.destination == back.origin) == merged == ("station_spellings" in notices(inputs))
    assert ("similar_stations" in notices(inputs)) == doubted


def test_a_timetables_impossible_load_is_unknown():
    rows = "".join(f"\n1,A,A,{h}:00,{h}:30,{load}" for h, load in enumerate((20, 9999), 7))
    inputs = read(f"{HEADER},load{rows}")
    assert [trip.passengers for trip in inputs.timetable.trips] == [20, None]
    assert notices(inputs)["impossible_counts"].examples == ("row-3 (9999)",)


def test_three_decimals_are_never_read_in_silence_and_a_decimal_comma_is_read():
    inputs = read(fleet="id,capacity,fixed cost,cost per hour\nbus,50,1.200,50\n")
    assert notices(inputs)["three_decimals"].examples == ("1.200 (row 2)",)
    inputs = read(fleet='id,capacity,fixed cost,cost per hour\nbus,50,1.200,"250,50"\n')
    bus = inputs.fleet.vehicle_types[0]
    assert (bus.fixed_cost, bus.cost_per_hour, inputs.warnings) == (1200, 250.5, ())
