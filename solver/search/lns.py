"""Large neighbourhood search: frees some trips of a plan, and has HiGHS plan them again.

See Pisinger and Ropke, "Large neighborhood search", in the Handbook of Metaheuristics.
"""

import logging
import math
from dataclasses import dataclass, replace

import numpy as np

from solver import clock
from solver.network.plan import Plan, decomposed
from solver.program.driver import HighsDiedError, run_highs
from solver.program.formulation import Formulation, Selection
from solver.program.messages import Request
from solver.search.core import Core
from solver.search.neighbourhoods import pick_trips, pick_types
from solver.search.state import Search
from solver.search.subproblem import Operator, Subproblem
from solver.search.working_plan import WorkingPlan

log = logging.getLogger(__name__)

_ALL_TYPES = 1000


@dataclass(frozen=True)
class LnsParameters:
    """Sizes are in trips. Each operator finds gains that the others miss."""

    operators: tuple[Operator, ...] = (
        Operator(2, 0.01, 0),
        Operator(3, 0.05, 15),
        Operator(3, 0.3, 0),
        Operator(_ALL_TYPES, 0.05, 45),
        Operator(_ALL_TYPES, 0.25, 15),
        Operator(_ALL_TYPES, 0.5, 0),
    )
    split_operators: tuple[Operator, ...] = (
        Operator(3, 0.05, 15),
        Operator(4, 0.05, 20, split_bonus=2),
        Operator(_ALL_TYPES, 0.05, 20, split_bonus=1),
        Operator(_ALL_TYPES, 0.05, 20, split_bonus=3),
        Operator(_ALL_TYPES, 0.1, 0, split_bonus=3),
        Operator(_ALL_TYPES, 0.5, 0),
    )
    core_share: float = 0.5
    """Of the neighbourhoods, those that keep to the core problem. They are quicker."""
    first_size: int = 1200
    size_range: tuple[int, int] = (100, 1800)
    aimed_seconds: float = 1.5
    most_seconds: float = 3.0
    most_nodes: int = 100
    size_spread: tuple[float, float] = (0.6, 1.2)
    """A neighbourhood has the present size times a factor that is drawn from this range."""
    resize_exponent: float = 0.15
    resize_range: tuple[float, float] = (0.8, 1.15)
    most_size_per_trip: float = 1.3


LNS = LnsParameters()


@dataclass
class LargeNeighbourhoodSearch:
    """The neighbourhoods' `size` follows how hard HiGHS finds them."""

    search: Search
    working: WorkingPlan
    rng: np.random.Generator
    size: float = LNS.first_size

    def improve(self, plan: Plan, core: Core | None = None) -> None:
        """Solve one neighbourhood of `plan`, and offer the outcome as the working plan."""
        operators = LNS.split_operators if self.search.has_splits_to_choose else LNS.operators
        operator = operators[self.rng.integers(len(operators))]
        subproblem = self._destroy(
            plan, operator, core if self.rng.random() < LNS.core_share else None
        )
        if subproblem is None:
            return
        program = subproblem.program(operator, self.rng)
        began = clock.now()
        found = None if program is None else self._repair(*program)
        self._resize(clock.now() - began)
        if program and found:
            self._apply(plan, program[0], found)

    def _destroy(self, plan: Plan, operator: Operator, core: Core | None) -> Subproblem | None:
        prices = plan.count_prices if plan.count_prices.any() else self.search.best.count_prices
        instance, rng = self.search.instance.with_count_prices(prices), self.rng
        search = replace(self.search, instance=instance)
        core = core and core.with_plan(plan)
        options, legs = (core.options, core.legs) if core else (search.options, None)
        options, among = pick_types(instance, options, plan, operator.type_count, rng)
        if not among.any():
            return None
        blocks = decomposed(instance, plan, "fifo" if rng.random() < 0.5 else "lifo")
        size = math.ceil(self.size * rng.uniform(*LNS.size_spread))
        free = pick_trips(instance.trips, blocks[among[blocks.trip]], size, rng)
        plan = replace(plan, blocks=blocks)
        return Subproblem(
            search, plan, options[free[options.trip]], self.working.shortage_price, legs
        )

    def _repair(self, program: Formulation, start: Selection) -> Selection | None:
        """HiGHS's best, unless that is the start."""
        seconds = min(LNS.most_seconds, self.search.deadline.seconds_left)
        seed, found = int(self.rng.integers(1 << 30)), start
        request = Request(program, seconds, 1e-5, start, LNS.most_nodes, seed, skip_heuristics=True)
        try:
            for update in run_highs(request, self.search.should_stop):
                found = update.selection or found
        except HighsDiedError:  # One neighbourhood is not worth the plan in hand.
            log.warning("HiGHS ended within a neighbourhood, which is skipped", exc_info=True)
        same_legs = np.array_equal(found.leg_vehicles, start.leg_vehicles)
        return None if same_legs and np.array_equal(found.fleet, start.fleet) else found

    def _resize(self, seconds: float) -> None:
        factor = (LNS.aimed_seconds / (seconds + 0.01)) ** LNS.resize_exponent
        size = np.clip(self.size * np.clip(factor, *LNS.resize_range), *LNS.size_range)
        self.size = min(float(size), LNS.most_size_per_trip * len(self.search.instance.trips))

    def _apply(self, plan: Plan, program: Formulation, found: Selection) -> None:
        """Put what changed into the newest working plan, else into the one that it came from."""
        old = plan.legs[np.isin(plan.legs.trip, program.options.trip)]
        new = program.legs_run(found.leg_vehicles)
        changed = (new + replace(old, count=-old.count)).merged().trip
        for base in dict.fromkeys((self.working.plan or plan, plan)):
            legs = base.legs[~np.isin(base.legs.trip, changed)] + new[np.isin(new.trip, changed)]
            if self.working.try_legs(legs.merged(), base.fleet + found.fleet - plan.fleet):
                return
