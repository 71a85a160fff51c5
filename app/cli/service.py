"""The service's commands. Each imports what it needs, so that the other commands start fast."""

import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

if TYPE_CHECKING:
    from app.settings import Settings

DataDir = Annotated[
    Path | None,
    typer.Option(help="Where the embedded database lives.", show_default="~/.local/share/omloop"),
]
keys = typer.Typer(help="Make, list and revoke API keys.", no_args_is_help=True)


def register(app: typer.Typer) -> None:
    for command in (serve, worker, migrate, backup):
        app.command()(command)
    app.add_typer(keys, name="keys")


def serve(
    host: Annotated[str, typer.Option(help="Any but loopback needs an API key.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    data_dir: DataDir = None,
    demo: Annotated[bool, typer.Option("--demo", help="Load the example and plan it.")] = False,
) -> None:
    """Run the API and the page, and with nothing configured also a database and a worker."""
    _require_posix()
    with _configured(data_dir) as settings:
        from app.cli import serving

        serving.serve(settings, host, port, demo)


def worker() -> None:
    """Run jobs for the service that has the same OMLOOP_DATABASE_URL and OMLOOP_REDIS_URL."""
    from app.processes import python_command

    _require_posix()
    with _configured() as settings:
        if settings.database_url is None or settings.redis_url is None:
            _refuse("Set OMLOOP_DATABASE_URL and OMLOOP_REDIS_URL. `omloop serve` needs neither.")
    os.execv(sys.executable, python_command("worker"))


def migrate(data_dir: DataDir = None) -> None:
    """Bring the database up to this release. Safe to repeat."""
    from app.cli import administration

    with _configured(data_dir) as settings:
        administration.migrate(settings)
    typer.echo("The database is up to date.")


def backup(
    file: Annotated[Path, typer.Argument(help="A file that does not exist yet.")],
    data_dir: DataDir = None,
) -> None:
    """Copy the embedded database, whole, even while the service runs."""
    from app.cli import administration

    with _configured(data_dir) as settings:
        administration.backup(settings, file)
    typer.echo(f"Wrote {file}. To restore it, make it omloop.db in an empty data folder.")


@keys.command("create")
def create_key(
    organisation: Annotated[str, typer.Option(help="Whose uploads and jobs it sees.")] = "default",
    name: Annotated[str | None, typer.Option(help="A note of who holds it.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Make a key and print it, this once. From then on every request needs a key."""
    from app.cli import administration

    with _configured(data_dir) as settings:
        key_id, key = administration.create_key(settings, organisation, name)
    typer.echo(f"Made {key_id} for {organisation}. It cannot be shown again.", err=True)
    typer.echo(key)


@keys.command("list")
def list_keys(data_dir: DataDir = None) -> None:
    """Print each key's id, organisation, date, state and name, with tabs between them."""
    from app.cli import administration

    with _configured(data_dir) as settings:
        for key in administration.list_keys(settings):
            state = "revoked" if key.revoked_at else "active"
            made = f"{key.created_at:%Y-%m-%d}"
            typer.echo("\t".join((key.id, key.organisation, made, state, key.name or "")))


@keys.command("revoke")
def revoke_key(
    key_id: Annotated[str, typer.Argument(help="An id from `omloop keys list`.")],
    data_dir: DataDir = None,
) -> None:
    """Refuse a key from now on."""
    from app.cli import administration

    with _configured(data_dir) as settings:
        administration.revoke_key(settings, key_id)
    typer.echo(f"Revoked {key_id}.")


@contextmanager
def _configured(data_dir: Path | None = None) -> Iterator["Settings"]:
    """The settings. A fault in them or in the database ends the command with a plain message."""
    from pydantic import ValidationError
    from sqlalchemy.exc import DBAPIError

    from app.settings import Settings, SetupError
    from app.store.outages import DISK_FULL, outage_cause
    from app.store.problems import ServiceError

    try:
        settings = Settings() if data_dir is None else Settings(data_dir=data_dir)
    except ValidationError as error:
        faults = (f"OMLOOP_{str(f['loc'][0]).upper()}: {f['msg']}" for f in error.errors())
        _refuse("\n".join(faults))
    try:
        yield settings
    except (SetupError, ServiceError) as error:
        _refuse(str(error))
    except DBAPIError as error:
        if outage_cause(error) == DISK_FULL:
            _refuse(DISK_FULL)
        cause = str(error.orig).partition("\n")[0]
        _refuse(f"Cannot use the database: {cause}\nIs it running, and has `omloop migrate` run?")


def _require_posix() -> None:
    if platform.system() == "Windows":
        _refuse(
            "The service needs Linux or macOS. On Windows, run it in WSL or Docker. "
            "`omloop plan` and the client work here."
        )


def _refuse(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(2)
