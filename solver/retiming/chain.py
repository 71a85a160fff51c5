"""A timetable under change, with its optimal flow: the state of one Markov chain."""

import copy
from typing import Self

import numpy as np

from solver.arrays import Ints, ints, spread
from solver.retiming.domain import ShiftDomain
from solver.retiming.graph import Graph, Records
from solver.retiming.paths import FAR, NO_CEILING, NONE, Flow, Moves, Rules, try_shifts, walk


def _records(count: int, wide: str, narrow: str = "") -> Records:
    """Zeroed records with the 64-bit and the 32-bit fields that are named."""
    fields = [(name, "i8") for name in wide.split()] + [(name, "i4") for name in narrow.split()]
    return np.zeros(count, fields)


class Chain:
    """Its objective is the flow's cost and surcharges, the price of the minutes shifted, and
    `excess_price` for each vehicle that a layer by itself has too many, in scaled units."""

    def __init__(
        self, graph: Graph, domain: ShiftDomain, shifts: Ints, excess_price: int = 0
    ) -> None:
        self.graph, self.domain, self.excess_price = graph, domain, excess_price
        self.group = np.full(len(graph.nodes), NONE)  # Per node; a depot node has none.
        self.group[graph.members], _ = spread(np.diff(graph.first_member))
        # At least a unit a minute, so that of two equal timetables the less moved one is better.
        minute_price = np.maximum(domain.minute_price, 1)
        self._rules = Rules(domain.low, domain.high, domain.lead, minute_price, excess_price)
        self._flow = _unpaired_flow(graph, len(domain))
        self._totals = self._flow.totals[0]
        self.move_to(shifts)
        self._totals["best"], self.best_shifts = self.objective, shifts.copy()

    @property
    def shifts(self) -> Ints:
        return self._flow.shifts.copy()

    @property
    def cost(self) -> int:
        """What the flow costs, without surcharges."""
        surcharges = int(self.graph.surcharge @ self.fleet)
        return int(self._totals["cost"]) + self.graph.service_cost - surcharges

    @property
    def fleet(self) -> Ints:
        """The vehicles that each depot fleet has."""
        overnight = self.graph.overnight
        return np.where(overnight < 0, 0, ints(self._flow.nodes["stock"][overnight]))

    @property
    def objective(self) -> int:
        return int(self._totals["objective"])

    @property
    def best_objective(self) -> int:
        return int(self._totals["best"])

    @property
    def priced(self) -> int:
        """How many of the moves tried were not void."""
        return int(self._totals["priced"])

    @property
    def accepted(self) -> int:
        return int(self._totals["accepted"])

    def walk(self, moves: Moves) -> None:
        walk(self.graph, self._flow, self._rules, moves, self.best_shifts)

    def price(self, shifts: Ints) -> int:
        """The objective at allowed `shifts`, without going there."""
        return try_shifts(self.graph, self._flow, self._rules, shifts, NO_CEILING, -FAR)

    def move_to(self, shifts: Ints, ceiling: int = NO_CEILING) -> bool:
        """Go to allowed `shifts`, if the objective there is at most `ceiling`."""
        return try_shifts(self.graph, self._flow, self._rules, shifts, ceiling, ceiling) <= ceiling

    def handovers(self) -> tuple[Ints, Ints]:
        """The two groups of each link in use that takes a vehicle from one group to another."""
        graph, group = self.graph, self.group
        own, other = group[graph.members], group[self._flow.nodes["partner"][graph.members]]
        between = (other != NONE) & (other != own)
        return ints(own[between]), ints(other[between])

    def fork(self) -> Self:
        """An independent chain in the same state, on the same graph."""
        twin, flow = copy.copy(self), self._flow
        copied = Flow._make(array.copy() for array in flow._replace(heap=flow.heap[:0]))
        twin._flow = copied._replace(heap=np.empty_like(flow.heap))
        twin._totals, twin.best_shifts = twin._flow.totals[0], self.best_shifts.copy()
        return twin


def _unpaired_flow(graph: Graph, group_count: int) -> Flow:
    """A flow at shifts that no group can have, so that the first move prices every port."""
    count = len(graph.nodes)
    nodes = _records(count, "price distance", "partner shift stock via excess")
    nodes["distance"], nodes["partner"] = FAR, NONE
    search = "radius level goal balancing reached queued heaped"
    return Flow(
        nodes=nodes,
        kept=_records(count, "price", "partner shift stock"),
        shifts=np.full(group_count, FAR),
        touched=np.zeros(len(graph.layers), np.int64),
        totals=_records(1, f"cost objective best priced accepted bound ceiling {search}"),
        # A search pushes at most once for each link and pull, which the graph holds twice.
        heap=_records((len(graph.links) + len(graph.pulls)) // 2 + 2 * count, "distance node"),
        reached=np.empty(count, np.int64),
        queue=np.empty(count, np.int64),
        loose=np.empty(2 * count, np.int64),
    )
