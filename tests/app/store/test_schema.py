"""Migrations and backups, on both databases."""

import pytest
from alembic import command
from sqlalchemy import insert, select

from app.cli.administration import backup
from app.settings import Settings, SetupError
from app.store.broker import Event
from app.store.broker.in_database import DatabaseBroker
from app.store.database import open_database
from app.store.schema import alembic_config, is_migrated, migrate
from app.store.tables import jobs, metadata
from tests.compatibility.data_folder import FOLDERS, unpack


def all_rows(engine):
    with engine.connect() as db:
        return {
            table: db.execute(select(table).order_by(*table.primary_key)).mappings().all()
            for table in metadata.sorted_tables
        }


def test_alembic_check_is_clean_and_migrating_again_is_safe(engine):
    migrate(engine)
    with engine.begin() as db:
        assert is_migrated(db)
        command.check(alembic_config(db))


def test_a_database_of_a_later_release_is_not_ready_and_is_left_alone(engine):
    with engine.begin() as db:
        db.exec_driver_sql("UPDATE alembic_version SET version_num = 'later'")
        assert not is_migrated(db)
    with pytest.raises(SetupError, match="later release"):
        migrate(engine)


def test_a_backup_restores_whole(engine, settings, request, tmp_path):
    kept = open_database(Settings(database_url=None, data_dir=unpack(FOLDERS[-1], tmp_path / "a")))
    migrate(kept)
    with kept.begin() as db:
        job_id = db.scalar(select(jobs.c.id))
    DatabaseBroker(kept).add_events(job_id, [Event(1, "status", "{}")])
    rows = all_rows(kept)
    assert all(rows.values())
    with engine.begin() as db:
        for table, content in rows.items():
            db.execute(insert(table), content)

    file = tmp_path / "backup"
    if engine.dialect.name == "sqlite":
        backup(settings, file)
        url = f"sqlite:///{file}"
    else:
        postgres = request.getfixturevalue("postgres")
        url = postgres.create_database("restored")
        postgres.client("pg_dump", "-Fc", "-f", file, postgres.url(engine.url.database))
        postgres.client("pg_restore", "--no-owner", "--single-transaction", "-d", url, file)
    restored = open_database(Settings(database_url=url))
    assert all_rows(restored) == rows
    with restored.connect() as db:
        assert is_migrated(db)
    restored.dispose()
