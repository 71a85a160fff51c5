"""`omloop serve` on a machine that has no Redis, and on one that has."""

import httpx
import pytest

from app.cli import embedded
from omloop import Client
from tests.programs import require
from tests.service_jobs import lasting_job, small_job
from tests.services import PATIENCE_SECONDS, embedded_service


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    with embedded_service(folder, path=folder, quick_slots=0, solver_cores=1) as running:
        yield running


@pytest.fixture
def client(server):
    with Client(server.url) as connected:
        yield connected


def test_it_is_ready_and_runs_no_redis(server):
    assert httpx.get(f"{server.url}/readyz", timeout=60).status_code == 200
    assert server.members("app.cli.embedded_redis") == []


def test_a_job_runs_and_a_late_client_gets_its_whole_history(client):
    job = client.wait(client.submit(small_job()).id, timeout_seconds=PATIENCE_SECONDS)
    events = list(client.events(job.id))
    assert [event.number for event in events] == list(range(2, job.event_number + 1))
    assert (events[0].data["status"], events[-1].data["status"]) == ("running", "succeeded")
    assert events[-2].data["cost"] == pytest.approx(job.progress.cost, abs=0.02)
    client.delete(job.id)


def test_progress_is_streamed_while_a_job_runs(client):
    job = client.submit(lasting_job())
    for event in client.events(job.id):
        if event.name == "progress" and event.data["cost"]:
            client.cancel(job.id)
    assert (event.name, event.data["status"]) == ("done", "cancelled")
    assert event.data["has_result"]


@pytest.mark.parametrize("name", embedded.REDIS_PROGRAMS)
def test_a_server_on_the_path_is_started(name, tmp_path, monkeypatch):
    (tmp_path / name).symlink_to(require("redis-server"))
    monkeypatch.setenv("PATH", str(tmp_path))
    with embedded.embedded_redis() as url:
        assert url.startswith("unix://")


def test_a_server_that_does_not_start_is_done_without(tmp_path, monkeypatch, caplog):
    (tmp_path / "redis-server").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "redis-server").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(embedded, "REDIS_START_SECONDS", 0.1)
    with embedded.embedded_redis() as url:
        assert url is None
    assert "did not start" in caplog.text
