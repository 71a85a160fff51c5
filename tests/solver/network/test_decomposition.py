import pytest

from solver import solve
from tests.strategies import problem_of, tiny_job, trip
from tests.towns import town_job

CROSSING = [
    trip("in1", "B", "07:00", "A", "07:30", line="1"),
    trip("in2", "C", "07:01", "A", "07:31", line="2"),
    trip("in3", "E", "07:02", "A", "07:32", line="3"),
    trip("out2", "A", "07:35", "C", "08:05", line="2"),
    trip("out1", "A", "07:36", "B", "08:06", line="1"),
    trip("out3", "A", "07:37", "E", "08:07", line="3"),
]


@pytest.mark.parametrize(
    ("method", "days"),
    [
        ("fifo", ["in1 out2", "in2 out1", "in3 out3"]),
        ("lifo", ["in1 out3", "in2 out1", "in3 out2"]),
        ("fewest_line_changes", ["in1 out1", "in2 out2", "in3 out3"]),
    ],
)
def test_each_method_pairs_arrivals_and_departures_its_own_way(method, days):
    result = solve(problem_of(tiny_job(CROSSING, decomposition=method)))
    trips = [[each.trip for each in vehicle.activities if each.trip] for vehicle in result.vehicles]
    assert sorted(map(" ".join, trips)) == days


@pytest.mark.parametrize("seed", range(5))
def test_all_methods_cost_the_same_and_the_default_changes_line_least(seed):
    fewest, fifo, lifo = (
        solve(problem_of(town_job(seed, lines=8, hours=12, decomposition=method)))
        for method in ("fewest_line_changes", "fifo", "lifo")
    )
    assert fewest.cost.total == fifo.cost.total == lifo.cost.total
    assert fewest.figures.line_changes <= min(fifo.figures.line_changes, lifo.figures.line_changes)
