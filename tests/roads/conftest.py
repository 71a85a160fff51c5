"""The tests of the extra `roads`, on the real router. `make test-roads` runs them."""

import pytest


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OMLOOP_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "maps"
