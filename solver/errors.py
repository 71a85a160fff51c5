"""The ways in which planning can fail, each with a stable code."""

from collections.abc import Iterable

from pydantic import ConfigDict, Field

from solver.described import Described


class Fault(Described):
    """One thing wrong with an input, and where: a file's row and column, or a JSON pointer."""

    model_config = ConfigDict(frozen=True)

    code: str
    """A stable name for this kind of fault."""
    message: str
    """What is wrong, and what to do about it."""
    file: str | None = None
    """The name of the file that it is in."""
    row: int | None = None
    """Its row in that file, counted from 1 at the top."""
    column: str | None = None
    """The name of its column."""
    pointer: str | None = None
    """Its place in a JSON document, as a JSON pointer (RFC 6901)."""
    choices: tuple[str, ...] = Field(default=(), exclude_if=lambda value: not value)
    """Where the message asks for a setting: the sheets, headers or feeds to choose from."""

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        column = None if self.column is None else f"column {self.column}"
        place = ", ".join(part for part in (self.file, row, column, self.pointer) if part)
        return f"{place}: {self.message}" if place else self.message


class PlanningError(Exception):
    """A failure that the user can act on. `faults` lists its causes."""

    code: str

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InputError(PlanningError):
    """The input cannot be read, or contradicts itself."""

    code = "invalid_input"


class InfeasibleError(PlanningError):
    """It is proven that no schedule exists."""

    code = "no_schedule"


class OutOfTimeError(PlanningError):
    """The search was stopped before it found a schedule. One may exist."""

    code = "out_of_time"
