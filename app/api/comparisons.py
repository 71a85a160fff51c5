"""The routes that plan several scenarios of one job and give their table."""

from typing import Annotated, Literal

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response

from app.api import intake
from app.api.errors import documented
from app.api.jobs import SUBMISSION_PROBLEMS
from app.api.openapi import JOB_BODY
from app.api.outputs import comparison_rows
from app.api.parameters import IdempotencyKey
from app.api.service import Organisation, TheService
from app.store import jobs
from app.store.documents import Document, JobState
from solver.compare import ComparisonRow

router = APIRouter(prefix="/v1/comparisons", tags=["comparisons"])


class ComparedScenario(Document):
    """`row` shows the job's best schedule, and is null until it has one."""

    name: str
    """What sets this scenario apart, such as its model."""
    job: JobState
    """The job that plans it."""
    row: ComparisonRow | None
    """The figures of that job's best schedule."""


class Comparison(Document):
    """A job per scenario. It has ended when all of them have."""

    id: str
    """What routes name it by."""
    status: Literal["running", "ended"]
    """Whether any of its jobs is still queued or running."""
    scenarios: list[ComparedScenario]
    """The scenarios, in the order in which they were queued."""
    today: ComparisonRow | None = None
    """Today's blocks, once a scenario has priced them."""


@router.post(
    "",
    status_code=202,
    responses=documented(*SUBMISSION_PROBLEMS),
    openapi_extra=JOB_BODY,
)
async def create_comparison(
    request: Request,
    response: Response,
    service: TheService,
    organisation: Organisation,
    key: IdempotencyKey = None,
    kind: Annotated[
        intake.ComparisonKind, Query(description="What the jobs differ in.")
    ] = "models",
) -> Comparison:
    """Queues the job under each model, and with `retiming` also retimed.

    With `kind=trade-off`, it queues five plans from one like today's to the cheapest instead.
    With `kind=electric`, it queues the five cases of the electric study.
    """
    body = await request.body()
    admitted = await service.offload(intake.submit_comparison, organisation, body, key, kind)
    await to_thread.run_sync(service.broker.publish, admitted.queues)
    comparison = await get_comparison(service, organisation, str(admitted.job.comparison_id))
    response.headers["Location"] = f"/v1/comparisons/{comparison.id}"
    return comparison


@router.get("/{id}", responses=documented("not_found"))
async def get_comparison(service: TheService, organisation: Organisation, id: str) -> Comparison:
    """Each scenario's job, and the figures of its best schedule so far."""
    members = await service.transact(jobs.comparison_jobs, organisation, id)
    rows, today = await service.offload(comparison_rows, members)
    return Comparison(
        id=id,
        status="ended" if all(job.ended for job in members) else "running",
        scenarios=[
            ComparedScenario(name=job.scenario or "", job=job, row=row)
            for job, row in zip(members, rows, strict=True)
        ],
        today=today,
    )
