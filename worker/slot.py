"""A slot: a Celery worker that runs one job at a time, from the queues named as its arguments."""

import os
import signal
import sys
import threading

from app.logs import configure_logging
from app.processes import when_parent_ends
from app.settings import Settings
from app.store.broker import Broker
from app.store.wake_ups import RUN_JOB, celery_app, queue_name
from worker.supervisor import run_job

HAND_BACK_SECONDS = 10


def main(queues: list[str]) -> None:
    settings = Settings()
    configure_logging(settings)
    redis_url = str(settings.redis_url)
    broker, app = Broker(redis_url), celery_app(redis_url)
    stopping, busy = threading.Event(), threading.Lock()

    def run(job_id: str) -> None:
        with busy:
            run_job(settings, broker, job_id, stopping)

    def leave() -> None:
        # Celery holds nothing that the database does not, so there is no need to wind it down.
        stopping.wait()
        busy.acquire(timeout=HAND_BACK_SECONDS)
        os._exit(0)

    app.task(name=RUN_JOB)(run)
    threading.Thread(target=leave, daemon=True).start()
    when_parent_ends(stopping.set)
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())
    app.set_current()
    app.WorkController(
        pool_cls="solo",
        concurrency=1,
        queues=[queue_name(queue) for queue in queues],
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


if __name__ == "__main__":
    main(sys.argv[1:])
