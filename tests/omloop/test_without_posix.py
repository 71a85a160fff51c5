"""Planning and the client, in a Python that lacks what Windows lacks.

This stands in for a run on Windows. It cannot show how paths, pipes and consoles behave there.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.service_jobs import small_job
from tests.services import OMLOOP

ROOT = Path(__file__).parents[2]
# Libraries choose by `sys.platform`, so they keep what they need. Only Omloop's own code is denied.
SITE = f"""
import builtins, platform, subprocess, sys, types

OURS = tuple({str(ROOT)!r} + "/" + name + "/" for name in ("app", "omloop", "solver", "worker"))
ABSENT = {{"fcntl", "grp", "pty", "pwd", "resource", "syslog", "termios", "tty"}}
PARTLY = {{
    "os": "chown fork getpgid geteuid getloadavg getuid killpg mkfifo nice register_at_fork "
    "sched_getaffinity sched_setaffinity setpgid setpriority setsid sysconf uname wait waitid",
    "signal": "SIGALRM SIGCHLD SIGCONT SIGHUP SIGKILL SIGPIPE SIGQUIT SIGSTOP SIGUSR1 alarm "
    "pthread_sigmask setitimer",
    "socket": "AF_UNIX recv_fds send_fds",
}}
real_import, real_popen = builtins.__import__, subprocess.Popen.__init__

def denying_import(name, globals=None, *rest, **options):
    is_ours = ((globals or {{}}).get("__file__") or "").startswith(OURS)
    if is_ours and name in ABSENT:
        raise ModuleNotFoundError(name)
    module = real_import(name, globals, *rest, **options)
    if is_ours and name in PARTLY:
        kept = vars(module).keys() - PARTLY[name].split()
        return types.SimpleNamespace(**{{each: getattr(module, each) for each in kept}})
    return module

def denying_popen(self, *arguments, **options):
    assert not options.keys() & {{"pass_fds", "preexec_fn", "process_group", "start_new_session"}}
    real_popen(self, *arguments, **options)

builtins.__import__, subprocess.Popen.__init__ = denying_import, denying_popen
platform.system = lambda: "Windows"
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SITE)
    env = os.environ | {
        "PYTHONPATH": str(tmp_path),
        "PYTHONIOENCODING": "cp1252",
        "PYTHONWARNDEFAULTENCODING": "1",
    }
    return lambda *command: subprocess.run(
        command, env=env, cwd=tmp_path, capture_output=True, encoding="cp1252"
    )


def test_plan_runs_highs_and_writes_its_files(run, tmp_path):
    job = small_job(name="Žirmūnai", retiming={"method": "milp"}, limits={"seconds": 100})
    (tmp_path / "job.json").write_text(json.dumps(job))
    planned = run(*OMLOOP, "plan", "job.json", "--out", "plan")
    assert planned.returncode == 0, planned.stderr
    assert json.loads((tmp_path / "plan" / "result.json").read_bytes())["stop_reason"] == "optimal"
    # Windows would read or write such a file in its own code page.
    warnings = [line for line in planned.stderr.splitlines() if "EncodingWarning" in line]
    assert [line for line in warnings if "site-packages" not in line and str(ROOT) in line] == []


def test_every_module_that_a_scheduler_can_reach_imports(run):
    program = """
import importlib, pkgutil, omloop, solver
NEED_THE_EXTRA_ROADS = ("solver.io.road_map.graph", "solver.io.road_map.router")
omloop.Client().close()
for package in (omloop, solver):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if module.name not in NEED_THE_EXTRA_ROADS:
            importlib.import_module(module.name)
"""
    imported = run(sys.executable, "-c", program)
    assert imported.returncode == 0, imported.stderr


def test_the_stand_in_denies_what_the_service_needs_and_serve_says_so(run):
    assert "fcntl" in run(sys.executable, "-c", "import app.cli.embedded").stderr
    refused = run(*OMLOOP, "serve")
    assert (refused.returncode, "WSL or Docker" in refused.stderr) == (2, True)
