import numpy as np
import pytest

from solver.arrays import totals
from solver.network import parts
from solver.network.simplex import min_cost_flow


@pytest.mark.parametrize("batch", [1, 7, 1000])
def test_the_parts_together_are_a_cheapest_flow(monkeypatch, batch):
    monkeypatch.setattr(parts, "_BATCH_NODES", batch)
    monkeypatch.setattr(parts, "_FEWEST_NODES", 0)
    for seed in range(40):
        rng = np.random.default_rng(seed)
        tail = rng.integers(0, 36, 80)
        head, cost = tail + rng.integers(1, 5, 80), rng.integers(0, 9, 80)
        known = rng.integers(1, 3, 80) * (rng.random(80) < 0.3)
        supply = totals(tail, known, 40) - totals(head, known, 40)
        amount = parts.cheapest_by_parts(tail, head, cost, supply, known > 0)
        assert (totals(tail, amount, 40) - totals(head, amount, 40) == supply).all()
        assert amount @ cost == min_cost_flow(tail, head, cost, supply).cost
