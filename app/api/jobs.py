"""The routes that make, show, stop and remove jobs."""

import re
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.api import intake
from app.api.errors import documented
from app.api.openapi import FILE_ANSWER, JOB_BODY, PATCH_BODY
from app.api.parameters import PAGE_SIZE, Cursor, IdempotencyKey, Limit
from app.api.results import file_response
from app.api.service import Organisation, TheService
from app.store import jobs, keys, lifecycle, webhooks
from app.store.admission import Admitted
from app.store.documents import Document, JobState, Page, Status, WebhookDelivery
from app.store.request import LABEL_NAME
from solver.io.summary import Preview
from solver.problem.fields import Text

router = APIRouter(prefix="/v1", tags=["jobs"])

SUBMISSION_PROBLEMS = ("too_large", "idempotency_key_reused", "queue_full")
_MISSING = documented("not_found")
_LabelFilter = Annotated[str, Field(pattern=rf"^{LABEL_NAME}([:=][^\x00]*)?$")]


class WebhookSecret(Document):
    secret: str
    """`whsec_` and the signing key in base64."""


@router.post(
    "/jobs", status_code=202, responses=documented(*SUBMISSION_PROBLEMS), openapi_extra=JOB_BODY
)
async def create_job(
    request: Request,
    response: Response,
    service: TheService,
    organisation: Organisation,
    key: IdempotencyKey = None,
) -> JobState:
    """Reads and checks all of the job's input, then queues it."""
    admitted = await service.offload(intake.submit_job, organisation, await request.body(), key)
    return await _accepted(service, response, admitted)


@router.post(
    "/jobs/{id}/rerun",
    status_code=202,
    responses=documented("not_found", *SUBMISSION_PROBLEMS),
    openapi_extra=PATCH_BODY,
)
async def rerun_job(
    request: Request,
    response: Response,
    service: TheService,
    organisation: Organisation,
    id: str,
    key: IdempotencyKey = None,
) -> JobState:
    """Makes a new job from this one's request and a JSON merge patch."""
    patch = await request.body()
    admitted = await service.offload(intake.submit_rerun, organisation, id, patch, key)
    return await _accepted(service, response, admitted)


@router.post("/previews", responses=documented("too_large"), openapi_extra=JOB_BODY)
async def preview_job(request: Request, service: TheService, organisation: Organisation) -> Preview:
    """Shows how a job would be read, with its defaults and warnings. Stores nothing."""
    return await service.offload(intake.preview_job, organisation, await request.body())


@router.post(
    "/empty-runs",
    response_class=Response,
    responses=FILE_ANSWER | documented("too_large"),
    openapi_extra=JOB_BODY,
)
async def list_empty_runs(
    request: Request, service: TheService, organisation: Organisation
) -> Response:
    """The empty runs that the job would use, as a CSV to correct and upload as its `deadheads`.

    Stores nothing. The header `Omloop-Notes`, a JSON list, says how they were estimated.
    """
    body = await request.body()
    return file_response(await service.offload(intake.list_empty_runs, organisation, body))


@router.get("/jobs", responses=documented())
async def list_jobs(
    service: TheService,
    organisation: Organisation,
    status: Annotated[list[Status] | None, Query(description="Any of these.")] = None,
    label: Annotated[
        list[_LabelFilter] | None,
        Query(max_length=50, description="All of these, each `NAME:VALUE` or just `NAME`."),
    ] = None,
    limit: Limit = PAGE_SIZE,
    cursor: Cursor = None,
) -> Page[JobState]:
    """Your organisation's jobs, newest first."""
    labels = [_name_and_value(text) for text in label or ()]
    return await service.transact(jobs.list_jobs, organisation, limit, cursor, status or (), labels)


@router.get("/jobs/{id}", responses=_MISSING)
async def get_job(service: TheService, organisation: Organisation, id: str) -> JobState:
    """Small and quick, for polling."""
    return await service.query(jobs.get_job, organisation, id)


@router.post("/jobs/{id}/rename", responses=_MISSING)
async def rename_job(
    service: TheService,
    organisation: Organisation,
    id: str,
    name: Annotated[Text, Query(min_length=1, description="Its name in lists and exports.")],
) -> JobState:
    """Gives the job another name. Its request and its result keep the one that they have."""
    return await service.transact(jobs.rename_job, organisation, id, name)


@router.post("/jobs/{id}/cancel", responses=_MISSING)
async def cancel_job(service: TheService, organisation: Organisation, id: str) -> JobState:
    """Stops the job within seconds and keeps its best schedule. Safe to repeat."""
    job = await service.transact(lifecycle.cancel, organisation, id)
    if job.ended:
        await to_thread.run_sync(service.broker.announce, job)
    return job


@router.delete("/jobs/{id}", status_code=204, responses=documented("not_found", "job_not_ended"))
async def delete_job(service: TheService, organisation: Organisation, id: str) -> None:
    """Removes a job that has ended, with its result."""
    await service.transact(jobs.delete_job, organisation, id)
    await to_thread.run_sync(service.broker.forget, id)


@router.get("/jobs/{id}/webhook", responses=_MISSING)
async def get_webhook_delivery(
    service: TheService, organisation: Organisation, id: str
) -> WebhookDelivery:
    """How the webhook of a job that has ended fared."""
    job = await service.transact(jobs.get_job, organisation, id)
    return await service.transact(webhooks.get_delivery, job.id)


@router.get("/webhook-secret", responses=documented())
async def get_webhook_secret(service: TheService, organisation: Organisation) -> WebhookSecret:
    """The secret that signs your organisation's webhooks, as Standard Webhooks defines."""
    return WebhookSecret(secret=await service.transact(keys.webhook_secret, organisation))


@router.post("/webhook-secret/rotate", responses=documented())
async def rotate_webhook_secret(
    service: TheService,
    organisation: Organisation,
    overlap_seconds: Annotated[
        int,
        Query(
            ge=0,
            le=30 * 86_400,
            description="How long webhooks also carry the last secret's signature, in seconds.",
        ),
    ] = 86_400,
) -> WebhookSecret:
    """Makes a new secret. Any secret before the last one stops signing at once."""
    secret = await service.transact(keys.rotate_webhook_secret, organisation, overlap_seconds)
    return WebhookSecret(secret=secret)


async def _accepted(service: TheService, response: Response, admitted: Admitted) -> JobState:
    await to_thread.run_sync(service.broker.publish, admitted.queues)
    response.headers["Location"] = f"/v1/jobs/{admitted.job.id}"
    return admitted.job


def _name_and_value(label: str) -> tuple[str, str | None]:
    name, *value = re.split("[:=]", label, maxsplit=1)
    return name, value[0] if value else None
