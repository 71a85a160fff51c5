"""From upload to export, on the embedded default."""

import io
import zipfile

import pytest

from omloop import ApiError, PeriodResult
from tests import periods
from tests.round_trip import blocks_of, planned_blocks, trips_on
from tests.service_jobs import (
    first_result,
    infeasible_job,
    lasting_job,
    small_job,
    trips_run,
    upload_example,
    violations,
)
from tests.services import wait_for
from tests.shared import SHARED, needs_shared


@needs_shared
def test_a_real_feed_alone_gives_a_schedule_that_runs_every_trip(caller, tmp_path):
    feed = caller.client.upload("timetable", SHARED / "feeds" / "carta-chattanooga.zip")
    job = caller.run({"timetable": feed.id, "date": "2020-08-17"})
    result = caller.client.result(job.id)
    assert (job.status, result["final"], len(trips_run(result))) == ("succeeded", True, 615)
    assert result["assumptions"]
    exported = caller.client.download(job.id, "gtfs", tmp_path / "gtfs.zip")
    assert "trips.txt" in zipfile.ZipFile(exported).namelist()


def test_mv_st_on_the_example_has_a_best_so_far_and_keeps_it_when_cancelled(caller, tmp_path):
    client = caller.client
    request = upload_example(client, tmp_path) | {"limits": {"seconds": 3000, "gap": 0}}
    job = client.submit(request | {"model": "mv-st"})
    so_far = first_result(client, job.id)
    assert (so_far["final"], so_far["stop_reason"]) == (False, None)

    client.cancel(job.id)
    assert client.wait(job.id).status == "cancelled"
    kept = client.result(job.id)
    assert (kept["final"], kept["stop_reason"]) == (True, "cancelled")
    assert kept["cost"]["total"] <= so_far["cost"]["total"]
    assert client.cancel(job.id) == client.job(job.id)


def test_the_result_passes_the_checker_and_matches_the_job(finished):
    caller, job = finished
    result = caller.client.result(job.id)
    assert violations(small_job(), result) == []
    assert (job.progress.cost, result["stop_reason"]) == (result["cost"]["total"], "optimal")
    assert job.created_at <= job.started_at <= job.finished_at


@pytest.mark.parametrize(
    ("format", "mark"), [("csv", b"0-1"), ("html", b"<html"), ("mps", b"ENDATA"), ("xlsx", b"PK")]
)
def test_exports_are_downloads(finished, format, mark):
    caller, job = finished
    answer = caller.http.get(f"/v1/jobs/{job.id}/exports/{format}")
    assert answer.headers["content-disposition"].startswith("attachment")
    assert mark in answer.content


def test_an_inline_timetable_exports_as_a_feed_with_notes_on_what_was_filled_in(finished):
    caller, job = finished
    answer = caller.http.get(f"/v1/jobs/{job.id}/exports/gtfs")
    assert "trips.txt" in zipfile.ZipFile(io.BytesIO(answer.content)).namelist()
    assert answer.headers["omloop-notes"].startswith('["')


def test_an_infeasible_job_fails_with_the_solvers_reasons(caller):
    job = caller.run(infeasible_job())
    assert (job.status, job.error.code) == ("failed", "no_schedule")
    assert "bus" in job.error.errors[0]["message"]
    with pytest.raises(ApiError, match="no_result: The job failed"):
        caller.client.result(job.id)
    assert 'omloop_job_failures_total{code="no_schedule"}' in caller.http.get("/metrics").text


def test_a_quick_job_passes_long_ones_and_a_full_queue_says_when_to_come_back(caller, new_caller):
    client = caller.client
    running = client.submit(lasting_job())
    wait_for(lambda: client.job(running.id).status == "running", "the long job to start")
    waiting = [client.submit(small_job(limits={"seconds": 3000})) for _ in range(6)]

    refused = caller.http.post("/v1/jobs", json=small_job())
    assert (refused.status_code, refused.json()["code"]) == (429, "queue_full")
    assert int(refused.headers["retry-after"]) > 0
    assert new_caller().run(small_job()).status == "succeeded"
    assert {client.job(job.id).status for job in waiting} == {"queued"}
    assert 'omloop_queue_depth{queue="long"} 6.0' in caller.http.get("/metrics").text

    path = f"/v1/jobs/{waiting[0].id}"
    assert caller.http.get(f"{path}/result").status_code == 409
    assert caller.http.delete(path).json()["code"] == "job_not_ended"
    assert client.cancel(waiting[0].id).status == "cancelled"
    assert caller.http.delete(path).status_code == 204
    assert caller.http.get(path).status_code == 404


def test_a_comparison_runs_a_job_per_model_and_gives_their_rows(caller):
    headers = {"Idempotency-Key": "table"}
    posted = caller.http.post("/v1/comparisons", json=small_job(), headers=headers)
    repeated = caller.http.post("/v1/comparisons", json=small_job(), headers=headers)
    assert (posted.status_code, repeated.json()["id"]) == (202, posted.json()["id"])
    for scenario in posted.json()["scenarios"]:
        caller.client.wait(scenario["job"]["id"])
    table = caller.http.get(posted.headers["location"]).json()
    assert table["status"] == "ended"
    assert [s["job"]["model"] for s in table["scenarios"]] == ["sv-ft", "sv-mt", "mv-mt", "mv-st"]
    assert all(s["row"]["cost"] == s["job"]["progress"]["cost"] for s in table["scenarios"])


def test_a_period_is_planned_and_exported_whole_or_by_date(caller, tmp_path):
    client = caller.client
    (tmp_path / "feed.zip").write_bytes(periods.feed())
    feed = client.upload("timetable", tmp_path / "feed.zip")
    request = {"timetable": feed.id, "dates": periods.WEEK, "fleet": periods.FLEET}
    job = caller.run(request | periods.retimed())
    period = PeriodResult.model_validate(client.result(job.id)).period
    assert job.progress.cost == period.cost.total == 7 * 123 + 9 * 200
    for format in ("gtfs", "netex"):
        data = client.download(job.id, format, tmp_path / "all.zip").read_bytes()
        for each in period.day_types:
            assert blocks_of(trips_on(data, each.dates[-1])) == planned_blocks(each.plan)
    assert "e1" in client.download(job.id, "csv", tmp_path / "a", date="2027-01-10").read_text()
    client.rename(job.id, "Winter week")
    report = client.download(job.id, "html", tmp_path / "a", date="2027-01-10").read_text()
    assert "<title>Winter week" in report
    with pytest.raises(ApiError, match="no plan for 2027-01-11"):
        client.download(job.id, "csv", tmp_path / "b", date="2027-01-11")
    with pytest.raises(ApiError, match="one date"):
        client.compare(request)
