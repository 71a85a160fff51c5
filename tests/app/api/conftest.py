"""One embedded service for all of the API's tests. Each test is an organisation of its own."""

import uuid
from contextlib import ExitStack

import httpx
import pytest

from app.settings import Settings
from app.store import keys
from app.store.database import open_database
from app.store.jobs import list_jobs
from app.store.lifecycle import cancel
from omloop import Client
from tests.service_jobs import small_job
from tests.services import PATIENCE_SECONDS, embedded_service


class Caller:
    """An organisation with a key, as the client and as plain HTTP."""

    def __init__(self, service):
        self.organisation, self.key = uuid.uuid4().hex, keys.new_key()
        self._database = service.database
        with self._database.begin() as db:
            self.key_id = keys.add_key(db, self.key, self.organisation)
        self.client = Client(service.url, self.key)
        headers = {"Authorization": f"Bearer {self.key}"}
        self.http = httpx.Client(base_url=service.url, headers=headers, timeout=PATIENCE_SECONDS)

    def run(self, job):
        return self.client.wait(self.client.submit(job).id, timeout_seconds=PATIENCE_SECONDS)

    def close(self):
        with self._database.begin() as db:
            for job in list_jobs(db, self.organisation, limit=200).items:
                cancel(db, self.organisation, job.id)
        self.client.close()
        self.http.close()


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    settings = {
        "max_queued_jobs": 6,
        "reader_processes": 2,
        "solver_cores": 1,
        "webhook_hosts": "127.0.0.1",
        "webhook_retry_seconds": 0.1,
        "reconcile_seconds": 0.3,
    }
    with embedded_service(folder, **settings) as server:
        server.data_dir = folder
        server.database = open_database(Settings(data_dir=folder, database_url=None))
        yield server


@pytest.fixture
def new_caller(service):
    with ExitStack() as stack:

        def make():
            caller = Caller(service)
            stack.callback(caller.close)
            return caller

        known = len(service.log_lines())
        yield make
    assert [line for line in service.log_lines()[known:] if line["level"] == "ERROR"] == []


@pytest.fixture
def caller(new_caller):
    return new_caller()


@pytest.fixture(scope="package")
def finished(service):
    """A caller and its job that succeeded, for tests that only read."""
    caller = Caller(service)
    yield caller, caller.run(small_job(name="Line\u2028break"))
    caller.close()
