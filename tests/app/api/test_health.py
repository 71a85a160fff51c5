"""The health checks, as load balancers call them."""

import asyncio
from types import SimpleNamespace

import httpx
import pytest

from app.api.health import readiness
from app.api.service import Service
from app.settings import Settings
from app.store.problems import ServiceError
from app.store.schema import migrate


@pytest.mark.parametrize("method", ["GET", "HEAD"])
@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_a_health_check_needs_no_key_and_takes_get_or_head(service, method, path):
    assert httpx.request(method, service.url + path, timeout=60).status_code == 200


def test_with_a_full_disk_it_is_not_ready(tmp_path, monkeypatch):
    service = Service(Settings(database_url=None, data_dir=tmp_path), None, lambda: False)
    migrate(service.engine)
    assert asyncio.run(readiness(service)).status == "ok"
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=4096))
    with pytest.raises(ServiceError, match="disk is full"):
        asyncio.run(readiness(service))
