"""What is said to a HiGHS process, and what it answers."""

from dataclasses import dataclass
from typing import Literal

from solver.program.formulation import Formulation, Selection

Ending = Literal["optimal", "infeasible", "stopped"]


@dataclass(frozen=True)
class Request:
    """A program to solve within `seconds`, until the relative `gap` is proven.

    `node_limit` ends a search by count. With `skip_heuristics` it goes straight to branching.
    """

    formulation: Formulation
    seconds: float
    gap: float = 0
    start: Selection | None = None
    node_limit: int | None = None
    seed: int = 0
    skip_heuristics: bool = False


@dataclass(frozen=True)
class Update:
    """A better solution, a bound on this program in scaled units, or the end of the search."""

    selection: Selection | None = None
    bound: float | None = None
    ending: Ending | None = None
