"""Improves a plan a region at a time."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints
from solver.milp.driver import HighsDiedError, run_highs
from solver.milp.formulation import Formulation, Selection
from solver.milp.messages import Request
from solver.network.instance import Legs
from solver.network.plan import Plan
from solver.search.draft import Draft
from solver.search.region_program import Region, Style
from solver.search.regions import list_days, pick_region, stretches_outside
from solver.search.state import Search

_STYLES = (Style(0.05, 45), Style(0.25, 15), Style(0.5, 0), Style(1, 0))
"""Each finds gains that the others miss."""
_FIRST_SIZE, _LEAST_SIZE, _MOST_SIZE = 1200, 100, 1800
_AIMED_SECONDS, _MOST_SECONDS, _MOST_NODES = 1.5, 3.0, 100


@dataclass
class Polisher:
    """One core's work on the draft. `size`, in tasks, follows how hard HiGHS finds the regions."""

    search: Search
    draft: Draft
    rng: np.random.Generator
    size: float = _FIRST_SIZE
    failures_in_a_row: int = 0

    def improve(self, plan: Plan) -> None:
        """Solve one region of `plan` again, and offer the outcome to the draft."""
        instance, rng = self.search.instance, self.rng
        days = list_days(instance, plan, rng)
        free = pick_region(instance, days, math.ceil(self.size * rng.uniform(0.6, 1.2)), rng)
        stretches = stretches_outside(days, free)
        region = Region(self.search, plan, free, stretches, self.draft.shortage_price)
        program = region.program(_STYLES[rng.integers(len(_STYLES))], rng)
        began = time.monotonic()
        found = None if program is None else self._branch(*program)
        self._resize(time.monotonic() - began)
        improved = program and found and self._apply(region, program[0], found)
        self.failures_in_a_row = 0 if improved else self.failures_in_a_row + 1

    def _branch(self, program: Formulation, start: Selection) -> Selection | None:
        """HiGHS's best, unless that is the start."""
        seconds = min(_MOST_SECONDS, self.search.deadline.seconds_left)
        seed, found = int(self.rng.integers(1 << 30)), start
        request = Request(program, seconds, 1e-5, start, None, _MOST_NODES, seed, hasty=True)
        with suppress(HighsDiedError):  # One region is not worth the plan in hand.
            for update in run_highs(request, self.search.should_stop):
                found = update.selection or found
        same_legs = np.array_equal(found.leg_vehicles, start.leg_vehicles)
        return None if same_legs and np.array_equal(found.fleet, start.fleet) else found

    def _resize(self, seconds: float) -> None:
        factor = min(max((_AIMED_SECONDS / (seconds + 0.01)) ** 0.15, 0.8), 1.15)
        most = min(_MOST_SIZE, 1.3 * len(self.search.instance.tasks))
        self.size = min(max(self.size * factor, _LEAST_SIZE), most)

    def _apply(self, region: Region, program: Formulation, found: Selection) -> bool:
        """Put what changed into the newest draft, else into the plan that the region came from."""
        plan, new = region.plan, program.legs_run(found.leg_vehicles)
        changed = _changed_tasks(plan.legs[region.free[plan.legs.task]], new)
        for base in dict.fromkeys((self.draft.plan or plan, plan)):
            legs = base.legs[~np.isin(base.legs.task, changed)] + new[np.isin(new.task, changed)]
            if self.draft.try_legs(legs.merged(), base.fleet + found.fleet - plan.fleet):
                return True
        return False


def _changed_tasks(old: Legs, new: Legs) -> Ints:
    return (new + replace(old, count=-old.count)).merged().task
