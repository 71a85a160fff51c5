"""The broker of a service that has no Redis: events in a table, and no wake-ups."""

import dataclasses
import time
from collections.abc import Mapping, Sequence

import anyio
from anyio import to_thread
from sqlalchemy import Connection, Engine, delete, exc, select

from app.store.broker.base import KEPT_EVENTS, KEPT_SECONDS, Broker, Event, EventReader
from app.store.database import from_now, upsert
from app.store.outages import OUTAGES, report_outage
from app.store.tables import job_events, jobs

POLL_SECONDS = 0.2
"""How often a waiting reader looks for events, and an idle slot for jobs."""


class DatabaseBroker(Broker):
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def publish(self, queues: Mapping[str, str]) -> None:
        """The slots find the jobs by themselves."""

    def add_events(self, job_id: str, events: Sequence[Event]) -> None:
        try:
            with self._engine.begin() as db:
                _add(db, job_id, events)
        except exc.IntegrityError:
            pass  # The job has just been deleted.
        except OUTAGES as error:
            report_outage(error)

    def forget(self, job_id: str) -> None:
        """The events went with the job's row."""

    def fault(self) -> str | None:
        """It works whenever the database does."""
        return None


class DatabaseEventReader(EventReader):
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    async def after(self, job_id: str, number: int, wait_seconds: int | None) -> list[Event] | None:
        deadline = time.monotonic() + (wait_seconds or 0)
        while True:
            events = await to_thread.run_sync(self._read, job_id, number)
            if events != [] or time.monotonic() >= deadline:
                return events
            await anyio.sleep(POLL_SECONDS)

    async def close(self) -> None:
        """It holds no connection between reads."""

    def _read(self, job_id: str, number: int) -> list[Event] | None:
        query = (
            select(*job_events.c["number", "name", "data"])
            .where(job_events.c.job_id == job_id, job_events.c.number > number)
            .order_by(job_events.c.number)
        )
        try:
            with self._engine.begin() as db:
                return [Event(*row) for row in db.execute(query)]
        except OUTAGES as error:
            report_outage(error)
            return None


def _add(db: Connection, job_id: str, events: Sequence[Event]) -> None:
    """Keep the job's latest events. Its end also clears out those of jobs that ended long ago."""
    rows = [{"job_id": job_id, **dataclasses.asdict(event)} for event in events]
    db.execute(upsert(db, job_events).on_conflict_do_nothing(), rows)
    surplus = job_events.c.number <= events[-1].number - KEPT_EVENTS
    db.execute(delete(job_events).where(job_events.c.job_id == job_id, surplus))
    if events[-1].name == "done":
        old = select(jobs.c.id).where(jobs.c.finished_at < from_now(db, -KEPT_SECONDS))
        db.execute(delete(job_events).where(job_events.c.job_id.in_(old)))
