"""Locks: links that must be used. Through trips and today's blocks are both kept by them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, ints
from solver.problem.problem import NO_RUN, Problem

NO_TRIP = -1


class Terms(NamedTuple):
    """The layover in seconds that a link needs in place of the usual one: where the bus goes on
    directly, and where it goes by a depot."""

    direct: int
    by_depot: int


THROUGH = Terms(0, NO_RUN)
"""Passengers stay on board, so no layover is due and no depot is visited."""


@dataclass(frozen=True, eq=False)
class Locks:
    """Per trip: the trips that its buses must run before and after it, and the latter's terms."""

    previous: Ints
    following: Ints
    direct_layover: Ints
    depot_layover: Ints


def through_links(problem: Problem) -> dict[tuple[int, int], Terms]:
    return {pair: THROUGH for chain in problem.through_trips for pair in pairwise(chain)}


def list_locks(trip_count: int, terms: Mapping[tuple[int, int], Terms]) -> Locks:
    locks = Locks(*np.full((4, trip_count), NO_TRIP))
    before, after, direct, by_depot = (
        ints([(*pair, *own) for pair, own in terms.items()]).reshape(-1, 4).T
    )
    locks.previous[after], locks.following[before] = before, after
    locks.direct_layover[before], locks.depot_layover[before] = direct, by_depot
    return locks
