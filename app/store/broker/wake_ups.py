"""Celery as a carrier of wake-ups: acknowledged early, never redelivered, with no results."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from celery import Celery
from redis.connection import parse_url

QUEUES = ("quick", "long")
RUN_JOB = "omloop.run_job"

# Unless given timeouts, kombu waits for ever on a Redis that went without closing its connections.
# They must exceed the one second for which a slot's BRPOP blocks.
_TRANSPORT = {
    "ack_emulation": False,
    "socket_keepalive": True,
    "socket_timeout": 10,
    "socket_connect_timeout": 5,
}


def queue_name(queue: str) -> str:
    """Also the key of the Redis list that holds the queue's wake-ups."""
    return f"omloop.{queue}"


def celery_app(redis_url: str) -> Celery:
    """An app on the server and database that redis-py would take `redis_url` to mean."""
    # Celery ranks these above any setting, and here they can only be meant for another program.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    server: dict[str, Any] = parse_url(redis_url)  # type: ignore[no-untyped-call]
    app = Celery("omloop", broker=_kombu_url(server), set_as_current=False, fixups=[])
    app.conf.update(
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        broker_transport_options=_TRANSPORT,
        broker_use_ssl=_tls_options(server) if redis_url.startswith("rediss://") else None,
        task_ignore_result=True,
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
    )
    return app


def consume_wake_ups(redis_url: str, queues: Sequence[str], run: Callable[[str], None]) -> None:
    """Call `run` with the job id of each wake-up, one at a time, until Celery gives up on Redis."""

    def run_job(job_id: str) -> None:
        """Celery takes only a plain, named function."""
        run(job_id)

    app = celery_app(redis_url)
    app.task(name=RUN_JOB, shared=False)(run_job)
    app.set_current()
    app.WorkController(
        pool_cls="solo",
        concurrency=1,
        queues=[queue_name(queue) for queue in queues],
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _kombu_url(server: Mapping[str, Any]) -> str:
    """kombu takes no database or login from a query, and splits a URL at any semicolon."""
    user, password = (quote(server.get(name, ""), safe="") for name in ("username", "password"))
    login = f"{user}:{password}@" if user or password else ""
    database = server.get("db", 0)
    if "path" in server:
        return f"redis+socket://{login}{quote(server['path'])}?virtual_host={database}"
    host = server.get("host", "localhost")
    host = f"[{host}]" if ":" in host else host
    return f"redis://{login}{host}:{server.get('port', 6379)}/{database}"


def _tls_options(server: Mapping[str, Any]) -> dict[str, Any]:
    """Any options at all turn TLS on."""
    given = {name: value for name, value in server.items() if name.startswith("ssl_")}
    return {"ssl_cert_reqs": "required", **given}
