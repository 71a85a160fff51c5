"""The interface through which the pricer sees an agreement: which paths are legal, at what cost.

An agreement is a module of kernels that satisfies `Rules`. Its tasks and labels are NumPy records
with fields of its own choosing. A label is the state of a path after its last task.

The pricer prunes with a relaxation, which the agreement states too:

- A *minorant* is a linear underestimate of a path's cost. For each one, what `outlook` gives for
  the path so far, `link` for each further task and `close` for the end add up to at most the cost.
- A *stage* is a coarse state, such as the number of changes of bus that are left. `link` sorts arcs
  into classes, and `Kind.next_stage` says where an arc of each class leads.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints

Record = Any
Records = NDArray[np.void]

TASK_FIELDS = [("start", "i4"), ("end", "i4"), ("before", "i4"), ("after", "i4")]
"""What every task has. One task carries straight on from another, on the same bus, where its
`before` is the other's `after`."""

NO_ARC = -1
RESOURCE_COUNT, RESOURCE_LIMIT = 6, 511
Resources = tuple[int, int, int, int, int, int]


class Rules(Protocol):
    """`terms` is a `Kind`'s own, and `least` gets an amount per minorant."""

    __file__: str | None
    __name__: str
    LABEL: np.dtype[np.void]

    def begin(self, terms: Any, task: Record, label: Record) -> bool:
        """Whether a path may begin with the task. If so, fills in its label."""

    def extend(self, terms: Any, label: Record, tail: Record, head: Record, new: Record) -> bool:
        """Whether the path may go on along an arc that `link` allows. If so, fills in `new`."""

    def finish(self, terms: Any, label: Record, task: Record) -> float:
        """The cost of the path if it ends here, or infinity if it may not."""

    def excess(self, terms: Any, label: Record, other: Record) -> float:
        """The most by which any completion costs more after `label` than after `other`.

        Infinity if a completion may be legal after `other` alone. Both are at the same task.
        """

    def resources(self, terms: Any, label: Record) -> Resources:
        """A quick test that spares most calls of `excess`, which must be infinite wherever one of
        these is above the other label's. Only 0 to `RESOURCE_LIMIT` are told apart. Zeros will do.
        """

    def link(self, terms: Any, tail: Record, head: Record, least: Floats) -> int:
        """The class of the arc, or `NO_ARC`. `least` covers the arc and its head."""

    def close(self, terms: Any, task: Record, least: Floats) -> int:
        """The time at which a path ends whose last task this is."""

    def outlook(
        self, terms: Any, label: Record, task: Record, least: Floats
    ) -> tuple[int, int, int, int]:
        """A time and a stage, and a later time and a stage.

        Every legal completion ends by the first time and fits the first stage, or ends by the
        second time and fits the second stage.
        """


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of path, such as the duties of one type at one depot.

    Kinds of one `family` have the same arcs. `next_stage[class, stage]` is -1 where the arc cannot
    be taken. No path lasts longer than `horizon`, or costs less than `least_cost`.
    """

    terms: Any
    family: int
    minorant_count: int
    next_stage: Ints
    final_stages: Flags
    horizon: int
    least_cost: float
