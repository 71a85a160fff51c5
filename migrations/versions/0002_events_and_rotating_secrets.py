"""Events for a service with no Redis, webhook secrets that rotate, and edited plans."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "job_events",
        sa.Column("job_id", sa.Text(), nullable=False),
        sa.Column("number", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("data", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["job_id"], ["jobs.id"], name="fk_job_events_job_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("job_id", "number", name="pk_job_events"),
    )
    op.add_column("organisations", sa.Column("old_webhook_secret", sa.Text()))
    op.add_column("organisations", sa.Column("old_secret_ends_at", sa.DateTime(timezone=True)))
    op.add_column("jobs", sa.Column("parent_id", sa.Text()))
    op.add_column("jobs", sa.Column("date", sa.Text()))
    op.add_column("jobs", sa.Column("vehicle_count", sa.Integer()))
