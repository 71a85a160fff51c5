"""The routes that price edits to a plan, and save them as a new one."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api import editing
from app.api.editing import Body, PricedEdits
from app.api.errors import documented
from app.api.openapi import EDITS_BODY
from app.api.parameters import IdempotencyKey
from app.api.service import Organisation, TheService
from app.store import jobs
from app.store.documents import JobState
from solver.editing.edits import Offer

router = APIRouter(prefix="/v1/jobs/{id}/edits", tags=["edits"])

_PROBLEMS = ("not_found", "no_result", "job_not_ended", "too_large")


@router.post("/price", responses=documented(*_PROBLEMS), openapi_extra=EDITS_BODY)
async def price_edits(
    request: Request, service: TheService, organisation: Organisation, id: str
) -> PricedEdits:
    """Prices and checks the plan with these edits, which may break rules. Stores nothing."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.price_edits, job, await _body(request))


@router.post("/offers", responses=documented(*_PROBLEMS), openapi_extra=EDITS_BODY)
async def list_offers(
    request: Request,
    service: TheService,
    organisation: Organisation,
    id: str,
    vehicle: Annotated[str, Query(description="The bus that runs the trip.")],
    trip: Annotated[str, Query(description="The trip's id.")],
) -> list[Offer]:
    """The other buses that could take a trip once these edits are made, the cheapest first."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.list_offers, job, await _body(request), vehicle, trip)


@router.post(
    "",
    status_code=201,
    responses=documented(*_PROBLEMS, "rules_broken", "idempotency_key_reused"),
    openapi_extra=EDITS_BODY,
)
async def save_edits(
    request: Request,
    response: Response,
    service: TheService,
    organisation: Organisation,
    id: str,
    name: Annotated[str | None, Query(description="The new plan's name.")] = None,
    accept_violations: Annotated[
        bool, Query(description="Save the plan even if it breaks rules.")
    ] = False,
    key: IdempotencyKey = None,
) -> JobState:
    """Saves the plan with these edits as a new job that has ended. This one stays as it is."""
    job, body = await service.query(jobs.get_job, organisation, id), await _body(request)
    saved = await service.offload(
        editing.save_edits, organisation, job, body, name, accept_violations, key
    )
    response.headers["Location"] = f"/v1/jobs/{saved.id}"
    return saved


async def _body(request: Request) -> Body:
    data = await request.body()
    is_json = "json" in request.headers.get("Content-Type", "") or data.lstrip().startswith(b"{")
    return Body(data, is_json)
