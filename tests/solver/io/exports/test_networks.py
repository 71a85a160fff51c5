"""VDV 452 and NeTEx, from each kind of timetable, read back as the plan."""

import datetime
import re
from collections import Counter
from xml.etree import ElementTree

import pytest

from solver.io.exports import export
from solver.io.source import Source
from solver.problem.reading import Reading
from tests.exported_feed import FLEET, feed, moved, plan
from tests.input_files import MONDAY, read, zipped
from tests.network_files import journey, netex, vdv, vdv_texts
from tests.round_trip import blocks_of, gtfs_errors, members, planned_blocks, trips_on

TABLE = (
    b"trip,line,from,to,departure,arrival\n"
    b't1,"Red; ""<1>""",Ash,\xc5\xbdalia,07:00,07:30\nt2,2,\xc5\xbdalia,Ash,07:40,24:10\n'
)
SOURCES = {
    "gtfs": (feed(), {}),
    "vdv452": (Source("vdv.zip", vdv()), {"date": MONDAY, "fleet": None}),
    "netex": (Source("netex.zip", netex()), {"date": MONDAY}),
    "table": (Source("trips.csv", TABLE), {"fleet": None}),
}
SATURDAY = datetime.date(2026, 6, 20)
TWO_BUSES = {"model": "mv-mt", "fleet": FLEET}


def planned(kind, **fields):
    source, own = SOURCES[kind]
    return source, plan(source, **own | fields)


def records(data, table):
    text = members(data)[f"{table.lower()}.x10"].decode("latin-1")
    header, *rows = (
        [cell.strip(' "') for cell in line.split(";")[1:]]
        for line in text.splitlines()
        if line.startswith(("atr", "rec"))
    )
    assert re.search(rf"^end; {len(rows)}\s", text, re.M)
    return [dict(zip(header, row, strict=True)) for row in rows]


def elements(data, name, file="omloop-plan.xml"):
    return list(ElementTree.fromstring(members(data)[file]).iterfind(f".//{{*}}{name}"))


@pytest.mark.parametrize("format", ["vdv452", "netex"])
@pytest.mark.parametrize("kind", SOURCES)
def test_an_export_reads_back_as_the_plans_trips_blocks_and_fleet(kind, format):
    source, result = planned(kind)
    back = read(export(format, result, source).data, date=result.date)
    trips = back.timetable.trips
    assert blocks_of(trips) == planned_blocks(result)
    assert {(t.id, t.vehicle_type) for t in trips} == {(t.id, *t.types) for t in result.trips}
    assert [depot.id for depot in back.fleet.depots] == [depot.id for depot in result.depots]
    assert back.fleet.vehicle_types[0].capacity == result.vehicle_types[0].capacity


@pytest.mark.parametrize("format", ["vdv452", "netex", "gtfs"])
@pytest.mark.parametrize(("kind", "trip"), [("vdv452", "101"), ("netex", "j1")])
def test_shifts_and_further_buses_are_written_and_other_day_types_stay(kind, trip, format):
    counts = [{"trip": trip, "passengers": 90}]
    source, result = planned(kind, **TWO_BUSES, passenger_counts=counts)
    result = moved(result, 7)
    data = export(format, result, source).data
    assert sum(len(each.types) for each in result.trips) == 4
    assert blocks_of(trips_on(data, MONDAY)) == planned_blocks(result)
    if format in (kind, "gtfs"):
        other = SATURDAY if kind == "vdv452" else MONDAY + datetime.timedelta(1)
        assert blocks_of(trips_on(data, other)) == blocks_of(trips_on(source.data, other))


@pytest.mark.parametrize("kind", ["vdv452", "netex"])
def test_the_feed_made_from_another_format_is_valid_gtfs(kind, tmp_path):
    source, result = planned(kind)
    assert not gtfs_errors(export("gtfs", result, source).data, tmp_path)


def test_a_delivery_keeps_the_bytes_of_every_table_that_the_plan_does_not_touch():
    texts = {name: text.encode("latin-1") for name, text in vdv_texts().items()}
    source = Source("vdv.zip", zipped(texts | {"log.txt": b"\xff"}))
    made = export("vdv452", plan(source, date=MONDAY, fleet=None), source)
    files = members(made.data)
    changed = {name[:-4].upper() for name in texts if files[name] != texts[name]}
    routes = {"REC_LID", "LID_VERLAUF", "REC_SEL", "SEL_FZT_FELD", "MENGE_FGR"}
    assert changed == {"REC_FRT", "REC_UMLAUF", *routes}
    assert files.keys() == {*texts, "log.txt"}
    assert "holds on all 2 dates of day type 1" in made.notes[0]


def test_the_plans_empty_runs_replace_those_of_todays_blocks():
    source, result = planned("vdv452")
    data = export("vdv452", result, source).data
    kinds = {"pull_out": "2", "pull_in": "3", "deadhead": "4", "service": "1"}
    steps = [(v.id, a) for v in result.vehicles for a in v.activities]
    rows = [row for row in records(data, "REC_FRT") if row["TAGESART_NR"] == "1"]
    assert Counter((r["UM_UID"], r["FAHRTART_NR"], int(r["FRT_START"])) for r in rows) == Counter(
        (bus, kinds[a.kind], a.start) for bus, a in steps
    )
    blocks = {(r["UM_UID"], r["ANF_ORT"], r["FZG_TYP_NR"]) for r in records(data, "REC_UMLAUF")}
    assert blocks == {(vehicle.id, "900", "1") for vehicle in result.vehicles}


def test_a_delivery_without_blocks_gets_the_column_and_the_table():
    texts = vdv_texts(REC_UMLAUF=None)
    texts["rec_frt.x10"] = re.sub(r"; (UM_UID|7\d|0)\r", "\r", texts["rec_frt.x10"])
    source = Source("vdv.zip", zipped(texts))
    result = plan(source, date=MONDAY)
    assert result.current is None
    data = export("vdv452", result, source).data
    assert blocks_of(trips_on(data, MONDAY)) == planned_blocks(result)
    assert len(records(data, "REC_UMLAUF")) == result.vehicle_count


def test_a_block_with_trips_that_were_not_planned_keeps_them_and_its_number():
    line = ['1; 8; "H"; 1; 1; 1; "8"; 1']
    route = ['1; 1; 8; "H"; 1; 32', '1; 2; 8; "H"; 1; 11']
    trip = ['1; 104; 50000; 8; 1; 1; 1; "H"; 1', '1; 105; 60000; 8; 1; 1; 1; "H"; 72']
    source = Source("vdv.zip", vdv(REC_LID=line, LID_VERLAUF=route, REC_FRT=trip))
    result = plan(source, date=MONDAY, reading={"lines": ["7"]})
    made = export("vdv452", result, source, Reading(lines=("7",)))
    blocks = {trip.id: trip.block for trip in trips_on(made.data, MONDAY)}
    assert (blocks.pop("104"), blocks.pop("105")) == ("1", "72")
    assert not {"1", "72"} & set(blocks.values())
    assert "'72'" in made.notes[0]


def test_a_loop_that_takes_one_link_twice_keeps_both_running_times():
    calls = enumerate([("A", 0), ("M", 5), ("A", 12), ("M", 21), ("B", 30)], 1)
    rows = "".join(f"loop,10:{at:02}:00,10:{at:02}:00,{stop},{n}\n" for n, (stop, at) in calls)
    source = feed(trips="1,week,loop,3,\n", stop_times=rows)
    result = plan(source)
    trips = trips_on(export("vdv452", result, source).data, result.date)
    assert blocks_of(trips) == planned_blocks(result)


def test_netex_blocks_refer_to_the_sources_own_journeys_and_its_files_stay():
    source, result = planned("netex")
    data = export("netex", result, source).data
    assert members(data).items() >= members(source.data).items()
    assert {each.get("ref") for each in elements(data, "ServiceJourneyRef")} == {"j1", "j2", "j3"}
    assert not elements(data, "ServiceJourney")
    empty = [a for vehicle in result.vehicles for a in vehicle.activities if not a.trip]
    assert len(elements(data, "DeadRun")) == len(empty)


@pytest.mark.parametrize("kind", ["gtfs", "netex"])
def test_every_versioned_reference_of_netex_is_defined_once_in_its_file(kind):
    source, result = planned(kind)
    found = elements(export("netex", moved(result, 3), source).data, "*")
    ids = Counter(each.get("id") for each in found if each.get("id"))
    references = {each.get("ref") for each in found if each.get("ref") and each.get("version")}
    assert references <= ids.keys()
    assert len(references) > 10
    assert set(ids.values()) == {1}


def test_a_plan_of_an_exported_plan_outranks_it():
    source, result = planned("gtfs")
    first = Source("first.zip", export("netex", result, source).data)
    again = moved(plan(first, rules={"min_layover_minutes": 20}), 2)
    assert again.vehicle_count > result.vehicle_count
    data = export("netex", again, first).data
    assert blocks_of(trips_on(data, again.date)) == planned_blocks(again)


def test_a_journey_that_starts_the_day_before_is_replaced_on_its_operating_day():
    early = journey("j4", "back", "22:00:00+-1", "22:30:00+-1")
    source = Source("netex.zip", netex(journeys=early))
    result = plan(source, date=MONDAY)
    assert len(result.trips) == 4
    data = export("netex", result, source).data
    assert blocks_of(trips_on(data, MONDAY)) == planned_blocks(result)
