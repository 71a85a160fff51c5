"""A database or a Redis that answers but is of no use is named as the cause, once."""

import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import event
from typer.testing import CliRunner

from app import logs
from app.api.errors import error_response
from app.cli.main import app
from app.settings import Settings
from app.store import uploads
from app.store.broker.in_redis import RedisBroker
from app.store.database import open_database
from app.store.outages import OUTAGES
from app.store.request import StoredFile
from app.store.schema import migrate
from solver.io.source import Source
from solver.io.summary import Summary
from tests.deployment import Redis, free_port


@pytest.fixture(autouse=True)
def _nothing_met_yet(monkeypatch):
    monkeypatch.setattr(logs, "_last_met", {})


def test_an_old_sqlite_is_refused_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    refused = CliRunner().invoke(app, ["migrate", "--data-dir", str(tmp_path)])
    assert refused.exit_code == 2
    assert "has SQLite 3.34.1, and the embedded database needs 3.35" in refused.stderr


def test_a_full_disk_is_named_in_every_answer_and_once_in_the_log(tmp_path, caplog):
    engine = open_database(Settings(database_url=None, data_dir=tmp_path))
    migrate(engine)
    event.listen(engine, "checkout", lambda link, *_: link.execute("PRAGMA max_page_count = 1"))
    file = StoredFile(Source("f", bytes(100_000)), {})
    for _ in range(3):
        with pytest.raises(OUTAGES) as failure, engine.begin() as db:
            uploads.add_upload(db, "us", file, Summary(kind="fleet", format="json"))
        assert b"disk is full" in error_response(failure.value).body
    assert caplog.messages == ["The database's disk is full. Free some space on it."]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--maxmemory 1", "Redis is full"),
        ("--cluster-enabled yes --cluster-port {port} --dir {folder}", "Redis is a cluster"),
        ("--user default on nopass ~* -@write +@read +@connection +info", "Redis refuses"),
    ],
)
def test_a_redis_that_cannot_carry_wake_ups_says_why(options, cause, tmp_path, caplog):
    with closing(Redis(*options.format(port=free_port(), folder=tmp_path).split())) as server:
        broker = RedisBroker(server.url)
        assert all(broker.fault().startswith(cause) for _ in range(3))
    assert len(caplog.messages) == 1
