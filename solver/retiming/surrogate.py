"""The surrogate objective that the annealing minimises: one flow, for one choice of options.

It is the exact cost unless vehicles return to their home depot or a fleet limit binds. It ignores
the first, and follows the second by surcharges on the depot fleets' vehicles.
"""

import numpy as np

from solver.arrays import Ints, ints
from solver.network.instance import Instance
from solver.network.options import Options
from solver.network.plan import legs_of
from solver.network.routing import legs_by_layer
from solver.retiming.chain import Chain
from solver.retiming.domain import ShiftDomain
from solver.retiming.graph import STRANDED, build_graph
from solver.search.state import Search
from solver.threads import Deadline

_FIRST_SURCHARGE, _LAST_SURCHARGE = 1 / 512, 2
"""As shares of what a vehicle's whole day costs."""
_EXCESS_DAYS = 3
_TIGHT_SHARE, _LEAST_COUNT_PRICE = 0.9, 0.1
"""The price is a share of what an average trip costs."""


def surrogate_instance(search: Search) -> Instance:
    """With any depot for any vehicle, and with prices in place of the limits on counts.

    A count that is at its limit has a price even if the present timetable needs none, since moved
    lines would otherwise gain by exceeding it.
    """
    instance, plan, prices = search.instance, search.best.plan, search.best.count_prices
    if instance.links.counts_matter and plan is not None:
        most = ints([limit.most for limit in instance.limits[-len(prices) :]])
        tight = plan.usage[-len(prices) :] >= _TIGHT_SHARE * most
        prices = np.maximum(prices, tight * int(_LEAST_COUNT_PRICE * instance.trip_costs.min()))
    return instance.with_count_prices(prices).any_depot


def surrogate_chain(
    any_depot: Instance, domain: ShiftDomain, chosen: Options, shifts: Ints, deadline: Deadline
) -> Chain | None:
    """A chain at `shifts` for the unmoved `chosen` options. None where no depot keeps their type.

    Only fleets may be limited. The surcharge of each broken limit doubles until the limit is met or
    it is of no more use.
    """
    legs = legs_of(any_depot, chosen)
    if not all(len(layer.depot_fleets) for layer, _ in legs_by_layer(any_depot, legs)):
        return None
    graph = build_graph(any_depot, domain, legs)
    chain = Chain(graph, domain, shifts)
    if not any_depot.limits:
        return chain
    day_cost = max(min(chain.cost // max(int(chain.fleet.sum()), 1), STRANDED // 8), 512)
    shares = np.zeros(len(any_depot.limits))
    surcharge = np.zeros(any_depot.depot_fleet_count, np.int64)
    while not deadline.passed:
        exceeded = any_depot.broken_limits(chain.fleet)
        broken = np.array([limit in exceeded for limit in any_depot.limits])
        raised = broken & (shares < _LAST_SURCHARGE)
        if not raised.any():
            break
        shares[raised] = np.maximum(2 * shares[raised], _FIRST_SURCHARGE)
        surcharge[:] = 0
        for limit, share in zip(any_depot.limits, shares, strict=True):
            surcharge[limit.entries] += int(share * day_cost)
        chain = Chain(graph.surcharged(surcharge), domain, shifts)
    return Chain(chain.graph, domain, shifts, _EXCESS_DAYS * day_cost)
