"""The database's tables. A change here needs a revision in migrations/versions."""

import datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)


class Moment(TypeDecorator[datetime.datetime]):
    """A time in UTC. SQLite keeps no zone, and Postgres answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(
        self, value: datetime.datetime | None, dialect: Dialect
    ) -> datetime.datetime | None:
        if value is None:
            return None
        return (
            value.astimezone(datetime.UTC) if value.tzinfo else value.replace(tzinfo=datetime.UTC)
        )


metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def _owner() -> Column[str]:
    return Column("organisation", Text, ForeignKey("organisations.name"), nullable=False)


def _of_job() -> Column[str]:
    return Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


organisations = Table(
    "organisations",
    metadata,
    Column("name", Text, primary_key=True),
    Column("webhook_secret", Text, nullable=False),
    Column("old_webhook_secret", Text),
    Column("old_secret_ends_at", Moment),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Text, primary_key=True),
    _owner(),
    Column("name", Text),
    Column("digest", Text, nullable=False, unique=True),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
)

# Large values come last in a row: SQLite walks past them to reach any later column.
uploads = Table(
    "uploads",
    metadata,
    Column("id", Text, primary_key=True),
    _owner(),
    Column("kind", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("deleted", Boolean, nullable=False),
    Column("format_version", Integer, nullable=False),
    Column("reading", JSON, nullable=False),
    Column("summary", JSON, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Index(None, "organisation", "kind", "id"),
)

# `attempt` fences writes and rises with every claim. `interruptions` counts only the attempts that
# were lost, so that a worker which hands its job back does not bring it nearer to the cap.
jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    _owner(),
    Column("name", Text),
    Column("model", Text, nullable=False),
    Column("labels", JSON, nullable=False),
    Column("limit_seconds", Double, nullable=False),
    Column("webhook_url", Text),
    Column("idempotency_key", Text),
    Column("fingerprint", Text),
    Column("comparison_id", Text, index=True),
    Column("scenario", Text),
    Column("queue", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("attempt", Integer, nullable=False),
    Column("interruptions", Integer, nullable=False),
    Column("spent_seconds", Double, nullable=False),
    Column("cancel_requested", Boolean, nullable=False),
    Column("has_result", Boolean, nullable=False),
    Column("event_number", BigInteger, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("published_at", Moment, nullable=False),
    Column("started_at", Moment),
    Column("lease_ends_at", Moment),
    Column("finished_at", Moment),
    Column("format_version", Integer, nullable=False),
    Column("progress", JSON, nullable=False),
    Column("error", JSON(none_as_null=True)),
    Column("parent_id", Text),
    Column("date", Text),
    Column("vehicle_count", Integer),
    UniqueConstraint("organisation", "idempotency_key"),
    Index(None, "organisation", "id"),
    Index(None, "status", "queue"),
)

job_requests = Table(
    "job_requests",
    metadata,
    _of_job(),
    Column("format_version", Integer, nullable=False),
    Column("document", LargeBinary, nullable=False),
)

job_results = Table(
    "job_results",
    metadata,
    _of_job(),
    Column("format_version", Integer, nullable=False),
    Column("document", LargeBinary, nullable=False),
)

job_uploads = Table(
    "job_uploads",
    metadata,
    _of_job(),
    Column("upload_id", Text, ForeignKey("uploads.id"), primary_key=True, index=True),
)

job_labels = Table(
    "job_labels",
    metadata,
    _of_job(),
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

# Filled only by a service that has no Redis.
job_events = Table(
    "job_events",
    metadata,
    _of_job(),
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("data", Text, nullable=False),
)

webhook_deliveries = Table(
    "webhook_deliveries",
    metadata,
    _of_job(),
    Column("attempts", Integer, nullable=False),
    Column("due_at", Moment, index=True),
    Column("delivered_at", Moment),
    Column("last_error", Text),
)

# Running totals for the metrics, which must not fall when jobs are deleted.
job_totals = Table(
    "job_totals",
    metadata,
    Column("status", Text, primary_key=True),
    Column("error_code", Text, primary_key=True),
    Column("up_to_seconds", Integer, primary_key=True, autoincrement=False),
    Column("jobs", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("interruptions", BigInteger, nullable=False),
)
