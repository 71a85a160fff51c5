"""Jobs on Postgres, Redis and two workers, while each part in turn is broken."""

import signal
from concurrent.futures import ThreadPoolExecutor

import httpx
import redis

from tests.crews import crew_job, shuttle
from tests.round_trip import rows_of, tods_findings
from tests.service_jobs import (
    first_result,
    lasting_job,
    small_job,
    timetable,
    trips_run,
    upload_example,
    violations,
)
from tests.services import PATIENCE_SECONDS, all_gone, signal_all, wait_for
from tests.shared import SHARED, needs_shared


def ending(client, job_id):
    return client.wait(job_id, timeout_seconds=PATIENCE_SECONDS)


def ended_total(cluster):
    headers = {"Authorization": f"Bearer {cluster.settings['first_key']}"}
    lines = httpx.get(f"{cluster.api.url}/metrics", headers=headers, timeout=60).text.splitlines()
    return sum(float(line.split()[1]) for line in lines if line.startswith("omloop_jobs_ended"))


def readiness(cluster):
    return httpx.get(f"{cluster.api.url}/readyz", timeout=60)


def taken_up_again(client, job):
    wait_for(lambda: client.job(job.id).attempt > job.attempt, "another attempt")


def kill_worker(cluster, client, job):
    worker, _ = cluster.solver_of(job.id)
    family = worker.family()
    worker.kill()
    all_gone(family)
    taken_up_again(client, job)
    worker.start()


def kill_worker_and_its_slots(cluster, client, job):
    worker, _ = cluster.solver_of(job.id)
    family = worker.family()
    signal_all([worker.process, *worker.members("worker.slot")], signal.SIGKILL)
    worker.process.wait()
    all_gone(family)
    worker.start()
    taken_up_again(client, job)


def stop_worker(cluster, client, job):
    worker, _ = cluster.solver_of(job.id)
    worker.process.terminate()
    assert worker.process.wait(PATIENCE_SECONDS) == 0
    handed_back = {"job_id": job.id, "attempt": job.attempt, "status": "queued"}
    assert any(handed_back.items() <= line.items() for line in worker.log_lines())
    taken_up_again(client, job)
    worker.start()


def kill_solver(cluster, client, job):
    cluster.solver_of(job.id)[1].kill()
    taken_up_again(client, job)


def freeze_worker(cluster, client, job):
    worker, solver = cluster.solver_of(job.id)
    family = worker.family()
    signal_all(family, signal.SIGSTOP)
    taken_up_again(client, job)
    signal_all(family, signal.SIGCONT)
    all_gone([solver])
    wait_for(lambda: "no longer this worker's" in worker.output(), "the woken worker to give up")


def kill_api(cluster, client, job):
    cluster.restart_api()


def flush_and_restart_redis(cluster, client, job):
    cluster.redis.flush()
    cluster.redis.stop()
    assert "Redis" in readiness(cluster).json()["detail"]
    cluster.redis.start()


def restart_postgres(cluster, client, job):
    cluster.postgres.stop()
    assert readiness(cluster).json()["code"] == "unavailable"
    worker, _ = cluster.solver_of(job.id)
    wait_for(lambda: "The database" in worker.output(), "the worker to notice")
    cluster.postgres.start()


FAULTS = [
    kill_solver,
    kill_api,
    flush_and_restart_redis,
    restart_postgres,
    freeze_worker,
    kill_worker,
    kill_worker_and_its_slots,
    stop_worker,
]


def test_a_job_outlives_every_fault_in_turn_and_ends_once(cluster, client):
    request = lasting_job()
    job_id = client.submit(request).id
    with ThreadPoolExecutor(1) as pool:
        stream = pool.submit(list, client.events(job_id))
        try:
            saved = first_result(client, job_id)
            ended_before = ended_total(cluster)
            for fault in FAULTS:
                fault(cluster, client, client.job(job_id))
                wait_until_it_searches(client, job_id)
                earlier, saved = saved, client.result(job_id)
                assert saved["cost"]["total"] <= earlier["cost"]["total"], fault.__name__
        finally:
            client.cancel(job_id)
        events = stream.result(PATIENCE_SECONDS)

    numbers = [event.number for event in events]
    assert numbers == sorted(set(numbers))
    assert (events[-1].name, events[-1].data["status"]) == ("done", "cancelled")
    result = client.result(job_id)
    assert result["final"]
    assert result["cost"]["total"] <= saved["cost"]["total"]
    assert violations(request, result) == []
    assert ended_total(cluster) == ended_before + 1
    assert readiness(cluster).status_code == 200


def wait_until_it_searches(client, job_id):
    seen = client.job(job_id).event_number

    def searches():
        job = client.job(job_id)
        assert job.status in ("queued", "running"), job
        return job.event_number > seen and job.progress.phase not in ("queued", "reading")

    wait_for(searches, "the job to go on")


def test_a_resumed_job_succeeds_in_the_time_that_was_left(cluster, client):
    request = lasting_job()
    job = client.submit(request)
    saved = first_result(client, job.id)
    worker, _ = cluster.solver_of(job.id)
    signal_all(worker.family(), signal.SIGSTOP)
    cluster.execute("UPDATE jobs SET spent_seconds = 2999 WHERE id = %s", job.id)
    worker.kill(whole_family=True)
    worker.start()

    assert ending(client, job.id).status == "succeeded"
    result = client.result(job.id)
    assert result["seconds"] > 2999
    assert result["cost"]["total"] <= saved["cost"]["total"]
    assert violations(request, result) == []


def test_an_electric_job_with_duties_resumes_after_a_killed_worker(cluster, client):
    battery = {"kwh": 45, "kwh_per_km": 1.2}
    kind = {"id": "e", "capacity": 50, "fixed_cost": 200, "cost_per_hour": 20, "battery": battery}
    fleet, crew = {"vehicle_types": [kind]}, {"preset": "eu-561"}
    request = lasting_job(fleet=fleet, crew=crew) | {"timetable": timetable(13, 8)}
    job = client.submit(request)
    saved = first_result(client, job.id)
    worker, _ = cluster.solver_of(job.id)
    signal_all(worker.family(), signal.SIGSTOP)
    cluster.execute("UPDATE jobs SET spent_seconds = 2999 WHERE id = %s", job.id)
    worker.kill(whole_family=True)
    worker.start()

    ended = ending(client, job.id)
    assert (ended.status, ended.attempt) == ("succeeded", 2)
    result = client.result(job.id)
    assert result["duties"]
    assert result["charging"]["charge_count"] > result["vehicle_count"]
    assert result["cost"]["total"] <= saved["cost"]["total"]
    assert violations(request, result) == []


def test_a_solver_that_ignores_a_cancel_is_killed_and_its_schedule_kept(cluster, client):
    job = client.submit(lasting_job())
    first_result(client, job.id)
    _, solver = cluster.solver_of(job.id)
    solver.suspend()
    client.cancel(job.id)
    assert ending(client, job.id).status == "cancelled"
    assert client.result(job.id)["stop_reason"] == "cancelled"
    all_gone([solver])


def test_a_job_posted_while_redis_is_away_runs_when_it_is_back(cluster, client):
    cluster.redis.stop()
    try:
        job = client.submit(small_job())
        assert next(client.events(job.id)).data["status"] == "queued"
    finally:
        cluster.redis.start()
    assert ending(client, job.id).status == "succeeded"


def test_with_a_full_redis_readiness_says_so_and_jobs_still_run(cluster, client):
    with redis.Redis.from_url(cluster.redis.url) as server:
        server.config_set("maxmemory", 1)
        try:
            assert "Redis is full" in readiness(cluster).json()["detail"]
            assert ending(client, client.submit(small_job()).id).status == "succeeded"
        finally:
            server.config_set("maxmemory", 0)
    assert readiness(cluster).status_code == 200


@needs_shared
def test_a_real_feed_gives_a_schedule_that_runs_every_trip(client):
    feed = client.upload("timetable", SHARED / "feeds" / "carta-chattanooga.zip")
    job = ending(client, client.submit({"timetable": feed.id, "date": "2020-08-17"}).id)
    assert len(trips_run(client.result(job.id))) == 615


def test_the_example_runs_as_sv_mt(client, tmp_path):
    request = upload_example(client, tmp_path) | {"model": "sv-mt", "limits": {"seconds": 3}}
    job = ending(client, client.submit(request).id)
    assert job.status == "succeeded"
    result = client.result(job.id)
    assert result["cost"]["total"] <= result["reference"]["cost"]["total"]
    assert len(trips_run(result)) == result["figures"]["trip_count"] > 1800


def test_twenty_concurrent_posts_with_one_key_make_one_job(client):
    request = small_job(labels={"batch": "twenty"})
    with ThreadPoolExecutor(20) as pool:
        ids = set(pool.map(lambda _: client.submit(request, idempotency_key="k").id, range(20)))
    assert [job.id for job in client.jobs(labels={"batch": "twenty"})] == list(ids)


def test_a_duty_job_outlives_its_worker_and_its_run_events_are_valid(cluster, client, tmp_path):
    trips = [trip for n in range(6) for trip in shuttle(str(n), 330 + 35 * n, 14)]
    request = crew_job(trips, method="integrated", job={"limits": {"seconds": 3000}})
    job_id = client.submit(request).id
    try:
        saved = first_result(client, job_id)
        kill_worker(cluster, client, client.job(job_id))
        wait_until_it_searches(client, job_id)
    finally:
        client.cancel(job_id)
    ending(client, job_id)
    result = client.result(job_id)
    assert result["duties"]
    assert result["cost"]["total"] <= saved["cost"]["total"]
    assert violations(request, result) == []
    headers = {"Authorization": f"Bearer {cluster.settings['first_key']}"}
    exports = f"{cluster.api.url}/v1/jobs/{job_id}/exports"
    tods, gtfs = (
        httpx.get(f"{exports}/{format}", headers=headers, timeout=60).content
        for format in ("tods", "gtfs")
    )
    assert tods_findings(tods, gtfs, tmp_path) == []
    assert len({row["run_id"] for row in rows_of(tods, "run_events.txt")}) == len(result["duties"])
