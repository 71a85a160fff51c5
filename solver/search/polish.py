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
from solver.search.regions import list_days, pick_region, pick_types, stretches_outside
from solver.search.state import Search

_ALL_TYPES = 1000
_STYLES = (
    Style(2, 0.01, 0),
    Style(3, 0.05, 15),
    Style(3, 0.3, 0),
    Style(_ALL_TYPES, 0.05, 45),
    Style(_ALL_TYPES, 0.25, 15),
    Style(_ALL_TYPES, 0.5, 0),
)
"""Each finds gains that the others miss."""
_SPLIT_STYLES = (
    Style(3, 0.05, 15),
    Style(4, 0.05, 20, split_pull=2),
    Style(_ALL_TYPES, 0.05, 20, split_pull=1),
    Style(_ALL_TYPES, 0.05, 20, split_pull=3),
    Style(_ALL_TYPES, 0.1, 0, split_pull=3),
    Style(_ALL_TYPES, 0.5, 0),
)
_FIRST_SIZE, _LEAST_SIZE, _MOST_SIZE = 1200, 100, 1800
_AIMED_SECONDS, _MOST_SECONDS, _MOST_NODES = 1.5, 3.0, 100


@dataclass
class Polisher:
    """`size`, in tasks, follows how hard HiGHS finds the regions."""

    search: Search
    draft: Draft
    rng: np.random.Generator
    size: float = _FIRST_SIZE

    def improve(self, plan: Plan) -> None:
        """Solve one region of `plan` again, and offer the outcome to the draft."""
        styles = _SPLIT_STYLES if self.search.has_splits_to_choose else _STYLES
        style = styles[self.rng.integers(len(styles))]
        region = self._region(plan, style)
        if region is None:
            return
        program = region.program(style, self.rng)
        began = time.monotonic()
        found = None if program is None else self._branch(*program)
        self._resize(time.monotonic() - began)
        if program and found:
            self._apply(region, program[0], found)

    def _region(self, plan: Plan, style: Style) -> Region | None:
        search, instance, rng = self.search, self.search.instance, self.rng
        options, among = pick_types(instance, search.options, plan, style.type_count, rng)
        if not among.any():
            return None
        days, size = list_days(instance, plan, rng), math.ceil(self.size * rng.uniform(0.6, 1.2))
        free = pick_region(instance, days, among, size, rng)
        options, stretches = options[free[options.task]], stretches_outside(days, free)
        return Region(search, plan, free, options, stretches, self.draft.shortage_price)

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

    def _apply(self, region: Region, program: Formulation, found: Selection) -> None:
        """Put what changed into the newest draft, else into the plan that the region came from."""
        plan, new = region.plan, program.legs_run(found.leg_vehicles)
        changed = _changed_tasks(plan.legs[region.free[plan.legs.task]], new)
        for base in dict.fromkeys((self.draft.plan or plan, plan)):
            legs = base.legs[~np.isin(base.legs.task, changed)] + new[np.isin(new.task, changed)]
            if self.draft.try_legs(legs.merged(), base.fleet + found.fleet - plan.fleet):
                return


def _changed_tasks(old: Legs, new: Legs) -> Ints:
    return (new + replace(old, count=-old.count)).merged().task
