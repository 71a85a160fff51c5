"""Input past a stated limit is refused by name."""

import io
import os
import subprocess
import sys
import zipfile

import pytest

from solver.io import limits
from solver.io.files import read_path
from solver.io.inspect import summarise
from solver.io.load import parse_job
from solver.io.source import Source
from tests.input_files import FEED, faults_of, feed, notices, read, refused, workbook, zipped

RUNS = "from,to,minutes\n" + "A,B,1\n" * 3
EVERY_HALF_HOUR = feed(
    frequencies="trip_id,start_time,end_time,headway_secs\nt1,6:00:00,8:00:00,1800\n"
)


@pytest.mark.parametrize(
    ("limit", "value", "inputs"),
    [
        ("MAX_UPLOAD_BYTES", 100, {}),
        ("MAX_UNPACKED_BYTES", 100, {}),
        ("MAX_ARCHIVE_FILES", 3, {}),
        ("MAX_FEED_ROWS", 3, {}),
        ("MAX_FEED_TRIPS", 3, {"timetable": EVERY_HALF_HOUR}),
        ("MAX_TRIPS", 3, {"timetable": EVERY_HALF_HOUR}),
        ("MAX_TABLE_ROWS", 3, {"deadheads": RUNS}),
        ("MAX_MATRIX_PLACES", 1, {"deadheads": ",A,B\nA,0,1\nB,1,0\n"}),
        ("MAX_FLEET_ROWS", 2, {"fleet": "depot\nA\nB\nC\n"}),
        ("MAX_WORKBOOK_BYTES", 100, {"fleet": workbook(Depots=[["depot"], ["A"]])}),
        ("MAX_JSON_BYTES", 10, {"fleet": '{"depots": []}'}),
        ("MAX_JSON_VALUES", 1, {"fleet": '{"depots": []}'}),
        ("MAX_JSON_DEPTH", 1, {"fleet": '{"depots": []}'}),
    ],
)
def test_each_limit_binds(monkeypatch, limit, value, inputs):
    read(**inputs)
    monkeypatch.setattr(limits, limit, value)
    fault = refused(**inputs)
    assert fault.code == "limit_exceeded"
    assert f"limit of {value} " in fault.message


@pytest.mark.parametrize("blank", ["", ",,,,\n\n"])
def test_too_many_trips_are_counted_before_they_are_read(monkeypatch, blank):
    """The last row cannot be read, which shows whether the reader got that far."""
    data = feed(trips=f"r1,wk,t2,,\n{blank}r1,wk,t3,,\nr1,wk,t4,,\nr1,wk," + "t" * 200_000)
    monkeypatch.setattr(limits, "ROWS_BEFORE_COUNTING", 2)
    for limit, code in ((4, "limit_exceeded"), (5, "unreadable_row")):
        monkeypatch.setattr(limits, "MAX_FEED_TRIPS", limit)
        assert refused(data).code == code


def test_too_many_rows_of_a_table_are_counted_before_they_are_read(monkeypatch):
    counts = "trip_id,load\n" + "t1,5\n" * 40_000 + ",\n" * 9
    monkeypatch.setattr("solver.io.tables.parts.MAX_CELLS", 10)
    monkeypatch.setattr(limits, "ROWS_BEFORE_COUNTING", 2)
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 40_005)
    unreadable = counts.replace("t1,5\n" * 101, "t1,5\n" * 99 + '"t1,5\nt1,5"\n', 1)
    assert refused(passenger_counts=unreadable).code == "limit_exceeded"
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 40_010)
    assert refused(passenger_counts=unreadable).code == "unreadable_row"


def test_a_large_text_of_too_many_lines_is_not_loaded(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_JSON_BYTES", 10)
    (path := tmp_path / "runs.csv").write_text(RUNS)
    assert read_path(path).data == RUNS.encode()
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 3)
    assert "limit of 3 rows" in faults_of(read_path, path)[0].message


def test_a_feed_with_too_many_trips_for_one_job_can_be_uploaded(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRIPS", 3)
    summary = summarise("timetable", Source("feed.zip", EVERY_HALF_HOUR))
    assert (summary.trip_count, summary.lines[0].trip_count) == (4, 4)
    assert "reading.agencies" in notices(summary)["limit_exceeded"].message


def test_one_far_cell_does_not_make_a_whole_sheet_be_allocated():
    book = workbook(lambda sheet: sheet.write(1_048_575, 16_383, "x"), Runs=[["from"]])
    assert "cells in a sheet" in refused(deadheads=book).message


def test_a_far_cell_with_only_a_format_does_no_harm():
    rows = [["from", "to", "minutes"], ["A", "B", 1], *[[]] * 9_000, [None] * 2_000]
    assert len(read(deadheads=workbook(Runs=rows)).deadheads) == 1


def test_an_endless_line_is_refused():
    assert "characters in a line" in refused(deadheads="a" * 3 * limits.MAX_LINE_CHARACTERS).message


def test_a_zip_that_understates_its_size_is_refused_as_damaged():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in FEED.items():
            archive.writestr(name, text + "\n" * 100_000)
            archive.getinfo(name).file_size = len(text)
    assert refused(buffer.getvalue()).code == "unreadable_zip"


@pytest.mark.parametrize("opening", ["[", '{"a":'])
@pytest.mark.parametrize("depth", [40, 7_000_000])
def test_deep_json_is_refused_for_its_nesting(opening, depth):
    closing = "0" + ("]" if opening == "[" else "}") * depth
    (fault,) = faults_of(parse_job, Source("job", (opening * depth + closing).encode()))
    assert "levels of nesting" in fault.message


def test_a_missing_file_or_an_empty_folder_is_an_input_error(tmp_path):
    assert faults_of(read_path, tmp_path / "none")[0].code == "unreadable_file"
    assert faults_of(read_path, tmp_path)[0].code == "unreadable_file"


CAPPED = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from solver.errors import InputError
from solver.io.files import read_path
from solver.io.inspect import summarise
for path in sys.argv[1:]:
    try:
        print(summarise("timetable", read_path(pathlib.Path(path))).trip_count)
    except InputError as error:
        print(error.faults[0].code)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_under_a_gigabyte_a_feed_is_read_and_oversize_input_is_refused(tmp_path):
    files = {
        "feed.zip": feed(),
        "swollen.zip": zipped(FEED | {"stop_times.txt": b"\n" * (limits.SMALL_UNPACKED_BYTES + 1)}),
        "deep.json": b"[" * 20_000_000,
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    command = [sys.executable, "-c", CAPPED, *(str(tmp_path / name) for name in files)]
    printed = subprocess.check_output(
        command, text=True, env={**os.environ, "OMP_NUM_THREADS": "1"}
    )
    assert printed.split() == ["1", "limit_exceeded", "limit_exceeded"]
