"""A job whose upload is large, or comes over a slow link to Postgres."""

import json
import math
import threading
import time
import tracemalloc
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest

from app.settings import Settings
from app.store import jobs, lifecycle, uploads
from app.store.admission import NewJob, admit
from app.store.broker import open_broker
from app.store.database import open_database
from app.store.request import JobRequest, StoredFile
from app.store.schema import migrate
from solver.io.source import Source
from solver.io.summary import Summary
from tests.deployment import Postgres
from tests.relay import Relay
from tests.service_jobs import timetable
from tests.services import wait_for
from worker.supervisor import run_job

MEGABYTE = 10**6


@pytest.fixture(scope="module")
def postgres():
    with closing(Postgres()) as server:
        yield server


@contextmanager
def queued(postgres, size, bytes_per_second=math.inf, **options):
    """A job with an upload of this size, and a worker that reaches the database by a relay."""
    name = uuid.uuid4().hex
    engine = open_database(Settings(database_url=postgres.create_database(name)))
    migrate(engine)
    file = StoredFile(Source("trips.json", json.dumps(timetable()).encode().ljust(size)), {})
    with closing(Relay(f"{postgres.folder}/.s.PGSQL.5432", bytes_per_second)) as link:
        url = f"postgresql://omloop@127.0.0.1:{link.port}/{name}"
        settings = Settings(database_url=url, max_attempts=1, **options)
        with engine.begin() as db:
            upload = uploads.add_upload(db, "us", file, Summary(kind="timetable", format="json"))
            body = json.dumps({"timetable": upload.id}).encode()
            job_id = admit(db, settings, "us", [NewJob(JobRequest.parse(body), body)]).job.id

        def run():
            run_job(settings, open_broker(settings, None), job_id, threading.Event())
            with engine.begin() as db:
                return jobs.get_job(db, "us", job_id)

        yield SimpleNamespace(run=run, link=link, engine=engine)


def test_the_lease_is_kept_while_an_upload_comes_over_a_slow_link(postgres):
    with (
        queued(postgres, 5 * MEGABYTE, MEGABYTE, lease_seconds=4) as job,
        ThreadPoolExecutor(1) as pool,
    ):
        attempt = pool.submit(job.run)
        while not attempt.done():
            with job.engine.begin() as db:
                assert lifecycle.seize_expired(db) is None
            time.sleep(0.2)
        assert attempt.result().status == "succeeded"


def test_an_upload_travels_in_binary_and_never_enters_the_worker(postgres):
    with queued(postgres, 20 * MEGABYTE) as job:
        tracemalloc.start()
        status = job.run().status
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert status == "succeeded"
    assert peak < 10 * MEGABYTE
    assert job.link.answered_bytes < 25 * MEGABYTE


def test_a_link_that_breaks_during_the_fetch_is_named_as_the_cause(postgres):
    with queued(postgres, 50 * MEGABYTE, MEGABYTE) as job, ThreadPoolExecutor(1) as pool:
        attempt = pool.submit(job.run)
        wait_for(lambda: job.link.answered_bytes > MEGABYTE, "the fetch")
        job.link.cut()
        job.link.mend()
        detail = attempt.result().error.detail
    assert "input could not be fetched. The database is out of reach" in detail
    assert "memory" not in detail
