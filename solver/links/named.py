"""Named links: the pairs of trips that have terms of their own."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Columns, Flags, Ints, ints
from solver.problem.problem import NO_RUN, Problem

USUAL = -1
"""In place of a layover: the one that is due after the trip anyway."""
_KEY_BASE = 1 << 31

Pair = tuple[int, int]


class Terms(NamedTuple):
    """The layover in seconds that a pair needs, where the bus goes on directly and by a depot.

    With `any_group`, line groups do not bind. From a gap of `stands_from` seconds, the link is
    allowed as it stands. A bus that runs a pair of the base pays for no change of link.
    """

    direct_layover: int = USUAL
    depot_layover: int = USUAL
    any_group: bool = False
    stands_from: int = NO_RUN
    in_base: bool = False


def named_terms(problem: Problem) -> dict[Pair, Terms]:
    priced = problem.rules.link_change_cost or problem.base_vehicles
    terms = dict.fromkeys(problem.base_successions if priced else (), Terms(in_base=True))

    def waive(pair: Pair, **waived: Any) -> None:
        terms[pair] = terms.get(pair, Terms())._replace(any_group=True, **waived)

    for pair, gap in problem.standing_links.items():
        waive(pair, stands_from=gap)
    for pair in (pair for block in problem.locked_blocks for pair in pairwise(block)):
        waive(pair, direct_layover=0, depot_layover=0)
    for pair in (pair for chain in problem.through_trips for pair in pairwise(chain)):
        waive(pair, direct_layover=0, depot_layover=NO_RUN)  # Passengers stay on board.
    return terms


@dataclass(frozen=True, eq=False)
class NamedLinks(Columns):
    """A sorted row per pair, with its `Terms`. A last row has the terms of all other pairs."""

    before: Ints
    after: Ints
    direct_layover: Ints
    depot_layover: Ints
    any_group: Flags
    stands_from: Ints
    in_base: Flags

    def find(self, before: Ints, after: Ints) -> Self:
        keys, wanted = self.before * _KEY_BASE + self.after, before * _KEY_BASE + after
        row = np.searchsorted(keys, wanted)
        return self[np.where(keys[row] == wanted, row, -1)]

    @property
    def pairs(self) -> Self:
        return self[np.arange(len(self) - 1)]


def list_named_links(terms: Mapping[Pair, Terms]) -> NamedLinks:
    rows = [*sorted((*pair, *own) for pair, own in terms.items()), (_KEY_BASE, 0, *Terms())]
    before, after, direct, by_depot, any_group, stands_from, in_base = ints(rows).T.copy()
    return NamedLinks(before, after, direct, by_depot, any_group > 0, stands_from, in_base > 0)
