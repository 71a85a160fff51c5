"""Column generation over blocks with diving: first on the whole day, then on neighbourhoods.

For diving see Sadykov et al., "Primal heuristics for branch and price: the assets of diving
methods" (2019). The columns know the range and the limits on counts, but not the points and the
power that buses share. So this is strong where batteries are tight and chargers are not.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import ints
from solver.charging.columns import Columns
from solver.charging.kernels.records import Network
from solver.charging.master import USED, Master, MasterParameters, Node
from solver.charging.plan import Plan


@dataclass(frozen=True)
class DivingParameters:
    """Costs are in units of the mean cost between two legs."""

    master: MasterParameters = field(default_factory=MasterParameters)
    least_gain: float = 0.01
    """A plan counts as better if it saves this much."""
    root_share: float = 0.5
    """The first LP takes at most this share of the time that is left."""
    fixed_share: float = 0.08
    """A step of a dive fixes this share of the buses that are in doubt."""
    sure: float = 0.95
    """It also fixes each column with at least this value."""
    noise: float = 0.2
    """Each value is raised at random by up to this share, so that dives differ."""
    rounds: int = 3
    """The rounds of pricing after a step."""
    steep_rise: float = 20
    backtracks: int = 4
    """So many times a dive, a step is tried anew if its cost rises steeply or above the best."""
    neighbourhood_legs: tuple[int, int] = (60, 220)
    """The least and the most that a neighbourhood frees."""
    integer_legs: int = 110
    """Up to so many free legs, an integer program over the columns follows a dive."""
    patience: int = 40
    """It ends after so many neighbourhoods with nothing better."""


class Diving:
    """The dives from one root LP. `start` has the blocks without range limits."""

    def __init__(
        self,
        net: Network,
        start: Plan,
        parameters: DivingParameters,
        seed: int,
        seconds_left: Callable[[], float],
    ) -> None:
        self._parameters, self._seconds_left = parameters, seconds_left
        self._random, self._unit = np.random.default_rng(seed), start.mean_link_cost
        self._master = Master(net, start, parameters.master, self._random, seconds_left)
        self._best: Columns | None = None

    def plans(self, incumbent: Callable[[], Plan | None]) -> Iterator[Plan]:
        """Plans that would each beat the last and the `incumbent`, if no charger were shared."""
        master, seen, idle = self._master, incumbent(), 0
        self._adopt(seen)
        node = root = self._root()
        while idle < self._parameters.patience and self._seconds_left() > 0:
            if (other := incumbent()) is not seen:
                self._adopt(seen := other)
            idle += 1
            for columns in self._solutions(node):
                if self._improves(columns) and (plan := master.pricer.plan_of(columns)):
                    idle = 0
                    yield plan
            if root.cost >= self._cutoff:
                return
            master.purge(root.duals)
            node = self._neighbourhood(root, self._best) if self._best else root

    @property
    def _cutoff(self) -> float:
        """What a plan must cost less than."""
        cost = self._best.cost if self._best else math.inf
        return cost - self._parameters.least_gain * self._unit

    def _adopt(self, plan: Plan | None) -> None:
        if plan is not None:
            self._master.add(columns := self._master.pricer.columns_of(plan))
            self._improves(columns)

    def _improves(self, columns: Columns) -> bool:
        better = columns.cost < self._cutoff and self._master.allows(columns)
        self._best = columns if better else self._best
        return better

    def _root(self) -> Node:
        """Solves the root LP, with its number of buses rounded up: a fraction misleads dives."""
        master, spare = self._master, (1 - self._parameters.root_share) * self._seconds_left()
        root = master.solve(master.unsolved, master.unsolved.fixed, spare=spare)
        count = math.ceil(root.values.sum() - 0.01)
        count = min(count, len(self._best)) if self._best else count
        if count <= master.least_buses:
            return root
        master.least_buses = count
        return master.solve(root._replace(duals=master.unsolved.duals), root.fixed, spare=spare / 2)

    def _neighbourhood(self, root: Node, best: Columns) -> Node:
        """Frees buses of the best plan that the root's columns tie together."""
        used, values = root.columns[root.values > USED], root.values[root.values > USED]
        bus_of = best.owners[np.argsort(best.legs)]
        wanted = self._random.integers(*self._parameters.neighbourhood_legs)
        freed = np.zeros(len(best), np.bool_)
        while best.buses["size"][freed].sum() < wanted:
            inside = used.sums(freed[bus_of])
            weights = (values * inside**2 + 1e-3) * (inside < used.buses["size"])
            if not weights.any():
                break
            chosen = self._random.choice(len(used), 1, p=weights / weights.sum())
            freed[bus_of[used[chosen].legs]] = True
        near = root._replace(columns=best, values=np.ones(len(best)))
        return self._master.solve(near, best[~freed])

    def _solutions(self, node: Node) -> Iterator[Columns]:
        if dived := self._dive(node):
            yield dived
        small = node.free.sum() <= self._parameters.integer_legs and node.cost < self._cutoff
        if small and (whole := self._master.solve_integer(node, self._cutoff)):
            yield whole

    def _dive(self, node: Node) -> Columns | None:
        """Columns for all legs, or None once the LP is no cheaper than the best plan."""
        parameters, tabu = self._parameters, list[int]()
        while node.free.any():
            if node.cost >= self._cutoff or not (likely := self._likely(node, tabu)):
                return None
            ceiling = min(node.cost + parameters.steep_rise * self._unit, self._cutoff)
            child = self._master.solve(node, node.fixed + likely, parameters.rounds)
            if child.cost >= ceiling:
                child = self._master.solve(child, child.fixed)
            if child.cost >= ceiling and len(tabu) < parameters.backtracks:
                tabu.append(likely.keys[-1])
            else:
                node = child
        return node.fixed

    def _likely(self, node: Node, tabu: list[int]) -> Columns:
        """The disjoint columns to fix next, by falling value. At most one has half or less."""
        parameters, columns = self._parameters, node.columns
        values = np.where(np.isin(columns.keys, tabu), 0, node.values)
        worth = values * (1 + parameters.noise * self._random.random(len(values)))
        sure = values >= parameters.sure
        in_doubt = math.ceil(parameters.fixed_share * values[~sure].sum() - USED)
        wanted = sure.sum() + min(in_doubt, max((values[~sure] > 0.5).sum(), 1))
        free, taken = node.free.copy(), list[int]()
        for number in np.lexsort((-worth, ~sure))[:wanted].tolist():
            if free[legs := columns[ints([number])].legs].all():
                free[legs] = False
                taken.append(number)
        return columns[ints(taken)]
