"""The health checks, as load balancers call them."""

import httpx
import pytest


@pytest.mark.parametrize("method", ["GET", "HEAD"])
@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_a_health_check_needs_no_key_and_takes_get_or_head(service, method, path):
    assert httpx.request(method, service.url + path, timeout=60).status_code == 200
