"""The caps on one attempt, with a real solver and no Redis at all."""

import signal
import threading
from contextlib import suppress

import psutil
import pytest

from app import logs
from app.settings import Settings
from app.store import lifecycle
from app.store.admission import NewJob, admit
from app.store.broker import open_broker
from app.store.database import open_database
from app.store.jobs import get_job
from app.store.outages import DISK_FULL
from app.store.request import JobRequest
from app.store.schema import migrate
from tests.service_jobs import lasting_job, small_job
from tests.services import all_gone, signal_all, wait_for
from worker.solver_process import ForkServer
from worker.supervisor import run_job


@pytest.fixture
def attempt(tmp_path):
    """Runs one attempt, sending the solver or its helpers a signal as soon as they exist."""

    def run(job, send=None, to=solvers, **options):
        settings = Settings(database_url=f"sqlite:///{tmp_path}/omloop.db", **options)
        engine, request = open_database(settings), JobRequest(**job)
        migrate(engine)
        with engine.begin() as db:
            new = NewJob(request, request.model_dump_json().encode())
            job_id = admit(db, settings, "us", [new]).job.id
        arguments = (settings, open_broker(settings, None), job_id, threading.Event())
        supervisor = threading.Thread(target=run_job, args=arguments)
        supervisor.start()
        if send:
            wait_for(lambda: to() or not supervisor.is_alive(), "the process")
            signal_all(to(), send)
        supervisor.join()
        assert solvers() == []
        with engine.begin() as db:
            return get_job(db, "us", job_id)

    return run


def fork_servers():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if "worker.fork_server" in child.cmdline():
                found.append(child)
    return found


def children_of(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            found += process.children()
    return found


def solvers():
    return children_of(fork_servers())


def helpers():
    return children_of(solvers())


def test_jobs_in_turn_share_a_fork_server_and_one_that_died_is_replaced(attempt):
    assert attempt(small_job()).status == "succeeded"
    servers = fork_servers()
    assert attempt(small_job()).status == "succeeded"
    assert fork_servers() == servers != []
    signal_all(servers, signal.SIGKILL)
    all_gone(servers)
    assert attempt(small_job()).status == "succeeded"


def test_a_job_whose_fork_server_is_killed_is_queued_again(attempt):
    running = []

    def servers_at_work():
        running.extend(solvers())
        return running and fork_servers()

    job = attempt(lasting_job(), signal.SIGKILL, to=servers_at_work)
    assert (job.status, job.error) == ("queued", None)
    all_gone(running)


def test_a_fork_server_that_stands_still_is_ended_with_its_job(attempt):
    assert attempt(small_job()).status == "succeeded"
    servers = fork_servers()
    signal_all(servers, signal.SIGSTOP)
    job = attempt(lasting_job(seconds=0.1), overrun_seconds=0.1)
    assert (job.status, job.error.code) == ("failed", "out_of_time")
    assert set(fork_servers()) < set(servers)


def test_a_solver_over_the_memory_cap_fails_its_job(attempt):
    job = attempt(lasting_job(), max_job_memory_mb=20)
    assert (job.status, job.error.code) == ("failed", "out_of_memory")
    assert "20 MB" in job.error.detail


def test_the_last_allowed_attempt_fails_the_job_and_says_why(attempt):
    job = attempt(lasting_job(), signal.SIGKILL, max_attempts=1)
    assert (job.status, job.error.code) == ("failed", "too_many_attempts")
    assert "solver was killed" in job.error.detail


def test_a_solver_that_was_not_short_of_memory_is_not_said_to_be(attempt):
    job = attempt(lasting_job(), signal.SIGTERM, max_attempts=1)
    assert "ended by a signal (Terminated" in job.error.detail
    assert "memory" not in job.error.detail


def test_a_job_whose_highs_process_is_killed_is_queued_again(attempt):
    job = attempt(lasting_job(60, retiming={"method": "milp"}), signal.SIGKILL, to=helpers)
    assert (job.status, job.error) == ("queued", None)


def test_a_job_waits_out_a_full_disk_and_logs_it_once(attempt, monkeypatch, caplog):
    save, refusals = lifecycle._save_result, iter(range(3))

    def save_when_there_is_room(db, *arguments):
        if next(refusals, None) is not None:
            db.exec_driver_sql("PRAGMA max_page_count = 1")
            try:
                db.exec_driver_sql("CREATE TABLE filler AS SELECT zeroblob(1000000)")
            finally:
                db.exec_driver_sql("PRAGMA max_page_count = 1000000")
        save(db, *arguments)

    monkeypatch.setattr(lifecycle, "_save_result", save_when_there_is_room)
    monkeypatch.setattr(logs, "_last_met", {})
    job = attempt(small_job())
    assert (job.status, job.attempt) == ("succeeded", 1)
    assert [line.message for line in caplog.records if line.levelname == "WARNING"] == [DISK_FULL]


def test_a_solver_that_hangs_past_its_limit_is_ended(attempt, monkeypatch):
    fork = ForkServer.fork

    def fork_and_freeze(server):
        pipes = fork(server)
        signal_all(wait_for(solvers, "the solver"), signal.SIGSTOP)
        return pipes

    monkeypatch.setattr(ForkServer, "fork", fork_and_freeze)
    job = attempt(lasting_job(seconds=0.1), overrun_seconds=0.1)
    assert (job.status, job.error.code) == ("failed", "out_of_time")
