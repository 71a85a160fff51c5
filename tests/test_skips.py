"""A skip is named in one line on a bare machine, and is a failure in CI."""

import os
import subprocess
import sys
from pathlib import Path

TESTS = """
import pytest
from tests import programs

programs.find = lambda package: None

def test_a(): programs.require("nginx")
def test_b(): programs.require("postgresql")
@pytest.mark.skipif(True, reason="the feeds are absent")
def test_c(): pass
"""


def run(folder, ci):
    (folder / "test_some.py").write_text(TESTS)
    (folder / "test_none.py").write_text("import pytest; pytest.importorskip('absent')")
    command = ["-m", "pytest", "-p", "tests.conftest", "--continue-on-collection-errors", folder]
    env = os.environ | {"CI": ci, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    root = Path(__file__).parents[1]
    return subprocess.run([sys.executable, *command], env=env, cwd=root, capture_output=True)


def test_one_line_names_all_that_was_skipped(tmp_path):
    ran = run(tmp_path, ci="")
    (line,) = [line for line in ran.stdout.decode().splitlines() if line.startswith("Skipped 4")]
    assert "`apt-get install nginx postgresql`" in line
    assert "the feeds are absent" in line
    assert ran.returncode == 0


def test_in_ci_every_kind_of_skip_fails(tmp_path):
    ran = run(tmp_path, ci="true")
    assert b"2 failed, 2 errors" in ran.stdout
    assert ran.returncode == 1
