"""Lists of trips as people keep them: over sheets, in sections and side by side."""

import pytest

from solver.io.inspect import guess_kind
from solver.io.source import Source
from tests.input_files import journeys, notices, read, refused, rows_of, trips_of, workbook, zipped

HEADER = "From,To,Departure,Arrival\n"
ONE, TWO = "A,B,7:15,7:45\nB,A,7:50,8:20\n", "A,C,9:00,9:30\n"
TRIPS = ["1 A 07:15 B 07:45", "1 B 07:50 A 08:20", "2 A 09:00 C 09:30"]
WITH_LINES = "1,A,B,7:15,7:45\n1,B,A,7:50,8:20\n2,A,C,9:00,9:30\n"
TIMES_AFTER_PLACES = "1,A,7:15,B,7:45\n1,B,7:50,A,8:20\n2,A,9:00,C,9:30\n"
FRIDAY, SATURDAY, SUNDAY = "2026-03-06", "2026-03-07", "2026-03-08"

SAME_TRIPS = {
    "sheets": workbook(**{"Ligne 1": rows_of(HEADER + ONE), "2": rows_of(HEADER + TWO)}),
    "titled sheets": workbook(
        A=rows_of(f"Route 1\n{HEADER}{ONE}"), B=rows_of(f"Line:,2\n{HEADER}{TWO}")
    ),
    "files": zipped({"line_1.csv": HEADER + ONE, "line_2.csv": HEADER + TWO}),
    "sections": f"{HEADER}Line 1\n{ONE}\nLine 2: A - C\n{TWO}",
    "sections with headers": f"Linie 1\n{HEADER}{ONE}\nLinie 2\n{HEADER}{TWO}",
    "sections with other headers": f"Line 1\n{HEADER}{ONE}\nLine 2\n"
    "Dep,Arr,From,To\n9:00,9:30,A,C\n",
    "side by side": f"Line 1,,,,,Line 2\n{HEADER[:-1]},,{HEADER}"
    f"A,B,7:15,7:45,,{TWO}B,A,7:50,8:20\n",
    "touching": f"Line,{HEADER[:-1]},{HEADER}1,A,B,7:15,7:45,B,A,7:50,8:20\n2,{TWO}",
    "ditto marks": f"Line,{HEADER}1,A,B,7:15,7:45\n〃,B,A,7:50,8:20\n2,{TWO}",
    "blank for ditto": f"Line,{HEADER}1,A,B,7:15,7:45\n,B,A,7:50,8:20\n2,{TWO}",
    "two rows": "Line,Start,,End,\n,Place,Time,Place,Time\n" + TIMES_AFTER_PLACES,
    "two rows in German": ",Abfahrt,,Ankunft,\nLinie,Ort,Zeit,Ort,Zeit\n" + TIMES_AFTER_PLACES,
    "two rows, turned": "Line,Stop,,Time,\n,From,To,From,To\n" + WITH_LINES,
    "time twice": "Line,From,Time,To,Time\n" + TIMES_AFTER_PLACES,
    "a column per trip": "Line,1,1,2\nFrom,A,B,A\nTo,B,A,C\nDep,7:15,7:50,9:00\n"
    "Arr,7:45,8:20,9:30\n",
    "a row per stop": "Line,Trip,Stop,Time\n1,1,A,7:15\n,,M,7:30\n,,B,7:45\n,2,B,7:50\n,,A,8:20\n"
    "2,1,A,9:00\n,,C,9:30\n",
    "Italian": "Linea,Da,A,Partenza,Arrivo\n" + WITH_LINES,
    "Swedish": "Linje,Från,Till,Avgång,Ankomst\n" + WITH_LINES,
    "durations": "Line,From,To,Dep,Running time\n1,A,B,7:15,30\n1,B,A,7:50,0:30\n2,A,C,9:00,30\n",
}


@pytest.mark.parametrize("form", SAME_TRIPS)
def test_the_layout_does_not_change_the_trips(form):
    data = SAME_TRIPS[form]
    inputs = read(data)
    assert (journeys(inputs), len(trips_of(inputs))) == (TRIPS, 3)
    assert (
        guess_kind(Source("t", data if isinstance(data, bytes) else data.encode())) == "timetable"
    )


def by_day(weekday, saturday):
    one, two = (f"Line,{HEADER}1,A,B,7:15,7:45\n1,B,A,7:50,8:20\n", f"Line,{HEADER}2,{TWO}")
    column = f"Line,{HEADER[:-1]},Days\n" + "".join(
        f'{row},"{day}"\n'
        for row, day in zip(WITH_LINES.split(), (weekday, weekday, saturday), strict=True)
    )
    return (
        column,
        workbook(**{weekday: rows_of(one), saturday: rows_of(two)}),
        f'"{weekday}"\n{one}\n"{saturday}"\n{two}',
    )


@pytest.mark.parametrize(
    "labels",
    [
        ("Weekday", "Saturday"),
        ("Mon-Fri", "Sat"),
        ("Mondays to Fridays", "Saturdays only"),
        ("Mo-Fr", "Sa"),
        ("Montag bis Freitag", "Samstag"),
        ("ma-vr", "za"),
        ("Dni robocze", "Sobota"),
        ("Lundi au vendredi", "Samedi"),
        ("Laborables", "Sábados"),
        ("Schooldays", "Sat"),
    ],
)
def test_days_are_read_from_a_column_a_sheets_name_or_a_title(labels):
    for data in by_day(*labels):
        assert journeys(read(data)) == journeys(read(data, date=FRIDAY)) == TRIPS[:2]
        assert journeys(read(data, date=SATURDAY)) == TRIPS[2:]
        assert refused(data, date=SUNDAY).code == "no_service"


@pytest.mark.parametrize(
    "labels",
    [("1111100", "0000010"), ("MTWTF--", "-----S-"), ("12345", "6"), ("Mo, We, Fr", "not Fri")],
)
def test_a_column_of_days_may_hold_masks_lists_and_exceptions(labels):
    assert journeys(read(by_day(*labels)[0], date=FRIDAY)) == TRIPS[:2]
    assert journeys(read(by_day(*labels)[0], date=SATURDAY)) == TRIPS[2:]


def test_a_column_for_each_day_is_ticked():
    rows = f"Line,{HEADER[:-1]},Mon-Fri,Sat,Sun\n1,A,B,7:15,7:45,x,,\n2,A,C,9:00,9:30,x,x,\n"
    assert journeys(read(rows, date=FRIDAY)) == TRIPS[::2]
    assert journeys(read(rows, date=SATURDAY)) == TRIPS[2:]


def test_days_that_overlap_add_up_unless_one_repeats_the_other():
    assert journeys(read(by_day("Daily", "Fri")[0], date=FRIDAY)) == TRIPS
    book = workbook(
        Weekdays=rows_of(f"Line 1\n{HEADER}{ONE}"), Friday=rows_of(f"Line 1\n{HEADER}{ONE}{TWO}")
    )
    assert len(journeys(read(book, date=FRIDAY))) == 3
    assert "days_replaced" in notices(read(book, date=FRIDAY))


def test_the_user_picks_labels_that_name_no_days_and_the_school_holidays():
    assert "reading.days" in refused(by_day("A1", "B2")[0], date=FRIDAY).message
    assert journeys(read(by_day("A1", "B2")[0], reading={"days": ["B2"]})) == TRIPS[2:]
    book = by_day("School days", "School holidays")[1]
    assert journeys(read(book, date=FRIDAY)) == TRIPS[:2]
    assert journeys(read(book, reading={"days": ["School holidays"]})) == TRIPS[2:]


def test_a_timetable_of_another_day_is_said_to_be_in_the_headline():
    assert notices(read(f"Line 1, Saturdays\n{HEADER}{ONE}", date=FRIDAY))["other_days"].headline


def test_sheets_that_are_versions_of_a_line_are_not_added_up_unasked():
    winter, summer = (rows_of(f"Line,{HEADER}1,A,B,7:{m},7:45") for m in (15, 20))
    book = workbook(Winter=winter, Summer=summer)
    assert refused(book).code == "ambiguous_sheet"
    assert len(journeys(read(book, reading={"sheets": {"timetable": "Winter"}}))) == 1
    assert len(journeys(read(book, reading={"sheets": {"timetable": "*"}}))) == 2
    assert (
        len(journeys(read(workbook(AM=winter, PM=rows_of(f"Line,{HEADER}1,A,B,15:00,15:30"))))) == 2
    )


@pytest.mark.parametrize("names", [(FRIDAY, SATURDAY), ("Fri 6 March", "Sat 7 March")])
def test_a_sheet_may_be_named_for_its_date(names):
    assert journeys(read(by_day(*names)[1], date=SATURDAY)) == TRIPS[2:]


def test_a_sheet_of_trips_that_cannot_be_read_is_in_the_headline_but_an_empty_one_is_not():
    whole, broken = (
        rows_of(f"Line,{HEADER}{WITH_LINES}"),
        rows_of("Line,From,Dep,Arr\n3,A,7:00,8:00"),
    )
    said = notices(read(workbook(A=whole, B=broken, Sunday=whole[:1])))["unread_trips"]
    assert (said.examples, said.headline) == (("B (to)",), True)


def test_a_bare_quote_for_ditto_does_not_swallow_a_row():
    assert refused(f'Line,{HEADER}1,A,B,7:15,7:45\n",B,A,8:15,8:45\n",A,B,9:15,9:45\n').row == 3


def test_a_row_with_an_interval_stands_for_its_departures():
    text = "Line,From,To,First departure,Last departure,Headway,Duration\n1,A,B,23:00,0:00,30,20\n"
    assert journeys(read(text)) == ["1 A 23:00 B 23:20", "1 A 23:30 B 23:50", "1 A 24:00 B 24:20"]


def test_hidden_rows_are_read_aloud_or_left_out_on_request():
    rows = rows_of(f"Line,{HEADER}{WITH_LINES}")
    book = workbook(
        lambda sheet: sheet.set_row(3, options={"hidden": True}), Notes=[], **{"R&D": rows}
    )
    assert (journeys(read(book)), notices(read(book))["hidden_rows"].examples) == (
        TRIPS,
        ("row 4",),
    )
    assert journeys(read(book, reading={"skip_hidden": True})) == TRIPS[:2]
