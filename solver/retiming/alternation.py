"""Alternating optimisation: the shifts for given options, and the options for given shifts.

At fixed types the second half is one flow, unless home depots or fleet limits bind.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.network.choices import nearest_to_today, options_used
from solver.network.options import Options
from solver.network.plan import Plan
from solver.program.formulate import formulate
from solver.retiming.annealing import ANNEALING, Annealer, typical_change
from solver.retiming.descent import descend
from solver.retiming.domain import ShiftDomain
from solver.retiming.joint_annealing import Fitted, JointAnnealing
from solver.retiming.surrogate import surrogate_chain, surrogate_instance
from solver.search.branch_and_bound import branch, request_for
from solver.search.first_plan import find_first_plan, plan_for
from solver.search.optimise import optimise
from solver.search.state import Search
from solver.threads import Deadline

_REPEATABLE_NODES = 200


class Alternation:
    """The current `shifts` and the unmoved options `chosen` for them. Plans go to `search.best`."""

    def __init__(self, search: Search, domain: ShiftDomain) -> None:
        self.search, self.domain, self.annealer = search, domain, Annealer(search)
        self.fixed_types = len(search.options) == len(search.instance.trips)
        self._as_today = search.options[nearest_to_today(search.instance, search.options)]
        self.return_to_today()
        self.return_to_best()

    @property
    def is_one_flow(self) -> bool:
        """Whether a flow alone gives the cheapest schedule at any shifts."""
        instance = self.search.instance
        return (
            not self.search.has_choices and not instance.limits and instance.links.only_gaps_matter
        )

    @property
    def flow_is_exact(self) -> bool:
        """Whether a flow alone gives the cheapest schedule at the current shifts."""
        if self.search.has_choices:
            return False
        return self.is_one_flow or self._first_plans().best.settled

    def return_to_today(self) -> None:
        self.shifts, self.chosen = self.domain.unmoved, self._as_today

    def return_to_best(self) -> None:
        if (plan := self._best_within_domain()) is not None:
            self.shifts = self.domain.shifts_in(plan.legs)
            used = options_used(self.search.instance, self._options(), plan.legs)
            self.chosen = self.search.options[used]

    def move_lines(self, deadline: Deadline, heat: float = 1) -> bool:
        """Anneal the shifts by the job's method. Tells whether that ended by count."""
        any_depot = surrogate_instance(self.search)
        chain = surrogate_chain(any_depot, self.domain, self.chosen, self.shifts, deadline)
        if chain is None:
            return True
        retiming = self.search.problem.retiming
        if retiming is not None and retiming.method == "paper":
            cooled = self.annealer.paper(chain, deadline, self._offer)
            self.shifts = cooled.shifts
        else:
            cooling = deadline.share(1 - ANNEALING.descent_share)
            cooled = self.annealer.anneal(chain, cooling, self._offer, heat)
            chain.move_to(cooled.shifts)
            self.shifts = descend(chain, deadline)
        self._offer(self.shifts, or_equal=True)
        return cooled.complete and not deadline.passed

    def move_with_options(self, deadline: Deadline, heat: float) -> bool:
        """As `move_lines`, with the options chosen again along the way. Fitted options make every
        move look dear, so the temperatures follow from today's timetable and types."""
        search, domain, any_depot = self.search, self.domain, surrogate_instance(self.search)
        today = surrogate_chain(any_depot, domain, self._as_today, domain.unmoved, deadline)
        if today is None:
            return self.move_lines(deadline, heat)
        typical = typical_change(today, self.annealer.rng, deadline, search.instance.scale)
        cooling = deadline.share(1 - ANNEALING.descent_share)
        joint = JointAnnealing(search, domain, self.annealer, cooling)
        if best := joint.run(self.shifts, typical, heat, self._adopt):
            chain = surrogate_chain(any_depot, domain, best.chosen, best.shifts, deadline)
            self._adopt(replace(best, shifts=descend(chain, deadline)) if chain else best)
        if best is None or self._is_beaten(best):
            self.return_to_best()
        return joint.cooling.complete and not deadline.passed

    def choose_options(self, deadline: Deadline, gap: float = 0) -> bool:
        """Optimise at the current shifts. Tells whether that closed the job's gap, or this one."""
        if deadline.passed:
            return False
        among = self._first_plans(deadline)
        among.best.gap = max(among.best.gap, gap)
        optimise(among)
        if (plan := among.best.plan) is not None:
            used = options_used(among.instance, among.options, plan.legs)
            self.chosen = self.search.options[used]
        return among.best.settled

    def schedule_repeatably(self, deadline: Deadline) -> bool:
        """As `choose_options` at fixed types, but ended by a count of nodes. Tells if it was."""
        among = self._first_plans(deadline, from_best=False)
        if among.best.settled:
            return True
        request = request_for(among, formulate(among.instance, among.options))
        seconds = 2 * request.seconds + 1  # HiGHS's own clock must never be what ends it.
        request = replace(request, seconds=seconds, node_limit=_REPEATABLE_NODES)
        return branch(among, request) is not None or among.best.settled

    def _best_within_domain(self) -> Plan | None:
        """A start's trips may have used up the slack of a connection that their lines need here."""
        plan = self.search.best.plan
        return plan if plan is not None and self.domain.holds(plan.legs) else None

    def _options(self) -> Options:
        return self.domain.moved(self.search.options, self.shifts)

    def _is_beaten(self, fitted: Fitted) -> bool:
        """Whether the best plan costs less than even the LP. One with priced counts cannot tell."""
        best = self.search.best
        if best.plan is None or self.search.instance.links.counts_matter:
            return False
        return best.objective(best.plan) < fitted.objective

    def _adopt(self, fitted: Fitted) -> None:
        self.shifts, self.chosen = fitted.shifts, fitted.chosen
        self._offer(fitted.shifts, or_equal=True)

    def _offer(self, shifts: Ints, *, or_equal: bool = False) -> None:
        chosen = self.domain.moved(self.chosen, shifts)
        plan = plan_for(self.search.instance, chosen, self.search.price_hint)
        self.search.best.offer(plan, or_equal=or_equal)

    def _first_plans(self, deadline: Deadline | None = None, *, from_best: bool = True) -> Search:
        """The search among the options at the current shifts, with the plans that are at hand."""
        search, best = self.search, self._best_within_domain()
        among = search.among(self._options(), deadline or search.deadline)
        find_first_plan(among)
        if not self.fixed_types:
            chosen = self.domain.moved(self.chosen, self.shifts)
            among.best.offer(plan_for(search.instance, chosen, search.price_hint))
        if from_best and best and np.array_equal(self.domain.shifts_in(best.legs), self.shifts):
            among.best.offer(best)
        return among
