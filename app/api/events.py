"""A job's server-sent events.

The broker holds the recent ones. The job's row is read at the start, whenever the broker is quiet
or away, and for the end, so a stream ends rightly whatever the broker has lost. The streams
of one job share each of these reads.
"""

from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Annotated

import anyio
from fastapi import APIRouter, Depends, Request
from fastapi.responses import StreamingResponse

from app.api.access import Permit
from app.api.errors import documented
from app.api.jobs import get_job
from app.api.openapi import EVENT_ANSWER
from app.api.parameters import LastEventId
from app.api.service import Organisation, Service, TheService
from app.store import jobs
from app.store.broker import Event
from app.store.documents import JobState
from app.store.outages import OUTAGES, report_outage
from app.store.problems import ServiceError

router = APIRouter(prefix="/v1", tags=["jobs"])

QUIET_SECONDS = 2
WITHOUT_BROKER_SECONDS = 0.5
PING_SECONDS = 12


@router.get(
    "/jobs/{id}/events",
    response_class=StreamingResponse,
    responses=EVENT_ANSWER | documented("not_found"),
)
async def follow_job(
    request: Request,
    service: TheService,
    organisation: Organisation,
    job: Annotated[JobState, Depends(get_job)],
    last_event_id: LastEventId = 0,
) -> StreamingResponse:
    """Numbered events: `progress`, `status` (the job), and last of all `done` (the job).

    A new client first gets the history that is kept. With `Last-Event-ID` it gets what follows.
    """
    seen = min(last_event_id, job.event_number)
    batches = _batches(service, Permit(request), organisation, job, seen)
    # The second header keeps nginx from buffering.
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    # FastAPI's EventSourceResponse passes each event through three tasks, which delays polls.
    return StreamingResponse(_written(service, batches), 200, headers, "text/event-stream")


async def _written(service: Service, batches: AsyncIterator[list[Event]]) -> AsyncIterator[bytes]:
    """A write per batch, and a comment now and then to keep a quiet connection open."""
    last_write = monotonic()
    # The key was revoked or the job deleted. A client learns which when it connects again.
    with suppress(ServiceError):
        async for events in batches:
            if events or monotonic() - last_write > PING_SECONDS:
                # All of a job's streams wake at once. In turns, they let other requests between.
                async with service.stream_turn:
                    await anyio.sleep(0)
                yield b"".join(map(_encoded, events)) or b": ping\n\n"
                last_write = monotonic()


def _encoded(event: Event) -> bytes:
    """The data is JSON, which holds no line break."""
    return f"event: {event.name}\ndata: {event.data}\nid: {event.number}\n\n".encode()


async def _batches(
    service: Service, permit: Permit, organisation: str, job: JobState, seen: int
) -> AsyncIterator[list[Event]]:
    """The events as they come. While none come, an empty batch every few seconds."""
    status = None
    read_job = partial(service.query, jobs.get_job, organisation, job.id)
    while True:
        yield await _catch_up(service, job, seen, status_changed=job.status != status)
        if job.ended:
            return
        seen, status = max(seen, job.event_number), job.status
        async for events in _live(service, permit, job.id, seen):
            yield events
            seen = events[-1].number
        if service.is_closing():
            return
        try:
            job = await service.shared.call(("job", job.id), read_job)
        except OUTAGES as error:
            report_outage(error)
            await anyio.sleep(QUIET_SECONDS)


async def _catch_up(
    service: Service, job: JobState, seen: int, status_changed: bool
) -> list[Event]:
    """The events up to this snapshot of the job, which stands in for any that were lost."""
    behind = seen < job.event_number
    kept = await service.events.after(job.id, seen, wait_seconds=None) if behind else None
    events = [e for e in kept or () if e.number <= job.event_number and e.name != "done"]
    if job.ended:
        return [*events, Event.of_state(job)]
    if not behind or (events and events[-1].number == job.event_number):
        return events
    if status_changed:
        return [*events, Event.of_state(job)]
    return [*events, Event.of_progress(job.event_number, job.progress)]


async def _live(
    service: Service, permit: Permit, job_id: str, seen: int
) -> AsyncIterator[list[Event]]:
    """Events as they come, until the broker is quiet or away, or says that the job is done."""
    while not service.is_closing():
        read = partial(service.events.after, job_id, seen, QUIET_SECONDS)
        events = await service.shared.call(("events", job_id, seen), read)
        if events is None:
            await anyio.sleep(WITHOUT_BROKER_SECONDS)
        await permit.confirm()
        before_the_end = [event for event in events or () if event.name != "done"]
        if before_the_end:
            yield before_the_end
        if not events or events[-1].name == "done":
            return
        seen = events[-1].number
