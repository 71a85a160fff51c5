import pytest

from solver.io import limits
from solver.io.json_input import validate
from solver.io.load import load_problem
from solver.problem.job import Job
from tests.input_files import faults_of
from tests.network_files import netex, vdv
from tests.periods import TRIPS, day, feed, job_of, load


def day_types(period):
    return [
        ([date.day for date in each.dates], {trip.id for trip in each.problem.trips})
        for each in period.day_types
    ]


def test_dates_with_the_same_trips_are_one_day_type_and_the_busiest_leads():
    period = load(feed(*TRIPS, "s 3 sat 12:00 13:00"), dates="2027-01-07..2027-01-20")
    assert day_types(period) == [
        ([9, 16], {"e1", "e2", "s"}),
        ([7, 8, 11, 12, 13, 14, 15], {"w1", "w2"}),
        ([10, 17], {"e1", "e2"}),
    ]
    assert (period.eve, period.time_zone) == (1, "Europe/Amsterdam")


@pytest.mark.parametrize(
    ("data", "expected"), [(vdv(), [[15, 16], [20]]), (netex(), [[15, 16, 18, 19]])]
)
def test_other_formats_have_their_own_calendars(data, expected):
    period = load(data, dates="2026-06-14..2026-06-21", fleet=None)
    assert [dates for dates, _ in day_types(period)] == expected


@pytest.mark.parametrize(
    ("column", "labels", "expected"),
    [
        ("day_type", ("Mon-Fri", "Saturday"), [([4, 5, 6, 7, 8], {"a"}), ([9], {"b"})]),
        ("date", ("2027-01-05", "2027-01-09"), [([5], {"a"}), ([9], {"b"})]),
        ("note", ("x", "y"), [([4, 5, 6, 7, 8, 9, 10], {"a", "b"})]),
    ],
)
def test_a_table_goes_by_its_days_or_dates_or_else_runs_daily(column, labels, expected):
    table = "trip,line,from,to,departure,arrival,{}\na,1,A,A,7:00,8:00,{}\nb,1,A,A,9:00,9:30,{}\n"
    assert day_types(load(table.format(column, *labels).encode())) == expected


def test_all_day_types_have_the_depot_that_is_assumed_for_the_busiest():
    period = load(feed(*TRIPS[:2], "e 1 end 08:00 09:00 B"), fleet=None)
    weekday, weekend = (each.problem for each in period.day_types)
    assert weekend.depots == weekday.depots
    assert weekend.depots[0].lon == 5
    assert "assumed_depot" in {notice.code for notice in weekend.assumptions}


def test_a_rule_binds_on_the_day_types_that_have_what_it_names():
    rules = {"station_layover_minutes": {"B": 9}, "through_trips": [["w1", "w3"]]}
    data = feed("w1 1 week 07:00 08:00", "w3 1 week 08:00 09:00", "e 1 end 08:00 09:00 B")
    period = load(data, rules=rules, locks={"blocks": ["e", "w1"]})
    weekday, weekend = (each.problem for each in period.day_types)
    assert (weekday.through_trips, weekday.locked_blocks) == (((0, 1),), ((0,),))
    assert (weekend.through_trips, weekend.locked_blocks) == ((), ((0,),))
    assert weekend.trips[0].layover_seconds == 540


def test_a_name_that_no_day_type_has_is_an_error():
    (fault,) = faults_of(load, locks={"blocks": ["w1", "typo"]})
    assert (fault.code, fault.pointer) == ("unknown_block", "/locks/blocks/1")


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        ("2027-01-04", "FIRST..LAST"),
        ("2027-01-04..2027-02-30", "FIRST..LAST"),
        (["2027-01-04", "2027-01-05"], "FIRST..LAST"),
        ("2027-01-05..2027-01-04", "lies before"),
        ("2027-01-01..2028-02-05", "401 dates"),
    ],
)
def test_bad_dates_are_refused_with_the_reason(dates, words):
    (fault,) = faults_of(validate, Job, {"timetable": "feed", "dates": dates})
    assert fault.pointer == "/dates"
    assert words in fault.message


def test_a_period_needs_service_and_no_single_date_and_few_enough_day_types(monkeypatch):
    assert "2027-01-04 to 2027-01-17" in faults_of(load, dates="2027-03-01..2027-03-07")[0].message
    assert faults_of(load, date=day(4))[0].code == "conflicting_dates"
    assert faults_of(load_problem, job_of(), None)[0].code == "needs_one_date"
    monkeypatch.setattr(limits, "MAX_DAY_TYPES", 1)
    (fault,) = faults_of(load)
    assert (fault.code, "2027-01-09" in fault.message) == ("limit_exceeded", True)
