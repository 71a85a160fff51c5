import datetime
from io import BytesIO
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.errors import InputError
from solver.io.archive import pack
from solver.io.exports import export
from solver.io.files import read_path
from solver.io.source import Source
from solver.problem.reading import Reading
from tests.exported_feed import FILES, MONDAY, SATURDAY, TUESDAY, feed, moved, plan
from tests.round_trip import blocks_of, gtfs_errors, members, planned_blocks, rows_of, trips_on
from tests.shared import SHARED, needs_shared

TRAM = {
    "trips": "T,week,tram,1,t\n",
    "stop_times": "tram,10:00:00,10:00:00,A,1\ntram,10:20:00,10:20:00,B,2\n",
}
FREQUENCY = "trip_id,start_time,end_time,headway_secs\nlate,10:00:00,11:00:00,1200\n"
FULL_FIRST_TRIP = {"model": "mv-st", "passenger_counts": [{"trip": "out", "passengers": 80}]}
LINKS = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\n"


def exported(source, all_dates=False, minutes=0, **job):
    return export("gtfs", moved(plan(source, **job), minutes), source, all_dates=all_dates)


def times_of(data, trip):
    rows = rows_of(data, "stop_times.txt")
    return [(row["arrival_time"], row["departure_time"]) for row in rows if row["trip_id"] == trip]


def transfers_of(data):
    return {(row["from_trip_id"], row["to_trip_id"]) for row in rows_of(data, "transfers.txt")}


def test_the_planned_date_gets_the_new_blocks_and_other_dates_stay():
    source = feed()
    data = exported(source).data
    assert {trip.id: trip.block for trip in trips_on(data, MONDAY)} == {
        f"{trip}-20270104": "20270104-1" for trip in ("out", "back", "late")
    }
    for date in (TUESDAY, SATURDAY):
        assert trips_on(data, date) == trips_on(source.data, date)


def test_untouched_files_keep_their_bytes_and_edited_ones_their_columns():
    source = feed({"Licence.txt": 'Free, "as is\r\nand more, so'})
    data = exported(source, minutes=3, all_dates=True).data
    before, after = members(source.data), members(data)
    assert list(after) == list(before)
    assert {name for name in before if after[name] != before[name]} == {
        "trips.txt",
        "stop_times.txt",
    }
    assert [row["Own_Column"] for row in rows_of(data, "trips.txt")] == list("xyzw")


def test_all_dates_keeps_ids_and_changes_only_the_blocks():
    source = feed()
    data = exported(source, all_dates=True).data
    assert {name for name, text in members(data).items() if text != FILES[name].encode()} == {
        "trips.txt"
    }
    assert [(t.id, t.block) for t in trips_on(data, TUESDAY)] == [
        (trip, "20270104-1") for trip in ("out", "back", "late")
    ]
    assert trips_on(data, SATURDAY) == trips_on(source.data, SATURDAY)


def test_all_dates_leaves_out_a_date_with_one_more_service():
    source = feed(calendar_dates="service_id,date,exception_type\nsat,20270105,1\n")
    data = exported(source, all_dates=True).data
    assert trips_on(data, TUESDAY) == trips_on(source.data, TUESDAY)
    assert trips_on(data, datetime.date(2027, 1, 15)) == trips_on(data, MONDAY)


def test_a_tram_on_the_same_service_keeps_its_row_and_its_dates():
    source = feed(**TRAM)
    data = exported(source, minutes=5).data
    assert rows_of(source.data, "trips.txt")[-1] in rows_of(data, "trips.txt")
    assert [trip.id for trip in trips_on(data, MONDAY)] == [
        *("out-20270104", "back-20270104", "late-20270104", "tram")
    ]
    assert trips_on(data, TUESDAY) == trips_on(source.data, TUESDAY)


def test_new_names_avoid_those_in_use():
    source = feed(
        trips="1,sat,out-20270104,20270104-1,v\n",
        stop_times="out-20270104,12:00:00,12:00:00,A,1\nout-20270104,12:30:00,12:30:00,B,2\n",
    )
    first = trips_on(exported(source).data, MONDAY)[0]
    assert (first.id, first.block) == ("out-20270104.2", "20270104-1.2")


def test_a_shift_moves_every_time_and_leaves_blanks_blank():
    data = exported(feed(), all_dates=True, minutes=-4).data
    assert times_of(data, "out") == [("06:56:00",) * 2, ("", ""), ("07:26:00",) * 2]
    assert times_of(data, "weekend")[0] == ("09:00:00",) * 2


def test_times_that_wrap_at_midnight_shift_as_they_were_read():
    source = feed(
        trips="1,week,night,3,n\n",
        stop_times="night,23:50:00,23:50:00,A,1\nnight,00:05:00,00:05:00,B,2\n",
    )
    data = exported(source, all_dates=True, minutes=-8).data
    assert times_of(data, "night") == [("23:42:00",) * 2, ("23:57:00",) * 2]


def test_a_split_trip_is_added_with_its_own_times_and_block():
    data = exported(feed(), all_dates=True, **FULL_FIRST_TRIP).data
    assert times_of(data, "out+2") == [("07:30:00",) * 2, ("", ""), ("08:00:00",) * 2]
    blocks = {trip.id: trip.block for trip in trips_on(data, MONDAY)}
    assert blocks["out+2"] not in (None, blocks["back"])


def test_a_stand_at_a_terminal_is_cut_only_where_it_overlaps_the_next_trip():
    times = FILES["stop_times.txt"].replace("out,07:30:00,07:30:00", "out,07:30:00,07:34:00")
    times = times.replace("late,08:00:00,", "late,07:55:00,").replace("out,7:00:00", "out,6:50:00")
    data = exported(feed({"stop_times.txt": times}), all_dates=True).data
    assert times_of(data, "out") == [("6:50:00", "7:00:00"), ("", ""), ("07:30:00",) * 2]
    assert times_of(data, "late")[0] == ("08:00:00",) * 2


@pytest.mark.parametrize("all_dates", [False, True])
def test_frequency_trips_are_written_out(all_dates):
    source = feed(frequencies=FREQUENCY)
    data = exported(source, all_dates).data
    assert times_of(data, "late@10:20:00") == [("10:20:00",) * 2, ("10:50:00",) * 2]
    assert len(trips_on(data, MONDAY)) == 5
    assert len(rows_of(data, "frequencies.txt")) == (0 if all_dates else 1)
    assert bool(times_of(data, "late")) != all_dates


def test_a_frequency_row_that_could_not_be_planned_is_named():
    notes = exported(feed(frequencies=FREQUENCY + "late,12:00:00,13:00:00,10\n")).notes
    assert any("late at 12:00:00" in note for note in notes)


def test_transfers_follow_the_copies():
    data = exported(feed(transfers=LINKS + "B,B,out,back,1\nB,A,late,weekend,0\n")).data
    assert transfers_of(data) == {
        ("out", "back"),
        ("out-20270104", "back-20270104"),
        ("late", "weekend"),
        ("late-20270104", "weekend"),
    }


def test_a_link_that_the_plan_breaks_is_dropped_and_named():
    made = exported(feed(transfers=LINKS + "B,B,out,back,4\nB,A,out,late,4\n"), all_dates=True)
    assert transfers_of(made.data) == {("out", "back")}
    assert any("out to late" in note for note in made.notes)
    assert b"out to late" in ZipFile(BytesIO(made.data)).comment


def test_a_link_into_the_next_service_day_is_kept():
    source = feed(
        trips="1,week,night,3,n\n",
        stop_times="night,30:00:00,30:00:00,B,1\nnight,30:50:00,30:50:00,A,2\n",
        transfers=LINKS + "A,A,night,out,4\n",
    )
    assert transfers_of(exported(source).data) >= {
        ("night", "out"),
        ("night", "out-20270104"),
        ("night-20270104", "out"),
    }


def test_an_extension_file_moves_with_its_trip():
    source = feed(timepoint_times="trip_id,departure_time,Place\nout,07:10:00,Mill\n")
    rows = rows_of(exported(source, all_dates=True, minutes=2).data, "timepoint_times.txt")
    assert rows == [{"trip_id": "out", "departure_time": "07:12:00", "Place": "Mill"}]


def test_a_feed_in_a_code_page_keeps_matching_ids():
    source = feed({name: text.replace("B,", "Bø,") for name, text in FILES.items()}, "cp1252")
    files = members(exported(source).data)
    assert files["stops.txt"] == members(source.data)["stops.txt"]
    assert "late-20270104,08:30:00,08:30:00,Bø,2".encode("cp1252") in files["stop_times.txt"]


def test_a_feed_in_a_folder_comes_back_at_the_top_and_gains_a_block_column():
    files = FILES | {"trips.txt": "route_id,service_id,trip_id\n1,week,out\n1,week,back\n"}
    source = Source("feed.zip", pack({f"gtfs/{name}": t.encode() for name, t in files.items()}))
    rows = rows_of(exported(source, all_dates=True).data, "trips.txt")
    assert [row["block_id"] for row in rows] == ["20270104-1"] * 2


@pytest.mark.parametrize("all_dates", [False, True])
@pytest.mark.parametrize(
    ("encoding", "untidy"),
    [
        ("utf-16", str),
        ("utf-8-sig", lambda text: text.replace(",", " , ")),
        ("utf-8", lambda text: text.replace(",", ";").replace("\n", "\r\n\r\n")),
        ("utf-8", lambda text: text.replace("trip_id", "Trip_ID").replace("0\n", "0,\n").strip()),
        ("utf-8", lambda text: text + "".join(text.splitlines(True)[:0:-1])),
    ],
    ids=["utf-16", "spaces", "semicolons", "ragged", "repeated rows"],
)
def test_an_untidy_feed_reads_back_as_planned(encoding, untidy, all_dates):
    source = feed({name: untidy(text) for name, text in FILES.items()}, encoding)
    result = moved(plan(source, **FULL_FIRST_TRIP), 2)
    data = export("gtfs", result, source, all_dates=all_dates).data
    assert blocks_of(trips_on(data, MONDAY)) == planned_blocks(result)
    other = SATURDAY if all_dates else TUESDAY
    assert trips_on(data, other) == trips_on(source.data, other)


def test_another_timetable_than_the_planned_one_is_refused():
    other = feed({"trips.txt": FILES["trips.txt"].replace("1,week,late,2,z\n", "")})
    with pytest.raises(InputError, match="lacks 'late'"):
        export("gtfs", plan(feed()), other)


@pytest.mark.parametrize("all_dates", [False, True])
def test_a_feed_with_every_kind_of_reference_stays_valid(all_dates, tmp_path):
    source = feed(
        **TRAM,
        frequencies=FREQUENCY,
        transfers=LINKS + "B,B,out,back,4\nA2,A,back,late,1\nB,A,late,tram,0\n",
        attributions="attribution_id,trip_id,organization_name,is_operator\n7,late,Vans,1\n",
        translations="table_name,field_name,language,translation,record_id\n"
        "trips,trip_headsign,nl,Berk,late\n",
        feed_info="feed_publisher_name,feed_publisher_url,feed_lang\nB,https://example.org,en\n",
    )
    data = exported(source, all_dates, minutes=-3, **FULL_FIRST_TRIP).data
    assert gtfs_errors(data, tmp_path) == {}
    departures = {f"late@10:{minute}0:00" for minute in (0, 2, 4)}
    assert {row["trip_id"] for row in rows_of(data, "attributions.txt")} >= departures
    assert {row["record_id"] for row in rows_of(data, "translations.txt")} >= departures


def test_the_validator_sees_overlapping_blocks(tmp_path):
    times = FILES["stop_times.txt"].replace("out,07:30:00,07:30:00", "out,07:40:00,07:40:00")
    errors = gtfs_errors(feed({"stop_times.txt": times}).data, tmp_path)
    assert errors == {"block_trips_with_overlapping_stop_times": 1}


def _trips_or_none(data, date):
    try:
        return set(trips_on(data, date))
    except InputError:
        return None


@settings(max_examples=25)
@given(
    exceptions=st.dictionaries(
        st.tuples(st.sampled_from(["week", "sat"]), st.integers(4, 10)), st.booleans(), max_size=6
    ),
    weekly=st.booleans(),
    tram=st.booleans(),
    all_dates=st.booleans(),
)
def test_every_date_has_either_the_plan_or_its_own_trips(exceptions, weekly, tram, all_dates):
    exceptions = {("sat", 9): True, **exceptions, ("week", 4): True}
    rows = [f"{name},202701{day:02},{2 - added}\n" for (name, day), added in exceptions.items()]
    source = feed(
        None if weekly else {"calendar.txt": None},
        calendar_dates="service_id,date,exception_type\n" + "".join(rows),
        **(TRAM if tram else {}),
    )
    result = moved(plan(source), 5)
    data = export("gtfs", result, source, all_dates=all_dates).data
    assert blocks_of(trips_on(data, MONDAY, Reading())) == planned_blocks(result)
    for date in (datetime.date(2027, 1, day) for day in range(5, 11)):
        before = _trips_or_none(source.data, date)
        planned = all_dates and before == _trips_or_none(source.data, MONDAY)
        assert _trips_or_none(data, date) == (_trips_or_none(data, MONDAY) if planned else before)


@needs_shared
def test_a_real_retimed_feed_reads_back_as_planned():
    source = read_path(SHARED / "feeds" / "carta-chattanooga.zip")
    result = plan(source, date="2020-08-17", fleet=None, retiming={}, limits={"iterations": 300})
    data = export("gtfs", result, source).data
    assert result.shifts
    assert blocks_of(trips_on(data, result.date, Reading())) == planned_blocks(result)
    next_day = result.date + datetime.timedelta(days=1)
    assert trips_on(data, next_day) == trips_on(source.data, next_day)


def test_a_block_that_would_overlap_itself_on_the_next_date_is_named():
    times = "night,31:00:00,31:00:00,B,1\nnight,31:30:00,31:30:00,A,2\n"
    source = feed(trips="1,week,night,2,n\n", stop_times=times)
    result = plan(source)
    for all_dates in (False, True):
        notes = export("gtfs", result, source, all_dates=all_dates).notes
        assert any("over 24 hours" in note for note in notes) == all_dates


@pytest.mark.parametrize(
    ("link", "kept"),
    [("out,tram", False), ("tram,late", False), ("late,tram", True), ("out,weekend", True)],
)
def test_a_link_to_an_unplanned_trip_gives_way_to_the_block(link, kept):
    made = exported(feed(**TRAM, transfers=f"{LINKS},,{link},5\n"), all_dates=True)
    assert transfers_of(made.data) == ({tuple(link.split(","))} if kept else set())


@pytest.mark.parametrize(
    ("minutes", "window"), [(0, ["0:00:00", "9:00:00"]), (-3, ["00:00:00", "08:57:00"])]
)
def test_an_on_demand_window_moves_with_its_trip_and_is_not_cut_to_it(minutes, window):
    columns = ("start_pickup_drop_off_window", "end_pickup_drop_off_window")
    times = FILES["stop_times.txt"].replace("stop_sequence", ",".join(("stop_sequence", *columns)))
    source = feed({"stop_times.txt": times.replace("M,2", "M,2,0:00:00,9:00:00")})
    rows = rows_of(exported(source, minutes=minutes).data, "stop_times.txt")
    row = [row for row in rows if row["trip_id"] == "out-20270104"][1]
    assert [row[column] for column in columns] == window


def test_translations_follow_attributions_and_frequencies():
    source = feed(
        frequencies=FREQUENCY,
        attributions="attribution_id,trip_id,organization_name\n7,late,Vans\n",
        translations="table_name,field_name,language,translation,record_id\n"
        "attributions,organization_name,nl,Busjes,7\nfrequencies,note,nl,Vaak,late\n",
    )
    data = exported(source, all_dates=True).data
    assert [row["record_id"] for row in rows_of(data, "translations.txt")] == [
        *("7", "7-late@10:20:00", "7-late@10:40:00")
    ]


def test_what_the_feed_says_of_the_old_blocks_is_replaced_cleared_or_named():
    header, *rows = FILES["trips.txt"].splitlines()
    trips = f"{header},block_name,block_note,duty_id\n" + "".join(f"{r},old,old,7\n" for r in rows)
    found = exported(feed({"trips.txt": trips}), all_dates=True)
    blocks = [(r["block_name"], r["block_note"]) for r in rows_of(found.data, "trips.txt")]
    assert blocks == [("20270104-1", "")] * 3 + [("old", "old")]
    assert "'duty_id in trips.txt'" in " ".join(found.notes)


def test_an_id_with_a_line_break_is_named():
    files = {name: FILES[name].replace("late", '"la\nte"') for name in FILES}
    assert "line break" in " ".join(exported(feed(files)).notes)
    assert "line break" not in " ".join(exported(feed()).notes)


@pytest.mark.parametrize("exact", ["", "0", "1"])
def test_a_mere_headway_is_said_to_become_fixed_times(exact):
    rows = FREQUENCY.replace("secs", "secs,exact_times").replace("1200", f"1200,{exact}")
    notes = " ".join(exported(feed(frequencies=rows)).notes)
    assert ("(exact_times 0)" in notes) == (exact != "1")


def test_a_dropped_copy_does_not_run_on_the_plans_date_but_stays_on_others():
    calls = "twin,08:00:00,08:00:00,A,1\ntwin,08:30:00,08:30:00,B,2\n"
    source = feed(trips="1,week,twin,2,z\n", stop_times=calls)
    job = {"reading": {"drop_copied_trips": True}}
    data = export("gtfs", plan(source, **job), source, Reading(**job["reading"])).data
    assert len(trips_on(data, MONDAY)) == 3
    assert trips_on(data, TUESDAY) == trips_on(source.data, TUESDAY)
