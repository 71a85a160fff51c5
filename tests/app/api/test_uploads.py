"""Uploading, listing and deleting files."""

import json
import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from sqlalchemy import select

from app.store.tables import uploads
from solver.example import example_files
from solver.io.limits import MAX_TABLE_ROWS, MAX_UPLOAD_BYTES
from tests.input_files import feed as small_feed
from tests.input_files import stop_times
from tests.service_jobs import timetable
from tests.services import all_gone, signal_all, wait_for

ODD_TABLE = b"aa,bb,cc\r\nHub,S0,9\r\n"
ODD_COLUMNS = {"columns": {"deadheads": {"from": "aa", "to": "bb", "minutes": "cc"}}}


def stored_bytes(service, upload_id):
    with service.database.connect() as db:
        return db.scalar(select(uploads.c.data).where(uploads.c.id == upload_id))


def test_a_feed_is_kept_byte_for_byte_and_summarised_for_any_date(service, caller):
    feed = example_files()["timetable.zip"]
    answer = caller.http.post("/v1/timetables", files={"file": ("feed.zip", feed)})
    upload = answer.json()
    assert (answer.status_code, upload["name"], upload["size"]) == (201, "feed.zip", len(feed))
    assert stored_bytes(service, upload["id"]) == feed
    assert caller.http.get(answer.headers["location"]).json() == upload

    quiet = min(upload["dates"], key=lambda day: day["trip_count"])
    again = caller.http.get(answer.headers["location"], params={"date": quiet["date"]}).json()
    assert again["trip_count"] == quiet["trip_count"] < upload["trip_count"]


def test_a_form_may_carry_the_name_and_date_but_no_unknown_field(caller):
    def post(**fields):
        file = {"file": ("feed.zip", example_files()["timetable.zip"])}
        return caller.http.post("/v1/timetables", files=file, data=fields).json()

    upload = post(name="Sunday", date="2027-01-10", reading="")
    assert (upload["name"], upload["date"], upload["trip_count"]) == ("Sunday", "2027-01-10", 820)
    faults = post(date="Sunday", nmae="x")["errors"]
    assert sorted(fault["pointer"] for fault in faults) == ["/date", "/nmae"]


@pytest.mark.parametrize(
    ("path", "document"),
    [
        ("timetables", timetable()),
        ("passenger-counts", [{"trip": "0-0", "passengers": 41}]),
        ("fleets", {"depots": [{"id": "North"}]}),
        ("deadheads", [{"from": "North", "to": "Hub", "minutes": 9}]),
    ],
)
def test_a_document_is_read_alike_however_it_is_sent(caller, path, document):
    body, curls_default = json.dumps(document), "application/x-www-form-urlencoded"
    ways = [
        {"json": document},
        {"content": body},
        {"content": body, "headers": {"Content-Type": curls_default}},
        {"content": iter([body.encode()])},
        {"files": {"file": ("blob", body, "application/octet-stream")}},
    ]
    answers = [caller.http.post(f"/v1/{path}", **way) for way in ways]
    assert {answer.status_code for answer in answers} == {201}
    own = dict.fromkeys(("id", "name", "size", "created_at"))
    assert all(answer.json() | own == answers[0].json() | own for answer in answers)


def test_lists_are_paged_newest_first_and_keep_to_their_kind(caller):
    ids = [caller.http.post("/v1/timetables", json=timetable()).json()["id"] for _ in range(3)]
    first = caller.http.get("/v1/timetables", params={"limit": 2}).json()
    rest = caller.http.get("/v1/timetables", params={"cursor": first["next_cursor"]}).json()
    assert [item["id"] for item in first["items"] + rest["items"]] == ids[::-1]
    assert rest["next_cursor"] is None
    assert caller.http.get("/v1/fleets").json()["items"] == []
    assert caller.http.get(f"/v1/fleets/{ids[0]}").status_code == 404


def test_a_deleted_upload_serves_its_jobs_and_goes_with_the_last_of_them(service, caller):
    client = caller.client
    upload_id = caller.http.post("/v1/timetables", json=timetable()).json()["id"]
    job = client.submit({"timetable": upload_id})
    client.delete_upload("timetable", upload_id)
    assert caller.http.get(f"/v1/timetables/{upload_id}").status_code == 404
    assert caller.http.post("/v1/jobs", json={"timetable": upload_id}).status_code == 422

    rerun = client.rerun(job.id, {})
    for job_id in (job.id, rerun.id):
        assert client.wait(job_id).status == "succeeded"
        assert caller.http.get(f"/v1/jobs/{job_id}/exports/gtfs").status_code == 200
        client.delete(job_id)
    assert stored_bytes(service, upload_id) is None


def test_a_job_inherits_the_columns_that_were_named_at_upload(caller):
    file = {"file": ("odd.csv", ODD_TABLE)}
    assert caller.http.post("/v1/deadheads", files=file).status_code == 422
    named = caller.http.post("/v1/deadheads", files=file, data={"reading": json.dumps(ODD_COLUMNS)})
    job = {"timetable": timetable(), "deadheads": named.json()["id"]}
    assert caller.http.post("/v1/previews", json=job).json()["trip_count"] == 8


def test_two_tables_make_one_fleet(caller):
    files = [
        ("file", ("types.csv", b"id,capacity,fixed_cost,cost_per_hour\nL12,50,190,52\n")),
        ("file", ("depots.csv", b"depot,lat,lon\nNorth,52.1,5.1\n")),
    ]
    fleet = caller.http.post("/v1/fleets", files=files).json()["fleet"]
    assert (fleet["vehicle_types"][0]["id"], fleet["depots"][0]["id"]) == ("L12", "North")


def test_a_bad_table_is_refused_with_its_file_and_row(caller):
    table = b"from,to,minutes\nA,B,4\nB,A,soon\n"
    answer = caller.http.post("/v1/deadheads", files={"file": ("runs.csv", table)})
    fault = answer.json()["errors"][0]
    assert answer.headers["content-type"] == "application/problem+json"
    assert (fault["file"], fault["row"], fault["column"]) == ("runs.csv", 3, "minutes")


@pytest.mark.parametrize(
    "sent",
    [
        {"content": b""},
        {"content": b"PK\x03\x04 cut short"},
        {"files": {"feed": ("a.zip", b"x")}},
        {"files": {"file": (None, b"no file")}},
        {"content": b"x", "headers": {"Content-Type": "multipart/form-data"}},
        {"content": b"x", "headers": {"Content-Type": "multipart/form-data; boundary=y"}},
        {"json": timetable(), "params": {"reading": "{"}},
    ],
)
def test_a_malformed_upload_gets_a_problem_document(caller, sent):
    answer = caller.http.post("/v1/timetables", **sent)
    assert answer.json()["code"] in ("invalid_input", "bad_request")


@pytest.mark.parametrize(("with_key", "status"), [(True, b"413"), (False, b"401")])
def test_size_and_key_are_checked_before_the_body_is_read(service, caller, with_key, status):
    key = caller.key if with_key else "none"
    with socket.create_connection(("127.0.0.1", httpx.URL(service.url).port), 60) as link:
        link.sendall(
            f"POST /v1/timetables HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n"
            f"Content-Length: {MAX_UPLOAD_BYTES + 1}\r\n\r\n".encode()
        )
        assert link.recv(100).split()[1] == status


@contextmanager
def readers_stuck(service):
    """Hold the database's write lock, at which every upload's reader then waits."""
    with service.database.connect() as db:
        db.exec_driver_sql("BEGIN IMMEDIATE")
        yield


def test_one_organisations_stuck_uploads_hold_up_no_poll_and_no_other(service, new_caller):
    busy, other = new_caller(), new_caller()
    assert busy.http.post("/v1/previews", json={"timetable": timetable()}).is_success
    with ThreadPoolExecutor(4) as pool:
        with readers_stuck(service):
            stuck = [
                pool.submit(busy.http.post, "/v1/timetables", json=timetable()) for _ in "abcd"
            ]
            wait_for(lambda: len(service.readers()) >= 2, "the readers")
            assert all(busy.http.get("/v1/jobs").is_success for _ in range(10))
            assert other.http.post("/v1/previews", json={"timetable": timetable()}).is_success
            assert not any(sent.done() for sent in stuck)
        assert all(sent.result().is_success for sent in stuck)


def test_killed_readers_and_their_server_are_replaced(service, caller):
    assert caller.http.post("/v1/timetables", json=timetable()).is_success
    killed = service.members("app.api.readers.fork_server")
    signal_all(killed, signal.SIGKILL)
    all_gone(killed)
    assert caller.http.post("/v1/timetables", json=timetable()).is_success


@pytest.mark.parametrize("as_form", [True, False])
def test_a_table_of_too_many_rows_is_refused_before_it_is_in_memory(service, caller, as_form):
    def peak_bytes():
        status = Path(f"/proc/{service.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024

    table, before = b"trip,load\n" + b"a-long-id,1\n" * (MAX_TABLE_ROWS + 1), peak_bytes()
    sent = {"files": {"file": ("counts.csv", table)}} if as_form else {"content": table}
    answer = caller.http.post("/v1/passenger-counts", **sent)
    assert answer.json()["errors"][0]["code"] == "limit_exceeded"
    assert peak_bytes() - before < len(table) / 2


def test_every_template_can_be_fetched(caller):
    names = caller.http.get("/v1/templates").raise_for_status().json()
    assert names
    assert all(caller.http.get(f"/v1/templates/{name}").is_success for name in names)


def test_an_upload_shows_what_cannot_be_true(caller):
    calls = stop_times("z", "A 9:00:00", "B 9:00:00")
    file = {"file": ("feed.zip", small_feed(trips="r1,wk,z,,\n", stop_times=calls))}
    (warning,) = caller.http.post("/v1/timetables", files=file).json()["warnings"]
    assert (warning["code"], warning["headline"]) == ("impossible_speed", True)
