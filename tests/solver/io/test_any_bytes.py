"""Any bytes give a result or a named input error, never another exception."""

import io
import json
import re
import zipfile
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.errors import InputError
from solver.io.inspect import guess_kind, summarise
from solver.io.load import is_job, parse_job
from solver.io.source import Source
from solver.io.templates import template_files
from tests.input_files import feed_files, read, stop_times, workbook, zipped

KINDS = ("timetable", "passenger_counts", "fleet", "deadheads")
TEMPLATES = template_files()
RICH_FEED = feed_files(
    stops="S,Square,52.09,5,\nS1,,52.0901,5,S\n",
    trips="r1,wk,t2,b2,s\n",
    stop_times=stop_times("t2", "S1 8:00:00", "M", "A 8:30:00"),
    calendar_dates="service_id,date,exception_type\nwk,20260616,2\n",
    frequencies="trip_id,start_time,end_time,headway_secs\nt1,6:00:00,7:00:00,1800\n",
    shapes="shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled\n"
    "s,52.09,5,1,0\ns,52,5,2,10\n",
    transfers="from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\nM,M,t1,t2,1\n,,t2,t1,4\n",
)
TABLES = {
    **TEMPLATES,
    "counts_total": b"trip,days,start_date,end_date,total boardings\nt1,2,20260601,20260614,9\n",
    "counts_period": b"trip,day,start_date,end_date,boardings\nt1,Mon,20260601,20260614,9\n",
    "counts_tides": b"service_date,trip_id_performed,trip_stop_sequence,schedule_departure_time,"
    b"departure_load,schedule_relationship\n2026-06-15,t1,1,2026-06-15T07:00:00,4,Scheduled\n",
    "timetable_stamps": b"line,from,to,departure,arrival\n1,A,B,2026-06-15 7:00,2026-06-15 8:00\n",
}
TRIP = {"id": "t", "line": "1", "from": "A", "to": "B", "departure": "7:00", "arrival": "8:00"}
JOB = json.dumps(
    {"timetable": {"trips": [TRIP]}, "date": "2026-06-15", "reading": {"lines": ["1"]}}
)
BOOK = workbook(
    Runs=[["from", "to", "minutes"], ["A", 7, (0.01, "h:mm")], [(46178, "d-mmm"), "B", 2]]
)
with zipfile.ZipFile(io.BytesIO(BOOK)) as _archive:
    BOOK_PARTS = {name: _archive.read(name) for name in _archive.namelist()}

AWKWARD = (
    *("", " ", '"', ",", ";", "\n", "\r", "\0", "-", "-1", "0", "1", "0.0", "1,234", ".", "1e999"),
    *(
        "nan",
        "inf",
        "NA",
        "#N/A",
        "9" * 20,
        "9" * 600,
        "x" * 1200,
        "²",
        "٣",
        "\ufeff",
        "Total",
        "t1",
    ),
    *(
        "99:59:59",
        "999:00:00",
        "00:00:00",
        "0001-01-01",
        "9999-12-31 23:59",
        "99991231",
        "31/02/2026",
    ),
    *("from/to", "A", "S", "id", "[]", "{}", "null", "true", "\\ud800", "1e-320", "90", "180"),
)
awkward = st.sampled_from([text.encode() for text in AWKWARD]) | st.binary(max_size=4)


@st.composite
def damaged(draw, data):
    """`data` with a few of its values, or of the marks between them, replaced."""
    parts = re.split(rb'([,\n"<>])', data)
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(parts) - 1))
        parts[at if draw(st.integers(0, 4)) == 0 else at // 2 * 2] = draw(awkward)
    return b"".join(parts)


@st.composite
def damaged_zip(draw, files):
    name = draw(st.sampled_from(sorted(files)))
    data = files[name]
    return zipped({**files, name: draw(damaged(data.encode() if isinstance(data, str) else data))})


def ends_well(call, *arguments, **fields):
    try:
        call(*arguments, **fields)
    except InputError as error:
        assert error.faults
        assert all(
            fault.code and fault.message and fault.model_dump_json() for fault in error.faults
        )


def every_reader_ends_well(data, kinds=KINDS):
    source = Source("file", data)
    ends_well(guess_kind, source)
    for kind in kinds:
        ends_well(summarise, kind, source)
        ends_well(read, **{kind: data}, retiming={"hub_connections": {"min_lines": 2}})


@given(st.sampled_from([b"", b"PK\3\4", b"\xff\xfe", b"{", b"a,b\n"]), st.binary(max_size=200))
def test_any_bytes(start, rest):
    every_reader_ends_well(start + rest)


@cache
def kind_of(name):
    return guess_kind(Source(name, TABLES[name]))


@pytest.mark.parametrize("name", TABLES)
@given(data=st.data())
def test_damaged_tables(name, data):
    every_reader_ends_well(data.draw(damaged(TABLES[name])), [kind_of(name)])


@settings(max_examples=120)
@given(damaged_zip(RICH_FEED))
def test_damaged_feed_files(data):
    every_reader_ends_well(data, ["timetable"])


@given(damaged_zip({name: part for name, part in BOOK_PARTS.items() if "theme" not in name}))
def test_damaged_workbook_parts(data):
    every_reader_ends_well(data, ["deadheads"])


@pytest.mark.parametrize("whole", [zipped(RICH_FEED), BOOK], ids=["feed", "workbook"])
@given(data=st.data())
def test_damaged_zip_bytes(whole, data):
    broken = bytearray(whole)
    for at in data.draw(st.lists(st.integers(0, len(whole) - 1), min_size=1, max_size=3)):
        broken[-at] = data.draw(st.integers(0, 255))
    every_reader_ends_well(bytes(broken), ["timetable"])


@settings(max_examples=100)
@given(damaged(JOB.encode()))
def test_damaged_json(data):
    ends_well(is_job, Source("job", data))
    ends_well(parse_job, Source("job", data))
    every_reader_ends_well(data, ["timetable"])
