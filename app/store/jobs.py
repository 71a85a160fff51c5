"""Finding, listing and deleting an organisation's jobs, and reading their documents."""

from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, Table, delete, exists, select, update

from app.store.documents import JobState, Page, Status
from app.store.formats import require_readable
from app.store.ids import has_id, newest_first
from app.store.keys import lock_organisation
from app.store.problems import ServiceError
from app.store.tables import job_labels, job_requests, job_results, job_uploads, jobs
from app.store.uploads import purge_deleted


def get_job(db: Connection, organisation: str, job_id: str) -> JobState:
    query = select(jobs).where(jobs.c.organisation == organisation, has_id(jobs.c.id, job_id))
    row = db.execute(query).first()
    if row is None:
        raise _unknown(job_id)
    return JobState.from_row(row)


def list_jobs(
    db: Connection,
    organisation: str,
    limit: int,
    cursor: str | None = None,
    statuses: Sequence[Status] = (),
    labels: Iterable[tuple[str, str | None]] = (),
) -> Page[JobState]:
    """The jobs with any of the statuses and all of the labels. A value of None matches any."""
    query = select(jobs).where(jobs.c.organisation == organisation)
    if statuses:
        query = query.where(jobs.c.status.in_(statuses))
    for name, value in labels:
        label = exists().where(job_labels.c.job_id == jobs.c.id, job_labels.c.name == name)
        query = query.where(label if value is None else label.where(job_labels.c.value == value))
    rows = db.execute(newest_first(query, jobs.c.id, limit, cursor))
    return Page[JobState].of([JobState.from_row(row) for row in rows], limit)


def comparison_jobs(db: Connection, organisation: str, comparison_id: str) -> list[JobState]:
    query = select(jobs).where(
        jobs.c.organisation == organisation, has_id(jobs.c.comparison_id, comparison_id)
    )
    found = [JobState.from_row(row) for row in db.execute(query.order_by(jobs.c.id))]
    if not found:
        raise ServiceError("not_found", f"No comparison has the id {comparison_id!r}.")
    return found


def rename_job(db: Connection, organisation: str, job_id: str, name: str) -> JobState:
    job = get_job(db, organisation, job_id)
    db.execute(update(jobs).where(jobs.c.id == job.id).values(name=name))
    return job.model_copy(update={"name": name})


def delete_job(db: Connection, organisation: str, job_id: str) -> None:
    lock_organisation(db, organisation)
    if not get_job(db, organisation, job_id).ended:
        raise ServiceError("job_not_ended", "Cancel the job, or wait for its end, then delete it.")
    db.execute(delete(jobs).where(jobs.c.id == job_id))
    purge_deleted(db, organisation)


def read_request(db: Connection, job_id: str) -> bytes:
    """The job as it was posted."""
    document = _read_document(db, job_requests, job_id)
    if document is None:
        raise _unknown(job_id)
    return document


def read_result(db: Connection, job_id: str) -> bytes | None:
    """The best result that was saved, as JSON."""
    return _read_document(db, job_results, job_id)


def require_result(db: Connection, job: JobState) -> bytes:
    document = read_result(db, job.id)
    if document is not None:
        return document
    if job.error:
        raise ServiceError("no_result", f"The job failed. {job.error.detail}")
    if job.ended:
        raise ServiceError("no_result", "The job was cancelled before it had a schedule.")
    raise ServiceError("no_result", f"The job is {job.status} and has no schedule yet.")


def used_uploads(db: Connection, job_id: str) -> Sequence[str]:
    return db.scalars(select(job_uploads.c.upload_id).where(job_uploads.c.job_id == job_id)).all()


def _read_document(db: Connection, table: Table, job_id: str) -> bytes | None:
    row = db.execute(select(table).where(table.c.job_id == job_id)).first()
    if row is None:
        return None
    require_readable(row.format_version)
    return bytes(row.document)


def _unknown(job_id: str) -> ServiceError:
    return ServiceError("not_found", f"No job has the id {job_id!r}.")
