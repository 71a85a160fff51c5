"""A browser tab that fails its test on any console error or request to another host."""

import pytest

from tests.browser import Tab, chromium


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
