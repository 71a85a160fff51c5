"""The one table reader, seen through a list of empty runs and a timetable."""

import datetime

import pytest

from solver.io.findings import Findings
from solver.io.load import read_deadheads
from solver.io.source import Source
from solver.problem.reading import Reading
from tests.input_files import as_bytes, notices, read, refused, trips_of, workbook, zipped
from tests.other_workbooks import ods, xls

PLAIN = "from,to,minutes,km\n007,Zürich,9,4.5\n7,Zürich,12.5,1234.5\n"
ROWS = [["from", "to", "minutes", "km"], ["007", "Zürich", 9, 4.5], [7, "Zürich", 12.5, 1234.5]]
SAME_TABLE = {
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "stray byte": PLAIN.encode().replace("ü".encode(), b"\xfc", 1),
    "old mac": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "semicolons": "sep=;\nfrom;to;minutes;km\n007;Zürich;9;4,5\n7;Zürich;12,5;1.234,5\n",
    "quoted": '"from", "to", "minutes", "km"\n'
    '="007","Zürich","9","4,5"\n7 , Zürich ,12.5,"1,234.5"\n',
    "titles": f"Empty runs, spring\n\n# From the garage\n{PLAIN},,,\n\nTotal,,21.5,1239\n",
    "synonyms": "Distance (m),Origin ,To Stop,TravelTime [s]\n"
    "4500,007,Zürich,540\n1234500,7,Zürich,750\n",
    "units row": "from,to,time,distance\n,,sec,km\n007,Zürich,540,4.5\n7,Zürich,750,1234.5\n",
    "units in cells": "from,to,minutes,km\n007,Zürich,0:09,4500 m\n7,Zürich,00:12:30,1 234.5 km\n",
    "repeated header": PLAIN.replace("\n7,", "\nfrom,to,minutes,km\n7,"),
    "xlsx": workbook(Notes=[["Exported today"]], Runs=[[], *([None, *row] for row in ROWS)]),
    "padded by a format": workbook(
        Runs=[ROWS[0], [(7, "000"), "Zürich", (9, "00"), (4.5, "000")], [(7, "0"), *ROWS[2][1:]]]
    ),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
    "zipped xls": zipped({"runs.xls": xls(ROWS)}),
    "zip": zipped({"runs/list.csv": PLAIN}),
}


def runs(data, **reading):
    found = read_deadheads(Source("runs", as_bytes(data)), Reading(**reading), Findings())
    return [(run.origin, run.destination, run.minutes, run.km) for run in found]


@pytest.mark.parametrize("form", SAME_TABLE)
def test_the_form_of_a_table_does_not_change_its_values(form):
    assert runs(SAME_TABLE[form]) == [("007", "Zürich", 9, 4.5), ("7", "Zürich", 12.5, 1234.5)]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1251", ("Центральный вокзал", "Площадь Победы")),
        ("cp1250", ("Łódź Główna, Śródmieście", "Plac Wolności, Żabieniec, Zajezdnia Dąbrowa")),
        ("cp932", ("東京駅の北口", "しぶや表参道バスターミナル")),
    ],
)
def test_a_code_page_is_guessed_aloud_or_named(page, names):
    data = "from;to;minutes\n{};{};9\n".format(*names).encode(page)
    assert runs(data)[0][:2] == runs(data, encoding=page)[0][:2] == names
    assert page in notices(read(deadheads=data))["encoding_guessed"].message
    assert "encoding_guessed" not in notices(read(deadheads=data, reading={"encoding": page}))


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("A,B,about 9,1", "minutes"),
        ("A,B,<9,1", "minutes"),
        ("A,B,9-12,1", "minutes"),
        ("A,B,12:30,1", "minutes"),
        ("A,B,-1,1", "minutes"),
        ("A,B,,1", "minutes"),
        ("A,B,9,1e999", "km"),
        ("A,B,9,1.2.3", "km"),
        ("A,B,9,4 min", "km"),
        ("A,#REF!,9,4", "to"),
        ("A,B,9,4,5", None),
    ],
)
def test_a_bad_cell_is_named_by_row_and_column(row, column):
    fault = refused(deadheads=f"Title\n\nfrom,to,minutes,km\nA,C,1,1\n\n{row}\n")
    assert (fault.file, fault.row, fault.column) == ("deadheads", 6, column)


def fixed_cost(separator, *cells, **reading):
    text = "id,capacity,fixed_cost,cost_per_hour\nbus,50,".replace(",", separator) + separator.join(
        cells
    )
    return read(fleet=text, reading=reading).fleet.vehicle_types[0].fixed_cost


def test_three_digits_after_a_mark_follow_the_rest_of_the_table():
    assert fixed_cost(";", "1.250", "52,8") == 1250
    assert fixed_cost(";", "1.250", "52.8") == 1.25
    assert fixed_cost(",", '"€1,250"', "52.8") == 1250
    assert fixed_cost(";", "1.250", "52", decimal_mark=",") == 1250
    fault = refused(fleet="id;capacity;fixed_cost;cost_per_hour\nbus;50;1.250;52\n")
    assert "reading.decimal_mark" in fault.message


def test_the_user_can_name_columns_and_hears_of_those_not_read():
    text = "a,b,dur,minutes,kmm\nA,B,9,1,2\n"
    assert "reading.columns.deadheads" in refused(deadheads=text).message
    named = {"deadheads": {"from": "A", "to": "b", "minutes": "dur"}}
    assert runs(text, columns=named) == [("A", "B", 9, None)]
    said = notices(read(deadheads=text, reading={"columns": named}))
    assert said["unread_columns"].examples == ("minutes", "kmm")


@pytest.mark.parametrize("named", [{"km": "length"}, {"kilometres": "km"}])
def test_a_named_column_that_does_not_exist_is_refused(named):
    fault = refused(deadheads=PLAIN, reading={"columns": {"deadheads": named}})
    assert fault.pointer == f"/reading/columns/deadheads/{next(iter(named))}"


def test_two_columns_or_sheets_that_fit_equally_are_refused():
    assert refused(deadheads="from,to,run time,travel time\nA,B,1,2\n").code == "ambiguous_column"
    book = workbook(Peak=ROWS, Night=ROWS[:2])
    assert refused(deadheads=book).code == "ambiguous_sheet"
    assert len(runs(book, sheets={"deadheads": "night"})) == 1


def departure(*cells, **reading):
    rows = "".join(f't{n},1,A,B,"{cell}","{cell}"\n' for n, cell in enumerate(cells))
    inputs = read("id,line,from,to,departure,arrival\n" + rows, reading=reading)
    return str(trips_of(inputs)["t0"].departure)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("7:05", "07:05:00"),
        ("25:10", "25:10:00"),
        ("7:05:30 PM", "19:05:30"),
        ("12:10 a.m.", "00:10:00"),
        *((cell, "07:05:00") for cell in ("7h05", "7.05", "7,05", "705", "0705", "070500", "7 05")),
        *((cell, "07:05:00") for cell in ("7.05 Uhr", "kl. 7.05", "7u05", "705a", "7時05分")),
        *((cell, "19:00:00") for cell in ("7 pm", "19h", "19 Uhr", "7.00 p.m.", "700P", "19")),
        *((cell, "24:15:00") for cell in ("0:15+1", "00:15 (+1)", "1215x", "2415")),
        ("19.5", "19:50:00"),
        ("7.75", "07:45:00"),
        ("7.0833", "07:05:00"),
        ("noon", "12:00:00"),
        ("0.295138889", "07:05:00"),
        ("1900-01-01 01:10:00", "25:10:00"),
        ("2026-06-15T07:05:00+02:00", "07:05:00"),
        ("15/06/2026 07:05", "07:05:00"),
    ],
)
def test_times_are_read_as_people_write_them(cell, expected):
    assert departure(cell) == expected


@pytest.mark.parametrize(
    "cell", ["765", "7.65", "7:65", "13:00 pm", "7:15-7:45", "07:15-07:45", "9 min", "early"]
)
def test_what_is_not_clearly_a_time_is_refused(cell):
    assert refused(f"line,from,to,departure,arrival\n1,A,B,{cell},23:00\n").column == "departure"


def date_of(*cells, **reading):
    rows = "".join(f'"{cell}",1,A,B,7:00,8:00\n' for cell in cells)
    return read("date,line,from,to,departure,arrival\n" + rows, reading=reading).date


@pytest.mark.parametrize(
    "cell", ["2026-06-05", "20260605", "2026/6/5", "5.6.26", "5 Jun 2026", "June 5, 2026", "46178"]
)
def test_dates_are_read_as_people_write_them(cell):
    assert date_of(cell) == datetime.date(2026, 6, 5)


def test_day_and_month_are_told_apart_by_another_row_or_by_the_user():
    assert date_of("05/06/2026", "15/06/2026").month == 6
    assert date_of("05/06/2026", "06/15/2026").month == 5
    assert date_of("05/06/2026", date_order="month_first").month == 5
    fault = refused("date,line,from,to,departure,arrival\n05/06/2026,1,A,B,7:00,8:00\n")
    assert "reading.date_order" in fault.message


HEADER = ["id", "line", "from", "to", "departure", "arrival"]


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm:ss", "General"])
def test_a_workbooks_times_may_pass_midnight(style):
    row = [1001, 12, "A", "B", (1430 / 1440, style), (1510 / 1440, style)]
    trip = trips_of(read(workbook(Trips=[HEADER, row])))["1001"]
    assert (trip.line, str(trip.departure), str(trip.arrival)) == ("12", "23:50:00", "25:10:00")


def test_a_cell_merged_downwards_holds_for_each_of_its_rows():
    rows = [HEADER, ["a", None, "A", "B", "7:00", "8:00"], ["b", None, "B", "A", "8:00", "9:00"]]
    book = workbook(lambda sheet: sheet.merge_range(1, 1, 2, 1, "12"), Trips=rows)
    assert [trip.line for trip in read(book).timetable.trips] == ["12", "12"]


def test_a_workbooks_error_or_an_id_turned_date_is_not_read_as_a_value():
    broken = workbook(lambda sheet: sheet.write_formula(1, 3, "=1/0", None, "#DIV/0!"), Runs=ROWS)
    fault = refused(deadheads=broken)
    assert (fault.file, fault.row, fault.column) == ("deadheads [Runs]", 2, "km")
    dated = workbook(Runs=[ROWS[0], [(46178, "d-mmm"), "B", 1, 1]])
    assert "format it as text" in refused(deadheads=dated).message


def test_what_an_xls_workbook_cannot_show_is_said():
    assert "workbook_values_only" in notices(read(deadheads=xls(ROWS)))


@pytest.mark.parametrize(
    "data", [xls(ROWS)[:600], ods(ROWS).replace(b"content.xml", b"missing.xml")]
)
def test_a_damaged_xls_or_ods_workbook_is_refused(data):
    assert refused(deadheads=data).code == "unreadable_workbook"
