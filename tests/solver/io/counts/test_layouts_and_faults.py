"""Counts as people lay them out, and what counters get wrong."""

import pytest

from solver.io.inspect import guess_kind, summarise
from solver.io.source import Source
from tests.input_files import as_bytes, notices, read, refused, rows_of, workbook

TIMETABLE = """id,line,from,to,departure,arrival,block
a,1,A,B,07:00,07:30,x
b,2,B,C,07:35,08:00,x
c,1,C,A,08:00,08:30,x
"""
MONDAY, SATURDAY = "2026-06-15", "2026-06-20"


def counted(counts, date=MONDAY, timetable=TIMETABLE):
    inputs = read(timetable, passenger_counts=counts, date=date, reading={"count_percentile": 100})
    return {each.trip: each.passengers for each in inputs.passenger_counts}, notices(inputs)


BY_DAY = {
    "weekdays": "Line,Departure,Mon,Tue,Wed,Sat\n1,7:00,10,12,,3\n",
    "German": "Linie;Abfahrt;Mo;Di;Sa\n1;7.00;10;12;3\n",
    "Swedish": "Linje,Avgång,Mån,Ons,Lör\n1,7:00,10,12,3\n",
    "kinds": "Trip,Weekday,Saturday,Sunday\na,12,3,1\n",
    "with a sum": "Trip,Mon,Tue,Sat,Total passengers\na,10,12,3,25\n",
    "dates": "Trip,2026-06-01,2026-06-02,2026-06-06\na,10,12,3\n",
    "per stop": "Trip,Stop,Mon-Fri,Sat\na,A,5,3\na,M,12,1\n",
    "column": "Trip,Days,Load\na,Mo-Fr,12\na,Sa,3\n",
    "sections": "Line 1\nDeparture,Load\nWeekdays\n7:00,12\nSaturdays\n7:00,3\n",
    "sheets": workbook(Weekday=rows_of("trip,load\na,12"), Saturday=rows_of("trip,load\na,3")),
}


@pytest.mark.parametrize("form", BY_DAY)
def test_the_planned_kind_of_day_is_found_in_any_layout(form):
    assert counted(BY_DAY[form])[0] == {"a": 12}
    assert counted(BY_DAY[form], SATURDAY)[0] == {"a": 3}
    assert guess_kind(Source("c", as_bytes(BY_DAY[form]))) == "passenger_counts"


def test_sheets_of_lines_add_up_but_two_of_the_same_trips_are_not_guessed():
    one, two = rows_of("departure,load\n7:00,12"), rows_of("departure,load\n7:35,9")
    assert counted(workbook(**{"Line 1": one, "Line 2": two}))[0] == {"a": 12, "b": 9}
    rows = rows_of("trip,load\na,12")
    assert refused(passenger_counts=workbook(Raw=rows, Clean=rows)).code == "ambiguous_sheet"


@pytest.mark.parametrize(
    "text",
    [
        *(f"trip,load\na,14\na,{fault}\na,12\n" for fault in (255, 999, 65500, 4294967295)),
        "trip,seq,ons,offs\na,1,14,0\nb,1,65535,0\nb,2,0,9\n",
        "trip,seq,ons,offs\na,1,14,0\nb,2,9,65535\nb,1,9,0\n",
    ],
)
def test_a_counters_overflow_is_named_and_set_aside(text):
    loads, said = counted(text)
    assert loads == {"a": 14}
    assert said["impossible_counts"].examples[0].endswith("row 3)")
    assert "impossible_counts" in notices(summarise("passenger_counts", Source("c", text.encode())))


def test_loads_that_are_all_too_high_are_kept_with_a_hint_at_totals():
    loads, said = counted("trip,load\na,1400\nb,900\n")
    assert loads == {"a": 1400, "b": 900}
    assert "count_days" in said["implausible_loads"].message


def test_riders_who_stay_aboard_count_on_each_trip_that_they_ride():
    rows = "a,1,18,0\na,2,0,0\nb,1,10,0\nb,2,0,20\nc,1,5,0\nc,2,0,13\n"
    loads, said = counted("trip,seq,ons,offs\n" + rows)
    assert loads == {"a": 18, "b": 28, "c": 13}
    assert "unbalanced_counts" not in said


def test_a_stop_without_its_number_still_counts():
    assert counted("trip,seq,ons,offs\na,,15,0\na,2,3,0\n")[0] == {"a": 18}


def test_riders_do_not_change_buses_unseen_and_missed_alightings_do_not_pile_up():
    text = "trip,seq,ons,offs\na,1,18,0\nb,1,10,0\nb,2,0,{}\n"
    loads, said = counted(text.format(28), timetable=TIMETABLE.replace("07:30,x", "07:30,y"))
    assert (loads["b"], said["unbalanced_counts"].examples) == (10, ("b (18)",))
    assert counted(text.format(10))[0]["b"] == 10


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("trip,load\nx,1\ny,2\n", "counts_hardly_match"),
        ("trip,load\na,1\nx,1\ny,2\n", "counts_hardly_match"),
        ("trip,day,load\na,Sun,1\n", "counts_hardly_match"),
        ("trip,departure,load\na,15:00,1\nb,17:00,1\nc,8:00,1\n", "counts_at_other_times"),
    ],
)
def test_counts_of_another_timetable_or_day_are_in_the_headline(text, code):
    assert counted(text)[1][code].headline


def test_counts_of_a_larger_network_are_not():
    said = counted("trip,load\na,1\nb,1\nx,1\ny,1\nz,1\n")[1]
    assert not any(each.headline for each in said.values())
