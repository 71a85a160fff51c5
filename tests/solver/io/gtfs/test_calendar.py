"""Dates and frequencies."""

import datetime

from hypothesis import given
from hypothesis import strategies as st

from solver.io.gtfs.calendar import Calendar, Week
from solver.io.inspect import MAX_LISTED_DATES, summarise
from solver.io.source import Source
from tests.input_files import MONDAY, feed, notices, read, refused, stop_times, trips_of

EXCEPTIONS = "service_id,date,exception_type\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"
DAYS = [MONDAY + datetime.timedelta(days) for days in range(40)]
dates = st.sampled_from(DAYS)
services = st.sampled_from("abc")


@given(
    st.dictionaries(services, st.builds(Week, dates, dates, st.frozensets(st.integers(0, 6)))),
    st.dictionaries(services, st.dictionaries(dates, st.booleans())),
)
def test_totals_agree_with_asking_day_by_day(weeks, exceptions):
    calendar, weights = Calendar(weeks, exceptions), {"a": 1, "b": 10, "c": 100}
    by_day = {day: sum(map(weights.get, calendar.services_on(day))) for day in DAYS}
    assert calendar.totals(weights) == {day: total for day, total in by_day.items() if total}


def test_the_default_date_is_the_earliest_of_the_busiest():
    data = feed(
        calendar_dates=EXCEPTIONS + "x,20260624,1\nx,20260617,1\nx,20260616,1\nwk,20260616,2\n",
        trips="r1,x,t2,,\n",
        stop_times=stop_times("t2", "B 8:00:00", "A 8:20:00"),
    )
    assert str(read(data).date) == "2026-06-17"
    assert list(trips_of(read(data, date="2026-06-16"))) == ["t2"]


def test_trips_that_cannot_be_scheduled_do_not_make_a_date_the_busiest():
    data = feed(calendar_dates=EXCEPTIONS + "x,20260620,1\n", trips="r1,x,t2,,\nr1,x,t3,,\n")
    assert read(data).date == MONDAY


def test_calendar_dates_alone_are_enough():
    data = feed(calendar=None, calendar_dates=EXCEPTIONS + "wk,20260704,1\n")
    assert str(read(data).date) == "2026-07-04"


def test_a_date_without_service_names_the_dates_that_have_it():
    fault = refused(date="2026-06-20")
    assert (fault.code, fault.pointer) == ("no_service", "/date")
    assert "from 2026-06-15 to 2026-06-26" in fault.message
    assert "2026-06-19, 2026-06-22" in fault.message


def test_a_calendar_without_end_is_listed_in_part_and_can_be_planned_on_any_date():
    data = feed(
        calendar="always,1,1,1,1,1,1,1,00010101,99991231\n",
        trips="r1,always,t2,,\n",
        stop_times=stop_times("t2", "B 8:00:00", "A 8:20:00"),
    )
    summary = summarise("timetable", Source("feed.zip", data))
    assert (summary.date, len(summary.dates)) == (MONDAY, MAX_LISTED_DATES)
    assert list(trips_of(read(data, date="2200-01-01"))) == ["t2"]


def test_frequencies_run_up_to_but_not_at_their_end():
    inputs = read(feed(frequencies=FREQUENCIES + "t1,23:30:00,24:30:00,1800\n"))
    times = {name: (str(trip.arrival), trip.block) for name, trip in trips_of(inputs).items()}
    assert times == {"t1@23:30:00": ("23:50:00", "b1"), "t1@24:00:00": ("24:20:00", "b1")}


def test_where_frequencies_overlap_the_later_row_holds_while_it_lasts():
    rows = "t1,06:00:00,10:00:00,3600\n" * 2 + "t1,07:30:00,08:15:00,900\n"
    inputs = read(feed(frequencies=FREQUENCIES + rows))
    departures = [name[3:8] for name in trips_of(inputs)]
    assert departures == ["06:00", "07:00", "07:30", "07:45", "08:00", "09:00"]
    assert notices(inputs)["overlapping_frequencies"].count == 2
    assert "frequency_block" in notices(inputs)


def test_implausible_frequencies_are_left_out_with_a_warning():
    rows = "t1,6:00:00,7:00:00,10\nt1,7:00:00,8:00:00,0\nt1,9:00:00,8:00:00,600\n"
    inputs = read(feed(frequencies=FREQUENCIES + rows + "t1,10:00:00,10:01:00,600\n"))
    assert list(trips_of(inputs)) == ["t1@10:00:00"]
    assert notices(inputs)["implausible_headway"].count == 2
    assert notices(inputs)["implausible_period"].examples == ("t1 (row 4)",)


def test_departures_from_a_headway_alone_are_an_assumption():
    rows = "trip_id,start_time,end_time,headway_secs,exact_times\nt1,7:00:00,8:00:00,1800,"
    assert notices(read(feed(frequencies=rows)))["headway_departures"].examples == ("t1",)
    assert "headway_departures" not in notices(read(feed(frequencies=rows + "1")))
