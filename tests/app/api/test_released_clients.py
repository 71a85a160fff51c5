"""The client of every release, unchanged, works against this service."""

import json
import subprocess
import sys

import pytest

from tests.compatibility.data_folder import FOLDERS
from tests.service_jobs import infeasible_job, timetable

PROGRAM = """
import json, sys
archive, url, key, infeasible = sys.argv[1:]
sys.path.insert(0, archive)
from omloop import client as module
from omloop.documents import ApiError
assert module.__file__.startswith(archive)

with module.Client(url, key) as client:
    upload = client.upload("timetable", "trips.json", reading={"route_types": [3]})
    assert upload.trip_count == 8
    costs, request = [], {"timetable": upload.id, "labels": {"by": "old"}}
    job = client.wait(client.submit(request).id, lambda progress: costs.append(progress.cost))
    assert job.status == client.job(job.id).status == "succeeded"
    assert abs(client.result(job.id)["cost"]["total"] - costs[-1]) < 0.02
    assert [event.name for event in client.events(job.id)][-1] == "done"
    assert [each.id for each in client.jobs(status=["succeeded"], labels={"by": "old"})] == [job.id]
    for format in ("gtfs", "tods", "csv", "xlsx", "html", "mps"):
        assert client.download(job.id, format, format).stat().st_size
    assert client.cancel(client.rerun(job.id, {"name": "again"}).id).name == "again"
    assert client.wait(client.submit(json.loads(infeasible)).id).error.code == "no_schedule"
    client.delete(job.id)
    client.delete_upload("timetable", upload.id)
    try:
        client.submit(request)
    except ApiError as error:
        print(error.status, error.code, error.problem.errors[0]["code"])
"""


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_every_method_of_a_released_client_works(folder, service, caller, tmp_path):
    (tmp_path / "trips.json").write_text(json.dumps(timetable()))
    arguments = [folder / "client.zip", service.url, caller.key, json.dumps(infeasible_job())]
    command = [sys.executable, "-c", PROGRAM, *arguments]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout == "422 invalid_input unknown_upload\n", ran.stderr
