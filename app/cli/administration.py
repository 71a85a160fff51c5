"""What an administrator does to the database: migrations, backups and keys."""

from pathlib import Path

from sqlalchemy import Engine

from app.settings import Settings, SetupError
from app.store import keys, schema
from app.store.database import open_database


def make_data_dir(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(f"Cannot use {folder} as the data folder: {error.strerror}.") from error


def migrate(settings: Settings) -> None:
    if settings.database_url is None:
        make_data_dir(settings.data_dir)
    schema.migrate(open_database(settings))


def backup(settings: Settings, file: Path) -> None:
    engine = open_database(settings)
    if engine.dialect.name != "sqlite":
        raise SetupError("This copies the embedded database only. Back up Postgres with pg_dump.")
    if not Path(str(engine.url.database)).exists():
        raise SetupError(f"There is no database at {engine.url.database}.")
    try:
        file.touch(mode=0o600, exist_ok=False)
    except OSError as error:
        raise SetupError(f"Cannot make {file}: {error.strerror}.") from error
    try:
        with engine.connect() as db:
            db.exec_driver_sql("VACUUM INTO ?", (str(file.absolute()),))
    except BaseException:
        file.unlink()  # What there is of it would pass for a backup.
        raise


def create_key(settings: Settings, organisation: str, name: str | None) -> tuple[str, str]:
    """The new key's id, and the key."""
    if not organisation.strip() or not (organisation + (name or "")).isprintable():
        raise SetupError("Give an organisation and a name of printable text on one line.")
    key = keys.new_key()
    with _ready(settings).begin() as db:
        return keys.add_key(db, key, organisation, name), key


def list_keys(settings: Settings) -> list[keys.KeyRecord]:
    with _ready(settings).begin() as db:
        return keys.list_keys(db)


def revoke_key(settings: Settings, key_id: str) -> None:
    with _ready(settings).begin() as db:
        if not keys.revoke_key(db, key_id):
            raise SetupError("No key has that id. `omloop keys list` shows the ids.")


def _ready(settings: Settings) -> Engine:
    """The embedded database migrates itself; a configured one waits for `omloop migrate`."""
    if settings.database_url is None:
        migrate(settings)
    return open_database(settings)
