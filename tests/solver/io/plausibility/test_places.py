"""Stops, platforms, depots and deadheads that cannot be where or as quick as stated."""

import pytest

from tests.input_files import feed, notices, read, stop_times, trips_of
from tests.timetables import PLACES, checked, trip

OUT_AND_BACK = trip("out"), trip("back", "B A", "07:30 07:50")


def by_way_of(*points, timed=True):
    """The small feed, with a trip t2 that calls at S0 and on between M and B."""
    calls = [f"S{n} 8:1{n + 2}:00" if timed else f"S{n}" for n in range(len(points))]
    return feed(
        stops="".join(f"S{n},Stop,{point},\n" for n, point in enumerate(points)),
        trips="r1,wk,t2,,\n",
        stop_times=stop_times("t2", "A 8:00:00", "M 8:10:00", *calls, "B 8:20:00"),
    )


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize(
    ("points", "code"),
    [
        (["5,52.06"], "corrected_coordinates"),
        (["-52.06,5"], "corrected_coordinates"),
        (["52.06,-5"], "corrected_coordinates"),
        (["5,52.06", "5,52.07"], "corrected_coordinates"),
        (["53.06,5"], "misplaced_stops"),
        (["5.206,5"], "misplaced_stops"),
        (["0.0001,0"], "misplaced_stops"),
        (["53.06,5", "53.07,5"], "misplaced_stops"),
    ],
)
def test_a_misplaced_stop_is_named_and_adds_no_length(points, code, timed):
    inputs = read(by_way_of(*points, timed=timed))
    assert trips_of(inputs)["t2"].km == pytest.approx(11, abs=0.1)
    (warning,) = inputs.warnings
    assert (warning.code, warning.count, warning.examples[0][:2]) == (code, len(points), "S0")


def test_a_detour_that_can_be_driven_is_believed():
    inputs = read(by_way_of("52.06,5.04"))
    assert not inputs.warnings and trips_of(inputs)["t2"].km > 13


def test_a_latitude_beyond_the_pole_is_a_longitude():
    found = notices(read(feed(stops="S,Stop,-122.4,48.7,\n")))["corrected_coordinates"]
    assert found.examples == ("S (read as 48.70000, -122.40000)",)


def ending_at(point):
    calls = stop_times("t2", "A 8:00:00", "M 8:58:00", "S 9:00:00")
    return read(feed(stops=f"S,Stop,{point},\n", trips="r1,wk,t2,,\n", stop_times=calls))


def test_a_feeds_terminal_is_put_right_where_that_is_certain_and_else_named():
    station = {each.id: each for each in ending_at("5,52.06").timetable.stations}["S"]
    assert (station.lat, station.lon) == (52.06, 5)
    assert notices(ending_at("52.46,5"))["unreachable_terminals"].examples == ("S",)


def test_a_documents_station_and_depot_are_put_right():
    depots = [{"id": "near", "lat": 52, "lon": 5.1}, {"id": "far", "lat": 5.1, "lon": 52}]
    inputs = checked(*OUT_AND_BACK, places=PLACES | {"B": (5, 52.09)}, fleet={"depots": depots})
    assert [(s.lat, s.lon) for s in inputs.timetable.stations] == list(PLACES.values())
    assert [(depot.lat, depot.lon) for depot in inputs.fleet.depots] == [(52, 5.1)] * 2
    assert [(each.code, each.count) for each in inputs.warnings] == [("corrected_coordinates", 2)]


def test_of_two_stations_neither_is_known_to_be_the_wrong_one():
    inputs = checked(*OUT_AND_BACK, places={"A": (52, 5), "B": (5, 52.09)})
    assert list(notices(inputs)) == ["impossible_speed"]


def with_platforms(station, *platforms):
    rows = [f"P{n},Church,{point},P\n" for n, point in enumerate(platforms)]
    names = range(len(platforms))
    calls = [stop_times(f"p{n}", f"A 1{n}:00:00", f"P{n} 1{n}:50:00") for n in names]
    inputs = read(
        feed(
            stops=f"P,Church,{station},\n" + "".join(rows),
            trips="".join(f"r1,wk,p{n},,\n" for n in names),
            stop_times="".join(calls),
        )
    )
    return inputs, [trips_of(inputs)[f"p{n}"].destination for n in names]


@pytest.mark.parametrize("station", ["52.2,5", ","])
def test_platforms_far_from_their_station_stand_apart(station):
    inputs, ends = with_platforms(station, "52.2,5", "52.205,5", "52.201,5", "52.3,5", "52.302,5")
    assert len(set(ends[:3])) == len(set(ends[3:])) == 1 and ends[0] != ends[3]
    assert notices(inputs)["far_platforms"].count == 2


def test_a_station_far_from_all_its_platforms_moves_to_them():
    inputs, ends = with_platforms("53,5", "52.2,5", "52.201,5")
    assert ends == ["P", "P"] and [each.code for each in inputs.warnings] == ["misplaced_stations"]
    assert {each.id: each.lat for each in inputs.timetable.stations}["P"] == 52.201


def run(way, minutes, **fields):
    return dict(zip(("from", "to"), way.split(), strict=True)) | {"minutes": minutes, **fields}


@pytest.mark.parametrize(
    ("deadhead", "places", "code", "is_kept"),
    [
        (run("A B", 0), PLACES, "dropped_deadheads", False),
        (run("A B", 0, km=0), PLACES, "dropped_deadheads", False),
        (run("A B", 0, km=9), {}, "dropped_deadheads", False),
        (run("yard B", 0), PLACES, "dropped_deadheads", False),
        (run("A B", 0), {}, "instant_deadheads", True),
        (run("A B", 2), PLACES, "impossible_deadhead_speed", True),
        (run("A A", 0), {}, None, True),
        (run("yard A", 0), PLACES, None, True),
        (run("yard A", 0), {}, None, True),
    ],
)
def test_a_deadhead_that_cannot_be_driven_in_its_time(deadhead, places, code, is_kept):
    fleet = {"depots": [{"id": "yard", "lat": 52.001, "lon": 5}]}
    inputs = checked(*OUT_AND_BACK, places=places, fleet=fleet, deadheads=[deadhead])
    assert list(notices(inputs)) == [code] * bool(code)
    assert len(inputs.deadheads) == is_kept


@pytest.mark.parametrize("point", ["0,0", ","])
def test_a_terminal_with_no_place_is_named(point):
    assert notices(ending_at(point))["unlocated_terminals"].examples == ("S",)
