"""Settings for all tests: property tests are seeded and have no clock, and no skip goes unseen."""

import gc
import os
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from tests.programs import ABSENT

# The extra needs a newer Python than the rest, so `make test-roads` has an environment of its own.
collect_ignore = [] if find_spec("osrm") else ["roads"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever of our modules are loaded. A test's examples
# would then depend on the tests that ran before it, and on every edit to the source.
providers._get_local_constants = lambda: providers._local_constants

# No test speaks TLS. With a folder in place of a file, an HTTP client reads no certificates.
os.environ.pop("SSL_CERT_FILE", None)
os.environ["SSL_CERT_DIR"] = str(Path(__file__).parent)
# OpenBLAS's idle threads spin in every new process, on cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARING_SERVERS = ("tests/app/web/", "tests/app/api/", "tests/worker/", "tests/app/store/")
"""Each of these folders runs in one process, so that its servers start once."""
LONGEST_FIRST = (*SHARING_SERVERS, "tests/test_", "tests/app/", "tests/compatibility/")
QUICK = ("tests/solver/io/", "tests/solver/problem/")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A process takes a folder or a file at a time, and the quick ones fill up the end."""
    if not hasattr(config, "workerinput"):
        return

    def turn(item):
        first = [not item.nodeid.startswith(start) for start in LONGEST_FIRST]
        return item.nodeid.startswith(QUICK), first

    items.sort(key=turn)
    for item in items:
        folders = filter(item.nodeid.startswith, SHARING_SERVERS)
        item.add_marker(pytest.mark.xdist_group(next(folders, item.nodeid.partition("::")[0])))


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
