"""How quickly polls are answered during a solve with many event streams open, against idle.

Run as `python -m benchmarks.polling [SECONDS]`. On Postgres and Redis, with a key, 50 clients each
poll twice a second: first with nothing else going on, then during a retiming job on the example
that 100 streams follow. It exits with 1 if a request fails or the ratio passes 2.
"""

import http.client
import random
import secrets
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from omloop import Client
from tests.deployment import deployment
from tests.service_jobs import first_result, small_job, upload_example
from tests.services import Server, wait_for

POLLERS, STREAMS = 50, 100
POLL_EVERY_SECONDS = 0.5
MAX_RATIO = 2
_KEY = secrets.token_hex(16)


def run(seconds: int = 30) -> list[dict[str, object]]:
    with (
        deployment(workers=1, first_key=_KEY) as cluster,
        Client(cluster.api.url, _KEY) as client,
        tempfile.TemporaryDirectory() as folder,
        ThreadPoolExecutor(STREAMS) as listeners,
    ):
        host = cluster.api.url.removeprefix("http://")
        request = upload_example(client, Path(folder))
        ended = client.wait(client.submit(small_job()).id)
        wait_for(lambda: not cluster.workers[0].members("worker.warm_up"), "the compiler", 600)
        idle, idle_cpu = _with_cpu(cluster.api, lambda: _poll(host, ended.id, seconds))

        limits = {"seconds": seconds + 300, "gap": 0}
        job = client.submit(request | {"retiming": {}, "limits": limits})
        first_result(client, job.id)
        streams = [listeners.submit(_listen, host, job.id) for _ in range(STREAMS)]
        busy, busy_cpu = _with_cpu(cluster.api, lambda: _poll(host, job.id, seconds))
        if client.cancel(job.id).status != "running":
            raise RuntimeError("the solve ended before the polling did")
        broken_streams = sum(not stream.result() for stream in streams)
    idle_ms, busy_ms = _percentile_95(idle), _percentile_95(busy)
    return [
        {
            "polls": len(idle + busy),
            "failed": (idle + busy).count(None) + broken_streams,
            "idle p95 ms": round(idle_ms, 1),
            "busy p95 ms": round(busy_ms, 1),
            "ratio": round(busy_ms / idle_ms, 2),
            "API CPU s, idle": round(idle_cpu, 1),
            "API CPU s, busy": round(busy_cpu, 1),
        }
    ]


def _with_cpu(api: Server, work: Callable[[], list]) -> tuple[list, float]:
    before = sum(api.process.cpu_times()[:2])
    return work(), sum(api.process.cpu_times()[:2]) - before


def _get(link: http.client.HTTPConnection, path: str) -> bytes | None:
    """The standard library's client leaves more of the processor to the service than httpx."""
    try:
        link.request("GET", path, headers={"Authorization": f"Bearer {_KEY}"})
        answer = link.getresponse()
        body = answer.read()
    except (OSError, http.client.HTTPException):
        link.close()
        return None
    return body if answer.status == 200 else None


def _listen(host: str, job_id: str) -> bool:
    with closing(http.client.HTTPConnection(host, timeout=60)) as link:
        return b"event: done" in (_get(link, f"/v1/jobs/{job_id}/events") or b"")


def _poll(host: str, job_id: str, seconds: int) -> list[float | None]:
    """Each poll's seconds, or None where it failed."""

    def poller(seed: int) -> list[float | None]:
        draw, times = random.Random(seed), []
        with closing(http.client.HTTPConnection(host, timeout=60)) as link:
            for _ in range(round(seconds / POLL_EVERY_SECONDS)):
                time.sleep(draw.uniform(0, 2 * POLL_EVERY_SECONDS))
                began = time.perf_counter()
                answered = _get(link, f"/v1/jobs/{job_id}")
                times.append(time.perf_counter() - began if answered else None)
        return times

    with ThreadPoolExecutor(POLLERS) as pool:
        return [each for times in pool.map(poller, range(POLLERS)) for each in times]


def _percentile_95(times: list[float | None]) -> float:
    return 1000 * statistics.quantiles(filter(None, times), n=20)[-1]


if __name__ == "__main__":
    (outcome,) = run(*map(int, sys.argv[1:]))
    print(outcome)
    sys.exit(bool(outcome["failed"]) or outcome["ratio"] > MAX_RATIO)
