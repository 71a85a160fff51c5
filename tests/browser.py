"""Chromium for the page's tests and benchmark, and a record of what a page should never do."""

from contextlib import contextmanager

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright

from tests.programs import find, require

PATIENCE_MILLISECONDS = 120_000
_STAY_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]
_VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(results => results.violations)"


@contextmanager
def chromium():
    """The headless shell is the same engine without the browser's own windows, at half the cost."""
    program = find("chromium-headless-shell") or require("chromium")
    arguments = [*_STAY_OFFLINE, "--disable-gpu"]
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=arguments)
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """A browser tab that notes each error, alert and request."""

    def __init__(self, browser, width=1440, height=900):
        # A turning spinner is drawn sixty times a second for as long as a test waits.
        viewport = {"width": width, "height": height}
        self.page = browser.new_page(viewport=viewport, reduced_motion="reduce")
        self.page.set_default_timeout(PATIENCE_MILLISECONDS)
        self.errors, self.requests = [], []
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        self.page.on("pageerror", lambda error: self.errors.append(error.stack))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("dialog", self._answer)
        self._home = ()
        self.typed = ""
        """What is typed where the page asks for a text."""

    def _answer(self, dialog):
        if dialog.type == "alert":
            self.errors.append(f"alert({dialog.message})")
        dialog.accept(self.typed)

    def open(self, address, fragment=""):
        self._home = (address, f"blob:{address}")
        self.page.goto(f"{address}#/{fragment}")
        return self.page

    def expect_failed_requests(self, *causes):
        """Forget the browser's own lines about requests that the test made to fail."""
        failures = [line for line in self.errors if line.startswith("Failed to load resource")]
        expected = [line for line in failures if any(cause in line for cause in causes)]
        self.errors = [line for line in self.errors if line not in expected]

    def foreign_requests(self):
        return [url for url in self.requests if not url.startswith(self._home)]

    def open_section(self, title):
        link = self.page.locator(".tabs").get_by_role("link", name=title, exact=True)
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        expect(self.page.locator(".loading")).to_have_count(0)

    def accessibility_faults(self):
        """What axe-core finds serious or critical."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE_SCRIPT)
        found = self.page.evaluate(_VIOLATIONS)
        return [
            (fault["id"], [node["html"] for node in fault["nodes"][:3]])
            for fault in found
            if fault["impact"] in ("serious", "critical")
        ]

    def scrolls_sideways(self):
        root = self.page.locator("html")
        return root.evaluate("root => root.scrollWidth > root.clientWidth")
