"""The programs that some tests need beside Python's packages, and where to get them.

A test that needs one that is absent is skipped, with the Debian package as the reason.
"""

import os
import shutil
from pathlib import Path

import pytest

from app.cli.embedded import REDIS_PROGRAMS

ABSENT = "needs the package "

# By Debian's package: the names that its program may have.
PACKAGES = {
    "chromium": ("chromium", "chromium-browser"),
    "chromium-headless-shell": ("chromium-headless-shell",),
    "curl": ("curl",),
    "jq": ("jq",),
    "nginx": ("nginx",),
    "pgbouncer": ("pgbouncer",),
    "postgresql": ("initdb",),
    "redis-server": REDIS_PROGRAMS,
}


def find(package):
    """The path of the package's program, or None. Debian keeps its servers off a user's path."""
    postgres = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    folders = os.pathsep.join([*os.get_exec_path(), "/usr/sbin", *map(str, postgres)])
    found = (shutil.which(name, path=folders) for name in PACKAGES[package])
    return next(filter(None, found), None)


def require(package):
    return find(package) or pytest.skip(ABSENT + package)


if __name__ == "__main__":
    print(*(package for package in PACKAGES if not find(package)))
