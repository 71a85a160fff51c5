"""The outermost layer: it names each request, checks access before any body is read, and logs."""

import logging
import re
import secrets
import time

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.access import Access
from app.api.errors import TOO_LARGE, error_response
from app.api.metrics import REQUEST_SECONDS
from app.api.proxies import public_location, route_path, under_sub_path
from app.api.service import CALLER
from app.logs import log_context
from app.store.problems import ServiceError
from solver.io.limits import MAX_UPLOAD_BYTES

log = logging.getLogger(__name__)

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,100}")
_JOB_ID = re.compile(r"/v1/jobs/(job_[0-9a-f]+)")


class Guard:
    def __init__(self, app: ASGIApp, access: Access, sub_path: str) -> None:
        self._app = app
        self._access = access
        self._sub_path = sub_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        scope = under_sub_path(scope, self._sub_path)
        request = HTTPConnection(scope)
        given = request.headers.get("x-request-id", "")
        request_id = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8)
        began, answered = time.perf_counter(), False

        async def send_and_log(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = True
                headers = MutableHeaders(scope=message)
                headers["X-Request-Id"] = request_id
                headers.setdefault("X-Content-Type-Options", "nosniff")
                _record(request, message["status"], headers, time.perf_counter() - began)
                if location := headers.get("location"):
                    headers["Location"] = public_location(scope, location)
            await send(message)

        with log_context(request_id=request_id):
            try:
                request.state.organisation = await self._access.organisation(request)
                CALLER.set(request.state.organisation)
                if int(request.headers.get("content-length", 0)) > MAX_UPLOAD_BYTES:
                    raise ServiceError("too_large", TOO_LARGE)
                await self._app(scope, receive, send_and_log)
            except Exception as error:
                if answered:
                    raise
                await error_response(error)(scope, receive, send_and_log)


def _record(request: HTTPConnection, status: int, headers: MutableHeaders, seconds: float) -> None:
    """Log the route's name rather than the URL, into which a client may have put a key."""
    scope = request.scope
    route = getattr(scope.get("route"), "name", None) or "none"
    REQUEST_SECONDS.labels(route, status).observe(seconds)
    job = _JOB_ID.match(headers.get("location") or route_path(scope))
    with log_context(
        method=scope["method"],
        route=route,
        status=status,
        milliseconds=round(seconds * 1000, 1),
        organisation=getattr(request.state, "organisation", None),
        job_id=job and job[1],
    ):
        log.info("Answered a request")
