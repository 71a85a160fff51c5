import datetime
import re

import pytest

from solver.io.files import read_path
from solver.io.inspect import guess_kind, summarise
from solver.io.source import Source
from tests.input_files import notices, read, refused, trips_of, zipped
from tests.network_files import vdv, vdv_texts
from tests.shared import SHARED, needs_shared

SATURDAY = datetime.date(2026, 6, 20)


def times(inputs):
    return {t.id: (str(t.departure), str(t.arrival)) for t in inputs.timetable.trips}


def runs(inputs):
    return {
        (r.origin, r.destination, r.minutes, r.km, r.start and f"{r.start}-{r.end}")
        for r in inputs.deadheads
    }


def test_a_trip_takes_its_groups_running_times_and_the_waits_on_its_way():
    inputs = read(vdv())
    assert inputs.date == datetime.date(2026, 6, 15)
    assert times(inputs) == {
        "101": ("07:00:00", "07:24:00"),
        "102": ("07:30:00", "07:52:00"),
        "103": ("10:00:00", "10:20:00"),
    }
    first, second, _ = inputs.timetable.trips
    assert (first.line, first.origin, first.destination) == ("7", "stop-1", "stop-3")
    assert (first.km, first.block, first.vehicle_type, first.direction) == (10.75, "71", "1", "0")
    assert (second.origin, second.direction) == ("stop-3", "1")
    assert inputs.timetable.lines[0].name == "7E"


def test_a_block_of_zero_is_none_and_a_start_may_lie_after_midnight():
    (trip,) = read(vdv(), date=SATURDAY).timetable.trips
    assert (trip.block, str(trip.departure)) == (None, "25:00:00")


def test_a_trips_own_times_outrank_its_routes_which_outrank_its_groups():
    route_wait = ["BASIS_VERSION; LI_LFD_NR; LI_NR; STR_LI_VAR; FGR_NR; LIVAR_HZT_ZEIT"]
    route_wait += ['1; 2; 7; "H"; 1; 120', '1; 2; 7; "H"; 2; 120']
    own = "BASIS_VERSION; FRT_FID; ONR_TYP_NR; ORT_NR; "
    found = times(
        read(
            vdv(
                REC_LIVAR_HZT=route_wait,
                REC_FRT_HZT=[own + "FRT_HZT_ZEIT", "1; 101; 1; 21; 0"],
                REC_FRT_FZT=[own + "FRT_FZT_ZEIT", "1; 101; 1; 21; 900"],
            )
        )
    )
    assert (found["101"][1], found["103"][1]) == ("07:27:00", "10:22:00")


def test_one_upload_gives_the_fleet_and_the_empty_runs_by_time_group():
    inputs = read(vdv())
    (kind,), (depot,) = inputs.fleet.vehicle_types, inputs.fleet.depots
    assert (kind.id, kind.name, kind.capacity) == ("1", "Gelenkzug", 95)
    assert (depot.id, depot.name, depot.lat, depot.lon) == ("900", "Works", 52, 5.0166667)
    assert runs(inputs) == {
        ("900", "stop-1", 4, 1.5, None),
        ("stop-3", "stop-1", 19, 10.4, None),
        ("stop-3", "stop-1", 15, 10.4, "10:00:00-11:00:00"),
    }
    assert "assumed_vehicle_types" in notices(inputs)


def test_the_jobs_own_fleet_and_runs_go_first():
    fleet = '{"vehicle_types": [{"id": "x", "capacity": 9, "fixed_cost": 1, "cost_per_hour": 1}]}'
    inputs = read(vdv(), fleet=fleet, deadheads='[{"from": "32", "to": "11", "minutes": 30}]')
    assert [kind.id for kind in inputs.fleet.vehicle_types] == ["x"]
    assert [depot.id for depot in inputs.fleet.depots] == ["900"]
    assert {trip.vehicle_type for trip in inputs.timetable.trips} == {None}
    assert {run[:3] for run in runs(inputs)} == {("32", "11", 30), ("900", "stop-1", 4)}
    assert notices(inputs)["unknown_timetable_types"].examples == ("1",)
    assert "assumed_vehicle_types" not in notices(inputs)


def test_a_depot_that_no_bus_could_find_is_named():
    inputs = read(
        vdv(
            lambda text: text.replace("72; 900; 2; 900", "72; 901; 2; 901"),
            REC_ORT=['1; 2; 901; "Yard"; 10; "Yard"; 0; 0'],
        )
    )
    assert [depot.id for depot in inputs.fleet.depots] == ["900"]
    assert notices(inputs)["unplaced_depots"].examples == ("901 (Yard)",)


def test_a_later_version_takes_over_on_its_first_day():
    def doubled(text):
        records = re.findall(r"rec; 1;(.*\r\n)", text)
        again = "".join(f"rec; 2;{record}" for record in records).replace("25200", "25500")
        return re.sub(r"end; \d+", again + "end", text)

    data = vdv(doubled, BASIS_VER_GUELTIGKEIT=["20260616; 2"])
    assert times(read(data, date="2026-06-15"))["101"][0] == "07:00:00"
    later = times(read(data, date="2026-06-16"))
    assert (len(later), later["101-2-1"][0]) == (3, "07:05:00")


def english(text):
    names = {"REC_FRT": "JOURNEY", "FRT_START": "DEPARTURE_TIME", "SEL_FZT_FELD": "TRAVEL_TIME"}
    names |= {"SEL_FZT": "TRAVEL_TIME", "SEL_ZIEL": "TO_POINT_NO", "LI_NR": "LINE_NO"}
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text)


SAME_DELIVERY = {
    "padded": vdv(lambda text: re.sub(r'"(?=;|\r)', '   "', text).replace("; ", ";      ")),
    "utf-8 that says otherwise": vdv(encoding="utf-8"),
    "utf-16": vdv(encoding="utf-16"),
    "english names": vdv(english),
    "lower case": vdv(lambda text: re.sub(r"(tbl|atr).*", lambda line: line[0].lower(), text)),
    "one file": "".join(vdv_texts().values()).encode("latin-1"),
    "other file names": zipped({f"a/i{n}.dat": t for n, t in enumerate(vdv_texts().values())}),
}


@pytest.mark.parametrize("form", SAME_DELIVERY)
def test_every_vendors_form_reads_the_same(form):
    assert read(SAME_DELIVERY[form]) == read(vdv())
    assert read(vdv()).timetable.stations[0].name == "Älder"


@pytest.mark.parametrize("scale", [1, 10**6, 10**7])
def test_coordinates_may_be_decimal_degrees(scale):
    def decimal(text):
        for old, new in {"520000000": 52.0099, "520242000": 52.0488, "520524000": 52.0977}.items():
            text = text.replace(old, f"{new * scale:.10g}")
        return re.sub(r"\b50[01]0[01]000\b", str(5 * scale), text)

    station = read(vdv(decimal)).timetable.stations[0]
    assert (station.lat, station.lon) == (52.0099, 5)


def test_trams_are_told_by_their_vehicles_and_left_out():
    data = vdv(
        lambda text: text.replace('"B"; "Bus"', '"K"; "Kein Bereich"').replace(
            "Gelenkzug", "NGT8D"
        ),
    )
    assert refused(data).code == "no_trips"
    assert len(read(data, reading={"route_types": [0]}).timetable.trips) == 3


def test_an_unreadable_start_stops_only_its_own_dates():
    data = vdv(lambda text: text.replace("90000", "9OOOO"))
    assert "rec_frt.x10, row 9" in notices(read(data))["unreadable_cells"].message
    data = vdv(lambda text: text.replace("27000", "07:30"))
    fault = refused(data, date="2026-06-15")
    assert (fault.file, fault.row, fault.column) == ("rec_frt.x10", 7, "FRT_START")


def test_a_trip_without_a_running_time_is_named_with_its_line():
    inputs = read(vdv(REC_FRT=['1; 104; 40000; 7; 1; 1; 2; "R"; 72']))
    assert "104" not in trips_of(inputs)
    example = "104 (rec_frt.x10 line 10: 32 to 11 in time group 2)"
    assert notices(inputs)["no_fixed_times"].examples == (example,)


def test_a_table_that_is_cut_off_or_missing_is_reported():
    cut = vdv(lambda text: text.partition("rec; 1; 103;")[0])
    assert "REC_FRT in rec_frt.x10 has 3 records" in notices(read(cut))["incomplete_table"].message
    assert "LID_VERLAUF is missing" in refused(vdv(LID_VERLAUF=None)).message
    fault = refused(vdv(lambda text: text.replace("FRT_START", "START")))
    assert (fault.code, fault.column) == ("missing_column", "FRT_START")


def test_through_trips_and_connections_are_kept():
    data = vdv(
        REC_FRT_DURCHBINDUNG=["BASIS_VERSION; FRT_FID_1; FRT_FID_2", "1; 101; 102"],
        EINZELANSCHLUSS=["ZUB_LI_NR; ZUB_ORT_REF_ORT; ABB_LI_NR; ABB_ORT_REF_ORT", "7; 3; 7; 3"],
    )
    timetable = read(data).timetable
    assert timetable.in_seat_transfers == (("101", "102"),)
    assert [each.from_station for each in timetable.timed_transfers] == ["stop-3"]


@pytest.mark.parametrize(
    "edit",
    [lambda text: text.replace("\r\n", "\r"), lambda text: re.sub(r' "(.*?)"', r'" ""\1"""', text)],
    ids=["old line ends", "saved by a spreadsheet"],
)
def test_a_delivery_that_was_saved_again_reads_the_same(edit):
    assert read(vdv(edit)).timetable == read(vdv()).timetable


def test_a_table_that_is_no_longer_in_the_format_is_named():
    texts = vdv_texts()
    texts["ort_hztf.x10"] = texts["ort_hztf.x10"].replace(";", ",")
    assert notices(read(zipped(texts)))["unread_files"].examples == ("ort_hztf.x10",)


def test_a_folder_is_recognised_whatever_its_files_are_called(tmp_path):
    for number, text in enumerate(vdv_texts().values()):
        (tmp_path / f"i{number}.{number}").write_bytes(text.encode("latin-1"))
    source = read_path(tmp_path)
    summary = summarise(guess_kind(source), source)
    assert (summary.format, summary.trip_count, summary.block_count) == ("vdv452", 3, 2)


@needs_shared
@pytest.mark.parametrize(
    ("file", "date", "expected"),
    [
        ("braunschweig-vdv452.zip", "2019-02-06", (2248, 166)),
        ("bolzano-vdv452.zip", "2015-03-31", (2640, 0)),
        ("more-og-romsdal-netex.zip", "2016-11-25", (2497, 0)),
        ("hamburg-netex.zip", "2023-02-03", (110, 0)),
    ],
)
def test_operators_own_files_give_their_trips_and_blocks(file, date, expected):
    source = Source(file, (SHARED / "operators" / file).read_bytes())
    summary = summarise("timetable", source, datetime.date.fromisoformat(date))
    assert (summary.trip_count, summary.block_count) == expected
