"""The failures of the database that are worth another try later, and their causes in words."""

import logging
import shutil
import sqlite3
from pathlib import Path

from sqlalchemy import Engine, exc

from app.logs import warn_once

log = logging.getLogger(__name__)

OUTAGES = (
    exc.OperationalError,
    exc.InterfaceError,
    exc.InternalError,
    exc.ProgrammingError,
    exc.TimeoutError,
)
"""The errors of a database that is away, busy, full or not yet migrated."""

LEAST_FREE_BYTES = 2**20
DISK_FULL = "The database's disk is full. Free some space on it."
_UNWRITABLE = "The database's file cannot be read or written. Its disk may be full or failing."
_READ_ONLY = "The database is read-only."
_BUSY = "The database is too busy to answer in time."
_NOT_MIGRATED = "The database's tables do not match this release. Run `omloop migrate`."

_BY_SQLITE_CODE = {
    sqlite3.SQLITE_FULL: DISK_FULL,
    sqlite3.SQLITE_IOERR: _UNWRITABLE,
    sqlite3.SQLITE_CANTOPEN: _UNWRITABLE,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_BUSY: _BUSY,
}
_BY_SQLSTATE = {
    "53100": DISK_FULL,
    "25006": _READ_ONLY,
    "42P01": _NOT_MIGRATED,
    "42703": _NOT_MIGRATED,
}


def outage_cause(error: BaseException) -> str:
    """A sentence that anyone may be shown: it names no host, user or path."""
    if isinstance(error, exc.TimeoutError):
        return _BUSY
    original = getattr(error, "orig", error)
    if isinstance(original, sqlite3.Error):
        if str(original).startswith(("no such table", "no such column")):
            return _NOT_MIGRATED
        # The low byte of an extended code is its primary code.
        known = _BY_SQLITE_CODE.get(getattr(original, "sqlite_errorcode", 0) & 0xFF)
    elif sqlstate := getattr(original, "sqlstate", None):
        known = _BY_SQLSTATE.get(sqlstate)
    else:
        known = "The database is out of reach."
    return known or "The database refused a statement. The log has its answer."


def has_room(engine: Engine) -> bool:
    """Whether SQLite's disk has a little space left. That of Postgres cannot be seen from here."""
    if engine.dialect.name != "sqlite":
        return True
    return shutil.disk_usage(Path(str(engine.url.database)).parent).free >= LEAST_FREE_BYTES


def report_outage(error: BaseException) -> str:
    """Log the outage, unless that was just done, and give its cause."""
    cause = outage_cause(error)
    warn_once(log, cause, getattr(error, "orig", error))
    return cause
