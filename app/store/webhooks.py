"""Where a webhook may go, and the deliveries that are still owed."""

from collections.abc import Collection
from dataclasses import dataclass

import httpx
from sqlalchemy import Connection, select, update

from app.store.database import from_now, now
from app.store.documents import JobState, WebhookDelivery
from app.store.problems import ServiceError
from app.store.tables import jobs, organisations, webhook_deliveries

MAX_DELIVERY_ATTEMPTS = 15
GONE = "The receiver answered 410, so it is not tried again."


@dataclass(frozen=True)
class Delivery:
    job: JobState
    url: str
    secrets: tuple[str, ...]
    attempt: int


def refusal(url: str, allowed_hosts: Collection[str]) -> str | None:
    """Why nothing may be sent to this URL, or None. It is parsed as the sender will parse it."""
    try:
        target = httpx.URL(url)
        host = target.raw_host.decode().lower()
    except (httpx.InvalidURL, ValueError):
        return "This is not a URL."
    if target.scheme not in ("http", "https") or not host or target.userinfo:
        return "Give an http or https URL with no user name or password."
    port = target.port or (443 if target.scheme == "https" else 80)
    if not 0 < port < 2**16:
        return "The port is out of range."
    host = f"[{host}]" if ":" in host else host
    if host not in allowed_hosts and f"{host}:{port}" not in allowed_hosts:
        return f"Webhooks may not go to {host}:{port}. An administrator can allow that host."
    return None


def take_due(db: Connection, hold_seconds: float) -> Delivery | None:
    """Take a delivery that is due. Should the sender die, it is due again after `hold_seconds`."""
    table = webhook_deliveries
    due = table.c.due_at <= now(db)
    job_id = db.scalar(select(table.c.job_id).where(due).order_by(table.c.due_at).limit(1))
    if job_id is None:
        return None
    attempt = db.scalar(
        update(table)
        .where(table.c.job_id == job_id, due)
        .values(attempts=table.c.attempts + 1, due_at=from_now(db, hold_seconds))
        .returning(table.c.attempts)
    )
    if attempt is None:
        return None
    signing = organisations.c["webhook_secret", "old_webhook_secret", "old_secret_ends_at"]
    row = db.execute(select(jobs, *signing).join(organisations).where(jobs.c.id == job_id)).one()
    secrets = [row.webhook_secret]
    if row.old_webhook_secret is not None and row.old_secret_ends_at > now(db):
        secrets.append(row.old_webhook_secret)
    return Delivery(JobState.from_row(row), row.webhook_url, tuple(secrets), attempt)


def record_attempt(
    db: Connection, delivery: Delivery, error: str | None, first_retry_seconds: float
) -> None:
    """Note how it went. The wait before the next attempt doubles each time."""
    table = webhook_deliveries
    again = error not in (None, GONE) and delivery.attempt < MAX_DELIVERY_ATTEMPTS
    wait_seconds = first_retry_seconds * 2 ** (delivery.attempt - 1)
    db.execute(
        update(table)
        .where(table.c.job_id == delivery.job.id, table.c.attempts == delivery.attempt)
        .values(
            due_at=from_now(db, wait_seconds) if again else None,
            delivered_at=now(db) if error is None else None,
            last_error=error,
        )
    )


def get_delivery(db: Connection, job_id: str) -> WebhookDelivery:
    query = select(webhook_deliveries).where(webhook_deliveries.c.job_id == job_id)
    row = db.execute(query).first()
    if row is None:
        raise ServiceError("not_found", "The job has no webhook, or has not ended yet.")
    return WebhookDelivery.model_validate(row._asdict())
