"""What the local commands print, and their exit statuses. Users' text stays plain text."""

import functools
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, ParamSpec

import typer

if TYPE_CHECKING:
    from solver.errors import PlanningError
    from solver.problem.fields import Notice

Parameters = ParamSpec("Parameters")

_FAILURES = {
    "invalid_input": (2, "The input cannot be used"),
    "no_schedule": (3, "No schedule exists"),
    "out_of_time": (4, "The search stopped before it found a schedule"),
}
# Control characters, and the marks that reverse the order of the text after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Heading(str):
    """A line that is bold on a terminal."""

    __slots__ = ()


def plain(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def say(*lines: str, err: bool = False) -> None:
    shown = (
        typer.style(plain(s), bold=True) if isinstance(s, Heading) else plain(s) for s in lines
    )
    typer.echo("\n".join(shown), err=err)


def say_json(document: object) -> None:
    typer.echo(json.dumps(document, indent=2))


def table(rows: Iterable[Sequence[object]], text_columns: int = 1) -> Iterator[str]:
    """Aligned lines under a heading: text to the left, then figures to the right."""
    from rich.cells import cell_len

    cells = [["" if cell is None else plain(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for number, row in enumerate(cells):
        padded = []
        for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
            space = " " * (width - cell_len(cell))
            padded.append(cell + space if index < text_columns else space + cell)
        line = "  ".join(padded).rstrip()
        yield line if number else Heading(line)


def headline_lines(warnings: Sequence["Notice"]) -> Iterator[str]:
    """The warnings that stand above the figures."""
    return (Heading(f"Warning: {_in_full(notice)}") for notice in warnings if notice.headline)


def notice_lines(title: str, notices: Sequence["Notice"]) -> Iterator[str]:
    """The notices that `headline_lines` does not show."""
    if listed := [f"- {_in_full(notice)}" for notice in notices if not notice.headline]:
        yield from ("", Heading(title), *listed)


def _in_full(notice: "Notice") -> str:
    examples = notice.examples[:3]
    named = all(example in notice.message for example in examples)
    return notice.message + ("" if named else f" For example: {'; '.join(examples)}.")


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def exit_status(error: "PlanningError") -> int:
    return _FAILURES[error.code][0]


def reporting_errors(command: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """Turn a failure that the user can act on into a message and an exit status."""

    @functools.wraps(command)
    def run(*args: Parameters.args, **kwargs: Parameters.kwargs) -> None:
        from solver.errors import PlanningError

        try:
            command(*args, **kwargs)
        except PlanningError as error:
            status, title = _FAILURES[error.code]
            say(Heading(f"{title}:"), *(f"- {fault}" for fault in error.faults), err=True)
            raise typer.Exit(status) from None

    return run
