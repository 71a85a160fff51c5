"""`omloop serve` on its embedded parts, and the other service commands."""

import os
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml
from typer.testing import CliRunner

from app.cli.main import app
from app.settings import Settings
from omloop import Client
from tests.deployment import QUICK_RECOVERY, deployment
from tests.service_jobs import first_result, lasting_job, timetable, violations
from tests.services import (
    PATIENCE_SECONDS,
    all_gone,
    embedded_service,
    environment,
    run_omloop,
    signal_all,
    wait_for,
)

ROOT = Path(__file__).parents[3]


def invoke(*arguments, **env):
    return CliRunner().invoke(app, [*map(str, arguments)], env=env)


def compose_services():
    return yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    settings = {"quick_slots": 0, "heartbeat_file": folder / "heartbeat", "compile_at_start": True}
    with embedded_service(folder, "--demo", **settings) as server:
        server.data_dir = folder
        yield server


def test_the_demo_plans_the_example_and_then_its_duties_and_charging(demo):
    with Client(demo.url) as client:
        electric, plain = client.jobs(labels={"omloop": "demo"})
        assert client.wait(plain.id, timeout_seconds=PATIENCE_SECONDS).status == "succeeded"
        result = first_result(client, electric.id)
        client.cancel(electric.id)
    assert result["duties"]
    assert result["charging"]["charge_count"] > 0


@pytest.mark.parametrize("path", ["/v1/jobs", "/", "/metrics"])
def test_with_no_key_made_foreign_hosts_and_origins_are_refused(demo, path):
    def status(**headers):
        return httpx.get(demo.url + path, headers=headers, timeout=60).status_code

    assert status() == status(origin=demo.url) == status(host="localhost:1") == 200
    for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example:80", ""):
        assert status(host=host) == 403
    for origin in ("https://other.example", "null", "http://127.0.0.1:1"):
        assert status(origin=origin) == 403
    assert status(**{"x-forwarded-for": "192.0.2.1"}) == 403


def test_a_starting_worker_compiles_the_kernels_and_leaves_no_process_for_it(demo):
    wait_for(lambda: "kernels are compiled" in demo.output(), "the kernels")
    wait_for(lambda: not demo.members("worker.warm_up"), "the compiler to end")


def test_composes_health_check_passes_only_while_the_worker_beats(demo, tmp_path):
    def is_healthy(file):
        _, script = compose_services()["worker"]["healthcheck"]["test"]
        env = environment(heartbeat_file=file)
        return subprocess.run(["sh", "-c", script.replace("$$", "$")], env=env).returncode == 0

    wait_for(lambda: is_healthy(demo.data_dir / "heartbeat"), "a heartbeat")
    (tmp_path / "stale").touch()
    os.utime(tmp_path / "stale", (0, 0))
    assert not is_healthy(tmp_path / "stale")
    assert not is_healthy(tmp_path / "absent")


def test_a_second_serve_on_one_folder_is_refused(demo):
    second = run_omloop("serve", "--port", 0, "--data-dir", demo.data_dir)
    assert second.returncode == 2
    assert "Another `omloop serve`" in second.stderr


def test_with_no_key_made_it_will_not_listen_beyond_loopback(tmp_path):
    refused = run_omloop("serve", "--host", "0.0.0.0", "--port", 0, "--data-dir", tmp_path)
    assert refused.returncode == 2
    assert "omloop keys create" in refused.stderr


def test_a_job_survives_kill_9_and_nothing_outlives_serve(tmp_path):
    settings = {"quick_slots": 0, "solver_cores": 1, **QUICK_RECOVERY}
    with embedded_service(tmp_path, **settings) as server, Client(server.url) as client:
        request = lasting_job()
        job = client.submit(request)
        saved = first_result(client, job.id)
        server.kill(whole_family=True)
        with closing(sqlite3.connect(tmp_path / "omloop.db")) as db, db:
            db.execute("UPDATE jobs SET spent_seconds = 2999")
        server.start()
        server.wait_until_up()
        ended = client.wait(job.id, timeout_seconds=PATIENCE_SECONDS)
        assert ended.status == "succeeded"
        assert client.result(job.id)["cost"]["total"] <= saved["cost"]["total"]
        assert violations(request, client.result(job.id)) == []

        job = client.submit(lasting_job())
        first_result(client, job.id)
        family = server.family()
        server.kill()
        all_gone(family)
        server.start()
        server.wait_until_up()

        wait_for(server.solvers, "the job to go on")
        family, before = server.family(), server.output()
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(PATIENCE_SECONDS) == 0
        all_gone(family)
        assert "back in the queue" in server.output().removeprefix(before)
        assert "Traceback" not in server.output().removeprefix(before)


def test_ctrl_c_while_the_first_reader_starts_is_a_clean_stop(tmp_path):
    with embedded_service(tmp_path, quick_slots=0) as server:
        [reader] = wait_for(lambda: server.members("app.api.readers.fork_server"), "it")
        wait_for(lambda: any("pydantic" in m.path for m in reader.memory_maps()), "its imports")
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(PATIENCE_SECONDS) == 0


def test_a_reader_in_the_middle_of_an_upload_does_not_outlive_kill_9():
    with (
        deployment(workers=0) as parts,
        ThreadPoolExecutor(1) as pool,
        psycopg.connect(parts.settings["database_url"]) as db,
    ):
        # The lock keeps the reader at its work for as long as the test lasts.
        db.execute("LOCK TABLE uploads")
        pool.submit(httpx.post, f"{parts.api.url}/v1/timetables", json=timetable(), timeout=None)
        wait_for(lambda: parts.execute("SELECT 1 FROM pg_locks WHERE NOT granted"), "the reader")
        readers = parts.api.readers()
        assert readers
        parts.api.kill()
        try:
            all_gone(readers)
        finally:
            signal_all(readers, signal.SIGKILL)


def test_keys_are_made_listed_and_revoked(tmp_path):
    folder = ("--data-dir", tmp_path / "new")
    key = invoke("keys", "create", "--organisation", "north", "--name", "ops", *folder).stdout
    key_id, organisation, _, state, name = invoke("keys", "list", *folder).stdout.split()
    assert key.startswith("omloop_")
    assert (organisation, state, name) == ("north", "active", "ops")
    assert invoke("keys", "revoke", key_id, *folder).exit_code == 0
    assert "revoked" in invoke("keys", "list", *folder).stdout
    assert invoke("keys", "revoke", "key_none", *folder).exit_code == 2


@pytest.mark.parametrize(
    ("command", "env", "advice"),
    [
        ("worker", {"OMLOOP_REDIS_URL": None}, "Set OMLOOP_DATABASE_URL"),
        ("migrate", {"OMLOOP_DATABASE_URL": "mysql://u:hidden@db"}, "OMLOOP_DATABASE_URL"),
        ("migrate", {"OMLOOP_DATABASE_URL": "postgres://u:hidden"}, "host or port"),
        ("migrate", {"OMLOOP_REDIS_URL": "redis://:hidden/x@cache"}, "host or port"),
        ("migrate", {"OMLOOP_REDIS_URL": "redis://:hidden@cache?protocol=3"}, "may hold only"),
        ("migrate", {"OMLOOP_REDIS_URL": "redis://:hidden@cache/jobs"}, "must be a number"),
        ("migrate", {"OMLOOP_FIRST_KEY": "hidden"}, "OMLOOP_FIRST_KEY"),
        ("migrate", {"OMLOOP_DATABASE_URL": "postgresql://u:hidden@/db?host={tmp}"}, "running"),
    ],
)
def test_a_wrong_setting_gets_advice_and_shows_no_secret(command, env, advice, tmp_path):
    env = {name: value and value.format(tmp=tmp_path) for name, value in env.items()}
    refused = invoke(command, **env)
    assert refused.exit_code == 2
    assert advice in refused.stderr
    assert "hidden" not in refused.stderr


def test_compose_publishes_only_the_api_and_ships_no_secret():
    services = compose_services()
    assert [name for name, service in services.items() if "ports" in service] == ["api"]
    assert services["api"]["environment"]["OMLOOP_FIRST_KEY"].startswith("${OMLOOP_FIRST_KEY:?")
    assert ":?" in services["postgres"]["environment"]["POSTGRES_PASSWORD"]
    known = {f"OMLOOP_{name.upper()}" for name in Settings.model_fields} | {"PGPASSWORD"}
    for name in ("migrate", "api", "worker"):
        assert services[name]["environment"].keys() <= known
        assert invoke(*services[name]["command"], "--help").exit_code == 0


def test_the_manual_describes_every_setting():
    manual = (ROOT / "docs" / "operations.md").read_text()
    assert [name for name in Settings.model_fields if f"OMLOOP_{name.upper()}`" not in manual] == []
