"""The job state machine: queued, running, and then succeeded, failed or cancelled, exactly once.

Every step starts with one conditional UPDATE. It locks the row for the rest of the transaction,
and it matches nothing if another process took a step first; the function then returns None.
Each change that a client can see raises the job's `event_number`.
"""

import json
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, insert, select, update

from app.settings import Settings
from app.store.database import from_now, now, upsert
from app.store.documents import JobState, Status
from app.store.formats import FORMAT_VERSION
from app.store.jobs import get_job, read_result
from app.store.problems import ProblemDocument, problem
from app.store.tables import job_results, jobs, webhook_deliveries
from app.store.totals import count_ended
from solver.progress import Progress
from solver.schedule.result import StopReason

JobRow = Row[*tuple[Any, ...]]


@dataclass(frozen=True)
class Lease:
    """One attempt's right to write to a job. Earlier attempts used `spent_seconds`."""

    job: JobState
    queue: str
    spent_seconds: float

    @property
    def held(self) -> ColumnElement[bool]:
        mine = (jobs.c.id == self.job.id) & (jobs.c.attempt == self.job.attempt)
        return mine & (jobs.c.status == "running")


@dataclass(frozen=True)
class Ending:
    """How a job ends. With a `stop_reason`, its saved result becomes the final one."""

    status: Status
    stop_reason: StopReason | None = None
    error: ProblemDocument | None = None


CANCELLED = Ending("cancelled", "cancelled")


def claim(db: Connection, settings: Settings, job_id: str) -> Lease | None:
    row = _step(
        db,
        (jobs.c.id == job_id)
        & (jobs.c.status == "queued")
        & (jobs.c.format_version <= FORMAT_VERSION),
        status="running",
        attempt=jobs.c.attempt + 1,
        started_at=func.coalesce(jobs.c.started_at, now(db)),
        lease_ends_at=from_now(db, settings.lease_seconds),
    )
    if row is None:
        return None
    job = _change(db, row, progress=row.progress | {"phase": "reading"})
    return Lease(job, row.queue, row.spent_seconds)


def renew(
    db: Connection,
    settings: Settings,
    lease: Lease,
    spent_seconds: float,
    reports: list[Progress],
    result: bytes | None,
) -> JobState | None:
    """Extend the lease, number the reports as events, and save a better result if there is one."""
    changes: dict[str, object] = {}
    if reports:
        changes["progress"] = reports[-1].model_dump(mode="json")
    if result is not None:
        changes["has_result"] = True
    row = _step(
        db,
        lease.held,
        lease_ends_at=from_now(db, settings.lease_seconds),
        spent_seconds=spent_seconds,
        event_number=jobs.c.event_number + len(reports),
        **changes,
    )
    if row is None:
        return None
    if result is not None:
        _save_result(db, row.id, result)
        # Over a slow link, saving can take a lease's time. The row's lock has held the job so far.
        _step(db, lease.held, lease_ends_at=from_now(db, settings.lease_seconds))
    return JobState.from_row(row)


def finish(
    db: Connection, lease: Lease, ending: Ending, result: bytes | None = None
) -> JobState | None:
    """End the job, with this result or else with the saved one."""
    row = _step(db, lease.held, lease_ends_at=None)
    return None if row is None else _end(db, row, ending, result)


def release(
    db: Connection, settings: Settings, lease: Lease, lost_because: str | None = None
) -> JobState | None:
    """Put the job back in the queue. An attempt that was lost counts towards the cap."""
    lost = lost_because is not None
    row = _step(db, lease.held, lease_ends_at=None, interruptions=jobs.c.interruptions + int(lost))
    if row is None:
        return None
    if row.cancel_requested:
        return _end(db, row, CANCELLED)
    if lost and row.interruptions >= settings.max_attempts:
        detail = (
            f"The job was given up after {row.interruptions} interrupted attempts. The last time, "
            f"{lost_because}. The workers' logs have each attempt."
        )
        return _end(db, row, Ending("failed", error=problem("too_many_attempts", detail)))
    progress = row.progress | {"phase": "queued"}
    return _change(db, row, status="queued", progress=progress, published_at=now(db))


def seize_expired(db: Connection) -> Lease | None:
    """Lock one job whose lease has run out, to release it in the same transaction."""
    expired = (jobs.c.status == "running") & (jobs.c.lease_ends_at < now(db))
    job_id = db.scalar(select(jobs.c.id).where(expired).limit(1).with_for_update(skip_locked=True))
    if job_id is None:
        return None
    row = _step(db, expired & (jobs.c.id == job_id), lease_ends_at=None)
    return None if row is None else Lease(JobState.from_row(row), row.queue, row.spent_seconds)


def cancel(db: Connection, organisation: str, job_id: str) -> JobState:
    """End a queued job now; mark a running one, for its worker to end. An ended one stays."""
    get_job(db, organisation, job_id)
    alive = (jobs.c.id == job_id) & jobs.c.status.in_(("queued", "running"))
    row = _step(db, alive, cancel_requested=True)
    if row is not None and row.status == "queued":
        return _end(db, row, CANCELLED)
    return get_job(db, organisation, job_id)


def finish_with(db: Connection, job_id: str, result: bytes) -> JobState:
    """End a job that was made in this transaction, and whose result needs no search."""
    row = db.execute(select(jobs).where(jobs.c.id == job_id)).one()
    return _end(db, row, Ending("succeeded"), result)


def _end(db: Connection, row: JobRow, ending: Ending, result: bytes | None = None) -> JobState:
    progress, listed = row.progress | {"phase": "done"}, {}
    result = result or read_result(db, row.id)
    if result is not None:
        document = json.loads(result)
        whole = document.get("period", document)
        progress |= {"cost": whole["cost"]["total"], "bound": whole["bound"], "gap": whole["gap"]}
        progress |= {"seconds": max(document["seconds"], progress.get("seconds", 0))}
        if whole is document:
            listed = {name: document.get(name) for name in ("date", "vehicle_count")}
        if ending.stop_reason is not None:
            document |= {"final": True, "stop_reason": ending.stop_reason}
            result = json.dumps(document, separators=(",", ":")).encode()
        _save_result(db, row.id, result)
    job = _change(
        db,
        row,
        status=ending.status,
        progress=progress,
        has_result=result is not None,
        error=ending.error and ending.error.model_dump(mode="json"),
        finished_at=now(db),
        **listed,
    )
    if row.webhook_url is not None:
        db.execute(
            insert(webhook_deliveries).values(job_id=job.id, attempts=0, due_at=job.finished_at)
        )
    count_ended(db, job, row.interruptions)
    return job


def _save_result(db: Connection, job_id: str, document: bytes) -> None:
    new = upsert(db, job_results).values(
        job_id=job_id, format_version=FORMAT_VERSION, document=document
    )
    replaced = {name: new.excluded[name] for name in ("format_version", "document")}
    db.execute(new.on_conflict_do_update(index_elements=["job_id"], set_=replaced))


def _step(db: Connection, condition: ColumnElement[bool], **values: object) -> JobRow | None:
    return db.execute(update(jobs).where(condition).values(values).returning(jobs)).first()


def _change(db: Connection, locked: JobRow, **values: object) -> JobState:
    values["event_number"] = jobs.c.event_number + 1
    change = update(jobs).where(jobs.c.id == locked.id).values(values)
    return JobState.from_row(db.execute(change.returning(jobs)).one())
