"""From blocks without range limits to buses with charges."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.charging.annealing import Annealing, AnnealingParameters, Record
from solver.charging.network import build_network
from solver.charging.obstacles import likely_obstacles
from solver.charging.peaks import with_lower_peaks
from solver.charging.plan import Plan, start_plan
from solver.charging.pool import Pool, PoolParameters
from solver.charging.vehicles import charged_vehicles
from solver.errors import Fault
from solver.links.rule import Links
from solver.problem.problem import LinkCounts, Problem
from solver.problem.rules import Limits
from solver.schedule.result import Vehicle
from solver.threads import in_parallel

_FIRST_MOVES_PER_LEG = 400
_SETTLING_MOVES_PER_LEG = 30
_POOLED_LEGS = range(40, 700)
"""With fewer legs the annealing needs no help, and with more the integer program is too slow."""

SecondsLeft = Callable[[], float]


class ChargingSearch:
    """A search whose `record` other threads may read while it runs.

    The blocks fix each trip's time and its number of buses. `links` ignore range limits, and
    `counts` are those of `like_today`.
    """

    def __init__(
        self,
        problem: Problem,
        links: Links,
        blocks: Blocks,
        counts: LinkCounts | None,
        limits: Limits,
        parameters: AnnealingParameters | None = None,
    ) -> None:
        self.problem, self._limits = problem, limits
        self._blocks, self._counts = blocks, counts
        self._net, self._leg_of_row = build_network(problem, links, blocks)
        start = start_plan(problem, self._net, blocks, self._leg_of_row, counts)
        if start is None:
            raise RuntimeError("The search for charges cannot follow a bus of its first plan.")
        parameters = parameters or AnnealingParameters.for_legs(len(blocks))
        pooled = len(blocks) in _POOLED_LEGS
        self.record = Record(Pool(self._net, PoolParameters()) if pooled else None)
        self._new_chain = partial(Annealing, self._net, start, self.record, parameters)
        self.chains = [self._new_chain(limits.seed)]

    def go_on_from(self, vehicles: Sequence[Vehicle]) -> None:
        """Takes up an earlier plan's blocks, if its trips have the same times and buses."""
        own, other = self._blocks, blocks_of(self.problem, list(map(_without_detours, vehicles)))
        if other is None:
            return
        mine, theirs = (np.lexsort((b.vehicle_type, b.offset, b.trip)) for b in (own, other))
        if all(
            np.array_equal(getattr(own, n)[mine], getattr(other, n)[theirs])
            for n in ("trip", "offset")
        ):
            leg_of_row = self._leg_of_row[mine][np.argsort(theirs)]
            if plan := start_plan(self.problem, self._net, other, leg_of_row, self._counts):
                self.chains[0].plan = plan

    def find_first_plan(self, halted: Callable[[], bool]) -> None:
        """A few short rounds, which end with the first sound plan."""
        moves = _FIRST_MOVES_PER_LEG * max(len(self._net.legs), 100)
        self.chains[0].run(lambda: 0 if self.record.plan or halted() else math.inf, moves)

    def improve(self, seconds_left: SecondsLeft, cores: int) -> bool:
        """Tells whether it ran out of moves. With a limit on those there is one chain, so that a
        seed gives the same plan again; otherwise there is one a core."""
        moves, seed = self._limits.iterations, self._limits.seed
        self.chains += [self._new_chain(seed + n) for n in range(1, cores) if moves is None]
        ended = in_parallel([partial(chain.run, seconds_left, moves) for chain in self.chains])
        return not all(ended) and seconds_left() > 0

    def tidied(self, seconds_left: SecondsLeft) -> Plan | None:
        """The best plan, with as few charges and points as are found at no cost."""
        self.chains[0].settle(_SETTLING_MOVES_PER_LEG * len(self._net.legs), seconds_left)
        best = self.record.plan
        return best and with_lower_peaks(self.problem, self._net, best, seconds_left)

    def vehicles(self, plan: Plan) -> list[Vehicle]:
        return charged_vehicles(self.problem, self._net, plan)

    def obstacles(self) -> list[Fault]:
        """What seems short, after a search that found no sound plan."""
        plans = (chain.plan for chain in self.chains)
        nearest = min(plans, key=lambda plan: (plan.totals["overrun"], plan.shortage))
        return likely_obstacles(self.problem, self._net, nearest)


def _without_detours(vehicle: Vehicle) -> Vehicle:
    kept = tuple(each for each in vehicle.activities if each.kind != "deadhead")
    return vehicle.model_copy(update={"activities": kept})
