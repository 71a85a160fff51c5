"""Reading what users send: uploads and jobs. All of this runs in a reader process."""

import datetime
import hashlib
import json
from collections.abc import Collection, Sequence
from typing import Literal, cast

from sqlalchemy import Connection

from app.settings import Settings
from app.store import jobs, uploads
from app.store.admission import Admitted, Idempotency, NewJob, admit, replay
from app.store.database import open_database
from app.store.documents import Upload
from app.store.problems import ServiceError
from app.store.request import JobFiles, JobRequest, StoredFile
from app.store.webhooks import refusal
from solver.compare import scenarios
from solver.errors import Fault, InputError
from solver.io.exports import Export
from solver.io.exports.deadheads import export_deadheads
from solver.io.files import bundle
from solver.io.inspect import preview, summarise
from solver.io.json_input import parse_json, validate
from solver.io.load import require_one_day
from solver.io.period import load_day_or_period
from solver.io.source import Source, UploadKind
from solver.io.summary import Preview
from solver.problem.base_plan import BasePlan
from solver.problem.reading import Reading
from solver.study import electric_study
from solver.trade_off import trade_off

ComparisonKind = Literal["models", "trade-off", "electric"]


def accept_upload(
    settings: Settings,
    organisation: str,
    kind: UploadKind,
    sources: Sequence[Source],
    name: str | None = None,
    date: datetime.date | None = None,
    reading_json: str | None = None,
) -> Upload:
    whole = bundle(sources)
    source = Source(name or whole.name, whole.data)
    reading = Reading()
    if reading_json is not None:
        options = parse_json(Source("reading", reading_json.encode(errors="replace")))
        reading = validate(Reading, options, "reading")
    summary = summarise(kind, source, date, reading)
    file = StoredFile(source, reading.model_dump(mode="json", exclude_unset=True))
    with open_database(settings).begin() as db:
        return uploads.add_upload(db, organisation, file, summary)


def summarise_again(settings: Settings, upload: Upload, date: datetime.date) -> Upload:
    with open_database(settings).begin() as db:
        file = uploads.read_files(db, [upload.id]).by_kind[upload.kind]
    summary = summarise(upload.kind, file.source, date, Reading.model_validate(file.reading))
    return upload.model_copy(update=dict(summary))


def preview_job(settings: Settings, organisation: str, body: bytes) -> Preview:
    request, files = _read(settings, organisation, body)
    return preview(files.complete(request), files.fetch)


def list_empty_runs(settings: Settings, organisation: str, body: bytes) -> Export:
    request, files = _read(settings, organisation, body)
    return export_deadheads(files.complete(request), files.fetch)


def submit_job(
    settings: Settings, organisation: str, body: bytes, key: str | None = None
) -> Admitted:
    return _submit(settings, organisation, body, idempotency_of(key, "job", body))


def submit_rerun(
    settings: Settings, organisation: str, job_id: str, patch: bytes, key: str | None
) -> Admitted:
    """Submit a job again with changes. It may go on using uploads that were since deleted."""
    with open_database(settings).begin() as db:
        jobs.get_job(db, organisation, job_id)
        original, kept = jobs.read_request(db, job_id), jobs.used_uploads(db, job_id)
    patch = patch or b"{}"
    body = json.dumps(merge_patch(_json(original), _json(patch))).encode()
    return _submit(settings, organisation, body, idempotency_of(key, job_id, patch), kept)


def submit_comparison(
    settings: Settings, organisation: str, body: bytes, key: str | None, kind: ComparisonKind
) -> Admitted:
    idempotency = idempotency_of(key, "comparison" if kind == "models" else kind, body)
    if earlier := replayed(settings, organisation, idempotency):
        return earlier
    request, files = _read(settings, organisation, body)
    request = files.complete(request)
    require_one_day(request)
    # Every model shares the fleet, and this one can be previewed even where others have no plan.
    seen = preview(request.model_copy(update={"model": "sv-ft"}), files.fetch)
    if kind == "trade-off":
        chosen = trade_off(request, seen.fleet.vehicle_types, not seen.trips_without_block)
    elif kind == "electric":
        chosen = electric_study(request)
    else:
        chosen = scenarios(request, seen.fleet, retiming=request.retiming is not None)
    batch = []
    for scenario in chosen:
        text = scenario.job.model_dump_json(exclude_unset=True).encode()
        batch.append(NewJob(JobRequest.parse(text), text, scenario.name))
    return _admit(settings, organisation, batch, idempotency)


def merge_patch(target: object, patch: object) -> object:
    """RFC 7396: objects merge, null removes a member, and all else replaces."""
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for name, value in patch.items():
        if value is None:
            merged.pop(name, None)
        else:
            merged[name] = merge_patch(merged.get(name), value)
    return merged


def _submit(
    settings: Settings,
    organisation: str,
    body: bytes,
    idempotency: Idempotency | None,
    kept_uploads: Collection[str] = (),
) -> Admitted:
    if earlier := replayed(settings, organisation, idempotency):
        return earlier
    request, files = _read(settings, organisation, body, kept_uploads)
    if isinstance(request.base, BasePlan):
        body = _with_base(body, request.base)
    load_day_or_period(files.complete(request), files.fetch)
    return _admit(settings, organisation, [NewJob(request, body)], idempotency, kept_uploads)


def replayed(
    settings: Settings, organisation: str, idempotency: Idempotency | None
) -> Admitted | None:
    with open_database(settings).begin() as db:
        return replay(db, organisation, idempotency)


def _admit(
    settings: Settings,
    organisation: str,
    batch: Sequence[NewJob],
    idempotency: Idempotency | None,
    kept_uploads: Collection[str] = (),
) -> Admitted:
    with open_database(settings).begin() as db:
        return admit(db, settings, organisation, batch, idempotency, kept_uploads)


def _read(
    settings: Settings, organisation: str, body: bytes, kept_uploads: Collection[str] = ()
) -> tuple[JobRequest, JobFiles]:
    request = JobRequest.parse(body)
    _check_against_settings(settings, request)
    with open_database(settings).begin() as db:
        uploads.require_uploads(db, organisation, request.upload_ids(), kept_uploads)
        if isinstance(request.base, str):
            request = request.model_copy(update={"base": _base(db, organisation, request.base)})
        return request, uploads.read_files(db, request.upload_ids().values())


def _base(db: Connection, organisation: str, job_id: str) -> BasePlan:
    try:
        result = jobs.require_result(db, jobs.get_job(db, organisation, job_id))
    except ServiceError as error:
        if error.code not in ("not_found", "no_result"):
            raise
        fault = Fault(code="unknown_base", message=error.detail, pointer="/base")
        raise InputError([fault]) from None
    return BasePlan.model_validate_json(result)


def _with_base(body: bytes, base: BasePlan) -> bytes:
    """A job keeps its own copy of its base, so deleting that plan takes nothing from it."""
    copy = base.model_dump(mode="json", exclude_none=True)
    return json.dumps({**cast(dict[str, object], _json(body)), "base": copy}).encode()


def _check_against_settings(settings: Settings, request: JobRequest) -> None:
    faults = []
    if request.limits.seconds > settings.max_job_seconds:
        message = f"On this service a job may take at most {settings.max_job_seconds:g} seconds."
        faults.append(Fault(code="over_limit", message=message, pointer="/limits/seconds"))
    url = request.webhook_url
    if url is not None and (reason := refusal(url, settings.webhook_hosts)):
        faults.append(Fault(code="webhook_not_allowed", message=reason, pointer="/webhook_url"))
    if faults:
        raise InputError(faults)


def idempotency_of(key: str | None, purpose: str, body: bytes) -> Idempotency | None:
    """Bodies that differ only in spacing or in the order of members are the same request."""
    if key is None:
        return None
    canonical = json.dumps([purpose, _json(body)], sort_keys=True)
    return Idempotency(key, hashlib.sha256(canonical.encode()).hexdigest())


def _json(body: bytes) -> object:
    return parse_json(Source("request", body))
