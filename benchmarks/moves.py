"""Times an annealing move against LEMON's cold solve of the same timetable, in CPU time.

Run as `python -m benchmarks.moves [--moves N] [CASE ...]`. A move's time includes drawing it,
building the graph and the first solve. Void moves are not counted. LEMON's time is its solve alone,
on the reduced time-space network of the timetable at the end of each stage of the cooling.
"""

import argparse
import statistics
import time
from collections.abc import Sequence

import numpy as np
import pylmcf

from benchmarks.cases import large_case
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.network.plan import legs_of, route
from solver.network.routing import LayerFlow
from solver.retiming.annealing import temperature_at, typical_change, walk
from solver.retiming.chain import Chain
from solver.retiming.domain import shift_domain
from solver.retiming.graph import build_graph
from solver.retiming.moves import paper_moves
from solver.threads import Deadline

CASES = ("wta-bellingham", "swu-ulm", "vilnius")
MOVES = 4000
_STAGES = 10


def run(cases: Sequence[str] = CASES, moves: int = MOVES) -> list[dict[str, object]]:
    _measure(cases[0], _STAGES, single=False)  # Compiles the kernels.
    return [_measure(case, moves, single) for case in cases for single in (True, False)]


def _measure(case: str, moves: int, single: bool) -> dict[str, object]:
    """One cooling from hot to cold, by moves of single lines or by the annealing's own mix."""
    problem = large_case(case, retiming={})
    instance, rng = build_instance(problem), np.random.default_rng(0)
    options = list_options(problem, "sv-ft")
    never, began = Deadline(time.monotonic() + 1e9), time.thread_time()
    domain = shift_domain(problem, instance)
    graph = build_graph(instance, domain, legs_of(instance, options))
    chain, cold = Chain(graph, domain, domain.unmoved), []
    typical = typical_change(chain, rng, never, instance.scale)
    moving = time.thread_time() - began
    for heat in np.linspace(1, 0, _STAGES):
        temperature, count = temperature_at(typical, heat), moves // _STAGES
        began = time.thread_time()
        if single:
            chain.walk(paper_moves(domain, rng, rng.exponential(temperature, count)))
        else:
            walk(chain, rng, temperature, count, never)
        moving += time.thread_time() - began
        plan = route(instance, legs_of(instance, domain.moved(options, chain.shifts)))
        assert plan is not None and plan.cost == chain.cost, "the warm cost must equal a cold solve"
        cold.append(sum(map(_lemon_seconds, plan.flows)))
    move_seconds = moving / max(chain.priced, 1)
    return {
        "case": case,
        "moves": "one line" if single else "mixed",
        "priced": chain.priced,
        "accepted": chain.accepted,
        "move ms": round(1000 * move_seconds, 3),
        "LEMON ms": round(1000 * statistics.median(cold), 1),
        "times faster": round(statistics.median(cold) / move_seconds, 1),
    }


def _lemon_seconds(routed: LayerFlow) -> float:
    network = routed.network
    order = np.lexsort((network.head, network.tail))
    graph = pylmcf.Graph(network.node_count, network.tail[order], network.head[order])
    graph.set_node_supply(network.supply(routed.legs.count))
    graph.set_edge_costs(network.cost[order])
    graph.set_edge_capacities(np.full(len(order), routed.legs.count.sum()))
    began = time.thread_time()
    graph.solve()
    seconds = time.thread_time() - began
    assert graph.total_cost() == routed.flow.cost, "LEMON must solve the same problem"
    return seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--moves", type=int, default=MOVES)
    arguments = parser.parse_args()
    print(*run(arguments.cases, arguments.moves), sep="\n")
