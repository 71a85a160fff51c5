"""The routes that price edits to a plan, and save them as a new one."""

import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from app.api import editing
from app.api.editing import Body, PricedEdits
from app.api.errors import documented
from app.api.openapi import EDITS_BODY
from app.api.parameters import IdempotencyKey
from app.api.service import Organisation, TheService
from app.store import jobs
from app.store.documents import JobState
from solver.editing.edits import DutyOffer, Offer, TypeNeed
from solver.schedule.result import Vehicle

router = APIRouter(prefix="/v1/jobs/{id}", tags=["edits"])

_PROBLEMS = ("not_found", "no_result", "job_not_ended", "too_large")

Date = Annotated[
    datetime.date | None,
    Query(
        description="Of a period, a date of the day type that is meant. By default, the busiest."
    ),
]


async def _body(request: Request, date: Date = None) -> Body:
    data = await request.body()
    is_json = "json" in request.headers.get("Content-Type", "") or data.lstrip().startswith(b"{")
    return Body(data, is_json, date)


Posted = Annotated[Body, Depends(_body)]


@router.post("/edits/price", responses=documented(*_PROBLEMS), openapi_extra=EDITS_BODY)
async def price_edits(
    service: TheService, organisation: Organisation, id: str, body: Posted
) -> PricedEdits:
    """Prices and checks the plan with these edits, which may break rules. Stores nothing."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.price_edits, job, body)


@router.post("/edits/offers", responses=documented(*_PROBLEMS), openapi_extra=EDITS_BODY)
async def list_offers(
    service: TheService,
    organisation: Organisation,
    id: str,
    body: Posted,
    vehicle: Annotated[str, Query(description="The bus that runs the trip.")],
    trip: Annotated[str, Query(description="The trip's id.")],
) -> list[Offer]:
    """The other buses that could take a trip once these edits are made, the cheapest first."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.list_offers, job, body, vehicle, trip)


@router.post("/edits/duty-offers", responses=documented(*_PROBLEMS), openapi_extra=EDITS_BODY)
async def list_duty_offers(
    service: TheService,
    organisation: Organisation,
    id: str,
    body: Posted,
    vehicle: Annotated[str, Query(description="The bus that the piece is on.")],
    at: Annotated[int, Query(description="A time in the piece, in seconds of the service day.")],
) -> list[DutyOffer]:
    """The duties that could take a piece once these edits are made, the cheapest first."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.list_duty_offers, job, body, vehicle, at)


@router.post("/edits/fleet", responses=documented(*_PROBLEMS), openapi_extra=EDITS_BODY)
async def explain_fleet(
    service: TheService, organisation: Organisation, id: str, body: Posted
) -> list[TypeNeed]:
    """By type, once these edits are made: the trips that force the number of buses, and the
    smallest shift that would free one."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.explain_fleet, job, body)


@router.get("/today", responses=documented("not_found", "no_result", "job_not_ended"))
async def list_todays_vehicles(
    service: TheService, organisation: Organisation, id: str, date: Date = None
) -> list[Vehicle]:
    """The buses behind the result's `current`, each named by its blocks. Empty without that."""
    job = await service.query(jobs.get_job, organisation, id)
    return await service.offload(editing.todays_vehicles, job, date)


@router.post(
    "/edits",
    status_code=201,
    responses=documented(*_PROBLEMS, "rules_broken", "idempotency_key_reused"),
    openapi_extra=EDITS_BODY,
)
async def save_edits(
    response: Response,
    service: TheService,
    organisation: Organisation,
    id: str,
    body: Posted,
    name: Annotated[str | None, Query(description="The new plan's name.")] = None,
    accept_violations: Annotated[
        bool, Query(description="Save the plan even if it breaks rules.")
    ] = False,
    key: IdempotencyKey = None,
) -> JobState:
    """Saves the plan with these edits as a new job that has ended. This one stays as it is."""
    job = await service.query(jobs.get_job, organisation, id)
    saved = await service.offload(
        editing.save_edits, organisation, job, body, name, accept_violations, key
    )
    response.headers["Location"] = f"/v1/jobs/{saved.id}"
    return saved
