"""Roles tell the buses of one trip apart, where a lock or a link of the base concerns only one.

Role n is the first role of trip n, so a trip with one bus needs no other. Each locked block has a
role on each of its trips. Where no lock goes on from a trip and links of the base are priced, one
more bus has the role of keeping the link. All further buses of a trip share its *ordinary* role.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.arrays import Flags, Ints, ints
from solver.links.named import NamedLinks
from solver.problem.problem import Problem

NONE = -1


@dataclass(frozen=True, eq=False)
class Roles:
    """Per role: its `trip`, the roles that a lock puts before and after it, and whether it `keeps`
    the base's link. Per trip: its `ordinary` role, and the through trips before and after it, which
    bind all its buses. `locks` has the roles of each locked block.
    """

    trip: Ints
    previous: Ints
    following: Ints
    keeps: Flags
    ordinary: Ints
    through_from: Ints
    through_to: Ints
    locks: tuple[Ints, ...]

    @cached_property
    def free_before(self) -> Flags:
        """Whether a bus may come from any trip, or start its day."""
        free: Flags = (self.previous == NONE) & (self.through_from[self.trip] == NONE)
        return free

    @cached_property
    def free_after(self) -> Flags:
        free: Flags = (self.following == NONE) & (self.through_to[self.trip] == NONE)
        return free

    @property
    def spare_keepers(self) -> Ints:
        """Those beside a locked bus. That one could keep the link too, but is not priced so."""
        return np.flatnonzero(self.keeps[len(self.ordinary) :]) + len(self.ordinary)

    def may_follow(self, before: Ints, after: Ints, delay: Ints) -> Flags:
        """`delay` is the later trip's offset less the earlier one's."""
        first, second = self.trip[before], self.trip[after]
        allowed: Flags = (self.through_to[first] == NONE) | (delay == 0)
        for required, actual in (
            (self.following[before], after),
            (self.previous[after], before),
            (self.through_to[first], second),
            (self.through_from[second], first),
        ):
            allowed &= (required == NONE) | (required == actual)
        return allowed


def list_roles(problem: Problem, named: NamedLinks) -> Roles:
    count = len(problem.trips)
    trip, taken = list(range(count)), set[int]()

    def new_role(position: int) -> int:
        if position not in taken:
            taken.add(position)
            return position
        trip.append(position)
        return len(trip) - 1

    blocks = sorted(problem.locked_blocks, key=len, reverse=True)
    locks = [[new_role(position) for position in block] for block in blocks]
    held = {position for block in blocks for position in block[:-1]}
    keepers = [new_role(n) for n in sorted(set(named.before[named.in_base].tolist()) - held)]
    ordinary = ints([new_role(n) if n in taken else n for n in range(count)])
    previous, following = _neighbours(len(trip), locks)
    through_from, through_to = _neighbours(count, [list(each) for each in problem.through_trips])
    keeps = np.isin(np.arange(len(trip)), keepers)
    return Roles(
        ints(trip),
        previous,
        following,
        keeps,
        ordinary,
        through_from,
        through_to,
        tuple(map(ints, locks)),
    )


def _neighbours(count: int, chains: list[list[int]]) -> tuple[Ints, Ints]:
    previous, following = np.full((2, count), NONE)
    before, after = ints([pair for chain in chains for pair in pairwise(chain)]).reshape(-1, 2).T
    previous[after], following[before] = before, after
    return previous, following
