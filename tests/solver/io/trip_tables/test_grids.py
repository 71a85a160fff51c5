"""Timetables as they are printed, with a time for each stop."""

import pytest

from solver.io.inspect import guess_kind
from solver.io.source import Source
from tests.input_files import journeys, notices, read, refused, rows_of, trips_of, workbook

OUT = ["1 Market 07:15 Harbour 07:40", "1 Market 07:45 Harbour 08:10"]
BACK = ["1 Harbour 07:50 Market 08:15", "1 Harbour 08:20 Market 08:45"]
GRID = "Market,7:15,7:45\nMill,7:25,7:55\nHarbour,7:40,8:10\n"
GRID_BACK = "Harbour,7:50,8:20\nMill,8:05,8:35\nMarket,8:15,8:45\n"


def turned(text):
    rows = rows_of(text)
    width = max(map(len, rows))
    columns = zip(*(row + [""] * (width - len(row)) for row in rows), strict=True)
    return "".join(",".join(column) + "\n" for column in columns)


def beside(left, right):
    return "".join(
        f"{a},,{b}\n" for a, b in zip(left.split("\n")[:-1], right.split("\n"), strict=False)
    )


ONE_WAY = {
    "bare": GRID,
    "numbered": "Stop,101,103\n" + GRID,
    "corner in another language": "Остановка,1,2\n" + GRID,
    "blank corner": ",101,103\n" + GRID,
    "trips by name": "Stop,Trip 1,Trip 2\n" + GRID,
    "dots": "Haltestelle,Fahrt 1,Fahrt 2\n" + GRID.replace(":", "."),
    "digits": "Trip,101,103\n" + GRID.replace(",7:", ",07").replace(",8:", ",08"),
    "french": GRID.replace(":", "h"),
    "am and pm": GRID.replace("5,", "5 AM,").replace("0,", "0 AM,").replace("\n", " AM\n"),
    "passed": GRID.replace("7:25", "|").replace("7:55", "--"),
    "marks": "Market dep,7:15,7:45\nMill arr,7:24,7:54\nMill dep,7:25,7:55\n"
    "Harbour arr,7:40,8:10\n",
    "column of marks": "Market,ab,7:15,7:45\nMill,,7:25,7:55\nHarbour,an,7:40,8:10\n",
    "connection": GRID + "Train departs to City,7:50,8:20\n",
}
BOTH_WAYS = {
    "stacked": f"{GRID}\n{GRID_BACK}",
    "touching": GRID + GRID_BACK,
    "titled": f"Outbound\n{GRID}\nInbound\n{GRID_BACK}",
    "numbered": f"Stop,1,3\n{GRID}\nStop,2,4\n{GRID_BACK}",
    "side by side": beside(GRID, GRID_BACK),
    "read upwards": "Market,7:15,7:45,8:15,8:45\nMill,7:25,7:55,8:05,8:35\n"
    "Harbour,7:40,8:10,7:50,8:20\n",
}


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize("form", ONE_WAY)
def test_a_grid_is_read_either_way_round(form, turn):
    text = "Line 1 Market - Harbour\n\n" + turn(ONE_WAY[form])
    assert journeys(read(text)) == OUT
    assert guess_kind(Source("t.csv", text.encode())) == "timetable"


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize("form", BOTH_WAYS)
def test_both_directions_are_read(form, turn):
    assert journeys(read("Route 1\n" + turn(BOTH_WAYS[form]))) == OUT + BACK


@pytest.mark.parametrize("turn", [str, turned])
def test_a_grid_gives_numbers_facts_and_the_stops_on_the_way(turn):
    text = "Trip,101,103\nLine,1,1A\nBlock,b1,b2\n" + GRID.replace("7:45", "") + "km,9.5,6\n"
    first, short = trips_of(read(turn(text))).values()
    assert (first.id, first.line, first.block, first.km) == ("101", "1", "b1", 9.5)
    assert [(call.station, str(call.departure)) for call in first.calls] == [("Mill", "07:25:00")]
    assert (short.id, short.line, short.origin, short.calls) == ("103", "1A", "Mill", ())


def test_grids_of_several_lines_keep_their_numbers_apart():
    rows = rows_of("Stop,101,103\n" + GRID)
    inputs = read(workbook(**{"Linie 1": rows, "N2": rows, "Notes": [["Valid from March"]]}))
    assert list(trips_of(inputs)) == ["1/101", "1/103", "N2/101", "N2/103"]
    assert notices(inputs)["unread_sheets"].examples == ("Notes",)


@pytest.mark.parametrize("turn", [str, turned])
def test_a_grid_per_day_gives_the_day_that_is_asked_for(turn):
    text = f"Lijn 1\nMaandag t/m vrijdag\n{turn(GRID)}\nZaterdag\n{turn(GRID_BACK)}"
    assert journeys(read(text, date="2026-03-06")) == OUT
    assert journeys(read(text, date="2026-03-07")) == BACK


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize("days", ["Stop,Mon-Fri,Sat", "Days,Mo-Fr,Sa", ",Weekdays,Saturdays"])
def test_the_days_may_head_the_trips(days, turn):
    assert journeys(read("Line 1\n" + turn(f"{days}\n{GRID}"), date="2026-03-07")) == OUT[1:]


def test_a_line_may_stand_in_the_corner_and_stops_may_be_numbers():
    text = f"Line 1,101,103\n{GRID}\nLine 2,201,203\nZoo,9:00,\nPark,9:20,\n"
    assert journeys(read(text)) == [*OUT, "2 Zoo 09:00 Park 09:20"]
    text = "Line 1\nStop,T1,T2\n1001,7:00,8:00\n1002,7:10,8:10\n"
    assert journeys(read(text)) == ["1 1001 07:00 1002 07:10", "1 1001 08:00 1002 08:10"]


def test_an_empty_row_parts_two_grids_but_not_the_stops_of_one():
    assert len(journeys(read(f"{GRID}\nZoo,9:00,10:00\nPark,9:20,10:20\n"))) == 4
    assert len(journeys(read(f"{GRID}\nZoo,7:50,8:20\nPark,8:00,8:30\n"))) == 2


def test_a_footnote_limits_a_trips_days_or_is_reported():
    text = "Line 1, Monday to Friday\n" + GRID.replace("7:45", "7:45 F")
    explained = text + "\nF = Fridays only\n"
    assert journeys(read(explained, date="2026-03-05")) == OUT[:1]
    assert journeys(read(explained, date="2026-03-06")) == OUT
    assert notices(read(text))["unread_footnotes"].examples == ("C2 (F)",)


@pytest.mark.parametrize(
    "text",
    [
        "A,7:00,then every,8:30\nB,7:10,30 minutes,8:40\nC,7:20,until,8:50\n",
        "A,7:00,alle,8:30\nB,7:10,30,8:40\nC,7:20,Min.,8:50\n",
        "A,B,C\n7:00,7:10,7:20\nthen every 30 minutes until\n8:30,8:40,8:50\n",
        "A,7:00,then at,30,00,,8:30\nB,7:10,these minutes,40,10,until,8:40\n"
        "C,7:20,past each hour,50,20,,8:50\n",
    ],
)
def test_an_interval_stands_for_the_trips_between_two_others(text):
    times = ("07:00 C 07:20", "07:30 C 07:50", "08:00 C 08:20", "08:30 C 08:50")
    assert journeys(read("Line 1\n" + text)) == [f"1 A {each}" for each in times]


def test_an_interval_without_an_end_is_in_the_headline():
    said = notices(read(f"Line 1\n{GRID}then every 30 minutes until 19:00\n"))
    assert said["unread_intervals"].headline


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "A,22:50,23:50,0:50\nB,23:10,0:10,1:10\n",
            ["22:50 B 23:10", "23:50 B 24:10", "24:50 B 25:10"],
        ),
        (
            "A,11:50,12:50,1:50\nB,12:10,1:10,2:10\n",
            ["11:50 B 12:10", "12:50 B 13:10", "13:50 B 14:10"],
        ),
        (
            ",AM,PM,PM\nA,7:00,3:00,7:00\nB,7:20,3:20,7:20\n",
            ["07:00 B 07:20", "15:00 B 15:20", "19:00 B 19:20"],
        ),
        (
            "A,7:00,8:00,4:00\nB,7:20,8:20,4:20\n",
            ["07:00 B 07:20", "08:00 B 08:20", "16:00 B 16:20"],
        ),
    ],
)
def test_a_clock_that_starts_again_counts_on(text, expected):
    assert journeys(read("Line 1\n" + text)) == [f"1 A {each}" for each in expected]


@pytest.mark.parametrize("cell", ["7:85", "6:55"])
def test_a_mistyped_time_is_refused_by_its_cell(cell):
    fault = refused("Line 1\n" + GRID.replace("7:55", cell))
    assert (fault.row, fault.column) == (3, "C")


def test_a_grid_without_a_line_is_named_after_its_ends():
    inputs = read(f"{GRID}\n{GRID_BACK}")
    assert {trip.line for trip in inputs.timetable.trips} == {"Harbour - Market"}
    assert "lines_named" in notices(inputs)


def test_a_lists_printed_form_and_a_matrix_beside_it_add_no_trips():
    trips = rows_of("line,from,to,departure,arrival\n1,Market,Harbour,7:15,7:40")
    matrix = rows_of(",A,B,C\nA,0,12.5,13.5\nB,12.5,0,7.25\nC,13.5,7.25,0")
    inputs = read(workbook(Trips=trips, Print=rows_of("Line 1\n" + GRID), Distances=matrix))
    assert journeys(inputs) == OUT[:1]
    assert notices(inputs)["unread_sheets"].examples == ("Print", "Distances")


def test_a_list_that_passes_for_a_grid_heads_the_warnings_and_its_columns_can_be_named():
    rows = (f"1,Station,Mill,{h}:00,{h}:20\n1,Mill,Station,{h}:30,{h}:50\n" for h in range(7, 11))
    text = "Route,Here,There,Off,In\n" + "".join(rows)
    doubt = notices(read(text))["unread_columns"]
    assert (doubt.headline, doubt.examples) == (True, ("Here", "There"))
    asked = refused(text, reading={"columns": {"timetable": {"from": "Here"}}})
    assert (asked.column, asked.choices) == ("to", ("Route", "Here", "There", "Off", "In"))
