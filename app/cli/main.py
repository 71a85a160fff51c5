"""The `omloop` command. Each subcommand imports what it needs when it runs, to start fast."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from app.cli import local, service
from app.processes import collect_garbage_seldom

app = typer.Typer(
    help="Vehicle scheduling, retiming, duties and charging for bus operators.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
local.register(app)
service.register(app)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"omloop {version('omloop')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    collect_garbage_seldom()
    atexit.register(gc.freeze)  # Nor is it collected on exit.
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A station's name may lie outside the terminal's character set.
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="omloop")


if __name__ == "__main__":
    main()
