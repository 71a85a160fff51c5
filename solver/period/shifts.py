"""Chooses one shift per line for all day types, by annealing their mean cost per date."""

from collections.abc import Sequence
from concurrent.futures import wait
from dataclasses import replace
from typing import NamedTuple

from solver.arrays import Ints, ints
from solver.blocks.vehicles import blocks_of
from solver.cores import usable_cores
from solver.duties.objective import with_drivers_wage
from solver.network.choices import nearest_to_today, options_used
from solver.network.instance import Instance
from solver.network.options import Options
from solver.network.plan import legs_in
from solver.period.domain import shared_domains
from solver.period.moved import Shifts, shifts_of
from solver.period.parameters import PERIOD
from solver.period.reporter import Reporter
from solver.period.stacking import stacked
from solver.planning.buses import instance_of, problem_of_buses
from solver.planning.current import price_current
from solver.problem.period import Period
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from solver.retiming.annealing import Annealer
from solver.retiming.chain import Chain
from solver.retiming.descent import descend
from solver.retiming.domain import ShiftDomain, shift_domain
from solver.retiming.surrogate import surrogate_chain
from solver.schedule.result import Result
from solver.search.first_plan import plan_for
from solver.search.state import Search, new_search
from solver.threads import Deadline, in_background

_REPORT_SECONDS = 0.25


class AnnealedShifts(NamedTuple):
    """The annealing is `complete` where it ended by its count of moves, and not by the clock."""

    minutes: Shifts
    complete: bool


class ShiftSearch:
    """A shift is allowed where every day type allows it. Costs are in the coarsest one's units.

    The annealing prices buses alone, with each trip's types as they are in the given plans. The
    day types' own searches then add all else, and tell whether the shifts are better.
    """

    def __init__(self, period: Period, options: SolveOptions) -> None:
        days, cores = period.day_types, options.cores or usable_cores()
        self._searches = [_search_for_lines(day.problem, options.limits, cores) for day in days]
        self._coarsest = min(self._searches, key=lambda search: search.instance.scale)
        self._annealer = Annealer(self._coarsest)
        scale, date_count = self._coarsest.instance.scale, sum(len(day.dates) for day in days)
        self._weights = [
            len(day.dates) / date_count * scale / search.instance.scale
            for day, search in zip(days, self._searches, strict=True)
        ]
        own = [shift_domain(search.problem, search.instance) for search in self._searches]
        self._domains = shared_domains(period, own, self._weights)
        self.domain = self._domains[0]
        self._group = {line: at for at, lines in enumerate(self.domain.lines) for line in lines}

    @property
    def moves_left(self) -> int | None:
        return self._annealer.moves_left

    def anneal(
        self, plans: Sequence[Result | None], deadline: Deadline, reporter: Reporter
    ) -> AnnealedShifts:
        """Starts from the best shifts so far. Reports on the calling thread meanwhile."""
        own, start = Deadline(deadline.at), self._by_group(reporter.shifts)
        running = in_background(lambda: self._anneal(plans, start, own))
        try:
            while not wait([running], _REPORT_SECONDS).done:
                if reporter.cancelled:
                    return AnnealedShifts(reporter.shifts, complete=False)
                _, figures = self._coarsest.status.latest
                # What a chain costs is a mean per date, and no measure of the period's plan.
                shown = {name: n for name, n in figures.items() if name != "current_cost"}
                reporter.report("annealing", **shown)
        finally:
            own.halt.set()
        return running.result()

    def _anneal(
        self, plans: Sequence[Result | None], shifts: Ints, deadline: Deadline
    ) -> AnnealedShifts:
        chains, complete = [], True
        for search, domain, plan in zip(self._searches, self._domains, plans, strict=True):
            chosen = self._options_of(search, domain, plan)
            instance = _with_priced_counts(search, domain.moved(chosen, shifts))
            chains.append(surrogate_chain(instance.any_depot, domain, chosen, shifts, deadline))
        if all(chains) and not deadline.passed:
            own = list(filter(None, chains))
            graph = stacked([chain.graph for chain in own], self._weights)
            chain = Chain(graph, self.domain, shifts, max(each.excess_price for each in own))
            retiming = self._coarsest.problem.retiming
            by_paper = retiming is not None and retiming.method == "paper"
            cool = self._annealer.paper if by_paper else self._annealer.anneal
            cooled = cool(chain, deadline.share(1 - PERIOD.descent_share), lambda _: None)
            chain.move_to(cooled.shifts)
            shifts, complete = descend(chain, deadline), cooled.complete
        minutes = {line: int(shifts[at]) for line, at in self._group.items() if shifts[at]}
        return AnnealedShifts(minutes, complete and not deadline.passed)

    def _options_of(self, search: Search, domain: ShiftDomain, plan: Result | None) -> Options:
        """The plan's types and splits, unmoved, or else today's."""
        instance, options = search.instance, search.options
        used = nearest_to_today(instance, options)
        if plan and (blocks := blocks_of(search.problem, plan.vehicles)):
            moved = domain.moved(options, self._by_group(shifts_of([plan])))
            planned = options_used(instance, moved, legs_in(instance, blocks).merged())
            used = planned if (planned >= 0).all() else used
        return options[used]

    def _by_group(self, shifts: Shifts) -> Ints:
        return ints([shifts.get(lines[0], 0) for lines in self.domain.lines])


def _search_for_lines(problem: Problem, limits: Limits, cores: int) -> Search:
    """The search for the day's buses, in which only whole lines move."""
    lines_only = {"max_trip_shift_minutes": 0}
    retiming = problem.retiming and problem.retiming.model_copy(update=lines_only)
    buses = replace(problem_of_buses(problem), retiming=retiming)
    today = in_background(lambda: price_current(buses) if buses.rules.like_today else None)
    instance = instance_of(with_drivers_wage(buses), today)
    return new_search(buses, instance, limits, cores, Deadline(0))


def _with_priced_counts(search: Search, chosen: Options) -> Instance:
    """Under `like_today`, its three counts cost what keeps them within today's for these trips."""
    plan = plan_for(search.instance, chosen) if search.problem.rules.like_today else None
    hint = search.price_hint if plan is None else plan
    return search.instance.with_count_prices(hint.count_prices)
