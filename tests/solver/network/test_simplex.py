import numpy as np
import pytest
from scipy.optimize import linprog

from solver.arrays import ints, totals
from solver.network import simplex
from solver.network.simplex import min_cost_flow


def random_network(seed):
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 40))
    tail = rng.integers(0, nodes, rng.integers(1, 8 * nodes))
    head = (tail + rng.integers(1, nodes, len(tail))) % nodes
    supply = np.diff(rng.integers(0, 4, nodes), append=0)
    supply[-1] -= supply.sum()
    return tail, head, rng.integers(-3, 9, len(tail)), supply, rng.integers(0, 6, len(tail))


@pytest.mark.parametrize("seeds", np.arange(300).reshape(3, -1).tolist())
def test_agrees_with_an_lp_solver_and_proves_its_flow(monkeypatch, seeds):
    # The first hundred networks are all solved by sifting, the next in part, the last not at all.
    monkeypatch.setattr(simplex, "_SIFTING_ARCS_PER_NODE", seeds[0] // 25)
    feasible = 0
    for seed in seeds:
        tail, head, cost, supply, capacity = random_network(seed)
        nodes = np.arange(len(supply))[:, None]
        bounds = np.column_stack((0 * capacity, capacity))
        expected = linprog(
            cost, A_eq=1 * (tail == nodes) - (head == nodes), b_eq=supply, bounds=bounds
        )
        flow = min_cost_flow(tail, head, cost, supply, capacity)
        assert flow.feasible == expected.success
        if flow.feasible:
            feasible += 1
            assert flow.cost == round(expected.fun)
            sent = totals(tail, flow.amount, len(supply)) - totals(head, flow.amount, len(supply))
            assert (sent == supply).all()
            reduced = cost + flow.potential[tail] - flow.potential[head]
            assert (reduced[flow.amount < capacity] >= 0).all()
            assert (reduced[flow.amount > 0] <= 0).all()
    assert 20 < feasible < len(seeds)


def test_names_the_nodes_that_no_flow_can_serve():
    flow = min_cost_flow(ints([0]), ints([1]), ints([5]), ints([2, -1, -1]))
    assert flow.unmet.tolist() == [1, 0, -1]


def test_a_network_without_arcs_is_feasible_without_supply():
    assert min_cost_flow(ints([]), ints([]), ints([]), ints([0, 0])).feasible


@pytest.mark.parametrize("arcs_per_node", [0, 100])
def test_a_solve_at_other_costs_goes_on_to_their_optimum(monkeypatch, arcs_per_node):
    monkeypatch.setattr(simplex, "_SIFTING_ARCS_PER_NODE", arcs_per_node)
    for seed in range(50):
        tail, head, cost, supply, capacity = random_network(seed)
        network = simplex.NetworkSimplex(tail, head, supply, capacity)
        for prices in (cost, cost[::-1].copy()):
            warm, cold = network.solve(prices), min_cost_flow(tail, head, prices, supply, capacity)
            assert warm.feasible == cold.feasible
            assert not warm.feasible or warm.cost == cold.cost
