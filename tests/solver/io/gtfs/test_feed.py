"""Feeds are found and read however they are packed."""

import pytest

from solver.io.files import read_path
from solver.io.inspect import summarise
from solver.io.source import Source
from tests.input_files import (
    FEED,
    feed,
    feed_files,
    notices,
    read,
    refused,
    stop_times,
    trips_of,
    zipped,
)
from tests.shared import SHARED, needs_shared

PACKINGS = {
    "folder": zipped({f"gtfs/2026/{name}": text for name, text in FEED.items()}),
    "backslashes": zipped({f"gtfs\\{name}": text for name, text in FEED.items()}),
    "macosx": zipped(FEED | {f"__MACOSX/._{name}": b"\0\5" for name in FEED}),
    "inner zip": zipped({"bus.zip": feed(), "readme.txt": "Hello"}),
    "capitals": zipped({name.upper(): text for name, text in FEED.items()}),
    "bom": zipped({name: text.encode("utf-8-sig") for name, text in FEED.items()}),
    "utf-16": zipped({name: text.encode("utf-16") for name, text in FEED.items()}),
    "spaces": zipped({name: text.replace(",", " , ") for name, text in FEED.items()}),
    "semicolons": zipped({name: text.replace(",", ";") for name, text in FEED.items()}),
    "blank lines": zipped({name: text.replace("\n", "\r\n\r\n") for name, text in FEED.items()}),
    "short rows": zipped({name: text.replace(",\n", "\n") for name, text in FEED.items()}),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_the_packing_does_not_change_what_is_read(packing):
    assert read(PACKINGS[packing]) == read(feed())


def test_a_trip_is_read_with_its_line_and_stations():
    timetable = read().timetable
    (trip,) = timetable.trips
    assert (trip.id, trip.line, trip.origin, trip.destination) == ("t1", "r1", "A", "B")
    assert (trip.departure, trip.arrival, trip.block, trip.calls) == (25200, 26400, "b1", ())
    assert [(line.id, line.name, line.agency) for line in timetable.lines] == [
        ("r1", "1", "City Buses")
    ]
    assert [(each.id, each.name) for each in timetable.stations] == [("A", "Alder"), ("B", "Birch")]


def test_an_unzipped_folder_is_a_feed(tmp_path):
    for name, text in FEED.items():
        (tmp_path / name).write_text(text)
    assert read(read_path(tmp_path).data) == read()


def test_of_several_feeds_the_one_with_the_most_bus_trips_is_read_unless_one_is_named():
    larger = feed(trips="r1,wk,t2,,\n", stop_times=stop_times("t2", "B 8:00:00", "A 8:20:00"))
    both = zipped({"a.zip": feed(), "b.zip": larger})
    inputs = read(both)
    assert list(trips_of(inputs)) == ["t1", "t2"]
    assert notices(inputs)["several_feeds"].examples == ("a.zip",)
    assert list(trips_of(read(both, reading={"feed": "a.zip"}))) == ["t1"]
    assert "'a.zip', 'b.zip'" in refused(both, reading={"feed": "c"}).message


def test_ids_agree_across_files_in_a_legacy_code_page():
    files = {name: text.replace("A,", "Ås,").encode("cp1252") for name, text in FEED.items()}
    inputs = read(zipped(files))
    assert trips_of(inputs)["t1"].origin == "Ås"
    assert "cp1252" in notices(inputs)["encoding_guessed"].message


def test_a_missing_file_or_column_is_named():
    assert "stops.txt" in refused(feed(stops=None)).message
    assert "calendar" in refused(feed(calendar=None)).message
    fault = refused(zipped(FEED | {"trips.txt": "route_id,trip_id\nr1,t1\n"}))
    assert (fault.file, fault.row, fault.column) == ("trips.txt", 1, "service_id")


def test_a_quote_that_would_swallow_rows_is_named_but_a_stray_one_is_text():
    inputs = read(feed(stops='X,"Open,52,5,\nY,Yew,52,5,\n'))
    assert notices(inputs)["unclosed_quotes"].examples == ("stops.txt row 5",)
    files = feed_files()
    files["stops.txt"] = files["stops.txt"].replace("Alder", 'The 12" Alder')
    assert read(zipped(files)).timetable.stations[0].name == 'The 12" Alder'


def test_a_repeated_id_keeps_its_first_row():
    inputs = read(feed(routes="r1,c,Other,0\n", trips="r1,wk,t1,b9,\n"))
    assert trips_of(inputs)["t1"].block == "b1"
    assert [each.examples for each in inputs.warnings] == [("r1 (row 3)",), ("t1 (row 3)",)]


MODES = {
    "agency": "d,Dale Trams\n",
    "routes": "tram,d,T,0\nexpress,d,X,702\n",
    "trips": "tram,wk,t2,,\nexpress,wk,t3,,\n",
    "stop_times": stop_times("t2", "A 8:00:00", "B 8:20:00")
    + stop_times("t3", "A 9:00:00", "B 9:20:00"),
}


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ({}, ["t1", "t3"]),
        ({"route_types": [0, 3]}, ["t1", "t2"]),
        ({"agencies": ["d"]}, ["t3"]),
        ({"agencies": ["City Buses"]}, ["t1"]),
        ({"lines": ["tram"]}, ["t2"]),
        ({"lines": ["X"]}, ["t3"]),
    ],
)
def test_buses_are_taken_unless_others_are_selected(reading, expected):
    assert list(trips_of(read(feed(**MODES), reading=reading))) == expected


def test_a_selection_of_something_unknown_is_refused():
    assert refused(reading={"lines": ["r1", "r9"]}).pointer == "/reading/lines/1"


def test_a_feed_without_buses_can_be_uploaded_but_needs_a_selection():
    trams = zipped(FEED | {"routes.txt": "route_id,route_type\nr1,0\n"})
    summary = summarise("timetable", Source("trams.zip", trams))
    assert summary.trip_count == 0
    assert "reading.route_types" in notices(summary)["no_trips"].message
    assert refused(trams).code == "no_trips"


@needs_shared
@pytest.mark.parametrize(
    ("name", "date", "trips", "blocks"),
    [
        ("carta-chattanooga", "2020-08-17", 615, 56),
        ("atb-trondelag", "2019-01-02", 832, 0),
        ("wta-bellingham", "2026-06-15", 1109, 67),
        ("kuopio", "2016-12-02", 1167, 0),
        ("swu-ulm", "2025-04-25", 1705, 0),
        ("kaunas", "2018-05-11", 2576, 202),
        ("vilnius", "2015-09-04", 7271, 354),
        ("mexico-city", "2015-07-30", 24082, 0),
    ],
)
def test_real_feeds_give_their_known_counts(name, date, trips, blocks):
    summary = summarise("timetable", read_path(SHARED / "feeds" / f"{name}.zip"))
    assert (str(summary.date), summary.trip_count, summary.block_count) == (date, trips, blocks)


def test_bars_in_ids_do_not_outvote_the_headers_commas():
    names = [f"r1|wk|{number}" for number in range(9)]
    data = feed(
        trips="".join(f"r1,wk,{name}{',' * (at % 3)}\n" for at, name in enumerate(names)),
        stop_times="".join(stop_times(name, "A 8:00:00", "B 8:20:00") for name in names),
    )
    assert list(trips_of(read(data))) == ["t1", *names]
