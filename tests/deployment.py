"""A whole deployment on this machine: Postgres, Redis, the API and workers, each breakable."""

import os
import pwd
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psycopg
import redis

from app.cli.embedded_redis import redis_command
from tests.programs import require
from tests.services import Command, Server, run_omloop, wait_for

QUICK_RECOVERY = {"lease_seconds": 4, "reconcile_seconds": 0.3, "republish_seconds": 1}


def unprivileged(folder):
    """How to run a server in this folder. Some refuse root, so root runs them as `nobody`."""
    if os.geteuid() != 0:
        return {"cwd": folder}
    nobody = pwd.getpwnam("nobody")
    os.chown(folder, nobody.pw_uid, nobody.pw_gid)
    return {"cwd": folder, "user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Postgres:
    """A server on a Unix socket."""

    def __init__(self):
        self._bin = Path(require("postgresql")).resolve().parent
        self.folder = Path(tempfile.mkdtemp(prefix="omloop-pg-"))
        self._run("initdb", "-D", "data", "-U", "omloop", "-A", "trust", "-E", "UTF8", "--no-sync")
        self.start()

    def _run(self, program, *arguments):
        command = [self._bin / program, *arguments]
        subprocess.run(command, check=True, capture_output=True, **unprivileged(self.folder))

    def start(self):
        options = f"-k {self.folder} -c listen_addresses= -c fsync=off -c timezone=Asia/Tokyo"
        self._run("pg_ctl", "start", "-D", "data", "-l", "log", "-t", "180", "-o", options)

    def stop(self):
        """As a crash would: the next start recovers from the write-ahead log."""
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def url(self, database):
        return f"postgresql://omloop@/{database}?host={self.folder}"

    def create_database(self, name):
        with psycopg.connect(self.url("postgres"), autocommit=True) as db:
            db.execute(f'CREATE DATABASE "{name}"')
        return self.url(name)

    def client(self, program, *arguments):
        subprocess.run([self._bin / program, *arguments], check=True)

    def close(self):
        with suppress(subprocess.CalledProcessError):
            self.stop()
        shutil.rmtree(self.folder)


class Redis:
    """A server on a loopback port that keeps nothing over a restart."""

    def __init__(self, *options):
        port = str(free_port())
        self._command = redis_command(
            require("redis-server"), "--bind", "127.0.0.1", "--port", port, *options
        )
        self.url = f"redis://127.0.0.1:{port}/0"
        self.start()

    def start(self):
        self._process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis to start")

    def _answers(self):
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return client.info("server")["process_id"] == self._process.pid
        return False

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()

    def stop(self):
        self._process.kill()
        self._process.wait()

    close = stop


@dataclass
class Deployment:
    postgres: Postgres
    redis: Redis
    api: Server
    workers: list[Command]
    settings: dict

    def solver_of(self, job_id):
        """The worker that runs the job, and its solver's process."""

        def pairs():
            lines = (line for worker in self.workers for line in worker.log_lines())
            ids = {line["pid"] for line in lines if line.get("job_id") == job_id}
            return [(w, one) for w in self.workers for one in w.solvers() if one.pid in ids]

        return wait_for(pairs, "the job's solver")[0]

    def execute(self, statement, *values):
        with psycopg.connect(self.settings["database_url"]) as db:
            cursor = db.execute(statement, values)
            return cursor.fetchall() if cursor.description else None

    def restart_api(self):
        self.api.kill()
        self.api.start()
        self.api.wait_until_up()


@contextmanager
def deployment(workers=2, **settings):
    """The commands of docker-compose.yml as local processes: migrate, serve and worker."""
    with ExitStack() as parts:
        postgres = parts.enter_context(closing(Postgres()))
        broker = parts.enter_context(closing(Redis()))
        settings |= {"database_url": postgres.create_database("omloop"), "redis_url": broker.url}
        migration = run_omloop("migrate", **settings)
        assert migration.returncode == 0, migration.stderr
        api = parts.enter_context(closing(Server(**settings)))
        started = [
            parts.enter_context(closing(Command("worker", **settings))) for _ in range(workers)
        ]
        api.wait_until_up()
        yield Deployment(postgres, broker, api, started, settings)
