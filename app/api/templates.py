"""The routes that give a template for each table."""

import mimetypes
from typing import Annotated

from fastapi import APIRouter, Path, Response

from app.api.errors import documented
from app.api.openapi import FILE_ANSWER
from app.store.problems import ServiceError
from solver.io.templates import template_files

router = APIRouter(prefix="/v1/templates", tags=["uploads"])


@router.get("", responses=documented())
def list_templates() -> list[str]:
    """The names of the templates: a table to fill in for each kind of input."""
    return sorted(template_files())


@router.get("/{name}", response_class=Response, responses=FILE_ANSWER | documented("not_found"))
def get_template(name: Annotated[str, Path(description="A name from the list.")]) -> Response:
    """One template, as a file."""
    files = template_files()
    if name not in files:
        raise ServiceError("not_found", f"The templates are {', '.join(sorted(files))}.")
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(files[name], media_type=media_type, headers=headers)
