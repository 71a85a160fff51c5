"""Turning every failure into a problem document, and describing those in OpenAPI."""

import errno
import logging
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.api.proxies import route_path
from app.logs import warn_once
from app.store.outages import OUTAGES, report_outage
from app.store.problems import PROBLEM_TYPES, ProblemDocument, ServiceError, problem, problem_of
from solver.errors import Fault, InputError, PlanningError
from solver.io.limits import MAX_UPLOAD_BYTES

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
TOO_LARGE = f"A request may hold at most {MAX_UPLOAD_BYTES:,} bytes."
_NO_TEMPORARY_SPACE = "The disk for temporary files is full. Free some space, or set TMPDIR."
_HEADERS = {
    "unauthorized": {"WWW-Authenticate": "Bearer"},
    "queue_full": {"Retry-After": "30"},
    "unavailable": {"Retry-After": "5"},
}
_HTTP_CODES = {404: "not_found", 405: "method_not_allowed", 413: "too_large"}


def error_response(error: Exception) -> Response:
    document = _problem_for(error)
    given: Mapping[str, str] = getattr(error, "headers", None) or {}
    headers = {**_HEADERS.get(document.code, {}), **given}
    return Response(document.model_dump_json(), document.status, headers, MEDIA_TYPE)


def handle_errors(app: FastAPI) -> None:
    """Replace the framework's own error answers. All other errors rise to the guard."""

    async def handle(request: Request, error: Exception) -> Response:
        response = error_response(error)
        if response.status_code == 405 and (methods := _allowed_methods(app, request)):
            response.headers["Allow"] = methods
        return response

    app.add_exception_handler(HTTPException, handle)
    app.add_exception_handler(RequestValidationError, handle)


def _allowed_methods(app: FastAPI, request: Request) -> str:
    """Those of every route with this path. The framework lists only the first route's."""
    path = route_path(request.scope)
    methods = {
        method
        for route in iter_route_contexts(app.routes)
        if route.methods and route.path_regex.match(path)
        for method in route.methods
    }
    return ", ".join(sorted(methods))


def documented(*codes: str) -> dict[int | str, dict[str, Any]]:
    """A route's `responses`: these problems, and those that any route under /v1 can give."""
    responses: dict[int | str, dict[str, Any]] = {}
    for code in ("unauthorized", "forbidden", "invalid_input", "unavailable", *codes):
        status, title = PROBLEM_TYPES[code]
        content = {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}
        blank = {"description": "", "content": {MEDIA_TYPE: content}}
        responses.setdefault(status, blank)["description"] += f"`{code}`: {title}. "
    return responses


def _problem_for(error: Exception) -> ProblemDocument:
    match error:
        case PlanningError() | ServiceError():
            return problem_of(error)
        case RequestValidationError():
            return problem_of(InputError(map(_parameter_fault, error.errors())))
        case HTTPException():
            code = _HTTP_CODES.get(error.status_code, "bad_request")
            return problem(code, TOO_LARGE if code == "too_large" else str(error.detail))
        case OSError(errno=errno.ENOSPC | errno.EDQUOT):
            warn_once(log, _NO_TEMPORARY_SPACE, error)
            return problem("unavailable", _NO_TEMPORARY_SPACE)
        case ClientDisconnect():
            return problem("bad_request", "The client left before it had sent the whole body.")
    if isinstance(error, OUTAGES):
        return problem("unavailable", report_outage(error))
    log.error("A request failed", exc_info=error)
    return problem("internal_error", "The log has the cause, under this answer's X-Request-Id.")


def _parameter_fault(error: Mapping[str, Any]) -> Fault:
    place, name = error["loc"][:2]
    return Fault(code="invalid_parameter", message=f"{place} parameter {name}: {error['msg']}")
