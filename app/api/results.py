"""The routes that give a job's documents: its request, its result and its exports."""

import datetime
import json
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from app.api.errors import documented
from app.api.openapi import FILE_ANSWER, schema_of
from app.api.outputs import ExportFormat, export_job
from app.api.service import Organisation, TheService
from app.store import jobs
from solver.io.exports import Export

router = APIRouter(prefix="/v1/jobs/{id}", tags=["results"])

_MAX_HEADER_BYTES = 3000
_JSON = "application/json"


@router.get(
    "/request",
    responses={200: {"content": {_JSON: schema_of("JobRequest")}}, **documented("not_found")},
)
async def get_request(service: TheService, organisation: Organisation, id: str) -> Response:
    """The job as it was posted."""
    job = await service.transact(jobs.get_job, organisation, id)
    return Response(await service.transact(jobs.read_request, job.id), media_type=_JSON)


@router.get(
    "/result",
    responses={
        200: {"content": {_JSON: schema_of("Result")}},
        **documented("not_found", "no_result"),
    },
)
async def get_result(service: TheService, organisation: Organisation, id: str) -> Response:
    """The result. While the job runs it is the best so far, with `final: false`.

    That of a job with `dates` is a `PeriodResult`, which adds `period`.
    """
    job = await service.transact(jobs.get_job, organisation, id)
    return Response(await service.transact(jobs.require_result, job), media_type=_JSON)


@router.get(
    "/exports/{format}",
    response_class=Response,
    responses=FILE_ANSWER | documented("not_found", "no_result", "no_schedule"),
)
async def get_export(
    service: TheService,
    organisation: Organisation,
    id: str,
    format: Annotated[ExportFormat, Path(description="The kind of file.")],
    all_dates: Annotated[
        bool, Query(description="Apply the plan to every date that has the same trips.")
    ] = False,
    date: Annotated[
        datetime.date | None, Query(description="Of a period, give the file of this date alone.")
    ] = None,
) -> Response:
    """The result as a file. `html` is a report. `mps` is the model and `deadheads` the catalogue
    of its empty runs; those two need no result.

    The header `Omloop-Notes`, a JSON list, says what in the file was filled in or left out.
    """
    job = await service.transact(jobs.get_job, organisation, id)
    return file_response(await service.offload(export_job, job, format, all_dates, date))


def file_response(file: Export) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{file.filename}"'}
    if file.notes:
        headers["Omloop-Notes"] = _as_header(file.notes)
    return Response(file.data, media_type=file.media_type, headers=headers)


def _as_header(notes: Sequence[str]) -> str:
    """As many as fit: proxies refuse an answer whose headers pass 4 kB."""
    for count in range(len(notes), -1, -1):
        more = [f"There are {len(notes) - count} more notes."] if count < len(notes) else []
        text = json.dumps([*notes[:count], *more]).replace("\x7f", "\\u007f")
        if len(text) <= _MAX_HEADER_BYTES:
            break
    return text
