"""What large uploads cost the service: another organisation's wait, and a worker's memory.

Run as `python -m benchmarks.uploads [ROWS [MEGABYTES]]`, on Postgres and Redis. First one
organisation sends four uploads of ROWS passenger counts at once, while another sends a small one
again and again. Then a worker runs a job whose upload has MEGABYTES. It exits with 1 if the
slowest small upload takes 2 seconds more than an idle one.
"""

import io
import json
import statistics
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx
import psutil

from solver.example import example_files
from tests.deployment import Deployment, deployment
from tests.service_jobs import timetable
from tests.services import Command, run_omloop

LARGE_UPLOADS = 4
MAX_EXTRA_SECONDS = 2


def run(rows: int = 1_000_000, megabytes: int = 200) -> list[dict[str, object]]:
    with (
        deployment(workers=0, quick_slots=0) as cluster,
        _organisation(cluster, "busy") as busy,
        _organisation(cluster, "other") as other,
    ):
        return [_fair_share(busy, other, rows) | _fetch_memory(cluster, busy, megabytes)]


def _organisation(cluster: Deployment, name: str) -> httpx.Client:
    key = run_omloop("keys", "create", "--organisation", name, **cluster.settings).stdout.strip()
    headers = {"Authorization": f"Bearer {key}"}
    return httpx.Client(base_url=cluster.api.url, headers=headers, timeout=600)


def _fair_share(busy: httpx.Client, other: httpx.Client, rows: int) -> dict[str, object]:
    def small_upload_seconds() -> float:
        time.sleep(0.2)
        answer = other.post("/v1/timetables", content=json.dumps(timetable()))
        return answer.raise_for_status().elapsed.total_seconds()

    idle = statistics.median(small_upload_seconds() for _ in range(5))
    lines = (f"trip-{row % 50_000},{row % 60}\n" for row in range(rows))
    files = {"file": ("counts.csv", "trip_id,passengers\n" + "".join(lines))}
    with ThreadPoolExecutor(LARGE_UPLOADS) as pool:
        large = [
            pool.submit(busy.post, "/v1/passenger-counts", files=files)
            for _ in range(LARGE_UPLOADS)
        ]
        meanwhile = [small_upload_seconds()]
        while not all(sent.done() for sent in large):
            meanwhile.append(small_upload_seconds())
    slowest = max(sent.result().raise_for_status().elapsed for sent in large)
    return {
        "large uploads s": round(slowest.total_seconds(), 1),
        "small, idle s": round(idle, 2),
        "small, slowest s": round(max(meanwhile), 2),
    }


def _fetch_memory(cluster: Deployment, http: httpx.Client, megabytes: int) -> dict[str, object]:
    feed = io.BytesIO(example_files()["timetable.zip"])
    with zipfile.ZipFile(feed, "a") as archive:
        archive.writestr("unread.bin", bytes(megabytes * 10**6))
    upload = http.post("/v1/timetables", files={"file": ("feed.zip", feed)}).raise_for_status()
    job = http.post("/v1/jobs", json={"timetable": upload.json()["id"]}).raise_for_status()
    peaks = {"worker.slot": 0, "worker.fork_server": 0}
    with closing(Command("worker", **cluster.settings)) as worker:
        while (status := http.get(job.headers["location"]).json()["status"]) != "succeeded":
            if status == "failed":
                raise RuntimeError("the job failed")
            for module in peaks:
                for process in worker.members(module):
                    with suppress(psutil.Error):
                        peaks[module] = max(peaks[module], process.memory_info().rss)
            time.sleep(0.05)
    return {
        "slot MB": round(peaks["worker.slot"] / 10**6),
        "solver MB": round(peaks["worker.fork_server"] / 10**6),
    }


if __name__ == "__main__":
    (outcome,) = run(*map(int, sys.argv[1:]))
    print(outcome)
    sys.exit(outcome["small, slowest s"] - outcome["small, idle s"] > MAX_EXTRA_SECONDS)
