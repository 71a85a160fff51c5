"""The `sh` and `python` blocks of the README and the manual run as they are printed.

A page's blocks run in order, in one shell and one empty folder. A block that cannot run in a test,
such as a deployment's, is labelled `console` and shows a `$` before each command.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.programs import require
from tests.services import PATIENCE_SECONDS, embedded_service, environment

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DEFAULT_URL = re.compile(r"(http://)?(127\.0\.0\.1|localhost):8000")
TEXT_ONLY = {"", "console", "csv", "json", "math", "mermaid", "text", "yaml"}

# Without this, curl takes an error for an answer.
PREAMBLE = 'set -euo pipefail\ncurl() { command curl --fail --show-error "$@"; }\n'


def blocks(page):
    """Each fenced block's label and text."""
    return re.findall(r"^ *```([^\n]*)\n(.*?)^ *```$", page.read_text(), re.DOTALL | re.MULTILINE)


def script_of(page):
    return "".join(
        code if label == "sh" else f"{shlex.join([sys.executable, '-c', code])}\n"
        for label, code in blocks(page)
        if label in ("sh", "python")
    )


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    with embedded_service(folder, quick_slots=0, solver_cores=1) as server:
        yield server


@pytest.mark.parametrize("page", list(filter(script_of, PAGES)), ids=lambda page: page.name)
def test_a_pages_commands_run(page, request, tmp_path):
    script = script_of(page)
    for tool in ("curl", "jq"):
        if re.search(rf"\b{tool}\b", script):
            require(tool)
    if DEFAULT_URL.search(script):
        script = DEFAULT_URL.sub(request.getfixturevalue("service").url, script)
    env = environment(data_dir=tmp_path / "data")
    env["PATH"] = f"{Path(sys.executable).parent}:{env['PATH']}"
    command = ["bash", "-c", PREAMBLE + script]
    subprocess.run(command, cwd=tmp_path, env=env, check=True, timeout=PATIENCE_SECONDS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_block_escapes_by_its_label_and_every_link_leads_to_a_file(page):
    assert {label for label, _ in blocks(page)} <= {"sh", "python", *TEXT_ONLY}
    links = re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
