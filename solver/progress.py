"""What goes into a solve beside the problem, and what comes out while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pydantic import ConfigDict, Field

from solver.described import Described
from solver.problem.rules import Limits
from solver.schedule.result import Result


@dataclass(frozen=True)
class SolveOptions:
    """When to stop, an earlier result of the same job to go on from, and how many cores to use."""

    limits: Limits = field(default_factory=Limits)
    start: Result | None = None
    cores: int | None = None


class Progress(Described):
    """Where a solve stands. `cost` is the best so far; the annealing fills the other figures.

    `result` is set when there is a better checked schedule than the last one reported.
    """

    model_config = ConfigDict(frozen=True)

    phase: str
    """What is being done, such as `queued`, `reading` or `done`. Later releases may add more."""
    seconds: float = 0
    """The time spent so far, in seconds."""
    cost: float | None = None
    """The total cost of the best schedule so far, in money per day."""
    bound: float | None = None
    """A proven lower bound on the total cost, in money per day."""
    gap: float | None = None
    """How far the best schedule may be from the optimum, as a fraction: 0.01 is 1%."""
    iteration: int | None = None
    """How many moves the annealing has tried."""
    temperature: float | None = None
    """The annealing's temperature, in money."""
    current_cost: float | None = None
    """The cost of the schedule that the annealing stands at, in money per day."""
    moves_per_second: float | None = None
    """How many moves the annealing tries in a second."""
    result: Result | None = Field(default=None, exclude=True, repr=False)
    """A better schedule, for the library's callback. The API leaves it out."""


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]
