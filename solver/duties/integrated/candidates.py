"""The moves that could take the place of some that are freed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Flags, Floats, Ints, ints
from solver.duties.integrated.moves import NO_LEG, PULL_IN, Legs, Move
from solver.duties.objective import lowest_wage
from solver.links.costs import UNREACHABLE
from solver.links.rule import NO_DEPOT


def candidates(
    legs: Legs, freed: Sequence[Move], choices: int | None, random: np.random.Generator
) -> list[Move]:
    """The freed moves and their alternatives.

    Each trip's start and end gets about so many `choices` of link, and its ways from and to a
    depot. With None, it gets every one that can be driven.
    """
    starts = ints([move.leg for move in freed if move.part == 0])
    ends = ints([move.leaves for move in freed if move.leaves != NO_LEG])
    homes = _homes(legs, freed, every=choices is None)
    found = [
        move._replace(home=home) for move in freed if move.part > 0 for home in homes[move.leg]
    ]
    for before, after in _links(legs, ends, starts, choices, random):
        found += [Move(after, 0, before, home=home) for home in homes[before] & homes[after]]
    found += _pulls(legs, ends, starts, homes, every=choices is None)
    return list(dict.fromkeys([*freed, *sorted(found)]))


def move_costs(legs: Legs, moves: Sequence[Move]) -> tuple[Floats, Ints]:
    """The money for each move's way to its trip or depot, and a pull's tick at the depot."""
    leg, part, previous, depot, _ = ints(moves).reshape(-1, len(Move._fields)).T
    cost, tick = np.zeros((2, len(leg)), np.int64)
    linked, ins = previous != NO_LEG, part == PULL_IN
    cost[linked] = legs.link_costs(previous[linked], leg[linked])
    for rows, price in (ins, legs.pull_ins), ((depot != NO_DEPOT) & ~ins, legs.pull_outs):
        if rows.any():
            pulls = price(leg[rows], depot[rows])
            cost[rows], tick[rows] = pulls.cost, pulls.tick
    return np.asarray(cost / legs.instance.scale, np.float64), tick


def _depots(legs: Legs, kind: int) -> set[int]:
    return set(np.flatnonzero(legs.instance.fleet_at[kind] >= 0).tolist())


def _homes(legs: Legs, freed: Sequence[Move], every: bool) -> dict[int, set[int]]:
    """The homes that each leg may have. One that touches a move which stays keeps its own."""
    touches, own, by_type = Counter[int](), dict[int, int](), defaultdict[int, set[int]](set)
    for move in freed:
        by_type[legs.vehicle_type[move.leg]].add(move.home)
        for leg in (move.leg, move.previous):
            touches[leg] += 1
            own[leg] = move.home
    if every and legs.home_matters:
        by_type.update({kind: _depots(legs, kind) for kind in by_type})
    return {
        leg: by_type[legs.vehicle_type[leg]] if touches[leg] > len(legs.ends[leg]) else {home}
        for leg, home in own.items()
        if leg != NO_LEG
    }


def _links(
    legs: Legs, ends: Ints, starts: Ints, choices: int | None, random: np.random.Generator
) -> Iterator[tuple[int, int]]:
    """The cheapest are those with little empty running and little waiting."""
    before, after = np.repeat(ends, len(starts)), np.tile(starts, len(ends))
    kinds, shape = legs.rows.vehicle_type, (len(ends), len(starts))
    cost = legs.link_costs(before, after)
    allowed = (cost < UNREACHABLE) & (kinds[before] == kinds[after]) & (before != after)
    follower = ints([legs.tied.get(leg, NO_LEG) for leg in ends.tolist()])
    tied = np.repeat(follower, len(starts))
    allowed &= (tied == after) | ((tied == NO_LEG) & ~np.isin(after, list(legs.tied.values())))
    if choices is not None and allowed.any():
        gap = ints([legs.starts[leg].time for leg in starts]) - ints(
            [legs.ends[leg][-1].time for leg in ends]
        ).reshape(-1, 1)
        wage = lowest_wage(legs.problem) / 3600
        score = cost.reshape(shape) / legs.instance.scale + wage * gap
        score = np.where(allowed.reshape(shape), score * random.uniform(0.8, 1.2, shape), np.inf)
        allowed &= (_among_least(score, choices) | _among_least(score.T, choices).T).ravel()
    return zip(before[allowed].tolist(), after[allowed].tolist(), strict=True)


def _among_least(score: Floats, count: int) -> Flags:
    return score.argsort(axis=1).argsort(axis=1) < count


def _pulls(
    legs: Legs, ends: Ints, starts: Ints, homes: dict[int, set[int]], every: bool
) -> list[Move]:
    """Unless `every` depot is wanted, only the nearest, or the home where a rule asks for that."""
    found = []
    for part, own, price in (0, starts, legs.pull_outs), (PULL_IN, ends, legs.pull_ins):
        if not len(own):
            continue
        depots = range(len(legs.problem.depots))
        costs = np.array([price(own, depot).cost for depot in depots]).T
        costs[legs.instance.fleet_at[legs.rows.vehicle_type[own]] < 0] = UNREACHABLE
        for leg, by_depot in zip(own.tolist(), costs, strict=True):
            usable = np.flatnonzero(by_depot < UNREACHABLE)
            at_home = legs.returns_home or (legs.home_matters and part == 0)
            if not (every or at_home):
                usable = usable[np.argsort(by_depot[usable], kind="stable")[:1]]
            found += [
                Move(leg, part, NO_LEG, depot, home)
                for depot in usable.tolist()
                for home in homes[leg]
                if home == depot or not at_home
            ]
    return [move for move in found if _keeps_ties(legs, move)]


def _keeps_ties(legs: Legs, pull: Move) -> bool:
    leg = pull.leg if pull.part == PULL_IN else pull.leg - 1
    if leg not in legs.tied:
        return True
    return bool(legs.link_costs(ints([leg]), ints([leg + 1]), pull.depot)[0] < UNREACHABLE)
