"""A browser tab that fails its test on any console error or request to another host."""

import pytest

from omloop import Client
from tests.browser import Tab, chromium
from tests.services import embedded_service


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    """The address of a service that needs no key, and a client of it."""
    with (
        embedded_service(tmp_path_factory.mktemp("data"), quick_slots=0, solver_cores=1) as server,
        Client(server.url) as client,
    ):
        yield server.url, client


# Playwright holds an event loop while it lives, so it must not outlive its module.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def tab(browser):
    opened = Tab(browser)
    yield opened
    opened.page.close()
    assert opened.errors == []
    assert opened.foreign_requests() == []
