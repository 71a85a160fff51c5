"""The versions and the machine that the other benchmarks run on."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.cases import Row
from solver.cores import usable_cores

PACKAGES = ("highspy", "pyomo", "numba", "scipy", "pylmcf", "ortools")


def run() -> list[Row]:
    return [{"Python": platform.python_version()} | {name: version(name) for name in PACKAGES}]


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    gigabytes = round(psutil.virtual_memory().total / 2**30)
    return f"{named[1] if named else platform.machine()}, {usable_cores()} cores, {gigabytes} GB"
