"""Rules for duties and today's duties from files, and duties as files."""

import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from solver.io.crew_inputs import read_crew, read_duties
from solver.io.crew_table import parse_breaks
from solver.io.exports import export
from solver.io.findings import Findings
from solver.io.inspect import guess_kind, summarise
from solver.io.source import Source
from solver.problem.reading import Reading
from tests.crews import STRAIGHT, crew_job, planned, shuttle
from tests.exported_feed import FILES, feed, plan
from tests.input_files import as_bytes, faults_of, workbook, zipped
from tests.round_trip import rows_of, tods_findings

RUNS = "run_events.txt"
TYPES = "Duty type;Wage;Max spread (h);Max pieces;Breaks;Latest end;Sign on\n"
TYPES += "early;31,5;9,5;2;45 or 15+30;14:30;10\nlate;33;10;3;;;\n"
CHANGE_AT_MILL = {
    "method": "sequential",
    "relief_points": [{"station": "M"}],
    "duty_types": [STRAIGHT | {"max_piece_minutes": 120, "max_pieces": 1}],
}


def files_in(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def crew_in(content):
    return read_crew(Source("rules", as_bytes(content)), Reading(), Findings())


def test_duty_types_are_read_with_their_units_and_shared_settings():
    crew = crew_in(TYPES)
    early, late = crew.duty_types
    assert (early.cost_per_hour, early.max_spread_minutes) == (31.5, 570)
    assert (early.breaks, str(early.latest_end)) == (((45,), (15, 30)), "14:30:00")
    assert (late.breaks, late.latest_end, crew.sign_on_minutes) == ((), None, 10)
    assert guess_kind(Source("rules", TYPES.encode())) == "crew"


def test_a_workbook_may_have_a_column_per_type_and_sheets_of_places():
    rules = [["Type", "a", "b"], ["Wage", 30, 31], ["Max spread", 600, 780], ["Max pieces", 2, 3]]
    points = [["Relief point", "Breaks"], ["A", "yes"], ["M", "no"]]
    travel = [["From", "To", "Minutes"], ["A", "M", 7]]
    crew = crew_in(workbook(Rules=rules, Points=points, Travel=travel))
    assert [kind.max_spread_minutes for kind in crew.duty_types] == [600, 780]
    assert [(each.station, each.breaks) for each in crew.relief_points] == [
        ("A", True),
        ("M", False),
    ]
    assert [way.minutes for way in crew.travel] == [7]


def test_break_patterns_are_read_as_agreements_write_them():
    assert parse_breaks("30 / 2x20 / 3 x 15 min") == ((30,), (20, 20), (15, 15, 15))


@pytest.mark.parametrize(
    ("old", "new", "row", "column"),
    [
        ("15+30", "a while", 2, "Breaks"),
        (";;;\n", ";;;12\n", 3, "Sign on"),
        (";33;", ";;", 3, "Wage"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(old, new, row, column):
    (fault,) = faults_of(crew_in, TYPES.replace(old, new))
    assert (fault.row, fault.column) == (row, column)


def test_an_upload_of_contradictory_rules_is_refused():
    source = Source("rules", TYPES.replace(";10\n", ";600\n").encode())
    assert faults_of(summarise, "crew", source)[0].code == "contradictory_crew_rules"


def test_a_table_of_duties_may_name_who_takes_over_on_the_way():
    table = b"duty,trip,next_duty,relief_at,relief_time\n1,,,,\n1,t1,2,M,07:10\n"
    found = read_duties(Source("duties", table), Reading(), Findings())
    assert [(d.duty, d.origin, d.start) for d in found] == [("1", None, None), ("2", "M", 25800)]


def test_a_feeds_duty_column_comes_before_its_run_column():
    trips = "route_id,service_id,trip_id,block_id,run_id,duty_id\n"
    trips += "1,week,out,1,r,7\n1,week,back,1,r,7\n1,week,late,2,r,8\n1,sat,weekend,2,r,9\n"
    result = plan(feed({"trips.txt": trips}), crew=CHANGE_AT_MILL)
    assert [duty.id for duty in result.current_duties.duties] == ["7", "8"]


def test_run_events_pass_the_validator_and_read_back_as_todays_duties(tmp_path):
    source = feed({"trips.txt": FILES["trips.txt"].replace("late,2", "late,1")})
    result = plan(source, crew=CHANGE_AT_MILL)
    tods, gtfs = (export(format, result, source).data for format in ("tods", "gtfs"))
    assert tods_findings(tods, gtfs, tmp_path) == []
    events = rows_of(tods, RUNS)
    assert [row["start_location"] for row in events if row["start_mid_trip"] == "1"] == ["M"]
    both = Source("feed.zip", zipped(files_in(gtfs) | {RUNS: files_in(tods)[RUNS]}))
    again = plan(both, crew=CHANGE_AT_MILL)
    assert (again.current_duties.cost, again.current_duties.violations) == (result.cost.crew, ())
    assert len(read_duties(Source("tods.zip", tods), Reading(), Findings())) > len(result.trips)


def test_the_csv_reads_back_and_the_workbook_has_a_row_per_duty():
    job = crew_job(shuttle("1", 360, 12), relief_points=[{"station": "M"}])
    result = planned(job)
    listed = read_duties(
        Source("duties.csv", export("duties", result, None).data), Reading(), Findings()
    )
    today = planned(job | {"duties": listed}).current_duties
    assert (today.cost, today.legal_count) == (result.cost.crew, len(result.duties))
    book = CalamineWorkbook.from_filelike(io.BytesIO(export("xlsx", result, None).data))
    costs = [row[-1] for row in book.get_sheet_by_name("Duties").to_python()[1:]]
    assert costs == [duty.cost for duty in result.duties]
