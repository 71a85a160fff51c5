"""What users import: the library's names, and the client without the rest."""

import json
import subprocess
import sys

import httpx
import pytest

import omloop
from tests.service_jobs import infeasible_job, small_job, timetable
from tests.webhook_receiver import receiver


def test_plan_takes_a_mapping_a_job_or_a_path(tmp_path):
    (tmp_path / "trips.json").write_text(json.dumps(timetable()))
    (tmp_path / "job.json").write_text('{"timetable": "trips.json"}')
    expected = omloop.solve(omloop.load_problem(small_job()), omloop.SolveOptions()).cost
    for job in (
        omloop.Job(**small_job()),
        {"timetable": tmp_path / "trips.json"},
        tmp_path / "trips.json",
        str(tmp_path / "job.json"),
    ):
        assert omloop.plan(job).cost == expected


def test_plan_raises_the_public_errors():
    with pytest.raises(omloop.InputError, match="/modle"):
        omloop.plan(small_job(modle="sv-ft"))
    with pytest.raises(omloop.InfeasibleError):
        omloop.plan(infeasible_job())


def test_it_works_in_a_folder_with_its_own_app_and_solver(tmp_path):
    (tmp_path / "solver").mkdir()
    for name in ("app.py", "worker.py", "solver/__init__.py"):
        (tmp_path / name).write_text("raise SystemExit('the user\\'s own module was imported')")
    program = f"""
import sys, omloop
omloop.Client, omloop.ApiError
assert not sys.modules.keys() & {{"app", "solver", "worker", "numpy"}}
print(omloop.plan({small_job()}).stop_reason)
"""
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert run.stdout == b"optimal\n", run.stderr


def test_the_client_repeats_a_submit_with_one_key_until_the_answer_is_lasting():
    with receiver(503, 502, 400) as proxy, omloop.Client(proxy.url) as client:
        with pytest.raises(omloop.ApiError) as refusal:
            client.submit(small_job())
        assert (refusal.value.status, refusal.value.code) == (400, "http_error")
    first, *others = (headers["Idempotency-Key"] for _, headers in proxy.received)
    assert others == [first, first]


def test_the_client_does_not_wait_for_a_url_that_cannot_work():
    client = omloop.Client("no-scheme", retry_seconds=3600)
    with client, pytest.raises(httpx.UnsupportedProtocol):
        client.job("any")


def test_a_plain_plan_loads_no_library_that_only_other_jobs_need():
    program = f"""
import sys, omloop
omloop.plan({small_job()})
print(*sys.modules.keys() & {{"scipy.optimize", "highspy", "pyomo"}})
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == []
