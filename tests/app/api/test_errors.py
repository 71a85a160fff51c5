"""What the framework and the system refuse, as problem documents."""

import errno
import json
from collections import defaultdict

import httpx

from app.api.errors import error_response


def test_a_405_lists_every_method_of_its_path(service, caller):
    paths = httpx.get(f"{service.url}/openapi.json", timeout=60).json()["paths"]
    for path, operations in paths.items():
        answer = caller.http.request("TRACE", path.format_map(defaultdict(lambda: "x")))
        assert answer.json()["code"] == "method_not_allowed"
        allowed = set(answer.headers["allow"].lower().split(", "))
        assert allowed - {"head"} >= operations.keys(), path
    assert caller.http.put("/v1/jobs").headers["allow"] == "GET, POST"
    assert caller.http.put("/healthz").headers["allow"] == "GET, HEAD"


def test_an_upload_that_finds_no_room_for_its_temporary_file_is_told_so():
    answer = error_response(OSError(errno.ENOSPC, "No space left on device"))
    assert answer.status_code == 503
    assert "temporary files is full" in json.loads(answer.body)["detail"]
