"""Limits on a plan's fleets and counts."""

from dataclasses import dataclass

from solver.arrays import Ints


@dataclass(frozen=True, eq=False)
class Limit:
    """These `entries` of a plan's usage add up to `most` at most. `name` says what is limited.

    The *usage* is the size of each depot fleet, and after those each `Count`.
    """

    name: str
    entries: Ints
    most: int

    def excess(self, usage: Ints) -> int:
        return max(int(usage[self.entries].sum()) - self.most, 0)
