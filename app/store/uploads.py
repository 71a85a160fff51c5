"""Uploaded files, kept byte for byte. A deleted one stays, unseen, while a job needs it."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, delete, exists, insert, select, update

from app.store.blobs import read_blob
from app.store.database import now
from app.store.documents import Page, Upload
from app.store.formats import FORMAT_VERSION, require_readable
from app.store.ids import has_id, new_id, newest_first
from app.store.keys import lock_organisation
from app.store.problems import ServiceError
from app.store.request import JobFiles, StoredFile
from app.store.tables import job_uploads, uploads
from solver.errors import Fault, InputError
from solver.io.source import Source, UploadKind
from solver.io.summary import Summary

_DESCRIPTION = uploads.c["id", "name", "size", "created_at", "format_version", "summary"]
_CONTENT = uploads.c["id", "kind", "name", "size", "format_version", "reading"]
UNUSED = ~exists().where(job_uploads.c.upload_id == uploads.c.id)


def add_upload(db: Connection, organisation: str, file: StoredFile, summary: Summary) -> Upload:
    lock_organisation(db, organisation)
    row = {
        "id": new_id("upl"),
        "organisation": organisation,
        "kind": summary.kind,
        "name": file.source.name,
        "size": len(file.source.data),
        "created_at": now(db),
        "deleted": False,
        "format_version": FORMAT_VERSION,
        "reading": file.reading,
        "summary": summary.model_dump(mode="json"),
        "data": file.source.data,
    }
    return _described(db.execute(insert(uploads).values(row).returning(*_DESCRIPTION)).one())


def get_upload(db: Connection, organisation: str, kind: UploadKind, upload_id: str) -> Upload:
    query = select(*_DESCRIPTION).where(_owned(organisation, kind, upload_id), ~uploads.c.deleted)
    row = db.execute(query).first()
    if row is None:
        raise ServiceError("not_found", _unknown(kind, upload_id))
    return _described(row)


def list_uploads(
    db: Connection, organisation: str, kind: UploadKind, limit: int, cursor: str | None
) -> Page[Upload]:
    query = select(*_DESCRIPTION).where(
        uploads.c.organisation == organisation, uploads.c.kind == kind, ~uploads.c.deleted
    )
    rows = db.execute(newest_first(query, uploads.c.id, limit, cursor))
    return Page[Upload].of([_described(row) for row in rows], limit)


def delete_upload(db: Connection, organisation: str, kind: UploadKind, upload_id: str) -> None:
    lock_organisation(db, organisation)
    get_upload(db, organisation, kind, upload_id)
    db.execute(update(uploads).where(uploads.c.id == upload_id).values(deleted=True))
    purge_deleted(db, organisation)


def purge_deleted(db: Connection, organisation: str) -> None:
    """Remove the deleted uploads that no job needs. The caller holds the organisation's lock."""
    db.execute(
        delete(uploads).where(uploads.c.organisation == organisation, uploads.c.deleted, UNUSED)
    )


def require_uploads(
    db: Connection, organisation: str, ids: Mapping[UploadKind, str], kept: Collection[str] = ()
) -> None:
    """Raise InputError for ids that the organisation cannot use. `kept` ones may be deleted."""
    usable = select(uploads.c.id).where(~uploads.c.deleted | uploads.c.id.in_(kept))
    faults = [
        Fault(code="unknown_upload", message=_unknown(kind, upload_id), pointer=f"/{kind}")
        for kind, upload_id in ids.items()
        if db.scalar(usable.where(_owned(organisation, kind, upload_id))) is None
    ]
    if faults:
        raise InputError(faults)


def read_files(
    db: Connection, upload_ids: Collection[str], on_piece: Callable[[], object] = lambda: None
) -> JobFiles:
    """The content of uploads that are known to be the caller's, one of a kind at most."""
    files = {}
    for row in db.execute(select(*_CONTENT).where(uploads.c.id.in_(list(upload_ids)))).all():
        require_readable(row.format_version)
        data = read_blob(db, uploads.c.data, row.id, on_piece)
        if len(data) == row.size:
            files[row.kind] = StoredFile(Source(row.name, data), row.reading)
    if len(files) < len(upload_ids):
        raise ServiceError("not_found", "The upload has just been deleted.")
    return JobFiles(files)


def _owned(organisation: str, kind: UploadKind, upload_id: str) -> ColumnElement[bool]:
    mine = (uploads.c.organisation == organisation) & (uploads.c.kind == kind)
    return mine & has_id(uploads.c.id, upload_id)


def _unknown(kind: UploadKind, upload_id: str) -> str:
    return f"No {kind.replace('_', ' ')} upload has the id {upload_id!r}."


def _described(row: Row[*tuple[Any, ...]]) -> Upload:
    require_readable(row.format_version)
    return Upload.model_validate(row.summary | row._asdict())
