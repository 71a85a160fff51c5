"""One deployment on Postgres and Redis, with two workers, for all of the fault tests."""

import pytest

from omloop import Client
from tests.deployment import QUICK_RECOVERY, deployment
from tests.services import PATIENCE_SECONDS

KEY = "an-invented-key-for-these-tests"


@pytest.fixture(scope="module")
def cluster():
    settings = {"first_key": KEY, "quick_slots": 0, "solver_cores": 1, "max_attempts": 20}
    with deployment(workers=2, **QUICK_RECOVERY, **settings) as running:
        yield running


@pytest.fixture
def client(cluster):
    with Client(cluster.api.url, KEY, retry_seconds=PATIENCE_SECONDS) as connected:
        yield connected
        for job in connected.jobs(status=["queued", "running"]):
            connected.cancel(job.id)
