"""What goes through Redis: wake-ups for the workers, and each job's recent events.

Redis may lose all of it at any time, so a failed write is logged and never raised. The
reconciler publishes lost jobs again, and the event route falls back on the database.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self, cast

import redis
import redis.asyncio
from kombu.exceptions import KombuError

from app.store.documents import JobState
from app.store.wake_ups import RUN_JOB, celery_app, queue_name
from solver.progress import Progress

log = logging.getLogger(__name__)

KEPT_EVENTS = 3000
KEPT_SECONDS = 24 * 3600
_TIMEOUTS: dict[str, Any] = {"socket_timeout": 1, "socket_connect_timeout": 1}


@dataclass(frozen=True)
class Event:
    number: int
    name: str
    data: str

    @classmethod
    def of_state(cls, job: JobState) -> Self:
        return cls(job.event_number, "done" if job.ended else "status", job.model_dump_json())

    @classmethod
    def of_progress(cls, number: int, progress: Progress) -> Self:
        return cls(number, "progress", progress.model_dump_json())


class Broker:
    """The writing side, for the API and the workers."""

    def __init__(self, redis_url: str) -> None:
        self._redis = redis.Redis.from_url(redis_url, **_TIMEOUTS)
        self._celery = celery_app(redis_url)

    def publish(self, queues: Mapping[str, str]) -> None:
        """Wake a worker for each job id, in its queue."""
        if not queues:
            return
        options = {"max_retries": 0, **_TIMEOUTS}
        with _best_effort(), self._celery.connection_for_write(transport_options=options) as link:
            for job_id, queue in queues.items():
                self._celery.send_task(
                    RUN_JOB, (job_id,), queue=queue_name(queue), connection=link, retry=False
                )

    def wake_ups(self, queue: str) -> int | None:
        """How many wait in the queue, or None while Redis is away."""
        with _best_effort():
            return self._redis.llen(queue_name(queue))
        return None

    def announce(self, job: JobState) -> None:
        """Tell listeners of a change of status, once it is committed."""
        self.add_events(job.id, [Event.of_state(job)])

    def add_events(self, job_id: str, events: Sequence[Event]) -> None:
        with _best_effort(), self._redis.pipeline(transaction=False) as batch:
            for event in events:
                fields: Any = {"name": event.name, "data": event.data}
                batch.xadd(_stream(job_id), fields, id=f"{event.number}-0", maxlen=KEPT_EVENTS)
            batch.expire(_stream(job_id), KEPT_SECONDS)
            # Redis refuses an event that a later one has overtaken, which is as it should be.
            batch.execute(raise_on_error=False)

    def forget(self, job_id: str) -> None:
        with _best_effort():
            self._redis.delete(_stream(job_id))

    def is_up(self) -> bool:
        with _best_effort():
            return bool(self._redis.ping())
        return False


class EventReader:
    """The reading side, for the event route. Each waiting reader holds a connection."""

    def __init__(self, redis_url: str) -> None:
        self._redis = redis.asyncio.Redis.from_url(
            redis_url,
            decode_responses=True,
            max_connections=5000,
            socket_timeout=5,
            socket_connect_timeout=1,
            protocol=2,
        )

    async def after(self, job_id: str, number: int, wait_seconds: int | None) -> list[Event] | None:
        """The kept events that follow `number`, or None while Redis is away."""
        block = wait_seconds and wait_seconds * 1000
        try:
            streams = await self._redis.xread({_stream(job_id): f"{number}-0"}, block=block)
        except (redis.RedisError, OSError):
            return None
        return [
            Event(int(entry_id.partition("-")[0]), fields["name"], fields["data"])
            for _, entries in cast(Any, streams)
            for entry_id, fields in entries
        ]

    async def close(self) -> None:
        await self._redis.aclose()


def _stream(job_id: str) -> str:
    return f"omloop.events.{job_id}"


@contextmanager
def _best_effort() -> Iterator[None]:
    try:
        yield
    except (redis.RedisError, KombuError, OSError) as error:
        log.warning("Redis is unavailable: %s", error)
