"""Putting the API together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.middleware.body_limit import RequestBodyLimitMiddleware

from app.api import (
    comparisons,
    edits,
    events,
    health,
    jobs,
    openapi,
    reference,
    results,
    templates,
    uploads,
)
from app.api.access import Access
from app.api.errors import handle_errors
from app.api.guard import Guard
from app.api.service import Service
from app.web.routes import mount_page
from solver.io.limits import MAX_UPLOAD_BYTES

_DESCRIPTION = """Vehicle scheduling and retiming for bus operators.

Upload a timetable, post a job that names it, follow the job's events, and fetch its result.
Times are `HH:MM:SS` from the start of the service day. Errors are RFC 9457 problem documents."""


def create_app(service: Service, has_keys: bool = False) -> FastAPI:
    app = FastAPIOffline(
        title="Omloop",
        version=version("omloop"),
        description=_DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        lifespan=_lifespan,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    app.state.access = Access(service, has_keys)
    for kind in uploads.PATHS:
        app.include_router(uploads.upload_router(kind))
    for resource in (templates, jobs, events, results, edits, comparisons, health, reference):
        app.include_router(resource.router)
    mount_page(app)
    handle_errors(app)
    app.add_middleware(RequestBodyLimitMiddleware, max_body_size=MAX_UPLOAD_BYTES)
    app.add_middleware(Guard, access=app.state.access, sub_path=service.settings.root_path)
    openapi.complete(app.openapi())
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    service: Service = app.state.service
    service.readers.start()
    with closing(service.readers):
        yield
    await service.events.close()
