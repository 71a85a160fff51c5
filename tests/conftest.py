"""Settings for all tests: property tests are seeded and have no clock, and no skip goes unseen."""

import gc
import os
from importlib.util import find_spec

import pytest
from hypothesis import settings

from tests.programs import ABSENT

# The extra needs a newer Python than the rest, so `make test-roads` has an environment of its own.
collect_ignore = [] if find_spec("osrm") else ["roads"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_collection_finish():
    """All tests' imports are millions of objects, which each full collection would visit again."""
    gc.freeze()
    gc.set_threshold(100_000)


def _reason(report):
    return report.longrepr[2].removeprefix("Skipped: ")


def _failed_in_ci(report):
    """CI has all that the tests need, so a skip there is a test that silently never runs."""
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {_reason(report)}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _failed_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _failed_in_ci((yield))


def pytest_terminal_summary(terminalreporter):
    """One line on what was skipped, and how to get it."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = sorted({_reason(report) for report in skipped})
    packages = " ".join(r.removeprefix(ABSENT) for r in reasons if r.startswith(ABSENT))
    causes = [reason for reason in reasons if not reason.startswith(ABSENT)]
    if packages:
        causes.insert(0, f"programs are absent; get them with `apt-get install {packages}`")
    if causes:
        terminalreporter.write_line(f"Skipped {len(skipped)}: {'. Also, '.join(causes)}.")
