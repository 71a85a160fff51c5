import csv
import datetime
import io

import pytest
from python_calamine import CalamineWorkbook

from solver.io.exports import export
from tests.exported_feed import feed, plan
from tests.round_trip import members

HOSTILE = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "x;=1+1", "{=1}", "<r><t>&</r>"]


def named(text):
    """A plan that starts at 00:05, with `text` as its name, a station's, its line and its trip."""
    stations = [{"id": "A", "name": text, "lat": 52, "lon": 5}]
    trip = {
        "id": text,
        "line": text,
        "from": "A",
        "to": "A",
        "departure": "00:05",
        "arrival": "25:10",
    }
    runs = [{"from": "Yard", "to": "A", "minutes": 12}]
    return plan(None, name=text, timetable={"stations": stations, "trips": [trip]}, deadheads=runs)


def csv_rows(result, delimiter=","):
    text = export("csv", result, None).data.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def sheets(result):
    book = CalamineWorkbook.from_filelike(io.BytesIO(export("xlsx", result, None).data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_csv_has_a_row_per_activity_in_order():
    header, *rows = csv_rows(plan(feed()))
    records = [dict(zip(header, row, strict=True)) for row in rows]
    assert [(r["vehicle"], r["kind"], r["trip"], r["from_name"]) for r in records] == [
        ("1", "pull_out", "", "The Yard"),
        ("1", "service", "out", "Ash"),
        ("1", "service", "back", "Birch"),
        ("1", "service", "late", "Ash"),
        ("1", "pull_in", "", "Birch"),
    ]


def test_the_workbook_has_the_summary_blocks_trips_shifts_and_assumptions():
    result = plan(feed())
    book = sheets(result)
    assert list(book) == ["Summary", "Blocks", "Trips", "Shifts", "Assumptions", "Runs to check"]
    assert len(book["Runs to check"]) == 1 + len(result.estimated_runs.to_check)
    assert ["Cost per day", result.current.cost.total, result.cost.total] in book["Summary"]
    assert [row[2] for row in book["Trips"][1:]] == ["out", "back", "late"]
    assert {n.message for n in result.assumptions} <= {row[2] for row in book["Assumptions"]}


def test_times_before_midnight_and_past_it_stay_readable():
    result = named("007")
    _, pull_out, service, _ = sheets(result)["Blocks"]
    assert (pull_out[4], service[5]) == ("-00:07:00", datetime.timedelta(hours=25, minutes=10))
    assert service[8] == "007"
    assert csv_rows(result)[1][4] == "-00:07:00"


@pytest.mark.parametrize("text", HOSTILE)
@pytest.mark.parametrize("delimiter", ",;")
def test_no_text_starts_a_formula_in_the_csv(text, delimiter):
    cells = {cell.strip() for row in csv_rows(named(text), delimiter) for cell in row}
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-00:07:00"}


@pytest.mark.parametrize("text", HOSTILE)
def test_text_stays_that_text_in_the_workbook(text):
    result = named(text)
    book = sheets(result)
    assert book["Summary"][0][0] == book["Blocks"][2][8] == text
    parts = members(export("xlsx", result, None).data).values()
    assert not any(b"</f>" in part for part in parts)
