"""What the workers look for: queued jobs whose wake-up has not come, and data past its time."""

from collections.abc import Sequence

from sqlalchemy import Connection, delete, exists, func, select

from app.store.database import from_now
from app.store.formats import FORMAT_VERSION
from app.store.keys import lock_organisation
from app.store.tables import jobs, organisations, uploads, webhook_deliveries
from app.store.uploads import UNUSED, purge_deleted


def oldest_waiting(db: Connection, queues: Sequence[str], least_seconds: float) -> str | None:
    """The oldest job that this release can run and that was queued at least so long ago."""
    query = select(func.min(jobs.c.id)).where(
        jobs.c.status == "queued",
        jobs.c.queue.in_(queues),
        jobs.c.format_version <= FORMAT_VERSION,
    )
    if least_seconds:
        query = query.where(jobs.c.published_at <= from_now(db, -least_seconds))
    job_id: str | None = db.scalar(query)
    return job_id


def organisation_names(db: Connection) -> Sequence[str]:
    return db.scalars(select(organisations.c.name)).all()


def remove_old(db: Connection, organisation: str, days: float) -> list[str]:
    """Delete jobs that ended, and unused uploads made, more than `days` ago. Gives the jobs."""
    lock_organisation(db, organisation)
    cutoff = from_now(db, -days * 86_400)
    still_to_tell = exists().where(
        webhook_deliveries.c.job_id == jobs.c.id, webhook_deliveries.c.due_at.is_not(None)
    )
    old = delete(jobs).where(
        jobs.c.organisation == organisation, jobs.c.finished_at < cutoff, ~still_to_tell
    )
    removed = list(db.scalars(old.returning(jobs.c.id)))
    db.execute(
        delete(uploads).where(
            uploads.c.organisation == organisation, uploads.c.created_at < cutoff, UNUSED
        )
    )
    purge_deleted(db, organisation)
    return removed
