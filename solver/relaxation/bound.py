"""Turns approximate prices into a proven lower bound, in exact integer arithmetic.

Give each node a potential such that no arc has a negative reduced cost. Any schedule then costs at
least the sum, over the trips, of the cheapest option when each of its vehicles is bought at its
start node's potential and sold at its end node's. The limits and the cuts enter by Lagrangian
relaxation, with their dual prices as multipliers.
"""

import numpy as np

from solver.arrays import Ints, ints, totals
from solver.compiled import kernel
from solver.network.choices import best_per_trip
from solver.network.graph import Arc, Network
from solver.program import constraints
from solver.relaxation.pdhg import Relaxation


def proven_bound(relaxation: Relaxation) -> int:
    """In scaled units. It holds for the whole formulation, however rough the prices are."""
    formulation, program = relaxation.formulation, relaxation.program
    network, options = formulation.network, formulation.options
    price = ints(np.rint((relaxation.price + program.standing_cost) * relaxation.unit))
    cost, bound = _relax_cuts(relaxation, price[program.cut_rows])
    limits = constraints.within_limits(formulation)
    multiplier = np.clip(price[program.limit_rows], 0, formulation.shortage_price)
    cost += totals(limits.column, multiplier[limits.row] * limits.coefficient, len(cost))
    bound -= sum(
        m * most for m, most in zip(multiplier.tolist(), limits.right.tolist(), strict=True)
    )
    cost, option_cost, _ = np.split(cost, [formulation.first_option, formulation.first_leg])

    potential = _feasible_potentials(network, cost, price[program.node_rows])
    if (cost + potential[network.tail] < potential[network.head]).any():
        raise AssertionError("the potentials do not prove a bound")
    slot_price = np.full(formulation.slot_count, np.iinfo(np.int64).max)
    leg_price = potential[network.start] - potential[network.end]
    np.minimum.at(slot_price, formulation.leg_slot, leg_price)
    traded = options.count * slot_price[formulation.part_slot]
    option_price = option_cost + totals(options.part_option, traded, len(options))
    cheapest = option_price[best_per_trip(options, option_price)]
    return bound + int(cheapest.sum() - potential @ formulation.supply)


def _relax_cuts(relaxation: Relaxation, price: Ints) -> tuple[Ints, int]:
    """Each column's cost less the cuts' multipliers, and the constant that those add.

    No potentials exist where a day in a depot would then pay, so cuts on its arcs get none.
    """
    cuts, network = relaxation.cuts, relaxation.formulation.network
    full, multiplier = constraints.cost(relaxation.formulation), np.maximum(price, 0) // cuts.right

    def relaxed() -> Ints:
        return full - totals(cuts.column, multiplier[cuts.row] * cuts.coefficient, len(full))

    if len(cuts):
        timeline = network.timeline[network.tail]
        idle = np.flatnonzero(timeline == network.timeline[network.head])
        idle = idle[np.isin(timeline[idle], timeline[network.overnight])]
        pays = totals(timeline[idle], relaxed()[idle], network.node_count) < 0
        multiplier[cuts.row[np.isin(cuts.column, idle[pays[timeline[idle]]])]] = 0
    return relaxed(), int(multiplier @ cuts.right)


def _feasible_potentials(network: Network, cost: Ints, potential: Ints) -> Ints:
    """Lower the depots and departures, and raise the arrivals, until every arc is satisfied."""
    upward = np.argsort(network.tail, kind="stable")
    kind = network.kind[upward]
    for arcs in (
        upward[kind == Arc.WAIT],
        network.overnight,
        upward[(kind == Arc.WAIT) | (kind == Arc.PULL_OUT) | (kind == Arc.BOARD)],
    ):
        _lower_heads(network.tail[arcs], network.head[arcs], cost[arcs], potential)
    # Raising tails is lowering heads in the mirror image.
    arcs, mirrored = upward[kind != Arc.OVERNIGHT][::-1], -potential
    _lower_heads(network.head[arcs], network.tail[arcs], cost[arcs], mirrored)
    return -mirrored


@kernel
def _lower_heads(tail: Ints, head: Ints, cost: Ints, potential: Ints) -> None:
    for arc in range(len(cost)):
        potential[head[arc]] = min(potential[head[arc]], potential[tail[arc]] + cost[arc])
