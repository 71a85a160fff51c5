"""Letting new jobs into the queue: once per idempotency key, and while there is room."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, func, insert, select

from app.settings import Settings
from app.store.database import now
from app.store.documents import JobState
from app.store.formats import FORMAT_VERSION
from app.store.ids import new_id
from app.store.jobs import get_job
from app.store.keys import lock_organisation
from app.store.lifecycle import finish_with
from app.store.problems import ServiceError
from app.store.request import JobRequest
from app.store.tables import job_labels, job_requests, job_uploads, jobs
from app.store.uploads import require_uploads


@dataclass(frozen=True)
class Idempotency:
    """A client's key, and a digest of the request that came with it."""

    key: str
    fingerprint: str


@dataclass(frozen=True)
class NewJob:
    """A validated request and its text. Within a comparison it has a `scenario`."""

    request: JobRequest
    body: bytes
    scenario: str | None = None


@dataclass(frozen=True)
class Admitted:
    """The first job of a submission, and the queue of each new job that is still to publish."""

    job: JobState
    queues: dict[str, str]


def replay(db: Connection, organisation: str, idempotency: Idempotency | None) -> Admitted | None:
    """What an earlier submission with this key made, if there was one."""
    if idempotency is None:
        return None
    query = select(jobs).where(
        jobs.c.organisation == organisation, jobs.c.idempotency_key == idempotency.key
    )
    row = db.execute(query).first()
    if row is None:
        return None
    if row.fingerprint != idempotency.fingerprint:
        raise ServiceError(
            "idempotency_key_reused",
            f"This key made {row.id} from a different request. Use a new key for a new job.",
        )
    return Admitted(JobState.from_row(row), {})


def admit(
    db: Connection,
    settings: Settings,
    organisation: str,
    batch: Sequence[NewJob],
    idempotency: Idempotency | None = None,
    kept_uploads: Collection[str] = (),
) -> Admitted:
    """Queue all jobs of the batch or none. Publish them after the commit."""
    lock_organisation(db, organisation)
    if earlier := replay(db, organisation, idempotency):
        return earlier
    _require_room(db, settings, organisation, len(batch))
    comparison_id = None if batch[0].scenario is None else new_id("cmp")
    queues: dict[str, str] = {}
    for new in batch:
        require_uploads(db, organisation, new.request.upload_ids(), kept_uploads)
        queue = "quick" if new.request.limits.seconds <= settings.quick_job_seconds else "long"
        columns = {"organisation": organisation, "queue": queue, "comparison_id": comparison_id}
        if idempotency and not queues:
            columns |= {"idempotency_key": idempotency.key, "fingerprint": idempotency.fingerprint}
        queues[_insert(db, new, columns)] = queue
    first = db.execute(select(jobs).where(jobs.c.id == next(iter(queues)))).one()
    return Admitted(JobState.from_row(first), queues)


def admit_edited(
    db: Connection,
    organisation: str,
    new: NewJob,
    parent_id: str,
    result: bytes,
    idempotency: Idempotency | None = None,
) -> JobState:
    """Store an edited plan as a job that has ended. Its parent holds its uploads until then."""
    lock_organisation(db, organisation)
    if earlier := replay(db, organisation, idempotency):
        return earlier.job
    parent = get_job(db, organisation, parent_id)
    columns: dict[str, str | None] = {"organisation": organisation, "queue": "quick"}
    if idempotency:
        columns |= {"idempotency_key": idempotency.key, "fingerprint": idempotency.fingerprint}
    return finish_with(db, _insert(db, new, columns | {"parent_id": parent.id}), result)


def _require_room(db: Connection, settings: Settings, organisation: str, count: int) -> None:
    query = select(func.count()).where(
        jobs.c.organisation == organisation, jobs.c.status == "queued"
    )
    waiting = db.execute(query).scalar_one()
    if waiting + count > settings.max_queued_jobs:
        raise ServiceError(
            "queue_full",
            f"{waiting} of your jobs are waiting, and at most {settings.max_queued_jobs} may. "
            "Try again later, or cancel some.",
        )


def _insert(db: Connection, new: NewJob, columns: dict[str, str | None]) -> str:
    job_id, request, moment = new_id("job"), new.request, now(db)
    db.execute(
        insert(jobs).values(
            id=job_id,
            name=request.name,
            model=request.model,
            labels=request.labels,
            limit_seconds=request.limits.seconds,
            webhook_url=request.webhook_url,
            scenario=new.scenario,
            status="queued",
            attempt=0,
            interruptions=0,
            spent_seconds=0,
            cancel_requested=False,
            has_result=False,
            event_number=1,
            created_at=moment,
            published_at=moment,
            format_version=FORMAT_VERSION,
            progress={"phase": "queued"},
            **columns,
        )
    )
    db.execute(
        insert(job_requests).values(job_id=job_id, format_version=FORMAT_VERSION, document=new.body)
    )
    for upload_id in request.upload_ids().values():
        db.execute(insert(job_uploads).values(job_id=job_id, upload_id=upload_id))
    for name, value in request.labels.items():
        db.execute(insert(job_labels).values(job_id=job_id, name=name, value=value))
    return job_id
