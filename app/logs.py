"""Structured logs: a JSON object per line, with the ids of the request and the job in hand."""

import datetime
import json
import logging
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from app.settings import Settings

_context: ContextVar[Mapping[str, object]] = ContextVar("log", default=MappingProxyType({}))
_CHATTY_LIBRARIES = ("alembic", "celery", "httpcore", "httpx", "kombu", "numba", "pyomo", "uvicorn")

QUIET_SECONDS = 60
_last_met: dict[str, float] = {}


@contextmanager
def log_context(**fields: object) -> Iterator[None]:
    """Add these fields to every line that is logged within."""
    token = _context.set({**_context.get(), **fields})
    try:
        yield
    finally:
        _context.reset(token)


def warn_once(log: logging.Logger, cause: str, error: object) -> None:
    """Log a fault that lasts, and that every retry meets again, only when it begins.

    The same `cause` is news again once this process has not met it for `QUIET_SECONDS`.
    """
    moment = time.monotonic()
    last, _last_met[cause] = _last_met.get(cause), moment
    if last is None or moment - last > QUIET_SECONDS:
        with log_context(error=str(error)):
            log.warning(cause)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        line = {
            "time": moment.isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **_context.get(),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def configure_logging(settings: Settings) -> None:
    """Log to standard error. Unless a level is set, a terminal gets only warnings."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    level = settings.log_level or ("WARNING" if sys.stderr.isatty() else "INFO")
    logging.basicConfig(level=level, handlers=[handler], force=True)
    logging.captureWarnings(True)
    threading.excepthook = _log_threads_end
    for name in _CHATTY_LIBRARIES:
        logging.getLogger(name).setLevel(logging.WARNING)


def _log_threads_end(end: threading.ExceptHookArgs) -> None:
    logging.getLogger(__name__).error("A thread failed", exc_info=end.exc_value)
