"""What a request shows of a proxy in front of the service, and the sub-path that it serves."""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.requests import HTTPConnection
from starlette.types import Scope

from app.settings import SUB_PATH

_PROXY_HEADER = re.compile(
    r"via|cdn-loop|.*forwarded.*|.*(real|client|connecting)-ip"
    r"|x-(scheme|script-name|varnish|amzn-trace-id)|(x-original|x-envoy|cf|tailscale)-.*"
)


def shows_a_proxy(request: HTTPConnection) -> bool:
    """A bare nginx `proxy_pass` adds no header, but it speaks HTTP/1.0, as clients no longer do.

    Told to speak HTTP/1.1, it still sends `Host` and `Connection: close` ahead of its client's
    headers. Clients that close their own connections name themselves before they say so.
    """
    headers = request.headers
    as_nginx_orders = headers.items()[1:2] == [("connection", "close")] and "user-agent" in headers
    return (
        request.scope["http_version"] == "1.0"
        or (as_nginx_orders and headers.keys()[0] == "host")
        or any(map(_PROXY_HEADER.fullmatch, headers))
    )


def under_sub_path(scope: Scope, configured: str) -> Scope:
    """The request as its client sent it, whether or not the proxy cut the sub-path off.

    The sub-path, from X-Forwarded-Prefix or else as `configured`, becomes ASGI's `root_path`.
    """
    claimed = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
    prefix = claimed if re.fullmatch(SUB_PATH, claimed) else configured
    path = scope["path"]
    # Routing takes the prefix off only before a slash, and `route_path` must agree with it.
    if not prefix or not path.startswith("/"):
        return scope
    whole = path if path.startswith(f"{prefix}/") else prefix + path
    return {**scope, "root_path": prefix, "path": whole}


def route_path(scope: Scope) -> str:
    """The path that picks the route: that of the request, less the sub-path."""
    return str(scope["path"]).removeprefix(scope.get("root_path", ""))


def public_location(scope: Scope, location: str) -> str:
    """A `Location` that holds for the client, whichever host the proxy asked for.

    Routes give a path from the service's root. The framework's redirects give a whole URL.
    """
    url = urlsplit(location)
    if url.netloc:
        return url._replace(scheme="", netloc="").geturl()
    return f"{scope.get('root_path', '')}{location}"
