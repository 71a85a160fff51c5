"""What passes between the API and the workers: wake-ups, and each job's recent events.

They go through Redis, or through the database where there is no Redis. Either may lose them at
any time, so a failed write is logged and never raised. Slots also look for jobs in the database,
and the event route falls back on the job's own row.
"""

from app.settings import Settings
from app.store.broker.base import Broker, Event, EventReader
from app.store.broker.in_database import DatabaseBroker, DatabaseEventReader
from app.store.broker.in_redis import RedisBroker, RedisEventReader
from app.store.database import open_database

__all__ = ["Broker", "Event", "EventReader", "open_broker", "open_event_reader"]


def open_broker(settings: Settings, redis_url: str | None) -> Broker:
    return RedisBroker(redis_url) if redis_url else DatabaseBroker(open_database(settings))


def open_event_reader(settings: Settings, redis_url: str | None) -> EventReader:
    if redis_url:
        return RedisEventReader(redis_url)
    return DatabaseEventReader(open_database(settings))
