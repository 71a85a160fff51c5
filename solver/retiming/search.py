"""Retiming from start to end: how each method spends its time, and why it stops."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import cycle
from typing import NamedTuple

from solver.network.instance import Instance
from solver.network.plan import Plan
from solver.problem.problem import Problem
from solver.retiming.alternation import Alternation
from solver.retiming.domain import ShiftDomain, shift_domain
from solver.retiming.exact import check_size, estimate_variables, solve_with_shifts
from solver.retiming.undo import before_undoing, undo_useless_shifts
from solver.schedule.result import StopReason
from solver.search.first_plan import find_first_plan
from solver.search.optimise import optimise
from solver.search.state import Outcome, Search
from solver.threads import Deadline


class _Round(NamedTuple):
    """A cooling from `heat`, then a choice of options, each with its share of the time left."""

    heat: float
    moving_share: float
    choosing_share: float


@dataclass(frozen=True)
class AlternationParameters:
    """Shares are of the time that is left."""

    first_choice_share: float = 0.05
    first_choice_seconds: float = 6
    most_first_choice_share: float = 0.7
    first_choice_gap: float = 0.003
    from_today_share: float = 0.12
    from_today_needs_seconds: float = 8
    joint_heat: float = 0.6
    joint_share: float = 0.85
    least_joint_share: float = 0.5
    last_choice_seconds: float = 4
    """The choice of options after a joint annealing gets at least this, within the shares."""
    rounds: tuple[_Round, ...] = (
        _Round(0.6, 0.25, 0.4),
        _Round(0.3, 0.15, 1),
        _Round(1, 0.35, 0.3),
    )
    """At fixed types, where home depots or limits are left to be settled after each cooling."""
    share_with_slack_limits: float = 0.85
    """For moving lines, where limits do not bind now but may at the new shifts."""
    leftover_heat: float = 0.15
    fruitless_rounds: int = 2
    counted_choice_share: float = 0.2
    counted_share: float = 0.6
    """The most for a cooling that ends by count, where options or depots are chosen after it."""
    milp_start_share: float = 0.1
    small_program_variables: int = 5000
    small_program_share: float = 0.5


ALTERNATION = AlternationParameters()


def shift_penalty(problem: Problem, instance: Instance) -> Callable[[Plan], int]:
    """What a plan's minutes shifted are charged, in scaled units."""
    if problem.retiming is None or not problem.retiming.cost_per_minute_shifted:
        return lambda _: 0
    domain = shift_domain(problem, instance, widest=True)
    return lambda plan: domain.penalty(domain.shifts_in(plan.legs))


def refuse_oversized(search: Search) -> None:
    """Raises `InputError` where the method is `milp` and its program cannot fit."""
    retiming = search.problem.retiming
    if retiming is not None and retiming.method == "milp":
        domain = shift_domain(search.problem, search.instance)
        if len(domain.movable):
            check_size(search, domain)


def retime(search: Search) -> Outcome:
    """Improve `search.best` by moving lines, and by changing options where the model has any."""
    retiming, domain = search.problem.retiming, shift_domain(search.problem, search.instance)
    if retiming is None or not len(domain.movable):
        _choose_trip_shifts(search, domain)
        return Outcome(search.stop_reason)
    run = Alternation(replace(search, deadline=before_undoing(search, domain)), domain)
    ending = {"anneal": _anneal, "paper": _paper, "milp": _milp}[retiming.method](run)
    return Outcome(ending, undo_useless_shifts(search, domain))


def _choose_trip_shifts(search: Search, domain: ShiftDomain) -> None:
    """With no line to move. Where protected trips have only a share of their shifts as options,
    the program with all of them has the last word if it is small."""
    own = search if search.has_all_trip_shifts else search.among(search.options, search.deadline)
    find_first_plan(own)
    optimise(own)
    if own is not search and _is_small(search, domain):
        solve_with_shifts(search, prove=True)


def _is_small(search: Search, domain: ShiftDomain) -> bool:
    return estimate_variables(search, domain) <= ALTERNATION.small_program_variables


def _anneal(run: Alternation) -> StopReason:
    """Rounds until the time is up, or until whole ones find nothing better."""
    search, deadline = run.search, run.search.deadline
    if search.limits.iterations is not None:
        return _one_cooling(run, "iteration_limit")
    _choose_first_options(run)
    _start_from_today(run)
    move = run.move_lines if run.fixed_types else run.move_with_options
    rounds = cycle(ALTERNATION.rounds if run.fixed_types else [_joint_round(deadline)])
    fruitless, cooled = 0, True
    while fruitless < ALTERNATION.fruitless_rounds:
        before = search.best.plan
        alone = not search.instance.links.counts_matter and run.flow_is_exact
        shares = _flow_round(run, cooled) if alone else next(rounds)
        cooled = move(deadline.share(shares.moving_share), shares.heat)
        settled = run.choose_options(deadline.share(shares.choosing_share))
        if deadline.passed:
            return "time_limit"
        fruitless = fruitless + 1 if cooled and settled and not _improved(search, before) else 0
        run.return_to_best()
    _finish_if_small(run)
    return "converged"


def _choose_first_options(run: Alternation) -> None:
    """Options save more than shifts do, so a short run spends most of its time on them."""
    if not run.flow_is_exact:
        left = run.search.deadline.seconds_left
        least = min(ALTERNATION.first_choice_seconds, ALTERNATION.most_first_choice_share * left)
        seconds = max(ALTERNATION.first_choice_share * left, least)
        run.choose_options(run.search.deadline.within(seconds), ALTERNATION.first_choice_gap)


def _start_from_today(run: Alternation) -> None:
    """Options that were fitted to the unmoved timetable hold its lines in place, and today's do
    not. This needs the time to choose all options again."""
    deadline = run.search.deadline
    in_time = deadline.seconds_left >= ALTERNATION.from_today_needs_seconds
    if in_time and not run.fixed_types and not run.shifts.any():
        run.return_to_today()
        run.move_lines(deadline.share(ALTERNATION.from_today_share))


def _joint_round(deadline: Deadline) -> _Round:
    """It leaves the choice of options after it some seconds at least."""
    share = 1 - ALTERNATION.last_choice_seconds / max(deadline.seconds_left, 1)
    share = min(max(share, ALTERNATION.least_joint_share), ALTERNATION.joint_share)
    return _Round(ALTERNATION.joint_heat, share, 1)


def _flow_round(run: Alternation, afresh: bool) -> _Round:
    """What a cooling by the clock leaves over is too short for another, so it goes on cold."""
    share = 1 if run.is_one_flow else ALTERNATION.share_with_slack_limits
    return _Round(1 if afresh else ALTERNATION.leftover_heat, share, 1)


def _paper(run: Alternation) -> StopReason:
    ending = _one_cooling(run, "converged")
    return "iteration_limit" if ending == "converged" and run.annealer.moves_left == 0 else ending


def _one_cooling(run: Alternation, ending: StopReason) -> StopReason:
    """At fixed types nothing here depends on the clock, unless it ends as `time_limit`."""
    deadline = run.search.deadline
    if run.fixed_types:
        share = 1 if run.flow_is_exact else ALTERNATION.counted_share
        complete = run.move_lines(deadline.share(share))
        complete &= run.schedule_repeatably(deadline)
    else:
        run.choose_options(deadline.share(ALTERNATION.counted_choice_share))
        complete = run.move_lines(deadline.share(ALTERNATION.counted_share))
        run.choose_options(deadline)
    return ending if complete and not deadline.passed else "time_limit"


def _milp(run: Alternation) -> StopReason:
    """Good options for the unmoved timetable and a short annealing give HiGHS its start."""
    search = run.search
    _choose_first_options(run)
    run.move_lines(search.deadline.share(ALTERNATION.milp_start_share))
    return "converged" if solve_with_shifts(search, prove=True) else "time_limit"


def _finish_if_small(run: Alternation) -> None:
    """Alternation can miss a gain that takes other shifts and other options at once. The integer
    program cannot, so it has the last word where it is small."""
    search, domain = run.search, run.domain
    if _is_small(search, domain) and not run.is_one_flow:
        solve_with_shifts(search.for_share(ALTERNATION.small_program_share), prove=False)


def _improved(search: Search, before: Plan | None) -> bool:
    best = search.best
    if best.plan is None or before is None:
        return best.plan is not before
    return best.objective(best.plan) < best.objective(before)
