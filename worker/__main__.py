"""A worker: its slots as child processes, and the reconciler and webhook senders as threads."""

import logging
import signal
import sys
import threading
from contextlib import nullcontext

from app.logs import configure_logging
from app.processes import kept_running, python_command, run_once, when_parent_ends
from app.settings import Settings
from app.store.broker import open_broker
from app.store.broker.wake_ups import QUEUES
from worker.chores import repeat
from worker.reconciler import Reconciler
from worker.webhooks import send_due

log = logging.getLogger("worker")

WEBHOOK_SENDERS = 3
RETENTION_PASSES = 30


def main(embedded: bool) -> None:
    settings = Settings()
    configure_logging(settings)
    stopping = threading.Event()
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: stopping.set())
    if embedded:
        when_parent_ends(stopping.set)

    broker = open_broker(settings, settings.redis_url)
    reconciler = Reconciler(settings, broker)

    def reconcile_and_beat() -> None:
        reconciler.reconcile()
        if settings.heartbeat_file is not None and broker.fault() is None:
            settings.heartbeat_file.touch()

    repeat(reconcile_and_beat, settings.reconcile_seconds)
    repeat(reconciler.remove_old, settings.reconcile_seconds * RETENTION_PASSES)
    for _ in range(WEBHOOK_SENDERS):
        repeat(lambda: send_due(settings), settings.reconcile_seconds)

    any_job, quick_job = (python_command("worker.slot", *queues) for queues in (QUEUES, ["quick"]))
    slots = [any_job] * settings.slots + [quick_job] * settings.quick_slots
    warm_up = python_command("worker.warm_up")
    with kept_running(*slots), run_once(warm_up) if settings.compile_at_start else nullcontext():
        log.info("The worker has started")
        stopping.wait()
    log.info("The worker has stopped")


if __name__ == "__main__":
    main(embedded="--embedded" in sys.argv)
