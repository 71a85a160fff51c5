"""What releases have made: a data folder and a Postgres dump, which every later release must open
whole, and the client, which every later service must serve.

`python -m tests.compatibility.data_folder` makes this release's, from invented inputs, through
the real service. Never make one again once its release is out.
"""

import gzip
import json
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path

import httpx

import omloop
from tests.deployment import deployment
from tests.service_jobs import infeasible_job, small_job, timetable
from tests.services import PATIENCE_SECONDS, embedded_service, run_omloop, wait_for
from tests.webhook_receiver import receiver

ROOT = Path(__file__).parent / "data"
FOLDERS = sorted(ROOT.glob("*/"))
KEY = "an-invented-key-for-the-stored-data"
INPUTS = {
    "timetable": ("timetables", "timetable.json", json.dumps(timetable())),
    "passenger_counts": ("passenger-counts", "counts.csv", "trip_id,passengers\n0-0,70\n0-1,9\n"),
    "fleet": ("fleets", "fleet.csv", "id,capacity,fixed_cost,cost_per_hour\nL12,50,190,52\n"),
    "deadheads": ("deadheads", "deadheads.csv", "from,to,minutes\nHub,S0,9\nS0,Hub,11\n"),
}


def unpack(folder, data_dir):
    data_dir.mkdir()
    (data_dir / "omloop.db").write_bytes(gzip.decompress((folder / "omloop.db.gz").read_bytes()))
    return data_dir


def connect(server):
    headers = {"Authorization": f"Bearer {KEY}"}
    return httpx.Client(base_url=server.url, headers=headers, timeout=PATIENCE_SECONDS)


def post(http, path, **sent):
    return http.post(f"/v1/{path}", **sent).raise_for_status().json()["id"]


def wait_until_idle(http):
    wait_for(lambda: not http.get("/v1/jobs?status=queued&status=running").json()["items"], "jobs")


def fill(http, hook_url):
    """Jobs that ended in each way, a comparison, and a deleted upload that a job still needs."""
    uploads = {
        kind: post(http, path, files={"file": (name, text)})
        for kind, (path, name, text) in INPUTS.items()
    }
    fields = {"name": "Ørsted", "model": "mv-st", "labels": {"a": "b"}, "webhook_url": hook_url}
    planned = post(http, "jobs", json=uploads | fields, headers={"Idempotency-Key": "first"})
    post(http, "jobs", json=infeasible_job())
    comparison = post(http, "comparisons", json=small_job())
    post(http, f"jobs/{post(http, 'jobs', json=small_job())}/cancel")
    http.delete(f"/v1/deadheads/{uploads['deadheads']}").raise_for_status()
    wait_until_idle(http)
    hook = f"/v1/jobs/{planned}/webhook"
    wait_for(lambda: http.get(hook).json()["delivered_at"], "the webhook")

    paths = [hook, "/v1/webhook-secret", f"/v1/comparisons/{comparison}"]
    paths += [f"/v1/{path}" for path, _, _ in INPUTS.values()]
    for job in http.get("/v1/jobs").json()["items"]:
        parts = ["", "/request", "/result"] if job["has_result"] else ["", "/request"]
        paths += [f"/v1/jobs/{job['id']}{part}" for part in parts]
    return {path: http.get(path).raise_for_status().json() for path in paths}


def keep_data_folder(folder):
    with tempfile.TemporaryDirectory() as scratch, receiver(200) as hook:
        data_dir, copy = Path(scratch) / "data", Path(scratch) / "copy.db"
        settings = {"first_key": KEY, "webhook_hosts": "127.0.0.1"}
        with embedded_service(data_dir, **settings) as server, connect(server) as http:
            answers = fill(http, hook.url)
        with embedded_service(data_dir, slots=0, quick_slots=0) as server, connect(server) as http:
            post(http, "jobs", json=small_job(labels={"left": "queued"}))
        run_omloop("backup", copy, "--data-dir", data_dir).check_returncode()
        (folder / "omloop.db.gz").write_bytes(gzip.compress(copy.read_bytes(), mtime=0))
    _write_answers(folder / "answers.json.gz", answers)


def keep_dump(folder):
    with receiver(200) as hook, deployment(1, first_key=KEY, webhook_hosts="127.0.0.1") as parts:
        with connect(parts.api) as http:
            answers = fill(http, hook.url)
            parts.workers[0].kill(whole_family=True)
            post(http, "jobs", json=small_job(labels={"left": "queued"}))
        dump = folder / "postgres.dump"
        parts.postgres.client("pg_dump", "-Fc", "-f", dump, parts.settings["database_url"])
    _write_answers(folder / "postgres-answers.json.gz", answers)


def keep_client(folder):
    with zipfile.ZipFile(folder / "client.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("omloop/__init__.py", "")
        for name in ("client.py", "documents.py"):
            archive.write(Path(omloop.__file__).with_name(name), f"omloop/{name}")


def _write_answers(file, answers):
    file.write_bytes(gzip.compress(json.dumps(answers).encode(), mtime=0))


if __name__ == "__main__":
    release = ROOT / version("omloop")
    release.mkdir(parents=True)
    for keep in (keep_data_folder, keep_dump, keep_client):
        keep(release)
