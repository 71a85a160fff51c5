"""Connecting to SQLite or Postgres, and the few things that differ between them."""

import datetime
import functools
import sqlite3
from typing import Any

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite

from app.settings import Settings, SetupError

LEAST_SQLITE = (3, 35)
"""The first version with RETURNING."""

_POOL: dict[str, Any] = {"pool_size": 10, "max_overflow": 10, "hide_parameters": True}


@functools.cache
def open_database(settings: Settings) -> Engine:
    """This process's pool of connections. It connects on first use."""
    if settings.database.startswith("sqlite"):
        return _open_sqlite(settings.database.removeprefix("sqlite:///"))
    return _open_postgres(settings.database, max(settings.lease_seconds, 10))


def _open_sqlite(path: str) -> Engine:
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        raise SetupError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and the embedded database needs "
            f"{'.'.join(map(str, LEAST_SQLITE))} or later. Use a Python with a later SQLite, "
            "or set OMLOOP_DATABASE_URL to a Postgres database."
        )
    engine = create_engine(
        URL.create("sqlite", database=path), connect_args={"timeout": 30}, **_POOL
    )

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _: object) -> None:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _open_postgres(address: str, idle_seconds: float) -> Engine:
    """Nothing outlasts a transaction, as a pooler may give each one another server session."""
    url = make_url(address).difference_update_query(["prepare_threshold"])
    limits = {"connect_timeout": 5, "keepalives_idle": 30, "tcp_user_timeout": 30_000}
    options = {
        **{name: value for name, value in limits.items() if name not in url.query},
        # Without this, psycopg gives text as bytes on a database that was made in the C locale.
        "client_encoding": "utf8",
        "prepare_threshold": None,
    }
    engine = create_engine(url, connect_args=options, pool_pre_ping=True, **_POOL)
    limit_idling = f"SET LOCAL idle_in_transaction_session_timeout = {idle_seconds * 1000:.0f}"

    @event.listens_for(engine, "begin")
    def prepare(db: Connection) -> None:
        # A process that freezes within a transaction must not keep its job's row locked.
        if db.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
            db.exec_driver_sql(limit_idling)

    return engine


def reading(engine: Engine) -> Connection:
    """A connection with no transaction, for queries: it spares round trips, and may idle."""
    return engine.connect().execution_options(isolation_level="AUTOCOMMIT")


def now(db: Connection) -> datetime.datetime:
    """The database's time, so that leases hold between machines whose clocks differ."""
    if db.dialect.name == "sqlite":
        return datetime.datetime.now(datetime.UTC)
    moment: datetime.datetime = db.execute(select(func.clock_timestamp())).scalar_one()
    return moment.astimezone(datetime.UTC)


def from_now(db: Connection, seconds: float) -> datetime.datetime:
    return now(db) + datetime.timedelta(seconds=seconds)


def upsert(db: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that takes an ON CONFLICT clause."""
    return sqlite.insert(table) if db.dialect.name == "sqlite" else postgresql.insert(table)
