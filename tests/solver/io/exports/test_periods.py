"""One file holds the plan of every date of a period."""

import pytest

from solver.io.exports import export
from solver.io.source import Source
from tests.network_files import vdv
from tests.periods import TRIPS, day, feed, plan, retimed
from tests.round_trip import (
    blocks_of,
    gtfs_errors,
    planned_blocks,
    rows_of,
    tods_findings,
    trips_on,
)

DAILY = feed(*TRIPS, "d 1 all 12:00 13:00")
TABLE = (
    b"trip,line,from,to,departure,arrival,day_type,from_lat,from_lon,to_lat,to_lon\n"
    b"a,1,A,B,7:00,8:00,,52,5,52,5.2\nb,1,B,A,9:00,9:30,Mon-Fri,52,5.2,52,5\n"
    b"c,1,B,A,8:00,8:30,Sat-Sun,52,5.2,52,5\n"
)


def exported(format, result, data):
    return export(format, result, Source("feed", data)).data


def assert_every_date_has_its_plan(data, result):
    for each in result.period.day_types:
        for date in each.dates:
            assert blocks_of(trips_on(data, date)) == planned_blocks(each.plan)


@pytest.mark.parametrize("format", ["gtfs", "vdv452", "netex"])
@pytest.mark.parametrize("timetable", [DAILY, TABLE], ids=["feed", "table"])
def test_every_date_reads_back_as_its_plan(format, timetable):
    result = plan(timetable, **retimed())
    assert len(result.period.day_types) == 2
    assert_every_date_has_its_plan(exported(format, result, timetable), result)


def test_a_delivery_gets_the_blocks_of_each_of_its_day_types():
    timetable = vdv()
    result = plan(timetable, dates="2026-06-15..2026-06-21", fleet=None)
    assert_every_date_has_its_plan(exported("vdv452", result, timetable), result)


def test_other_dates_stay_as_they_were_and_both_feeds_are_valid(tmp_path):
    result = plan(DAILY, **retimed())
    gtfs, tods = (exported(format, result, DAILY) for format in ("gtfs", "tods"))
    for date in map(day, (11, 16)):
        assert trips_on(gtfs, date) == trips_on(DAILY, date)
    assert not gtfs_errors(gtfs, tmp_path)
    assert not tods_findings(tods, gtfs, tmp_path)
    assigned = {row["date"] for row in rows_of(tods, "vehicle_assignments.txt")}
    assert assigned == {f"202701{number:02}" for number in range(4, 11)}


def test_a_trip_keeps_its_id_on_as_many_dates_as_can_be():
    gtfs = exported("gtfs", plan(DAILY, dates="2027-01-04..2027-01-17"), DAILY)
    assert {trip.id for trip in trips_on(gtfs, day(4))} == {"w1", "w2", "d"}
    assert {trip.id for trip in trips_on(gtfs, day(9))} == {"e1", "e2", "d-20270109"}


def test_tods_gives_no_bus_a_morning_before_its_night_has_ended():
    timetable = feed("night 1 sat 23:00 30:00", "early 1 sun 05:00 06:30")
    tods = exported("tods", plan(timetable), timetable)
    buses = {row["date"]: row["vehicle_id"] for row in rows_of(tods, "vehicle_assignments.txt")}
    assert buses == {"20270109": "1", "20270110": "2"}
    assert len(rows_of(tods, "vehicles.txt")) == 2
