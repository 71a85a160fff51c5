"""Keys and organisations, over every route in the OpenAPI document."""

import httpx
import pytest

from app.api.uploads import PATHS
from app.store.request import StoredFile
from app.store.uploads import add_upload
from solver.io.source import Source
from solver.io.summary import Summary
from tests.service_jobs import small_job, timetable
from tests.services import run_omloop, wait_for

PUBLIC = {"/healthz", "/readyz"}
DOCUMENTS = {
    "timetable": timetable(),
    "passenger_counts": [{"trip": "0-0", "passengers": 3}],
    "fleet": {"depots": [{"id": "Hub"}]},
    "deadheads": [{"from": "Hub", "to": "S0", "minutes": 9}],
    "crew": {"preset": "eu-561"},
    "duties": [{"duty": "1", "trip": "0-0"}],
}
REQUIRED_PARAMETERS = {"at": "0", "vehicle": "1", "trip": "0-0", "name": "Mine"}


@pytest.fixture(scope="module")
def operations(service):
    paths = httpx.get(f"{service.url}/openapi.json", timeout=60).json()["paths"]
    found = [(method, path) for path in paths.keys() - PUBLIC for method in paths[path]]
    assert len(found) > 30
    return found


def test_no_key_and_a_revoked_key_get_nothing(service, caller, operations):
    revoked = caller.http
    assert revoked.get("/v1/jobs").status_code == 200
    revoking = run_omloop("keys", "revoke", caller.key_id, "--data-dir", service.data_dir)
    assert revoking.returncode == 0
    with httpx.Client(base_url=service.url, timeout=60) as keyless:
        for method, path in operations:
            for stranger in (revoked, keyless):
                answer = stranger.request(method, path)
                assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")
        assert all(keyless.get(path).is_success for path in (*PUBLIC, "/", "/docs"))


def test_another_organisation_gets_nothing(service, new_caller, operations):
    owner, other = new_caller(), new_caller()
    ids = {PATHS[k]: owner.http.post(PATHS[k], json=DOCUMENTS[k]).json()["id"] for k in DOCUMENTS}
    with service.database.begin() as db:  # An upload of a map needs the extra `roads`.
        file, summary = StoredFile(Source("map", b""), {}), Summary(kind="map", format="osm-xml")
        ids[PATHS["map"]] = add_upload(db, owner.organisation, file, summary).id
    comparison = owner.http.post("/v1/comparisons", json=small_job()).json()
    ids |= {
        "/v1/comparisons": comparison["id"],
        "/v1/jobs": comparison["scenarios"][0]["job"]["id"],
    }

    for method, path in operations:
        collection, has_id, _ = path.partition("/{id}")
        if has_id:
            address = path.format(id=ids[collection], format="mps")
            answer = other.http.request(method, address, params=REQUIRED_PARAMETERS)
            assert answer.status_code == 404, (method, path)
        elif method == "get":
            assert not any(owned in other.http.get(path).text for owned in ids.values())
    for path in ("/v1/jobs", "/v1/previews", "/v1/empty-runs", "/v1/comparisons"):
        answer = other.http.post(path, json={"timetable": ids["/v1/timetables"]})
        assert answer.json()["errors"][0]["code"] == "unknown_upload"

    assert all(owner.http.get(f"{path}/{owned}").is_success for path, owned in ids.items())
    assert not owner.client.job(ids["/v1/jobs"]).cancel_requested
    secrets = {caller.http.get("/v1/webhook-secret").json()["secret"] for caller in (owner, other)}
    assert len(secrets) == 2


def test_logs_have_request_and_job_ids_and_no_key_is_logged_or_stored(service, finished):
    caller, job = finished
    headers = {"X-Request-Id": "trace-17"}
    answer = caller.http.get(f"/v1/jobs/{job.id}", params={"key": caller.key}, headers=headers)
    assert answer.headers["x-request-id"] == "trace-17"

    def of_the_job(**fields):
        wanted = {"job_id": job.id, **fields}
        return [line for line in service.log_lines() if wanted.items() <= line.items()]

    assert of_the_job(request_id="trace-17", status=200, organisation=caller.organisation)
    wait_for(lambda: of_the_job(status="succeeded", attempt=1), "the worker's line")
    assert caller.key not in service.output()
    assert not any(caller.key.encode() in file.read_bytes() for file in service.data_dir.iterdir())
