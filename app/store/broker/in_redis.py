"""The broker on Redis: wake-ups through Celery, and a stream of events per job."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, cast

import redis
import redis.asyncio
from kombu.exceptions import KombuError
from redis import exceptions

from app.logs import warn_once
from app.store.broker.base import KEPT_EVENTS, KEPT_SECONDS, Broker, Event, EventReader
from app.store.broker.wake_ups import QUEUES, RUN_JOB, celery_app, queue_name

log = logging.getLogger(__name__)

_TIMEOUTS: dict[str, Any] = {"socket_timeout": 1, "socket_connect_timeout": 1}
_FAILURES = (redis.RedisError, KombuError, OSError)
_PROBE = "omloop.probe"


class RedisBroker(Broker):
    def __init__(self, redis_url: str) -> None:
        self._redis = redis.Redis.from_url(redis_url, **_TIMEOUTS)
        self._celery = celery_app(redis_url)

    def publish(self, queues: Mapping[str, str]) -> None:
        if not queues:
            return
        options = {"max_retries": 0, **_TIMEOUTS}
        with _best_effort(), self._celery.connection_for_write(transport_options=options) as link:
            for job_id, queue in queues.items():
                self._celery.send_task(
                    RUN_JOB, (job_id,), queue=queue_name(queue), connection=link, retry=False
                )

    def add_events(self, job_id: str, events: Sequence[Event]) -> None:
        with _best_effort(), self._redis.pipeline(transaction=False) as batch:
            for event in events:
                fields: Any = {"name": event.name, "data": event.data}
                batch.xadd(_stream(job_id), fields, id=f"{event.number}-0", maxlen=KEPT_EVENTS)
            batch.expire(_stream(job_id), KEPT_SECONDS)
            for answer in batch.execute(raise_on_error=False):
                # Redis refuses an event that a later one has overtaken, which is as it should be.
                if isinstance(answer, Exception) and "equal or smaller" not in str(answer):
                    raise answer

    def forget(self, job_id: str) -> None:
        with _best_effort():
            self._redis.delete(_stream(job_id))

    def fault(self) -> str | None:
        """A server that answers may still be of no use, so this does what the slots need."""
        try:
            self._redis.exists(*map(queue_name, QUEUES))
            self._redis.set(_PROBE, "", ex=1)
        except _FAILURES as error:
            return _report(error)
        return None


class RedisEventReader(EventReader):
    """Each waiting reader holds a connection."""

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
        block = wait_seconds and wait_seconds * 1000
        with _best_effort():
            streams = await self._redis.xread({_stream(job_id): f"{number}-0"}, block=block)
            return [
                Event(int(entry_id.partition("-")[0]), fields["name"], fields["data"])
                for _, entries in cast(Any, streams)
                for entry_id, fields in entries
            ]
        return None

    async def close(self) -> None:
        await self._redis.aclose()


def _stream(job_id: str) -> str:
    return f"omloop.events.{job_id}"


@contextmanager
def _best_effort() -> Iterator[None]:
    try:
        yield
    except _FAILURES as error:
        _report(error)


def _report(error: BaseException) -> str:
    """Log the failure, and give its cause in words that name no host."""
    cause = _cause(error.__cause__ or error if isinstance(error, KombuError) else error)
    warn_once(log, cause, error)
    return cause


def _cause(error: BaseException) -> str:
    match error:
        case exceptions.OutOfMemoryError():
            return "Redis is full. Raise its `maxmemory`, or free some of it."
        case exceptions.ReadOnlyError():
            return "Redis is a read-only replica. Give OMLOOP_REDIS_URL the primary."
        case exceptions.AuthenticationError() | exceptions.NoPermissionError():
            return "Redis refuses the login in OMLOOP_REDIS_URL, or a command of its user."
        case redis.RedisError() if _is_of_a_cluster(error):
            return "Redis is a cluster. Give OMLOOP_REDIS_URL a server with cluster mode off."
        case redis.ResponseError():
            return "Redis refuses commands. The log has its answer."
    return "Redis is out of reach."


def _is_of_a_cluster(error: redis.RedisError) -> bool:
    kinds = (exceptions.ClusterError, exceptions.ClusterCrossSlotError, exceptions.AskError)
    return isinstance(error, kinds) or "cluster mode" in str(error)
