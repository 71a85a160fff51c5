"""A cell that cannot be read stops a feed only where the plan cannot do without it."""

import pytest

from tests.input_files import FEED, MONDAY, feed, notices, read, refused, trips_of, zipped

T2 = {"trips": "r1,other,t2,,\n", "stop_times": "t2,8:00:00,8:00:00,B,1,\nt2,8:20:00,,A,2,\n"}
EXCEPTIONS = "service_id,date,exception_type\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


def edited(file, old, new):
    assert old in FEED[file]
    return zipped(FEED | {file: FEED[file].replace(old, new)})


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        ("07:10:00,07:11:00", "07:10:60,07:10:60", "arrival_time"),
        ("07:10:00,07:11:00", "7h10,7h11", "arrival_time"),
        ("07:10:00,07:11:00", ",#VALUE!", "departure_time"),
        ("M,2", "M,two", "stop_sequence"),
        ("07:00:00,07:00:00", "07:00:00,O7:00:00", "departure_time"),
        ("07:20:00,07:20:00", "07:19:60,07:19:60", "arrival_time"),
    ],
)
def test_a_trip_keeps_its_times_without_one_cell(old, new, column):
    inputs = read(edited("stop_times.txt", old, new))
    trip = trips_of(inputs)["t1"]
    assert (str(trip.departure), str(trip.arrival)) == ("07:00:00", "07:20:00")
    assert column in notices(inputs)["unreadable_cells"].examples[0]


def test_a_last_stop_with_no_readable_place_in_its_trip_stops_the_job():
    fault = refused(edited("stop_times.txt", "B,3", "B,three"))
    assert (fault.row, fault.column) == (4, "stop_sequence")


@pytest.mark.parametrize(
    ("row", "runs", "is_guess"),
    [
        ("1,1,1,1,1,0,0,20260615,20260631", True, False),
        ("1,1,1,1,1,0,0,20260615,2026628", True, False),
        ("1,1,1,1,1,0,0,20260601,28/06/2026", True, True),
        ("1,1,1,1,1,0,0,,20260628", True, True),
        ("0,0,0,0,0,1,1,2O260615,20260628", False, False),
        ("1,1,1,1,1,0,x,20260615,20260628", True, False),
        ("x,1,1,1,1,0,0,20260615,20260628", False, True),
    ],
)
def test_a_bad_cell_of_the_calendar_reaches_the_headline_if_it_decides_the_date(
    row, runs, is_guess
):
    inputs = read(feed(calendar=f"other,{row}\n", **T2), date=MONDAY)
    assert ("t2" in trips_of(inputs)) == runs
    assert "calendar.txt, row 3" in notices(inputs)["unreadable_cells"].message
    assert [each.code for each in inputs.warnings if each.headline] == [
        "guessed_calendar"
    ] * is_guess


def test_a_service_that_ends_before_it_starts_is_named():
    inputs = read(feed(calendar="other,1,1,1,1,1,0,0,20260615,20250628\n", **T2))
    assert notices(inputs)["reversed_calendar"].examples == ("other (row 3)",)


def test_bad_exceptions_leave_the_others_standing():
    rows = "other,20261315,1\nother,20260616,add\nwk,20260616,\nother,20260617,1\n"
    data = feed(calendar_dates=EXCEPTIONS + rows, **T2)
    assert list(trips_of(read(data))) == ["t1", "t2"]
    assert "'20261315' (calendar_dates.txt, row 2, date)" in read(data).warnings[0].message
    tuesday = read(data, date="2026-06-16")
    assert list(trips_of(tuesday)) == ["t2"] and notices(tuesday)["guessed_calendar"].count == 2


def test_a_feed_whose_only_date_is_unreadable_is_refused_with_the_cell():
    fault = refused(feed(calendar=None, calendar_dates=EXCEPTIONS + "wk,soon,1\n"))
    assert "'soon' (calendar_dates.txt, row 2, date)" in fault.message


@pytest.mark.parametrize(("date", "is_lacking"), [("2026-06-15", False), ("2026-06-16", True)])
def test_a_bad_frequency_reaches_the_headline_on_its_own_dates(date, is_lacking):
    data = feed(
        calendar_dates=EXCEPTIONS + "other,20260616,1\n",
        frequencies=FREQUENCIES + "t2,8:00:00,9:00:00,1800\nt2,9:00:00,noon,1800\n",
        **T2,
    )
    found = notices(read(data, date=date))
    assert "unreadable_cells" in found and ("frequencies_left_out" in found) == is_lacking


def test_unreadable_coordinates_are_named():
    inputs = read(edited("stops.txt", "52.045", "52.O45"))
    assert "stops.txt, row 3" in notices(inputs)["unreadable_cells"].message


@pytest.mark.parametrize("later", ["Birch", '"Birch"', '"Birch'])
def test_a_quote_that_is_never_closed_hides_no_row(later):
    stops = FEED["stops.txt"].replace("Alder", '"Alder').replace("Birch", later) + "C,Cedar,52,6,\n"
    inputs = read(zipped(FEED | {"stops.txt": stops}))
    assert inputs.timetable == read().timetable
    assert notices(inputs)["unclosed_quotes"].examples[0] == "stops.txt row 2"


def test_a_file_that_the_plan_can_do_without_is_used_as_far_as_it_can_be_read():
    rows = "from_stop_id,to_stop_id,transfer_type\nA,B,0\nA," + "B" * 200_000 + ",0\n"
    assert "transfers.txt, row 3" in notices(read(feed(transfers=rows)))["unreadable_rows"].message


def test_whole_numbers_that_a_data_frame_wrote_with_a_point_are_read():
    def saved(point):
        header = "trip_id,arrival_time,stop_id,stop_sequence,pickup_type,drop_off_type\n"
        files = {
            "calendar.txt": FEED["calendar.txt"].replace("0615,", "0615#,"),
            "trips.txt": "route_id,service_id,trip_id,direction_id\n"
            "r1,wk,out,\nr1,wk,t1,0#\nr1,wk,t2,1#\n",
            "stop_times.txt": f"{header}out,6:40,M,1#,1#,1#\nout,6:50,A,2#,1#,1#\n"
            "t1,7:00,A,1#,,\nt1,7:20,B,2#,,\nt2,7:30,B,1#,,\nt2,7:50,A,2#,,\n",
            "transfers.txt": "from_trip_id,to_trip_id,transfer_type\nt1,t2,4#\n",
        }
        return read(zipped(FEED | {name: text.replace("#", point) for name, text in files.items()}))

    assert saved(".0") == saved("")
    assert saved(".0").timetable.in_seat_transfers == (("t1", "t2"),) and saved(".0").garages


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ({"transfers": "from_stop_id,to_stop_id,transfer_type\nA,A,timed\n"}, "unreadable_cells"),
        ({"transfers": "Transfers\nfrom_stop_id,to_stop_id\nA,A\n"}, "unreadable_rows"),
    ],
)
def test_transfers_that_cannot_be_read_are_named(rows, code):
    assert list(notices(read(feed(**rows))))[:1] == [code]


def test_an_endless_block_id_is_read_as_blank():
    inputs = read(zipped(FEED | {"trips.txt": FEED["trips.txt"].replace("b1", "b" * 600)}))
    assert trips_of(inputs)["t1"].block is None
    assert notices(inputs)["unreadable_cells"].examples == ("block_id of trip t1",)
