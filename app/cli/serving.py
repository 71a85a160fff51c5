"""`omloop serve`: starting the parts in order, and stopping them in reverse."""

import logging
import signal
import socket
import sys
from contextlib import ExitStack

import uvicorn

from app.api.access import MAKE_A_KEY, is_loopback
from app.api.main import create_app
from app.api.service import Service
from app.cli.demo import load_demo
from app.cli.embedded import embedded_redis, embedded_worker, sole_use_of
from app.logs import configure_logging
from app.settings import Settings, SetupError
from app.store import keys
from app.store.database import open_database
from app.store.outages import OUTAGES, report_outage
from app.store.schema import migrate

log = logging.getLogger(__name__)

SHUTDOWN_SECONDS = 5
KEEP_ALIVE_SECONDS = 95
"""Longer than clients and proxies keep an idle connection, so none sends on one that is closing."""


def serve(settings: Settings, host: str, port: int, demo: bool) -> None:
    configure_logging(settings)
    # uvicorn raises the signal again once it has stopped, and the other parts must still follow.
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: sys.exit(0))
    with ExitStack() as parts:
        if settings.database_url is None:
            parts.enter_context(sole_use_of(settings.data_dir))
            migrate(open_database(settings))
        has_keys = _prepare_keys(settings, host)
        listener = parts.enter_context(_listen(host, port))
        redis_url = settings.redis_url or parts.enter_context(embedded_redis())
        if settings.database_url is None or settings.redis_url is None:
            parts.enter_context(embedded_worker(settings, redis_url))

        service = Service(settings, redis_url, is_closing=lambda: server.should_exit)
        if demo:
            service.broker.publish(load_demo(settings))
        config = uvicorn.Config(
            create_app(service, has_keys),
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        )
        server: uvicorn.Server = uvicorn.Server(config)
        url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        print(f"Omloop is at {url} (API reference: {url}/docs). Ctrl-C stops it.", flush=True)
        if not has_keys:
            print(f"With no key, it answers only direct calls from this machine. {MAKE_A_KEY}")
            sys.stdout.flush()
        server.run([listener])


def _prepare_keys(settings: Settings, host: str) -> bool:
    """Whether any key was ever made. Without one, only loopback may be served."""
    try:
        with open_database(settings).begin() as db:
            if settings.first_key is not None:
                key = settings.first_key.get_secret_value()
                keys.add_key(db, key, keys.DEFAULT_ORGANISATION, "OMLOOP_FIRST_KEY")
            has_keys = keys.any_key_made(db)
    except OUTAGES as error:
        if settings.first_key is not None or not is_loopback(host):
            raise
        report_outage(error)
        return False
    if not has_keys and not is_loopback(host):
        raise SetupError(
            f"With no API key the service listens on loopback only, not on {host}. "
            "Make one with `omloop keys create`, or set OMLOOP_FIRST_KEY."
        )
    return has_keys


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise SetupError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from error
    # Connections inherit this. Without it, an answer's body waits for the headers' late ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
