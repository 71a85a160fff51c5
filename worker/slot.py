"""A slot: a process that runs one job at a time, from the queues named as its arguments.

Celery brings it a wake-up for each new job. It also looks in the database for jobs whose wake-up
has not come, so jobs start whatever state Redis is in, and with no Redis at all.
"""

import logging
import os
import signal
import sys
import threading
import time

from app.logs import configure_logging
from app.processes import when_parent_ends
from app.settings import Settings
from app.store import upkeep
from app.store.broker import open_broker
from app.store.broker.in_database import POLL_SECONDS
from app.store.broker.wake_ups import consume_wake_ups
from app.store.database import open_database
from app.store.outages import OUTAGES, report_outage
from worker.chores import repeat
from worker.supervisor import run_job

log = logging.getLogger("worker.slot")

HAND_BACK_SECONDS = 10


class Slot:
    def __init__(self, settings: Settings, queues: list[str]) -> None:
        self._settings = settings
        self._queues = queues
        self._broker = open_broker(settings, settings.redis_url)
        self._busy = threading.RLock()
        self.stopping = threading.Event()

    def run(self, job_id: str) -> None:
        with self._busy:
            if not self.stopping.is_set():
                run_job(self._settings, self._broker, job_id, self.stopping)

    def wake_up(self, job_id: str) -> None:
        try:
            self.run(job_id)
        except OUTAGES as error:
            report_outage(error)

    def run_overdue_jobs(self) -> None:
        """Run the jobs that have waited too long for a wake-up, or for which none can come."""
        can_be_woken = self._settings.redis_url is not None and self._broker.fault() is None
        wait_seconds = self._settings.republish_seconds if can_be_woken else 0
        while not self.stopping.is_set():
            with self._busy:
                with open_database(self._settings).begin() as db:
                    job_id = upkeep.oldest_waiting(db, self._queues, wait_seconds)
                if job_id is None:
                    return
                self.run(job_id)

    def follow_wake_ups(self, redis_url: str) -> None:
        """Celery gives up on some of Redis's refusals, so it starts only while there are none."""
        while True:
            if self._broker.fault() is None:
                consume_wake_ups(redis_url, self._queues, self.wake_up)
            time.sleep(self._settings.reconcile_seconds)

    def leave_when_stopped(self) -> None:
        # Celery holds nothing that the database does not, so there is no need to wind it down.
        self.stopping.wait()
        if not self._busy.acquire(timeout=HAND_BACK_SECONDS):
            log.warning("Stopped before the job was handed back; its lease will run out")
        os._exit(0)


def main(queues: list[str]) -> None:
    settings = Settings()
    configure_logging(settings)
    slot = Slot(settings, queues)
    when_parent_ends(slot.stopping.set)
    signal.signal(signal.SIGTERM, lambda *_: slot.stopping.set())
    if settings.redis_url is None:
        repeat(slot.run_overdue_jobs, POLL_SECONDS)
        slot.leave_when_stopped()
    else:
        repeat(slot.run_overdue_jobs, settings.reconcile_seconds)
        threading.Thread(target=slot.leave_when_stopped, daemon=True).start()
        slot.follow_wake_ups(settings.redis_url)


if __name__ == "__main__":
    main(sys.argv[1:])
