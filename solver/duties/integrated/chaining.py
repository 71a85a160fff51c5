"""From a choice of moves to blocks: the outings, and the cheapest way to put them on buses."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Ints, ints
from solver.blocks.blocks import Blocks
from solver.duties.integrated.moves import NO_LEG, PULL_IN, Legs, Move
from solver.links.costs import UNREACHABLE
from solver.links.rule import NO_DEPOT
from solver.network.plan import if_within_limits, plan_of_blocks


def chained(legs: Legs, moves: Iterable[Move]) -> tuple[Blocks, Ints] | None:
    """The blocks, and the leg of each of their rows. None where they break a lock or a limit."""
    following = np.full(len(legs), NO_LEG)
    from_depot, to_depot = np.full((2, len(legs)), NO_DEPOT)
    pulls = defaultdict[tuple[int, int], tuple[list[int], list[int]]](lambda: ([], []))
    for move in moves:
        if move.previous != NO_LEG:
            following[move.previous] = move.leg
        elif move.depot != NO_DEPOT:
            (to_depot if move.part == PULL_IN else from_depot)[move.leg] = move.depot
            pulls[legs.vehicle_type[move.leg], move.depot][move.part == PULL_IN].append(move.leg)
    for (kind, depot), (outs, ins) in pulls.items():
        before, after = _depot_visits(legs, kind, depot, ints(sorted(ins)), ints(sorted(outs)))
        following[before] = after
    if any(following[leg] != follower for leg, follower in legs.tied.items()):
        return None
    order, bus, onward = [], [], following.tolist()
    for number, leg in enumerate(np.setdiff1d(np.arange(len(legs)), following).tolist()):
        while leg != NO_LEG:
            order.append(leg)
            bus.append(number)
            leg = onward[leg]
    rows = ints(order)
    blocks = replace(
        legs.rows[rows], bus=ints(bus), from_depot=from_depot[rows], to_depot=to_depot[rows]
    )
    plan = if_within_limits(legs.instance, plan_of_blocks(legs.instance, blocks))
    return None if plan is None else (blocks, rows)


def _depot_visits(legs: Legs, kind: int, depot: int, ins: Ints, outs: Ints) -> tuple[Ints, Ints]:
    """Which pull-in's bus takes which pull-out, as an assignment. The others stay overnight."""
    before, after = np.repeat(ins, len(outs)), np.tile(outs, len(ins))
    visit = legs.link_costs(before, after, depot).reshape(len(ins), len(outs))
    pulls = legs.pull_ins(ins, depot).cost[:, None] + legs.pull_outs(outs, depot).cost
    overnight = pulls + legs.instance.links.costs.fixed[kind] + 1
    tied = ints([legs.tied.get(leg, NO_LEG) for leg in ins.tolist()])[:, None] == outs
    gain = np.maximum(overnight - visit, 0) * (visit < UNREACHABLE)
    gain = gain + tied * (visit < UNREACHABLE) * (1 + len(ins) * float(gain.max(initial=0)))
    rows, columns = linear_sum_assignment(gain, maximize=True)
    paired = gain[rows, columns] > 0
    return ins[rows[paired]], outs[columns[paired]]
