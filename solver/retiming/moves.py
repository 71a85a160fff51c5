"""Draws the moves that an annealing chain tries."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints, ints
from solver.retiming.chain import Chain
from solver.retiming.domain import ShiftDomain
from solver.retiming.paths import FAR, Moves

PAPER_MINUTES = (1, 2, 3, 4, 5, 10)
_MOST_TOLERANCE = float(1 << 56)


@dataclass(frozen=True)
class MoveParameters:
    """Shares are of all moves. Those not near or tight go to any shift in the leader's range."""

    near_share: float = 0.2
    near_mean_minutes: float = 1.7
    tight_share: float = 0.55
    """These try to make a link just drivable."""
    links_compared: int = 8
    joint_share: float = 0.35
    mean_partners: float = 2.5
    all_lines_share: float = 0.01


MOVES = MoveParameters()


def paper_moves(domain: ShiftDomain, rng: np.random.Generator, tolerance: Floats) -> Moves:
    """A random line, 1, 2, 3, 4, 5 or 10 minutes forward or back."""
    count = len(tolerance)
    leader = rng.choice(domain.movable, count)
    minutes = rng.choice(PAPER_MINUTES, count) * rng.choice((-1, 1), count)
    return Moves(leader, _alone(domain, leader), minutes, _whole(tolerance), False)


def mixed_moves(chain: Chain, rng: np.random.Generator, temperature: float, count: int) -> Moves:
    """Lines alone, with those that they share vehicles with, and now and then all at once.

    A move that adds `d` is accepted with the chance exp(-d / temperature).
    """
    domain = chain.domain
    leader = rng.choice(domain.movable, count)
    low, high, shift = domain.low[leader], domain.high[leader], chain.shifts[leader]
    anywhere = (shift - low + rng.integers(1, high - low + 1)) % (high - low + 1) + low - shift
    near = rng.geometric(1 / MOVES.near_mean_minutes, count) * rng.choice((-1, 1), count)
    tight, way = _tight_shifts(chain, rng, leader), rng.random(count)
    fits = (
        (low <= tight)
        & (tight <= high)
        & (tight != shift)
        & (way < MOVES.near_share + MOVES.tight_share)
    )
    minutes = np.where(way < MOVES.near_share, near, np.where(fits, tight - shift, anywhere))
    kind = rng.random(count)
    partners = np.where(kind < MOVES.joint_share, rng.geometric(1 / MOVES.mean_partners, count), 0)
    members = _with_partners(chain, rng, leader, partners)
    members[kind < MOVES.all_lines_share] = True
    return Moves(leader, members, minutes, _whole(rng.exponential(temperature, count)), True)


def _tight_shifts(chain: Chain, rng: np.random.Generator, leader: Ints) -> Ints:
    """For each leader, the shift at which a cheap link to another group has no minute to spare, or
    its current shift where none is drawn. Good timetables are made of such links."""
    graph, count, shifts = chain.graph, len(leader), chain.shifts
    if not len(graph.links):
        return shifts[leader]
    members = graph.first_member[leader], graph.first_member[leader + 1]
    port = graph.nodes[graph.members[rng.integers(*members)]]
    first, stop = ints(port["first_link"]), ints(port["link_stop"])
    drawn = first + ints(rng.random((MOVES.links_compared, count)) * (stop - first))
    links = graph.links[np.minimum(drawn, len(graph.links) - 1)]
    other = chain.group[links["other"]]
    usable = (other != leader) & (first < stop)
    cost = np.where(usable, links["cost"] + np.abs(port["cost"]) * links["need"], FAR)
    pick = cost.argmin(axis=0), np.arange(count)
    tight = shifts[other[pick]] - port["side"] * links["need"][pick]
    return np.where(usable[pick], tight, shifts[leader])


def _with_partners(chain: Chain, rng: np.random.Generator, leader: Ints, partners: Ints) -> Flags:
    """Each leader, and the groups met on a random walk along the vehicles' changes of line."""
    members = _alone(chain.domain, leader)
    own, other = chain.handovers()
    first = np.searchsorted(own, np.arange(len(chain.domain) + 1))
    here, changes = leader.copy(), np.diff(first)
    for step in range(partners.max()):
        rows = np.flatnonzero((partners > step) & (changes[leader] > 0))
        here[rows] = other[first[here[rows]] + ints(rng.random(len(rows)) * changes[here[rows]])]
        members[rows, here[rows]] = True
    return members


def _alone(domain: ShiftDomain, leader: Ints) -> Flags:
    members = np.zeros((len(leader), len(domain)), np.bool_)
    members[np.arange(len(leader)), leader] = True
    return members


def _whole(tolerance: Floats) -> Ints:
    return ints(np.minimum(tolerance, _MOST_TOLERANCE))
