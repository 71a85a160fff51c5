"""What the service says about its uploads and jobs: in answers, in events and in webhooks."""

import datetime
from collections.abc import Sequence
from typing import Any, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, Field
from sqlalchemy import Row

from app.store.formats import require_readable
from app.store.problems import ProblemDocument
from solver.io.summary import Summary
from solver.problem.rules import Model
from solver.progress import Progress

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


class Document(BaseModel, use_attribute_docstrings=True):
    """An answer whose fields' docstrings are their descriptions in the API reference."""


class Upload(Summary):
    """An uploaded file and what was read from it. Name it in a job by its `id`."""

    id: str = Field(examples=["upl_0663a1f0c2b7e49d1c5a7be03f6a21"])
    """What jobs and routes name it by."""
    name: str = Field(examples=["gtfs.zip"])
    """What it is called in lists and messages."""
    size: int = Field(description="In bytes.")
    created_at: datetime.datetime
    """When it was uploaded, in UTC."""


class JobState(Document):
    """Where a job stands. `attempt` rises each time that a worker takes it up."""

    id: str = Field(examples=["job_0663a1f0d81c357e2b90c4a1d85f3e"])
    """What routes name it by."""
    name: str | None
    """The `name` that it was posted with, or has since been given."""
    model: Model
    """The model that plans it."""
    status: Status
    """It ends once, as `succeeded`, `failed` or `cancelled`."""
    progress: Progress
    """The latest report of its solve."""
    labels: dict[str, str]
    """The `labels` that it was posted with."""
    attempt: int
    """How often a worker has taken it up."""
    created_at: datetime.datetime
    """When it was accepted, in UTC."""
    started_at: datetime.datetime | None
    """When its first attempt started, in UTC."""
    finished_at: datetime.datetime | None
    """When it ended, in UTC."""
    limit_seconds: float
    """How long it may search, in seconds."""
    cancel_requested: bool
    """Whether it was asked to stop before it ended."""
    has_result: bool
    """Whether a schedule can be fetched."""
    error: ProblemDocument | None
    """Why it failed."""
    comparison_id: str | None
    """The comparison that it is a part of."""
    scenario: str | None = Field(description="Its name within the comparison.")
    event_number: int = Field(description="The number of its latest event.")
    parent_id: str | None = None
    """The job whose plan was edited to make this one. It may since have been deleted."""
    date: datetime.date | None = None
    """The day of its plan, once it has ended. Null for a period, and for a job of release 1.0.0."""
    vehicle_count: int | None = None
    """How many vehicles its plan takes. Null until it has ended with a plan of one day."""

    @classmethod
    def from_row(cls, row: Row[*tuple[Any, ...]]) -> Self:
        require_readable(row.format_version)
        return cls.model_validate(row._asdict())

    @property
    def ended(self) -> bool:
        return self.status in ENDED


class WebhookDelivery(Document):
    """How a job's webhook fared. `due_at` is null once it is delivered or given up."""

    attempts: int
    """How often it was sent."""
    due_at: datetime.datetime | None
    """When it is sent next, in UTC."""
    delivered_at: datetime.datetime | None
    """When the receiver took it, in UTC."""
    last_error: str | None
    """Why the latest attempt failed."""


Item = TypeVar("Item", Upload, JobState)


class Page(Document, Generic[Item]):
    """Part of a list, newest first. Pass `next_cursor` as `cursor` until it is null."""

    items: list[Item]
    """The items of this page."""
    next_cursor: str | None
    """The `cursor` of the next page, or null on the last."""

    @classmethod
    def of(cls, items: Sequence[Item], limit: int) -> Self:
        more = len(items) > limit
        return cls(items=list(items[:limit]), next_cursor=items[limit - 1].id if more else None)
