"""What FastAPI cannot see for itself: the bodies that reader processes parse, and the keys."""

from typing import Any

from pydantic.json_schema import JsonSchemaMode, models_json_schema

from app.api.access import needs_key
from app.store.problems import ProblemDocument
from app.store.request import JobRequest
from solver.editing.edits import Edits
from solver.io.source import UploadKind
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{model}"
_TIMETABLE = {
    "stations": [{"id": "A", "lat": 52.63, "lon": 4.74}, {"id": "B", "lat": 52.70, "lon": 4.83}],
    "trips": [
        {"id": "t1", "line": "1", "from": "A", "to": "B", "departure": "07:12", "arrival": "07:50"},
        {"id": "t2", "line": "1", "from": "B", "to": "A", "departure": "08:00", "arrival": "08:38"},
    ],
}
_FLEET = {
    "vehicle_types": [{"id": "L12", "capacity": 50, "fixed_cost": 190, "cost_per_hour": 52.8}],
    "depots": [{"id": "North", "lat": 52.64, "lon": 4.75}],
}
_JOB_EXAMPLES = {
    "inline": {"summary": "All in one body", "value": {"timetable": _TIMETABLE, "fleet": _FLEET}},
    "uploads": {
        "summary": "Uploads, splitting and retiming",
        "value": {
            "timetable": "upl_0663a1f0c2b7e49d1c5a7be03f6a21",
            "passenger_counts": "upl_0663a1f0c91d20b7e4f2a6c05d9183",
            "date": "2026-06-15",
            "model": "mv-st",
            "retiming": {"max_shift_minutes": 5},
            "labels": {"season": "summer"},
        },
    },
}


def schema_of(model: str) -> Json:
    return {"schema": {"$ref": _REFERENCE.format(model=model)}}


def _list_of(model: str) -> Json:
    return {"schema": {"type": "array", "items": schema_of(model)["schema"]}}


def _body(content: Json, required: bool = True) -> Json:
    return {"requestBody": {"required": required, "content": content}}


FILE_ANSWER: dict[int | str, Json] = {200: {"description": "The file.", "content": {"*/*": {}}}}
_EVENT = {
    "data": {"type": "string", "description": "As JSON: `Progress`, or else the job."},
    "event": {"type": "string", "description": "`progress`, `status` or `done`."},
    "id": {"type": "string", "description": "Its number, to send as `Last-Event-ID`."},
    "retry": {"type": "integer", "minimum": 0, "description": "In milliseconds. It is never sent."},
}
EVENT_ANSWER: dict[int | str, Json] = {
    200: {
        "description": "Server-sent events.",
        "content": {"text/event-stream": {"itemSchema": {"type": "object", "properties": _EVENT}}},
    }
}
JOB_BODY = _body({"application/json": {**schema_of("JobRequest"), "examples": _JOB_EXAMPLES}})
_PATCH = {"schema": {"type": "object"}, "example": {"model": "sv-mt", "retiming": None}}
PATCH_BODY = _body(
    {"application/merge-patch+json": _PATCH, "application/json": _PATCH}, required=False
)
_EDITS = {"buses": [{"id": "1", "trips": ["t1"]}, {"id": "2", "trips": ["t2"]}]}
EDITS_BODY = _body({"application/json": {**schema_of("Edits"), "example": _EDITS}, "text/csv": {}})
_DOCUMENTS: dict[UploadKind, Json] = {
    "timetable": {**schema_of("Timetable"), "example": _TIMETABLE},
    "passenger_counts": {
        **_list_of("PassengerCount"),
        "example": [{"trip": "t1", "passengers": 9}],
    },
    "fleet": {**schema_of("Fleet"), "example": _FLEET},
    "crew": {**schema_of("Crew"), "example": {"preset": "eu-561", "method": "sequential"}},
    "duties": {**_list_of("DutyTrip"), "example": [{"duty": "101", "trip": "t1"}]},
    "deadheads": {**_list_of("Deadhead"), "example": [{"from": "North", "to": "A", "minutes": 9}]},
}


def upload_body(kind: UploadKind) -> Json:
    file = {"type": "string", "format": "binary", "description": "The file. It may be repeated."}
    text = {"type": "string", "description": "As in the query."}
    fields = {"file": file, "name": text, "date": {**text, "format": "date"}, "reading": text}
    form = {"type": "object", "properties": fields, "required": ["file"]}
    bare = (
        {"application/octet-stream": {}}
        if kind == "map"
        else {"application/json": _DOCUMENTS[kind]}
    )
    return _body({"multipart/form-data": {"schema": form}, **bare})


def complete(document: Json) -> None:
    """Add the schemas that the routes refer to by name, the need of a key, and what `id` is."""
    models: list[tuple[Any, JsonSchemaMode]] = [
        (model, "validation")
        for model in (JobRequest, Edits, Result, PeriodResult, ProblemDocument)
    ]
    _, schemas = models_json_schema(models, ref_template=_REFERENCE)
    components = document["components"]
    components["schemas"] = dict(sorted((components["schemas"] | schemas["$defs"]).items()))
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            operation["security"] = [{"key": []}] if needs_key(path) else []
            for parameter in operation.get("parameters", ()):
                if (parameter["in"], parameter["name"]) == ("path", "id"):
                    collection = path.partition("/{id}")[0]
                    parameter.setdefault("description", f"An `id` that `{collection}` gave.")
