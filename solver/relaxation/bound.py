"""Turns approximate prices into a proven lower bound, in exact integer arithmetic.

Give each node a potential such that no arc has a negative reduced cost. Any schedule then costs at
least the sum, over the tasks, of the cheapest option when each of its vehicles is bought at its
start node's potential and sold at its end node's. Fleet limits enter as tolls on overnight arcs,
and cuts as refunds on the arcs and options in them.
"""

import numpy as np

from solver.arrays import Ints, ints, totals
from solver.compiled import kernel
from solver.network.choices import best_per_task
from solver.network.graph import Arc, Network
from solver.relaxation.method import Relaxation


def proven_bound(relaxation: Relaxation) -> int:
    """In scaled units. It holds for the whole formulation, however rough the prices are."""
    formulation, program = relaxation.formulation, relaxation.program
    network, options = formulation.network, formulation.options
    price = ints(np.rint((relaxation.price + program.standing_cost) * relaxation.unit))
    tolls = np.clip(price[program.limit_rows], 0, formulation.shortage_price)
    cost, option_cost, bound = _after_refunds(relaxation, price[program.cut_rows])
    for limit, toll in zip(formulation.limits, tolls.tolist(), strict=True):
        cost[network.overnight[limit.yards]] += toll
        bound -= toll * limit.vehicles

    potential = _feasible_potentials(network, cost, price[program.node_rows])
    if (cost + potential[network.tail] < potential[network.head]).any():
        raise AssertionError("the potentials do not prove a bound")
    slot_price = np.full(formulation.slot_count, np.iinfo(np.int64).max)
    np.minimum.at(
        slot_price, formulation.leg_slot, potential[network.start] - potential[network.end]
    )
    traded = options.count * slot_price[formulation.part_slot]
    option_price = option_cost + totals(options.part_option, traded, len(options))
    cheapest = option_price[best_per_task(options, option_price)]
    return bound + int(cheapest.sum() - potential @ formulation.supply)


def _after_refunds(relaxation: Relaxation, tolls: Ints) -> tuple[Ints, Ints, int]:
    """The arcs' and the options' costs less the cuts' refunds, and the least that any schedule
    is refunded.

    No potentials exist where a day in a yard would then pay, so cuts on its arcs refund nothing.
    """
    cuts, network = relaxation.cuts, relaxation.formulation.network
    full = np.append(network.cost, relaxation.formulation.option_cost)
    yard = network.timeline[network.tail]
    idle = np.flatnonzero(yard == network.timeline[network.head])
    idle = idle[np.isin(yard[idle], yard[network.overnight])]
    refund = np.maximum(tolls, 0) // cuts.least

    def refunded() -> Ints:
        return full - totals(cuts.variable, refund[cuts.cut] * cuts.factor, len(full))

    pays = totals(yard[idle], refunded()[idle], network.node_count) < 0
    refund[cuts.cut[np.isin(cuts.variable, idle[pays[yard[idle]]])]] = 0
    cost, option_cost = np.split(refunded(), [len(network.cost)])
    return cost, option_cost, int(refund @ cuts.least)


def _feasible_potentials(network: Network, cost: Ints, potential: Ints) -> Ints:
    """Lower the depots and departures, and raise the arrivals, until every arc is satisfied."""
    upward = np.argsort(network.tail, kind="stable")
    kind = network.kind[upward]
    for arcs in (
        upward[kind == Arc.WAIT],
        network.overnight,
        upward[(kind == Arc.WAIT) | (kind == Arc.PULL_OUT)],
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
