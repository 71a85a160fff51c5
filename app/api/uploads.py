"""The routes of the kinds of upload, which differ only in what is read."""

import datetime
from tempfile import SpooledTemporaryFile
from typing import Annotated, BinaryIO, cast

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel
from starlette.datastructures import UploadFile

from app.api import intake
from app.api.errors import documented
from app.api.openapi import upload_body
from app.api.parameters import PAGE_SIZE, Cursor, Limit
from app.api.service import Organisation, TheService
from app.store import uploads
from app.store.documents import Page, Upload
from solver.errors import Fault, InputError
from solver.io.files import read_file
from solver.io.json_input import validate
from solver.io.source import Source, UploadKind

PATHS: dict[UploadKind, str] = {
    "timetable": "/v1/timetables",
    "passenger_counts": "/v1/passenger-counts",
    "fleet": "/v1/fleets",
    "deadheads": "/v1/deadheads",
    "crew": "/v1/crews",
    "duties": "/v1/duties",
    "map": "/v1/maps",
}
MAX_FILES = 100
SPOOL_BYTES = 2**20

Date = Annotated[datetime.date | None, Query(description="The service date to summarise.")]
Name = Annotated[str | None, Query(description="What to call it; by default, the file's name.")]
ReadingOptions = Annotated[
    str | None,
    Query(
        description="A job's `reading`, as JSON. Jobs that use this upload inherit it.",
        examples=['{"route_types": [3, 11]}'],
    ),
]


class FormFields(BaseModel, extra="forbid"):
    """The query's parameters, which a form may carry beside its files."""

    name: str | None = None
    date: datetime.date | None = None
    reading: str | None = None


def upload_router(kind: UploadKind) -> APIRouter:
    router = APIRouter(prefix=PATHS[kind], tags=["uploads"])
    missing = documented("not_found")

    @router.post(
        "",
        name=f"upload_{kind}",
        status_code=201,
        responses=documented("bad_request", "too_large"),
        openapi_extra=upload_body(kind),
    )
    async def create(
        request: Request,
        response: Response,
        service: TheService,
        organisation: Organisation,
        name: Name = None,
        date: Date = None,
        reading: ReadingOptions = None,
    ) -> Upload:
        """Takes a multipart `file`, or the document as the body. Answers with what was read.

        Several `file` parts, such as vehicle types and depots, are kept as one zip.
        """
        sources, form = await _sent(request, _printable(name) or kind)
        upload = await service.offload(
            intake.accept_upload,
            organisation,
            kind,
            sources,
            _printable(name or form.name),
            date or form.date,
            reading or form.reading,
        )
        response.headers["Location"] = f"{PATHS[kind]}/{upload.id}"
        return upload

    @router.get("", name=f"list_{kind}_uploads", responses=documented())
    async def list_all(
        service: TheService,
        organisation: Organisation,
        limit: Limit = PAGE_SIZE,
        cursor: Cursor = None,
    ) -> Page[Upload]:
        """Your organisation's uploads of this kind, newest first."""
        return await service.transact(uploads.list_uploads, organisation, kind, limit, cursor)

    @router.get("/{id}", name=f"get_{kind}", responses=missing)
    async def get(
        service: TheService, organisation: Organisation, id: str, date: Date = None
    ) -> Upload:
        """What was read from it. With `date`, it is read again for that day."""
        upload = await service.transact(uploads.get_upload, organisation, kind, id)
        if date is None or date == upload.date:
            return upload
        return await service.offload(intake.summarise_again, upload, date)

    @router.delete("/{id}", name=f"delete_{kind}", status_code=204, responses=missing)
    async def delete(service: TheService, organisation: Organisation, id: str) -> None:
        """Jobs that use it keep their copy."""
        await service.transact(uploads.delete_upload, organisation, kind, id)

    return router


async def _sent(request: Request, unnamed: str) -> tuple[list[Source], FormFields]:
    """The files, and the form's other fields. A large file is on disk until it is in the limits."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        with SpooledTemporaryFile(SPOOL_BYTES) as spool:
            body = UploadFile(cast(BinaryIO, spool), size=0)
            async for chunk in request.stream():
                await body.write(chunk)
            return [await _source(body, unnamed)], FormFields()
    async with request.form(max_files=MAX_FILES) as form:
        parts = form.getlist("file")
        files = [part for part in parts if isinstance(part, UploadFile)]
        if not files or files != parts:
            message = "The form must have a `file` with a file name, as curl's -F file=@PATH sends."
            raise InputError([Fault(code="invalid_form", message=message)])
        texts = {name: value for name, value in form.items() if name != "file" and value != ""}
        fields = validate(FormFields, texts, "form")
        return [await _source(file, unnamed) for file in files], fields


async def _source(file: UploadFile, unnamed: str) -> Source:
    await file.seek(0)
    name = _printable(file.filename) or unnamed
    return await to_thread.run_sync(read_file, file.file, name, file.size or 0)


def _printable(name: str | None) -> str:
    return "".join(filter(str.isprintable, name or ""))[:255]
