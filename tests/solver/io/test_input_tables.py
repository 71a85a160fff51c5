"""Timetables, fleets and deadheads from tables, and their templates."""

import pytest

from solver.io.files import bundle
from solver.io.inspect import guess_kind, preview
from solver.io.source import Source
from solver.io.templates import template_files
from solver.problem.job import Job
from tests.input_files import notices, read, refused, trips_of, workbook, zipped

TRIPS = "id,line,from,to,departure,arrival\n"
TYPES = """type,capacity,fixed cost (EUR/day),cost per hour,only lines,default
van,8,90,30,1; 2 X,
bus,50,190,52.8,,yes
"""
DEPOTS = "depot,lat,lon,capacity\nNorth,52.1,5.1,60\n"


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def test_a_trip_may_arrive_after_midnight_but_not_before_it_departs():
    assert str(trips_of(read(TRIPS + "a,1,A,B,23:50,0:10\n"))["a"].arrival) == "24:10:00"
    fault = refused(TRIPS + "a,1,A,B,8:00,7:30\n")
    assert (fault.row, fault.column) == (2, "arrival")


def test_a_repeated_row_is_dropped_aloud_but_two_trips_cannot_share_an_id():
    assert "duplicate_id" in notices(read(TRIPS + "a,1,A,B,7:00,7:30\n" * 2))
    assert refused(TRIPS + "a,1,A,B,7:00,7:30\na,2,A,B,8:00,8:30\n").row == 3


def test_a_table_of_several_dates_gives_the_busiest_or_the_one_asked_for():
    text = "date," + TRIPS + "2026-06-14,a,1,A,B,7:00,8:00\n"
    text += "2026-06-15,a,1,A,B,7:10,8:00\n2026-06-15,b,1,B,A,9:00,9:30\n"
    assert list(trips_of(read(text))) == ["a", "b"]
    assert str(trips_of(read(text, date="2026-06-14"))["a"].departure) == "07:00:00"
    assert refused(text, date="2026-06-16").code == "no_service"


def test_a_table_of_several_kinds_of_day_gives_one_of_them():
    text = "day," + TRIPS + "Sat,a,1,A,B,7:00,8:00\nMon-Fri,b,1,A,B,7:00,8:00\n"
    text += "Mon-Fri,c,1,B,A,9:00,9:30\n"
    assert list(trips_of(read(text))) == ["b", "c"]
    assert notices(read(text))["other_days"].examples == ("Sat",)
    assert list(trips_of(read(text, date="2026-06-20"))) == ["a"]
    assert refused(text, date="2026-06-21").code == "no_service"


def test_timestamps_after_midnight_belong_to_the_day_before():
    rows = "a,1,A,B,2026-06-15 07:00,2026-06-15 08:00\nb,1,B,A,2026-06-16 00:30,2026-06-16 01:00\n"
    inputs = read(TRIPS + rows)
    assert (str(inputs.date), str(trips_of(inputs)["b"].departure)) == ("2026-06-15", "24:30:00")


def test_stations_may_come_from_a_second_table():
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Alder,52,5\n"
    inputs = read(zipped({"trips.csv": TRIPS + "a,1,A,B,7:00,7:30\n", "stops.csv": stops}))
    stations = [(each.id, each.name, each.lat) for each in inputs.timetable.stations]
    assert stations == [("A", "Alder", 52), ("B", None, None)]


def test_lines_can_be_selected_from_a_table():
    text = TRIPS + "a,1,A,B,7:00,7:30\nb,2,A,B,7:00,7:30\n"
    assert list(trips_of(read(text, reading={"lines": ["2"]}))) == ["b"]


FLEETS = {
    "zip": zipped({"a.csv": TYPES, "b.csv": DEPOTS}),
    "workbook": workbook(One=cells(DEPOTS), Notes=[["Prices of 2026"]], Two=cells(TYPES)),
    "one below the other": f"Vehicle types\n{TYPES}\nDepots\n{DEPOTS}",
    "bundle": bundle(
        [Source("a.csv", TYPES.encode()), Source("b.xlsx", workbook(A=cells(DEPOTS)))]
    ).data,
}


@pytest.mark.parametrize("form", FLEETS)
def test_types_and_depots_make_one_fleet(form):
    fleet = read(fleet=FLEETS[form]).fleet
    types = [(t.id, t.capacity, t.fixed_cost, t.only_lines) for t in fleet.vehicle_types]
    assert types == [("van", 8, 90, ("1", "2 X")), ("bus", 50, 190, None)]
    assert [(d.id, d.lat, d.lon, d.capacity) for d in fleet.depots] == [("North", 52.1, 5.1, 60)]
    assert fleet.default_vehicle_type == "bus"


def test_either_table_may_come_alone_and_incomplete_types_are_not_taken_for_depots():
    assert read(fleet=TYPES).fleet.depots == ()
    assert read(fleet=DEPOTS).fleet.vehicle_types == ()
    assert refused(fleet="id,capacity\nbus,50\n").column == "fixed_cost"
    assert refused(fleet="depot,lat,lon\nNorth,52,\n").column == "lon"


def test_a_cost_in_another_unit_is_converted_or_not_read():
    head = "id,capacity,fixed_cost,cost_per_hour,cost per mile\nbus,50,1,1,1.609344\n"
    assert read(fleet=head).fleet.vehicle_types[0].cost_per_km == pytest.approx(1)
    assert (
        refused(fleet=head.replace("fixed_cost", "fixed cost (per year)")).code == "missing_column"
    )


def pairs(data):
    return {run.origin + run.destination: run.minutes for run in read(deadheads=data).deadheads}


@pytest.mark.parametrize(
    "text",
    [
        ",A,B\nA,-,5\nB,7,0\n",
        "Deadheads\n\nplace;A;B\nA;x;5\nB;7;\n",
        "to \\ from,A,B\nA,,7\nB,5,\n",
        "seconds,A,B\nA,0,300\nB,420,0\n",
        "B,A,from/to,Remarks\n5,0,A,checked\n0,7,B,\n",
        ",a,b\nA,0,5\nB,7,0\n",
    ],
)
def test_a_matrix_runs_from_its_rows_to_its_columns(text):
    assert pairs(text) == {"AB": 5, "BA": 7}


def test_a_matrix_may_be_a_rectangle_or_half_filled():
    assert pairs("from/to,A,B\nD,4,\n") == {"DA": 4}
    half = ",A,B,C\nA,,1,2\nB,,,3\nC,,,\n"
    assert pairs(half) == {"AB": 1, "BA": 1, "AC": 2, "CA": 2, "BC": 3, "CB": 3}
    assert "symmetric_matrix" in notices(read(deadheads=half))


def test_a_matrix_of_distances_goes_with_one_of_times_and_is_never_read_as_one():
    book = workbook(km=cells(",A,B\nA,,2.5\nB,,"), minutes=cells(",A,B\nA,,5\nB,7,"))
    assert {(run.minutes, run.km) for run in read(deadheads=book).deadheads} == {
        (5, 2.5),
        (7, None),
    }
    assert refused(deadheads="km,A,B\nA,0,2\nB,2,0\n").code == "ambiguous_sheet"


TEMPLATES = {name: Source(name, data) for name, data in template_files().items()}


def test_each_template_is_known_by_its_content():
    kinds = [guess_kind(Source("file", source.data)) for source in TEMPLATES.values()]
    others = ["deadheads", "crew", "duties", "deadheads"]
    assert kinds == ["timetable", *["passenger_counts"] * 2, *["fleet"] * 6, *others]


@pytest.mark.parametrize(
    ("counts", "deadheads", "counted"),
    [("counts.csv", "deadheads.csv", 4), ("counts_per_stop.csv", "deadhead_matrix.csv", 3)],
)
def test_the_templates_make_a_job_together(counts, deadheads, counted):
    tables = ("vehicle_types.csv", "depots.csv", "line_vehicle_types.csv")
    files = TEMPLATES | {"fleet": bundle([TEMPLATES[name] for name in tables])}
    job = Job(
        timetable="timetable.csv", passenger_counts=counts, fleet="fleet", deadheads=deadheads
    )
    seen = preview(job, lambda _, name: files[name])
    assert (seen.trip_count, seen.counted_trip_count, seen.block_count) == (4, counted, 2)
    assert seen.fleet.line_vehicle_types == {"1": "standard", "2": "midi"}
    assert "unread_columns" not in notices(seen)
