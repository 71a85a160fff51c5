"""Mending what failures leave behind. Every worker runs one, outside Celery; they do not clash."""

import logging
import math
from time import monotonic

from sqlalchemy import select

from app.logs import log_context
from app.settings import Settings
from app.store import lifecycle, upkeep
from app.store.broker import Broker
from app.store.database import open_database
from worker.supervisor import spread_news

log = logging.getLogger(__name__)


class Reconciler:
    def __init__(self, settings: Settings, broker: Broker) -> None:
        self._settings = settings
        self._engine = open_database(settings)
        self._broker = broker
        self._watching_since = self._last_pass = -math.inf

    def reconcile(self) -> None:
        """Make one pass.

        No one could renew a lease while the database was away. So after a start, a failed pass or
        a long silence, the workers get one lease's time to show that they are alive.
        """
        last_pass, self._last_pass = self._last_pass, -math.inf
        # Even a pass that takes nothing must show that the database is there.
        with self._engine.begin() as db:
            db.execute(select(1))
        settings, moment = self._settings, monotonic()
        if moment - last_pass > settings.reconcile_seconds + settings.lease_seconds / 2:
            self._watching_since = moment
        if moment - self._watching_since >= settings.lease_seconds:
            while self._requeue_one():
                pass
        self._last_pass = monotonic()

    def remove_old(self) -> None:
        days = self._settings.retention_days
        if days is None:
            return
        with self._engine.begin() as db:
            organisations = upkeep.organisation_names(db)
        for organisation in organisations:
            with self._engine.begin() as db:
                removed = upkeep.remove_old(db, organisation, days)
            for job_id in removed:
                self._broker.forget(job_id)
                with log_context(job_id=job_id):
                    log.info("Removed the job, as it is past the retention period")

    def _requeue_one(self) -> bool:
        with self._engine.begin() as db:
            lease = lifecycle.seize_expired(db)
            if lease is None:
                return False
            job = lifecycle.release(db, self._settings, lease, "its worker stopped answering")
        if job is not None:
            spread_news(self._broker, lease, job)
        return True
