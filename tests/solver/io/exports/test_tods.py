import pytest

from solver.io.exports import export
from tests.exported_feed import FILES, FLEET, feed, plan
from tests.round_trip import rows_of, tods_findings

RUNS = [
    {"from": origin, "to": destination, "minutes": minutes}
    for origin, destination, minutes in (("Yard", "A", 12), ("B", "Yard", 11), ("B", "A", 10))
]


def exported(source, tmp_path, all_dates=False, **job):
    """The TODS export, once its validator has found nothing."""
    result = plan(source, **{"deadheads": RUNS, **job})
    tods, gtfs = (export(f, result, source, all_dates=all_dates).data for f in ("tods", "gtfs"))
    assert tods_findings(tods, gtfs, tmp_path) == []
    return tods


def empty_runs(tods):
    times = rows_of(tods, "stop_times_supplement.txt")
    return [
        (
            trip["TODS_trip_type"],
            *(
                f"{t['stop_id']} {t['arrival_time']}"
                for t in times
                if t["trip_id"] == trip["trip_id"]
            ),
        )
        for trip in rows_of(tods, "trips_supplement.txt")
    ]


def test_empty_runs_join_the_depot_and_the_very_platforms(tmp_path):
    source = feed(
        trips="1,week,last,2,l\n",
        stop_times="last,08:40:00,08:40:00,A2,1\nlast,09:10:00,09:10:00,B,2\n",
    )
    tods = exported(source, tmp_path)
    assert empty_runs(tods) == [
        ("pull-out", "Yard 06:48:00", "A 07:00:00"),
        ("deadhead", "B 08:30:00", "A2 08:40:00"),
        ("pull-back", "B 09:10:00", "Yard 09:21:00"),
    ]
    (depot,) = rows_of(tods, "stops_supplement.txt")
    assert (depot["stop_name"], depot["TODS_location_type"]) == ("The Yard", "garage")
    assert rows_of(tods, "vehicles.txt") == [{"vehicle_id": "1", "vehicle_label": "bus 1"}]


def test_a_pull_out_before_midnight_belongs_to_the_day_before(tmp_path):
    times = FILES["stop_times.txt"].replace("7:00:00,7:00:00", "00:05:00,00:05:00")
    tods = exported(feed({"stop_times.txt": times}), tmp_path)
    assert empty_runs(tods)[0] == ("pull-out", "Yard 23:53:00", "A 24:05:00")
    dates = {r["service_id"]: r["date"] for r in rows_of(tods, "calendar_dates_supplement.txt")}
    trips = rows_of(tods, "trips_supplement.txt")
    assert [dates[trip["service_id"]] for trip in trips] == ["20270103", "20270104"]


def test_all_dates_assigns_the_bus_on_each(tmp_path):
    rows = rows_of(exported(feed(), tmp_path, all_dates=True), "vehicle_assignments.txt")
    assert {int(row["date"][-2:]) for row in rows} == {4, 5, 6, 7, 8, 11, 12, 13, 14, 15}


def test_a_published_stand_gives_way_to_the_pull_out(tmp_path):
    times = FILES["stop_times.txt"].replace("out,7:00:00", "out,06:55:00")
    tods = exported(feed({"stop_times.txt": times}), tmp_path, all_dates=True)
    (row,) = [r for r in rows_of(tods, "stop_times_supplement.txt") if r["trip_id"] == "out"]
    assert (row["stop_sequence"], row["arrival_time"]) == ("1", "07:00:00")


def test_a_depot_never_overwrites_a_stop_of_its_name(tmp_path):
    tods = exported(feed(), tmp_path, fleet={**FLEET, "depots": [{"id": "A"}]}, deadheads=None)
    (depot,) = rows_of(tods, "stops_supplement.txt")
    assert (depot["stop_id"], round(float(depot["stop_lat"]))) == ("A.2", 52)


def test_terminals_are_restated_where_the_feed_is_not_utf_8(tmp_path):
    source = feed({"stops.txt": FILES["stops.txt"].replace("Birch", "Bjørk")}, "cp1252")
    stops = rows_of(exported(source, tmp_path), "stops_supplement.txt")
    assert "Bjørk" in {stop["stop_name"] for stop in stops}


@pytest.mark.parametrize(
    ("file", "text", "stop"),
    [
        ("location_groups.txt", "location_group_id\nYard\n", "Yard.2"),
        ("locations.geojson", '{"features": [{"id": "Yard"}]}', "Yard.2"),
        ("locations.geojson", '{"features": [', "Yard"),
    ],
)
def test_a_depot_avoids_the_ids_of_on_demand_places(file, text, stop):
    source = feed({file: text})
    (depot,) = rows_of(export("tods", plan(source), source).data, "stops_supplement.txt")
    assert depot["stop_id"] == stop


@pytest.mark.parametrize(
    ("date", "start"),
    [("2026-03-29", "22:53:00"), ("2026-06-14", "23:53:00"), ("2026-10-25", "24:53:00")],
)
def test_a_pull_out_on_the_day_before_follows_the_change_of_the_clocks(tmp_path, date, start):
    """A service day starts twelve hours before its noon: at 23:00 in spring, 01:00 in autumn."""
    times = FILES["stop_times.txt"].replace("7:00:00,7:00:00", "00:05:00,00:05:00")
    sundays = FILES["calendar.txt"].replace("1,1,1,1,1,0,0,20270104", "0,0,0,0,0,0,1,20260104")
    source = feed({"stop_times.txt": times, "calendar.txt": sundays})
    assert empty_runs(exported(source, tmp_path, date=date))[0][1] == f"Yard {start}"
    tods = exported(source, tmp_path, all_dates=True, date="2026-06-14")
    trips = rows_of(tods, "trips_supplement.txt")
    starts = {t["service_id"]: run[1] for t, run in zip(trips, empty_runs(tods), strict=True)}
    dates = rows_of(tods, "calendar_dates_supplement.txt")
    eve = str(int(date.replace("-", "")) - 1)
    assert [starts[row["service_id"]] for row in dates if row["date"] == eve] == [f"Yard {start}"]
