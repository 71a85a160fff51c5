"""The service keeps to its OpenAPI document, whatever it is sent."""

import httpx
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.service_jobs import small_job, timetable
from tests.services import PATIENCE_SECONDS

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]


def test_schemathesis_finds_no_500_and_no_answer_outside_the_schema(service, caller):
    schema = schemathesis.openapi.from_url(f"{service.url}/openapi.json", timeout=60)
    job = caller.run(small_job())
    upload = caller.http.post("/v1/timetables", json=timetable()).json()
    real_ids = {"jobs": job.id, "timetables": upload["id"]}
    headers = {"Authorization": f"Bearer {caller.key}"}
    statuses = set()

    def send(case):
        answer = case.call_and_validate(headers=headers, checks=CHECKS, timeout=PATIENCE_SECONDS)
        statuses.add(answer.status_code)

    def try_out(operation, mode):
        @settings(max_examples=3, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy(mode))
        def attempt(case):
            send(case)
            if "{id}" in case.path and case.method != "DELETE":
                case.path_parameters["id"] = real_ids.get(case.path.split("/")[2], "none")
                send(case)

        attempt()

    for found in schema.get_all_operations():
        operation = found.ok()
        try_out(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.body or operation.query:
            try_out(operation, schemathesis.GenerationMode.NEGATIVE)
    assert statuses >= {200, 201, 202, 404, 422}


def test_the_documents_examples_are_accepted(service, caller):
    paths = httpx.get(f"{service.url}/openapi.json", timeout=60).json()["paths"]

    def json_body(path):
        return paths[path]["post"]["requestBody"]["content"]["application/json"]

    for path in ("/v1/timetables", "/v1/passenger-counts", "/v1/fleets", "/v1/deadheads"):
        assert caller.http.post(path, json=json_body(path)["example"]).status_code == 201
    assert caller.client.submit(json_body("/v1/jobs")["examples"]["inline"]["value"]).id
