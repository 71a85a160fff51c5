"""The routes for whoever runs the service: liveness, readiness and metrics."""

from typing import Literal

from anyio import to_thread
from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from app.api.errors import documented
from app.api.metrics import render_metrics
from app.api.service import TheService
from app.store.documents import Document
from app.store.outages import DISK_FULL, has_room
from app.store.problems import ServiceError
from app.store.schema import is_migrated

router = APIRouter(tags=["operations"])
_PUBLIC = {key: answer for key, answer in documented().items() if str(key) in ("403", "503")}


class Health(Document):
    status: Literal["ok"]
    """Always `ok`. A failed check is a problem document."""


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", responses=_PUBLIC)
async def liveness() -> Health:
    """Answers as long as the process does."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=_PUBLIC)
async def readiness(service: TheService) -> Health:
    """Checks the database, its migrations, an embedded one's disk, and Redis."""
    if not await service.transact(is_migrated):
        detail = "The database's migrations do not match this release. Run `omloop migrate`."
        raise ServiceError("unavailable", detail)
    if not await to_thread.run_sync(has_room, service.engine):
        raise ServiceError("unavailable", DISK_FULL)
    if fault := await to_thread.run_sync(service.broker.fault):
        raise ServiceError("unavailable", f"{fault} Meanwhile, jobs start and report late.")
    return Health(status="ok")


@router.get("/metrics", response_class=PlainTextResponse, responses=documented())
async def metrics(service: TheService) -> Response:
    """Prometheus metrics, as totals over all organisations."""
    return Response(await service.transact(render_metrics), media_type=CONTENT_TYPE_PLAIN_0_0_4)
