"""A job's server-sent events.

The broker holds the recent ones. The job's row is read at the start, whenever the broker is quiet
or away, and for the end, so a stream ends rightly whatever the broker has lost.
"""

from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

import anyio
from fastapi import APIRouter, Depends, Request
from fastapi.sse import EventSourceResponse, ServerSentEvent

from app.api.access import Permit
from app.api.errors import documented
from app.api.jobs import get_job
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


@router.get(
    "/jobs/{id}/events", response_class=EventSourceResponse, responses=documented("not_found")
)
async def follow_job(
    request: Request,
    service: TheService,
    organisation: Organisation,
    job: Annotated[JobState, Depends(get_job)],
    last_event_id: LastEventId = 0,
) -> AsyncIterator[ServerSentEvent]:
    """Numbered events: `progress`, `status` (the job), and last of all `done` (the job).

    A new client first gets the history that is kept. With `Last-Event-ID` it gets what follows.
    """
    seen = min(last_event_id, job.event_number)
    # The key was revoked or the job deleted. A client learns which when it connects again.
    with suppress(ServiceError):
        async for event in _events(service, Permit(request), organisation, job, seen):
            yield ServerSentEvent(id=str(event.number), event=event.name, raw_data=event.data)


async def _events(
    service: Service, permit: Permit, organisation: str, job: JobState, seen: int
) -> AsyncIterator[Event]:
    status = None
    while True:
        for event in await _catch_up(service, job, seen, status_changed=job.status != status):
            yield event
        if job.ended:
            return
        seen, status = max(seen, job.event_number), job.status
        async for event in _live(service, permit, job.id, seen):
            yield event
            seen = event.number
        if service.is_closing():
            return
        try:
            job = await service.transact(jobs.get_job, organisation, job.id)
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


async def _live(service: Service, permit: Permit, job_id: str, seen: int) -> AsyncIterator[Event]:
    """Events as they come, until the broker is quiet or away, or says that the job is done."""
    while not service.is_closing():
        events = await service.events.after(job_id, seen, QUIET_SECONDS)
        if events is None:
            await anyio.sleep(WITHOUT_BROKER_SECONDS)
        await permit.confirm()
        if not events:
            return
        for event in events:
            if event.name == "done":
                return
            yield event
            seen = event.number
