"""A job's events, and the two sides of a broker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

from app.store.documents import JobState
from solver.progress import Progress

KEPT_EVENTS = 3000
KEPT_SECONDS = 24 * 3600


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


class Broker(Protocol):
    """The writing side, for the API and the workers."""

    def publish(self, queues: Mapping[str, str]) -> None:
        """Wake a worker for each job id, in its queue."""

    def add_events(self, job_id: str, events: Sequence[Event]) -> None: ...

    def forget(self, job_id: str) -> None:
        """Drop the events of a job that was deleted."""

    def fault(self) -> str | None:
        """Why it cannot carry wake-ups and events now, as a sentence, or None if it can."""

    def announce(self, job: JobState) -> None:
        """Tell listeners of a change of status, once it is committed."""
        self.add_events(job.id, [Event.of_state(job)])


class EventReader(Protocol):
    """The reading side, for the event route."""

    async def after(self, job_id: str, number: int, wait_seconds: int | None) -> list[Event] | None:
        """The kept events that follow `number`, or None while they are out of reach."""

    async def close(self) -> None: ...
