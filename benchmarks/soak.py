"""Many jobs under random faults, on Postgres, Redis and two workers, all on loopback.

Run as `python -m benchmarks.soak [JOBS]`. It exits with 1 if a job is lost, stuck, ended twice,
failed or wrong.
"""

import random
import signal
import sys
import time
from collections import Counter

from omloop import Client
from tests.deployment import QUICK_RECOVERY, Deployment, deployment
from tests.service_jobs import lasting_job, small_job, timetable, violations
from tests.services import signal_all

SEED = 0
SECONDS_PER_JOB = 20
SECONDS_BETWEEN_FAULTS = (2, 8)
JOBS_IN_FLIGHT = 10
FAULTS = ("solver", "worker", "machine", "stop", "freeze", "api", "flush", "redis", "postgres")
MUST_BE_ZERO = ("lost", "stuck", "ended twice", "failed", "wrong")

_BUS = {"id": "e", "capacity": 50, "fixed_cost": 200, "cost_per_hour": 20}
_ELECTRIC = {"vehicle_types": [_BUS | {"battery": {"kwh": 45, "kwh_per_km": 1.2}}]}
_TOWN = {"timetable": timetable(6, 6)}
KINDS = (
    small_job(),
    small_job(labels={"then": "edit"}),
    lasting_job(2),
    lasting_job(2, dates="2027-01-04..2027-01-10"),
    lasting_job(2, retiming=None, crew="eu-561") | _TOWN,
    lasting_job(2, retiming=None, fleet=_ELECTRIC) | _TOWN,
    lasting_job(2, fleet=_ELECTRIC, crew="eu-561") | _TOWN,
)
"""Equally many of each. A plan that is to be edited is saved anew, with a trip on another bus."""


def run(count: int = 70) -> list[dict[str, object]]:
    draw, began = random.Random(SEED), time.monotonic()
    deadline = began + 120 + count * SECONDS_PER_JOB
    waiting = [KINDS[number % len(KINDS)] for number in range(count)]
    draw.shuffle(waiting)
    requests, faults, edited = {}, Counter[str](), set()
    with (
        deployment(workers=2, solver_cores=1, max_attempts=50, **QUICK_RECOVERY) as cluster,
        Client(cluster.api.url, retry_seconds=120) as client,
    ):
        while time.monotonic() < deadline:
            live = len(list(client.jobs(status=["queued", "running"])))
            for job in client.jobs(status=["succeeded"], labels={"then": "edit"}):
                if job.parent_id is None and job.id not in edited:
                    requests[_save_an_edit(client, job.id)] = requests[job.id]
                    edited.add(job.id)
            if not (live or waiting):
                break
            for _ in range(min(JOBS_IN_FLIGHT - live, len(waiting))):
                request = waiting.pop()
                requests[client.submit(request).id] = request
            time.sleep(draw.uniform(*SECONDS_BETWEEN_FAULTS))
            fault = draw.choice(FAULTS)
            _inject(fault, cluster, draw)
            faults[fault] += 1
        row = _audit(cluster, client, requests)
    row["stuck"] += len(waiting)
    seconds = round(time.monotonic() - began)
    return [
        {"jobs": count, "edits": len(edited), "faults": faults.total(), **row, "seconds": seconds}
    ]


def _save_an_edit(client: Client, job_id: str) -> str:
    bus = max(client.result(job_id)["vehicles"], key=lambda bus: len(bus["activities"]))
    *kept, last = (run["trip"] for run in bus["activities"] if run["kind"] == "service")
    buses = [{"id": bus["id"], "trips": kept}, {"id": "extra", "trips": [last]}]
    return client.save_edits(job_id, {"buses": buses}).id


def _inject(fault: str, cluster: Deployment, draw: random.Random) -> None:
    worker = draw.choice(cluster.workers)
    match fault:
        case "solver":
            signal_all(worker.solvers(), signal.SIGKILL)
        case "worker" | "machine":
            worker.kill(whole_family=fault == "machine")
            worker.start()
        case "stop":
            worker.process.terminate()
            worker.process.wait()
            worker.start()
        case "freeze":
            family = worker.family()
            signal_all(family, signal.SIGSTOP)
            time.sleep(QUICK_RECOVERY["lease_seconds"] * 1.5)
            signal_all(family, signal.SIGCONT)
        case "api":
            cluster.restart_api()
        case "flush":
            cluster.redis.flush()
        case "redis" | "postgres":
            server = getattr(cluster, fault)
            server.stop()
            time.sleep(draw.uniform(0, 3))
            server.start()


def _audit(cluster: Deployment, client: Client, requests: dict[str, dict]) -> dict[str, int]:
    jobs = {job.id: job for job in client.jobs()}
    statuses = Counter(job.status for job in jobs.values())
    stuck = statuses["queued"] + statuses["running"]
    # Every ending adds one to these totals, in the transaction that ends the job.
    ((endings,),) = cluster.execute("SELECT coalesce(sum(jobs), 0) FROM job_totals")
    results = {job.id: client.result(job.id) for job in jobs.values() if job.status == "succeeded"}
    return {
        "succeeded": len(results),
        "resumed": sum(job.attempt > 1 for job in jobs.values()),
        "lost": len(requests.keys() - jobs.keys()),
        "stuck": stuck,
        "ended twice": int(endings) - (len(requests) - stuck),
        "failed": statuses["failed"],
        "wrong": sum(
            not result["final"] or bool(violations(requests[job_id], result))
            for job_id, result in results.items()
        ),
    }


if __name__ == "__main__":
    (outcome,) = run(*map(int, sys.argv[1:]))
    print(outcome)
    sys.exit(any(outcome[name] for name in MUST_BE_ZERO))
