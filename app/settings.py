"""The service's settings, each read from an `OMLOOP_` environment variable."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import parse_qs, urlsplit

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from sqlalchemy import make_url

Seconds = Annotated[float, Field(gt=0)]
Positive = Annotated[int, Field(ge=1)]

SUB_PATH = r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)+"

# The parsers' own messages quote a part of the URL, which may be a part of its password.
_MALFORMED = "its host or port cannot be read; write a password's @, :, / and # as %XX"
# Others, such as timeouts and the protocol, would override what the service relies on.
_REDIS_OPTIONS = ("db", "username", "password")
_TLS_OPTIONS = (
    "ssl_ca_certs",
    "ssl_certfile",
    "ssl_keyfile",
    "ssl_cert_reqs",
    "ssl_check_hostname",
)


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "omloop"


class Settings(BaseSettings):
    """docs/operations.md describes each one. An empty variable counts as unset."""

    model_config = SettingsConfigDict(env_prefix="OMLOOP_", env_ignore_empty=True, frozen=True)

    database_url: str | None = Field(default=None, repr=False)
    redis_url: str | None = Field(default=None, repr=False)
    data_dir: Path = Field(default_factory=_default_data_dir)
    first_key: Annotated[SecretStr, Field(min_length=24)] | None = None
    root_path: str = ""

    max_job_seconds: Seconds = 6 * 3600
    max_job_memory_mb: Positive = 8192
    max_queued_jobs: Positive = 500
    max_attempts: Positive = 5
    quick_job_seconds: Seconds = 120
    slots: Annotated[int, Field(ge=0)] = 1
    quick_slots: Annotated[int, Field(ge=0)] = 1
    solver_cores: Positive | None = None
    reader_processes: Positive = 4

    lease_seconds: Seconds = 20
    reconcile_seconds: Seconds = 2
    republish_seconds: Seconds = 10
    overrun_seconds: Seconds = 300
    compile_at_start: bool = True

    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_retry_seconds: Seconds = 5
    retention_days: Annotated[float, Field(gt=0, le=36_500)] | None = None
    heartbeat_file: Path | None = None
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] | None = None

    @field_validator("webhook_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, value: object) -> object:
        return value.lower().replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_capitals(cls, value: object) -> object:
        return value.upper() if isinstance(value, str) else value

    @field_validator("root_path")
    @classmethod
    def _between_slashes(cls, value: str) -> str:
        path = f"/{value.strip('/')}".rstrip("/")
        if path and not re.fullmatch(SUB_PATH, path):
            raise ValueError("it must be a path of plain letters and digits, such as /omloop")
        return path

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, value: Path) -> Path:
        return value.expanduser().absolute()

    @field_validator("database_url")
    @classmethod
    def _with_driver(cls, value: str | None) -> str | None:
        """Whichever Postgres driver the URL names, ours is used."""
        if value is None or value.startswith("sqlite:///"):
            return value
        scheme, _, rest = value.partition("://")
        if scheme.partition("+")[0] not in ("postgres", "postgresql"):
            raise ValueError("it must start with postgresql:// or sqlite:///")
        url = f"postgresql+psycopg://{rest}"
        try:
            make_url(url)
        except ValueError:
            raise ValueError(_MALFORMED) from None
        return url

    @field_validator("redis_url")
    @classmethod
    def _usable_by_every_client(cls, value: str | None) -> str | None:
        if value is None:
            return None
        if not value.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("it must start with redis://, rediss:// or unix://")
        try:
            url = urlsplit(value)
            _ = url.port
        except ValueError:
            raise ValueError(_MALFORMED) from None
        options = parse_qs(url.query)
        known = _REDIS_OPTIONS + (_TLS_OPTIONS if url.scheme == "rediss" else ())
        if not options.keys() <= set(known):
            raise ValueError(f"its query may hold only {', '.join(known)}")
        in_path = "" if url.scheme == "unix" else url.path.strip("/")
        if not all(database.isdecimal() for database in options.get("db", [in_path or "0"])):
            raise ValueError("its database must be a number")
        return value

    @property
    def database(self) -> str:
        """The configured database's URL, or else that of the SQLite file in the data folder."""
        return self.database_url or f"sqlite:///{self.data_dir / 'omloop.db'}"


class SetupError(Exception):
    """The service cannot run as it is set up. The message says what to change."""
