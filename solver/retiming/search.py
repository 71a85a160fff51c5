"""Retiming from start to end: how each method spends its time, and why it stops."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import cycle
from typing import NamedTuple

from solver.network.instance import Instance
from solver.network.plan import Plan
from solver.problem.problem import Problem
from solver.retiming.exact import check_size, estimate_variables, solve_with_shifts
from solver.retiming.freedom import Freedom, find_freedom
from solver.retiming.turns import Turns
from solver.retiming.undo import undo_useless_shifts
from solver.schedule.result import StopReason
from solver.search.first import find_first_plan
from solver.search.optimise import optimise
from solver.search.state import Deadline, Search


class _Round(NamedTuple):
    """A cooling from `heat`, then a choice of options, each with its share of the time left."""

    heat: float
    moving_share: float
    choosing_share: float


_FIRST_CHOICE_SHARE = 0.1
_FIRST_CHOICE_SECONDS = 6
_ROUND_FROM_TODAY = _Round(1, 0.3, 0.35)
_ROUNDS = (_Round(0.6, 0.25, 0.4), _Round(0.3, 0.15, 1), _Round(1, 0.35, 0.3))
_SHARE_WHILE_LIMITS_SLEEP = 0.85
"""For moving lines, where limits do not bind now but may at the new shifts."""
_LEFTOVER_HEAT = 0.15
_FRUITLESS_ROUNDS = 2
_COUNTED_SHARE = 0.6
"""The most for a cooling that ends by count, where options or depots are chosen after it."""
_START_SHARE = 0.1
_SMALL_PROGRAM_VARIABLES, _SMALL_PROGRAM_SHARE = 5000, 0.5
_UNDO_SHARE, _LEAST_UNDO_SECONDS, _UNDO_OVERTIME_SECONDS = 0.1, 1.5, 0.7
_UNDO_SECONDS_PER_TASK_AND_GROUP, _ROUTING_FACTOR = 8e-6, 6


@dataclass(frozen=True)
class Retimed:
    """Why the search ended, and per moved line what undoing it alone would cost, in money.

    A line that may not go back alone is left out.
    """

    stop_reason: StopReason
    undo_costs: Mapping[str, float]


def shift_penalty(problem: Problem, instance: Instance) -> Callable[[Plan], int]:
    """What a plan's minutes shifted are charged, in scaled units."""
    if problem.retiming is None or not problem.retiming.cost_per_minute_shifted:
        return lambda _: 0
    freedom = find_freedom(problem, instance)
    return lambda plan: freedom.penalty(freedom.shifts_of(plan))


def refuse_oversized(search: Search) -> None:
    """Raises `InputError` where the method is `milp` and its program cannot fit."""
    retiming = search.problem.retiming
    if retiming is not None and retiming.method == "milp":
        freedom = find_freedom(search.problem, search.instance)
        if len(freedom.movable):
            check_size(search, freedom)


def retime(search: Search) -> Retimed:
    """Improve `search.best` by moving lines, and by changing options where the model has any."""
    retiming, freedom = search.problem.retiming, find_freedom(search.problem, search.instance)
    if retiming is None or not len(freedom.movable):
        find_first_plan(search)
        optimise(search)
        return Retimed(search.stop_reason, {})
    turns = Turns(replace(search, deadline=_before_undoing(search, freedom)), freedom)
    ending = {"anneal": _anneal, "paper": _paper, "milp": _milp}[retiming.method](turns)
    overtime = Deadline(time.monotonic() + search.deadline.seconds_left + _UNDO_OVERTIME_SECONDS)
    undo_costs = undo_useless_shifts(search, freedom, overtime)
    return Retimed(ending, undo_costs)


def _before_undoing(search: Search, freedom: Freedom) -> Deadline:
    """Where fleet limits may bind, each undo cost takes a fresh routing."""
    seconds = _UNDO_SECONDS_PER_TASK_AND_GROUP * len(search.instance.tasks) * len(freedom.movable)
    seconds *= _ROUTING_FACTOR if search.instance.limits else 1
    left = search.deadline.seconds_left
    return search.deadline.within(left - min(_LEAST_UNDO_SECONDS + seconds, _UNDO_SHARE * left))


def _anneal(turns: Turns) -> StopReason:
    """Rounds until the time is up, or until whole ones find nothing better."""
    search, deadline = turns.search, turns.search.deadline
    if search.limits.iterations is not None:
        return _one_cooling(turns, "iteration_limit")
    _choose_first_options(turns)
    _round_from_today(turns)
    rounds, fruitless, cooled = cycle(_ROUNDS), 0, True
    while fruitless < _FRUITLESS_ROUNDS:
        turns.return_to_best()
        before = search.best.plan
        shares = _flow_round(turns, cooled) if turns.flow_is_exact else next(rounds)
        cooled = turns.move_lines(deadline.share(shares.moving_share), shares.heat)
        settled = turns.choose_options(deadline.share(shares.choosing_share))
        if deadline.passed:
            return "time_limit"
        fruitless = fruitless + 1 if cooled and settled and not _improved(search, before) else 0
    _finish_if_small(turns)
    return "converged"


def _choose_first_options(turns: Turns) -> None:
    """Options save more than shifts do, so a short run spends most of its time on them."""
    if not turns.flow_is_exact:
        left = turns.search.deadline.seconds_left
        seconds = max(_FIRST_CHOICE_SHARE * left, min(_FIRST_CHOICE_SECONDS, 0.7 * left))
        turns.choose_options(turns.search.deadline.within(seconds))


def _round_from_today(turns: Turns) -> None:
    """Options that were fitted to the unmoved timetable hold its lines in place, and today's do
    not. This needs the time to choose all options again."""
    deadline, (heat, moving_share, choosing_share) = turns.search.deadline, _ROUND_FROM_TODAY
    in_time = deadline.seconds_left * (1 - moving_share) * choosing_share >= _FIRST_CHOICE_SECONDS
    if in_time and not turns.fixed_types and not turns.shifts.any():
        turns.return_to_today()
        turns.move_lines(deadline.share(moving_share), heat)
        turns.choose_options(deadline.share(choosing_share))


def _flow_round(turns: Turns, afresh: bool) -> _Round:
    """What a cooling by the clock leaves over is too short for another, so it goes on cold."""
    share = 1 if turns.is_one_flow else _SHARE_WHILE_LIMITS_SLEEP
    return _Round(1 if afresh else _LEFTOVER_HEAT, share, 1)


def _paper(turns: Turns) -> StopReason:
    ending = _one_cooling(turns, "converged")
    return "iteration_limit" if ending == "converged" and turns.annealer.moves_left == 0 else ending


def _one_cooling(turns: Turns, ending: StopReason) -> StopReason:
    """At fixed types nothing here depends on the clock, unless it ends as `time_limit`."""
    deadline = turns.search.deadline
    if turns.fixed_types:
        complete = turns.move_lines(deadline.share(1 if turns.flow_is_exact else _COUNTED_SHARE))
        complete &= turns.schedule_repeatably(deadline)
    else:
        turns.choose_options(deadline.share(2 * _FIRST_CHOICE_SHARE))
        complete = turns.move_lines(deadline.share(_COUNTED_SHARE))
        turns.choose_options(deadline)
    return ending if complete and not deadline.passed else "time_limit"


def _milp(turns: Turns) -> StopReason:
    """The best options for the unmoved timetable and a short annealing give HiGHS its start."""
    search = turns.search
    _choose_first_options(turns)
    turns.move_lines(search.deadline.share(_START_SHARE))
    return "converged" if solve_with_shifts(search, turns.freedom, prove=True) else "time_limit"


def _finish_if_small(turns: Turns) -> None:
    """Turns can miss a gain that takes other shifts and other options at once. The integer
    program cannot, so it has the last word where it is small."""
    search, freedom = turns.search, turns.freedom
    if not turns.is_one_flow and estimate_variables(search, freedom) <= _SMALL_PROGRAM_VARIABLES:
        brief = replace(search, deadline=search.deadline.share(_SMALL_PROGRAM_SHARE))
        solve_with_shifts(brief, freedom, prove=False)


def _improved(search: Search, before: Plan | None) -> bool:
    best = search.best
    if best.plan is None or before is None:
        return best.plan is not before
    return best.objective(best.plan) < best.objective(before)
