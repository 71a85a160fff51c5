"""From blocks without range limits to buses with charges."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.charging.annealing import Annealing, Incumbent, SecondsLeft
from solver.charging.diving import Diving, DivingParameters
from solver.charging.network import build_network
from solver.charging.parameters import AnnealingParameters
from solver.charging.peaks import with_lower_peaks
from solver.charging.plan import Plan, start_plan
from solver.charging.shortages import likely_obstacles
from solver.charging.vehicles import charged_vehicles
from solver.errors import Fault
from solver.links.rule import Links
from solver.problem.problem import LinkCounts, Problem
from solver.problem.rules import Limits
from solver.schedule.result import Vehicle
from solver.threads import in_parallel


@dataclass(frozen=True)
class SearchParameters:
    """Moves are counted for each leg."""

    first_moves: int = 400
    least_legs: int = 100
    """The moves for a first feasible plan, which are counted for at least so many legs."""
    repair_moves: int = 100
    """The moves for each plan of a dive, whose buses may clash at the chargers."""
    descent_moves: int = 30
    """The moves of the final descent, which merges charges."""
    dived_legs: range = range(40, 800)
    """Diving is tried on these sizes. With fewer legs the annealing needs no help, and with more
    the pricing is too slow."""
    dived_legs_per_bus: float = 15
    """With longer blocks the columns converge too slowly."""
    diving_share: float = 0.6
    """Diving's share of the time, where the annealing has no core of its own."""
    diving_patience: int = 5
    """Diving ends after so many plans that the shared chargers made no better than the best."""
    diving: DivingParameters = field(default_factory=DivingParameters)


class ChargingSearch:
    """A search whose `best` other threads may read while it runs.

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
        parameters: SearchParameters | None = None,
    ) -> None:
        self.problem, self._limits = problem, limits
        self._blocks, self._counts = blocks, counts
        self._net, self._leg_of_row = build_network(problem, links, blocks)
        start = start_plan(problem, self._net, blocks, self._leg_of_row, counts)
        if start is None:
            raise RuntimeError("The search for charges cannot follow a bus of its first plan.")
        self._parameters = parameters or SearchParameters()
        self._start, self.best = start, Incumbent()
        self.chains = [self._new_chain(0)]

    def _new_chain(self, number: int) -> Annealing:
        parameters = AnnealingParameters.for_chain(number, len(self._blocks))
        return Annealing(self._net, self._start, self.best, parameters, self._limits.seed + number)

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
        """A few short rounds, which end with the first feasible plan."""
        moves = self._parameters.first_moves * max(len(self._net.legs), self._parameters.least_legs)
        self.chains[0].run(lambda: 0 if self.best.plan or halted() else math.inf, moves)

    def improve(self, seconds_left: SecondsLeft, cores: int) -> bool:
        """Searches for better plans, and tells whether it ran out of moves.

        With a limit on moves there is one chain, so that a seed gives the same plan again.
        Otherwise each core has a chain, and the first core dives before it anneals.
        """
        moves = self._limits.iterations
        if moves is not None:
            return not self.chains[0].run(seconds_left, moves) and seconds_left() > 0
        self.chains += [self._new_chain(n) for n in range(len(self.chains), cores)]
        converged, first = threading.Event(), self.chains[0]

        def left() -> float:
            return 0 if converged.is_set() else seconds_left()

        def dive_and_anneal() -> bool:
            spare = 0 if cores > 1 else (1 - self._parameters.diving_share) * left()
            dives = self._suits_diving and left() > 0
            if dives and self.dive(lambda: max(left() - spare, 0)) and cores > 1:
                converged.set()
            return first.run(left)

        others: list[Callable[[], bool]] = [partial(chain.run, left) for chain in self.chains[1:]]
        in_parallel([dive_and_anneal, *others])
        return False

    @property
    def _suits_diving(self) -> bool:
        legs, buses = len(self._net.legs), len(self._start.buses_in_use)
        parameters = self._parameters
        return legs in parameters.dived_legs and legs <= parameters.dived_legs_per_bus * buses

    def dive(self, seconds_left: SecondsLeft) -> bool:
        """Dives, and tells whether that ended by itself with a plan that no chain has beaten."""
        parameters, chain, own, misses = self._parameters, self.chains[0], None, 0
        diving = Diving(self._net, self._start, parameters.diving, self._limits.seed, seconds_left)
        for plan in diving.plans(lambda: self.best.plan):
            before = self.best.plan
            chain.repair(plan, parameters.repair_moves * len(self._net.legs), seconds_left)
            own, misses = (own, misses + 1) if self.best.plan is before else (self.best.plan, 0)
            if misses == parameters.diving_patience:
                return False
        return own is not None and own is self.best.plan and not misses and seconds_left() > 0

    def with_fewer_charges(self, seconds_left: SecondsLeft) -> Plan | None:
        """The best plan, with as few charges and points as are found at no cost."""
        self.chains[0].descend(self._parameters.descent_moves * len(self._net.legs), seconds_left)
        best = self.best.plan
        return best and with_lower_peaks(self.problem, self._net, best, seconds_left)

    def vehicles(self, plan: Plan) -> list[Vehicle]:
        return charged_vehicles(self.problem, self._net, plan)

    def obstacles(self) -> list[Fault]:
        """What seems short, after a search that found no feasible plan."""
        plans = (chain.plan for chain in self.chains)
        nearest = min(plans, key=lambda plan: (plan.totals["overrun"], plan.shortage))
        return likely_obstacles(self.problem, self._net, nearest)


def _without_detours(vehicle: Vehicle) -> Vehicle:
    kept = tuple(each for each in vehicle.activities if each.kind != "deadhead")
    return vehicle.model_copy(update={"activities": kept})
