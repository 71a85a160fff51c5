"""Min-cost flows under limits that no flow can express, by Lagrangian relaxation.

Each limit gets a price. The prices are found by the boxstep method (Marsten, Hogan and Blankenship,
"The boxstep method for large-scale optimization"): a small LP mixes the flows seen so far, and its
duals, kept within a box around the best prices, price the next flow. The flows of the last mix
differ on few arcs, and an integer program over just those makes one whole flow of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints, ints, join, totals
from solver.network import small_programs
from solver.network.graph import Network
from solver.network.instance import Instance, Layer
from solver.network.simplex import NetworkSimplex


@dataclass(frozen=True)
class BoxstepParameters:
    """Prices are in what an average trip costs, and the tolerance is a share of all trips' cost."""

    first_radius: float = 0.25
    radius_near_hint: float = 0.03
    radius_growth: float = 3
    highest_price: float = 100_000
    tolerance: float = 1e-5
    most_iterations: int = 80
    recent_flows: int = 3
    tolerated_losses: float = 10
    """The recent flows join the integer program too, and all do if it loses so many tolerances."""


BOXSTEP = BoxstepParameters()
_HIGHEST_SCALED_PRICE = 1 << 45


@dataclass(frozen=True, eq=False)
class Constrained:
    """Per layer the vehicles on each arc, each limit's price, and a proven bound on the flows' cost
    within the limits. The flows may still exceed a limit."""

    amounts: list[Ints]
    prices: Ints
    bound: int


class _PricedLayer:
    """One layer's network, and each flow that was cheapest at some prices, by its used arcs."""

    def __init__(self, instance: Instance, layer: Layer, network: Network, supply: Ints) -> None:
        self.network, self._limits = network, len(instance.limits)
        self._simplex = NetworkSimplex(network.tail, network.head, supply)
        arc, entry = network.uses(layer.depot_fleets, instance.depot_fleet_count)
        entries = [limit.entries for limit in instance.limits]
        use, position = join(entry, np.concatenate(entries))
        self.arc = arc[use]
        self.limit = np.repeat(np.arange(self._limits), [len(each) for each in entries])[position]
        self.flows: list[tuple[Ints, Ints]] = []

    def solve(self, prices: Ints) -> tuple[int, Ints]:
        """The cheapest flow's own cost, and what it uses of each limit."""
        cost = self.network.cost
        amount = self._simplex.solve(cost + totals(self.arc, prices[self.limit], len(cost))).amount
        self.flows.append((np.flatnonzero(amount), amount[amount > 0]))
        return int(amount @ cost), self.use(amount)

    def use(self, amount: Ints) -> Ints:
        return totals(self.limit, amount[self.arc], self._limits)

    def amount(self, number: int) -> Ints:
        return totals(*self.flows[number], len(self.network.cost))


def constrained_flows(
    instance: Instance, networks: Sequence[tuple[Layer, Network, Ints]], hint: Ints
) -> Constrained:
    """For layers with their networks and supplies, which must be feasible. `hint` has prices."""
    layers = [_PricedLayer(instance, *each) for each in networks]
    most, unit = ints([n.most for n in instance.limits]), float(np.median(instance.trip_costs))
    highest = min(BOXSTEP.highest_price, _HIGHEST_SCALED_PRICE / unit)
    tolerance = BOXSTEP.tolerance * len(instance.trips)
    radius = np.where(hint > 0, BOXSTEP.radius_near_hint + hint / unit / 10, BOXSTEP.first_radius)
    prices, best_prices, bound, costs, uses = hint, hint, -(1 << 62), [], []
    for _ in range(BOXSTEP.most_iterations):
        cost, use = map(ints, zip(*(layer.solve(prices) for layer in layers), strict=True))
        costs.append(cost)
        uses.append(use)
        excess = zip(prices.tolist(), (use.sum(axis=0) - most).tolist(), strict=True)
        if (value := int(cost.sum()) + sum(price * over for price, over in excess)) > bound:
            bound, best_prices = value, prices
        low, high = (np.clip(best_prices / unit + way * radius, 0, highest) for way in (-1, 1))
        dearer = (ints(costs) - costs[0]) / unit
        weights, duals, traded = _mix(dearer, ints(uses), most, low, high)
        promised = (dearer + ints(uses) @ duals).min(axis=0).sum()
        promised += (costs[0].sum() - bound) / unit - duals @ most
        at_edge = traded & (duals > 0) & (duals < highest)
        if promised <= tolerance and not at_edge.any():
            break
        radius[at_edge & (bound == value or promised <= tolerance)] *= BOXSTEP.radius_growth
        prices = ints(duals * unit)
    recent = np.arange(len(costs))[:, None] >= len(costs) - BOXSTEP.recent_flows
    found = []
    for kept in (weights > 1e-9) | recent, weights >= 0:
        amounts = _recombine(layers, weights, kept, most, unit, highest, tolerance)
        paid = sum(int(n @ layer.network.cost) for layer, n in zip(layers, amounts, strict=True))
        loss = (paid - bound) / unit + highest * np.maximum(_use(layers, amounts) - most, 0).sum()
        found.append((loss, amounts))
        if loss <= BOXSTEP.tolerated_losses * tolerance:
            break
    return Constrained(min(found, key=lambda each: each[0])[1], best_prices, bound)


def _mix(
    cost: Floats, use: Ints, most: Ints, low: Floats, high: Floats
) -> tuple[Floats, Floats, Flags]:
    """The cheapest convex combination of each layer's flows, and the limits' prices in the box.

    `cost` is by flow and layer, and `use` by flow, layer and limit. Any excess over a limit may be
    bought at its `high` price, and what is left of it sold at its `low` one. The last result tells
    for which limits that was done.
    """
    flow, layer, limit = np.indices(use.shape).reshape(3, -1)
    column, own = np.arange(cost.size), np.arange(len(most))
    entries: list[small_programs.Entries] = [
        (limit, flow * cost.shape[1] + layer, use.ravel()),
        (len(most) + column % cost.shape[1], column, 1),
        (own, cost.size + own, -1),
        (own, cost.size + len(most) + own, 1),
    ]
    costs, right = np.concatenate((cost.ravel(), high, -low)), np.append(most, [1] * cost.shape[1])
    values, duals = small_programs.SmallProgram(
        costs, np.full(len(costs), np.inf), entries, right
    ).solve_linear()
    bought, sold = values[cost.size :].reshape(2, -1) > 1e-9
    prices = np.select([bought, sold], [high, low], np.clip(-duals[own], low, high))
    return values[: cost.size].reshape(cost.shape).clip(0), prices, bought | sold


def _recombine(
    layers: Sequence[_PricedLayer],
    weights: Floats,
    kept: Flags,
    most: Ints,
    unit: float,
    excess_price: float,
    tolerance: float,
) -> list[Ints]:
    """The best whole flows that stay, on each arc, between the least and the most of the `kept`.

    A column is what an arc has beyond that least. The search starts from the heaviest flows.
    """
    entries: list[small_programs.Entries] = []
    right, floors, columns = [most.copy()], [], list[tuple[Ints, Floats, Ints]]()
    for number, layer in enumerate(layers):
        amounts = ints([layer.amount(flow) for flow in np.flatnonzero(kept[:, number]).tolist()])
        floor, network = amounts.min(axis=0), layer.network
        arcs = np.flatnonzero(amounts.max(axis=0) > floor)
        start = (layer.amount(weights[:, number].argmax().item()) - floor)[arcs]
        first_row, first_column = sum(map(len, right)), sum(len(own[0]) for own in columns)
        nodes, ends = np.unique([network.tail[arcs], network.head[arcs]], return_inverse=True)
        (tail, head), column = ends.reshape(2, -1), first_column + np.arange(len(arcs))
        own, use = join(arcs, layer.arc)
        entries += [(first_row + tail, column, 1), (first_row + head, column, -1)]
        entries += [(layer.limit[use], column[own], 1)]
        right[0] -= layer.use(floor)
        right.append(totals(tail, start, len(nodes)) - totals(head, start, len(nodes)))
        columns.append((start, network.cost[arcs] / unit, amounts.max(axis=0)[arcs] - floor[arcs]))
        floors.append((floor, arcs, column))
    start, cost, upper = map(np.concatenate, zip(*columns, strict=True))
    over = _use(layers, [_with(*own, start) for own in floors]) - most
    limit, count = np.arange(len(most)), len(most)
    entries += [(limit, len(start) + limit, -1), (limit, len(start) + count + limit, 1)]
    cost = np.concatenate((cost, np.full(count, excess_price), np.zeros(count)))
    upper = np.append(upper, np.full(2 * count, np.inf))
    start = np.concatenate((start, np.maximum(over, 0), np.maximum(-over, 0)))
    found = small_programs.SmallProgram(cost, upper, entries, np.concatenate(right)).solve_whole(
        start, tolerance
    )
    return [_with(*own, found) for own in floors]


def _use(layers: Sequence[_PricedLayer], amounts: Sequence[Ints]) -> Ints:
    return ints(np.sum(list(map(_PricedLayer.use, layers, amounts)), axis=0))


def _with(floor: Ints, arcs: Ints, column: Ints, values: Ints) -> Ints:
    return floor + totals(arcs, values[column], len(floor))
