"""The service's answers as the client reads them. Fields that a later service adds are kept."""

import datetime
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict


class _Answer(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow")


class Upload(_Answer):
    """An uploaded file. A timetable also has a `date` and a `trip_count`."""

    id: str
    kind: str
    name: str
    date: datetime.date | None = None
    trip_count: int | None = None
    warnings: list[dict[str, Any]]


class JobProgress(_Answer):
    """`cost` is the best so far, and `bound` a proven lower bound."""

    phase: str
    seconds: float = 0
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None


class ProblemDocument(_Answer):
    """Why a request or a job failed. `errors` gives each fault in an input, with its place."""

    status: int
    code: str
    detail: str
    errors: list[dict[str, Any]] = []


class JobState(_Answer):
    """`status` is `queued`, `running`, `succeeded`, `failed` or `cancelled`."""

    id: str
    name: str | None
    status: str
    progress: JobProgress
    labels: dict[str, str]
    attempt: int
    created_at: datetime.datetime
    started_at: datetime.datetime | None
    finished_at: datetime.datetime | None
    has_result: bool
    error: ProblemDocument | None
    parent_id: str | None = None


@dataclass(frozen=True)
class Event:
    """`name` is `progress`, `status` or `done`. The last two have the job as their data."""

    number: int
    name: str
    data: dict[str, Any]


class ApiError(Exception):
    """The service refused a request. `code` is stable."""

    def __init__(self, problem: ProblemDocument) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code = problem.code
        self.status = problem.status

    def __str__(self) -> str:
        return f"{self.code}: {self.problem.detail}"
