"""Who is let in: the holder of a key, or, while no key was ever made, this machine alone."""

import ipaddress
import re
from contextlib import suppress
from time import monotonic

from starlette.requests import HTTPConnection

from app.api.proxies import route_path, shows_a_proxy
from app.api.service import Service
from app.store.keys import DEFAULT_ORGANISATION, any_key_made, key_owner
from app.store.outages import OUTAGES
from app.store.problems import ServiceError

RECHECK_SECONDS = 1
MAKE_A_KEY = "To serve others, or behind any proxy, make a key with `omloop keys create`."

_HOST = re.compile(r"(?:\[(?P<v6>[^\]]+)\]|(?P<name>[^:]+))(?::[0-9]+)?")


def needs_key(path: str) -> bool:
    """All but the page, the API reference and the health checks, which hold no one's data."""
    return path.startswith(("/v1/", "/metrics"))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Access:
    def __init__(self, service: Service, has_keys: bool) -> None:
        self._service = service
        self._has_keys = has_keys

    async def organisation(self, request: HTTPConnection) -> str | None:
        """The caller's organisation, or None where none is needed. Raises for a stranger."""
        private, local = needs_key(route_path(request.scope)), _is_local(request)
        if local and not private:
            return None
        # Keys are revoked but never removed, so a yes holds for good.
        self._has_keys = self._has_keys or await self._service.query(any_key_made)
        if self._has_keys:
            return await self._key_owner(request) if private else None
        if shows_a_proxy(request):
            raise ServiceError("forbidden", f"The request came through a proxy. {MAKE_A_KEY}")
        if not local:
            foreign = "The request's address, Host or Origin is foreign."
            raise ServiceError("forbidden", f"{foreign} {MAKE_A_KEY}")
        return DEFAULT_ORGANISATION

    async def recheck(self, request: HTTPConnection) -> None:
        """Raise if a request that was let in would now be refused. Those of a key share a query."""
        key = ("access", request.headers.get("authorization"))
        await self._service.shared.call(key, lambda: self.organisation(request))

    async def _key_owner(self, request: HTTPConnection) -> str:
        scheme, _, key = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise ServiceError("unauthorized", "Send a key as `Authorization: Bearer KEY`.")
        owner = await self._service.query(key_owner, key.strip())
        if owner is None:
            raise ServiceError("unauthorized", "The key is unknown or has been revoked.")
        return owner


class Permit:
    """The access of a request that was let in and lasts, which it can lose on the way."""

    def __init__(self, request: HTTPConnection) -> None:
        self._request = request
        self._checked_at = monotonic()

    async def confirm(self) -> None:
        """Raise ServiceError if the request would now be refused. Cheap enough to call often."""
        if monotonic() - self._checked_at < RECHECK_SECONDS:
            return
        access: Access = self._request.app.state.access
        # While the database is away, no key can be revoked either.
        with suppress(*OUTAGES):
            await access.recheck(self._request)
        self._checked_at = monotonic()


def _is_local(request: HTTPConnection) -> bool:
    """Host stops a foreign name that resolves to this machine, and Origin a foreign page."""
    host = request.headers.get("host", "")
    parts = _HOST.fullmatch(host)
    return (
        request.client is not None
        and is_loopback(request.client.host)
        and parts is not None
        and is_loopback(parts["v6"] or parts["name"])
        and request.headers.get("origin") in (None, f"http://{host}", f"https://{host}")
    )
