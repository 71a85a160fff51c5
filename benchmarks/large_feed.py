"""Plans Jakarta from its zip, as `omloop plan` does with no options, and writes its exports.

Run as `python -m benchmarks.large_feed [CHECKOUT]`. Another checkout, such as that of an earlier
release, is measured beside this one, turn about. A plan is the least of three fresh processes,
after one that compiles the kernels.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.cases import Row
from tests.shared import SHARED

FEED = SHARED.resolve() / "operators" / "jakarta.zip"
SMALL_FEED = SHARED.resolve() / "feeds" / "kaunas.zip"
REPEATS = 3


def run(*others: Path) -> list[Row]:
    checkouts = {"this": Path(__file__).parents[1], **{path.name: path for path in others}}
    for checkout in checkouts.values():
        _plan(checkout, SMALL_FEED)
    turns = [[_plan(checkout, FEED) for checkout in checkouts.values()] for _ in range(REPEATS)]
    rows: list[Row] = []
    for (name, checkout), runs in zip(checkouts.items(), zip(*turns, strict=True), strict=True):
        seconds, megabytes = map(min, zip(*runs, strict=True))
        with tempfile.TemporaryDirectory() as folder:
            with_exports = _plan(checkout, FEED, "--out", folder)
        rows.append({"checkout": name, "CPU s": seconds, "peak MB": megabytes})
        rows[-1] |= dict(zip(("with --out, CPU s", "with --out, MB"), with_exports, strict=True))
    return rows


def _plan(checkout: Path, feed: Path, *flags: str) -> tuple[float, int]:
    """The processor seconds and the peak megabytes of one command."""
    command = [sys.executable, "-m", "app.cli.main", "plan", str(feed), *flags]
    with subprocess.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return round(usage.ru_utime + usage.ru_stime, 1), usage.ru_maxrss // 1024


if __name__ == "__main__":
    print(*run(*map(Path, sys.argv[1:])), sep="\n")
