"""`sv-ft` beside its peers: LEMON and OR-Tools on our network, SciPy's assignment on the trips.

Run as `python -m benchmarks.flow`. Every peer must find the same cost.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from pylmcf import Graph
from scipy.optimize import linear_sum_assignment

from benchmarks.cases import CASES, KNOWN, Row, large_case, median_seconds
from solver import solve
from solver.arrays import Ints
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.network.plan import legs_of
from solver.network.routing import legs_by_layer
from solver.network.simplex import min_cost_flow
from solver.network.timespace import build_network
from solver.problem.problem import Problem

REPEATS = 5
Solver = Callable[[], int]


def run() -> list[Row]:
    return [_row(name) for name in CASES]


def _row(name: str) -> Row:
    problem = large_case(name)
    flows = _flow_problems(problem)
    row: Row = {"case": name, "arcs": sum(len(tail) for tail, *_ in flows)}
    costs, times = set(), {}
    for peer, prepare in {"ours": _ours, "LEMON": _lemon, "OR-Tools": _or_tools}.items():
        prepared = [[prepare(*flow) for flow in flows] for _ in range(REPEATS + 1)]

        def solve_all(prepared: list[list[Solver]] = prepared) -> int:
            return sum(layer() for layer in prepared.pop())

        costs.add(solve_all())
        times[peer] = median_seconds(solve_all, REPEATS)
        row[f"{peer} ms"] = round(1000 * times[peer], 1)
    assert len(costs) == 1, f"the flow solvers disagree on {name}"
    row["faster peer ÷ ours"] = round(min(times["LEMON"], times["OR-Tools"]) / times["ours"], 2)

    totals = [solve(problem).cost.total]
    whole = median_seconds(partial(solve, problem), REPEATS)
    assignment = median_seconds(lambda: totals.append(_assignment_cost(problem)), 1)
    assert np.allclose(totals, KNOWN[name, "sv-ft"], rtol=0, atol=0.01)
    row |= {"checked schedule s": round(whole, 3), "SciPy s": round(assignment, 3)}
    return row | {"SciPy ÷ ours": round(assignment / whole, 1)}


def _flow_problems(problem: Problem) -> list[tuple[Ints, Ints, Ints, Ints]]:
    """Each layer's arcs, sorted as LEMON's wrapper needs, with costs in lowest terms."""
    instance = build_instance(problem)
    legs = legs_of(instance, list_options(problem, "sv-ft"))
    flows = []
    for layer, own in legs_by_layer(instance, legs):
        network = build_network(instance.links, layer, own)
        order = np.lexsort((network.head, network.tail))
        cost = network.cost // np.gcd.reduce(network.cost)
        supply = network.supply(own.count)
        flows.append((network.tail[order], network.head[order], cost[order], supply))
    return flows


def _ours(tail: Ints, head: Ints, cost: Ints, supply: Ints) -> Solver:
    return lambda: min_cost_flow(tail, head, cost, supply).cost


def _lemon(tail: Ints, head: Ints, cost: Ints, supply: Ints) -> Solver:
    graph = Graph(len(supply), tail.astype(np.int32), head.astype(np.int32))
    graph.set_edge_costs(cost)
    graph.set_edge_capacities(np.full_like(cost, np.abs(supply).sum()))
    graph.set_node_supply(supply)

    def solve_it() -> int:
        graph.solve()
        return int(graph.total_cost())

    return solve_it


def _or_tools(tail: Ints, head: Ints, cost: Ints, supply: Ints) -> Solver:
    graph = SimpleMinCostFlow()
    room = np.full_like(cost, np.abs(supply).sum())
    graph.add_arcs_with_capacity_and_unit_cost(tail, head, room, cost)
    graph.set_nodes_supplies(np.arange(len(supply)), supply)

    def solve_it() -> int:
        graph.solve()
        return int(graph.optimal_cost())

    return solve_it


def _assignment_cost(problem: Problem) -> float:
    """Each trip gets a successor: directly, by way of a depot, or there overnight at a bus's price.

    It knows only the rules that the large cases use, and gives no vehicle days.
    """
    instance, total = build_instance(problem), 0.0
    trips, links = instance.trips, instance.links
    place, seconds = np.arange(len(links.runs.index)), links.runs.seconds
    for layer in instance.layers:
        kind = layer.vehicle_type
        own, (run, _) = (
            np.flatnonzero(trips.current_type == kind),
            links.empty_run(kind, place[:, None], place),
        )
        here, there = trips.destination[own][:, None], trips.origin[own]
        gap = trips.departure[own] - trips.arrival[own][:, None]
        standing = gap - seconds[here, there]
        cost = np.where(
            standing >= 0, run[here, there] + links.costs.standing[kind] * standing, np.inf
        )
        for depot in links.depot_places[layer.depots]:
            overnight = gap < seconds[here, depot] + seconds[depot, there]
            visit = run[here, depot] + run[depot, there] + links.costs.fixed[kind] * overnight
            np.minimum(cost, visit, out=cost)
        total += cost[linear_sum_assignment(cost)].sum() + links.service(kind, own).sum()
    return total / instance.scale


if __name__ == "__main__":
    print(*run(), sep="\n")
