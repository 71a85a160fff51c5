"""A period from start to end: all day types unmoved, then rounds of new shifts and new plans."""

from __future__ import annotations

from itertools import chain, repeat

from solver import clock
from solver.errors import Fault, InputError, OutOfTimeError
from solver.period import days
from solver.period import reporter as reporting
from solver.period import shifts as shifting
from solver.period.parameters import PERIOD
from solver.problem.period import Period
from solver.problem.problem import Problem
from solver.progress import OnProgress, ShouldStop, SolveOptions
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result, StopReason
from solver.solving import solve
from solver.threads import Deadline


def solve_day_or_period(
    problem: Problem | Period,
    options: SolveOptions | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    if isinstance(problem, Period):
        return solve_period(problem, options, on_progress, should_stop)
    return solve(problem, options, on_progress, should_stop)


def solve_period(
    period: Period,
    options: SolveOptions | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> PeriodResult:
    """As `solve`. The limits, and the costs that are reported, are those of the whole period."""
    options = options or SolveOptions()
    deadline = Deadline(clock.now() + options.limits.seconds)
    reporter = reporting.Reporter(period, on_progress, should_stop)
    retiming = period.day_types[0].problem.retiming
    shares_shifts = retiming is not None and len(period.day_types) > 1
    if retiming and shares_shifts and retiming.method == "milp":
        message = "The shifts of several day types cannot be chosen by milp. Use the method anneal."
        fault = Fault(code="retiming_too_large", message=message, pointer="/retiming/method")
        raise InputError([fault])
    planner = days.DayPlanner(period, options, reporter, shares_shifts)
    if shares_shifts:
        reason = _retime(planner, shifting.ShiftSearch(period, options), reporter, deadline)
    else:
        reason = planner.plan(None, deadline)
    if reporter.best is None:
        message = (
            "The search ended before every day type had a schedule with the same shifts, and did "
            "not prove that there is none. Give it more seconds, or loosen the fleet limits."
        )
        raise OutOfTimeError([Fault(code="out_of_time", message=message)])
    return reporter.result("cancelled" if reporter.cancelled else reason)


def _retime(
    planner: days.DayPlanner,
    shifts: shifting.ShiftSearch,
    reporter: reporting.Reporter,
    deadline: Deadline,
) -> StopReason:
    """Plans the unmoved timetable, and then goes through the rounds. Tells why it ended."""
    can_move = len(shifts.domain.movable) > 0
    began = clock.now()
    reason = planner.plan(None, deadline.share(PERIOD.unmoved_share if can_move else 1))
    reserve = PERIOD.reserve_factor * (clock.now() - began)
    if not can_move:
        return "converged" if reason == "optimal" else reason
    has_move_limit, without_gain = shifts.moves_left is not None, 0
    rounds = chain([] if has_move_limit else [PERIOD.first_round], repeat(PERIOD.later_rounds))
    for shares in rounds:
        was_optimal, before = reason == "optimal", reporter.objective
        for_annealing = deadline.share(shares.annealing)
        if was_optimal and shares is PERIOD.later_rounds:
            for_annealing = deadline.within(deadline.seconds_left - reserve)
        if for_annealing.passed or reporter.cancelled:
            return "time_limit"
        found = shifts.anneal(reporter.best or planner.latest, for_annealing, reporter)
        if reporter.cancelled:
            return "cancelled"
        if not was_optimal or reporter.best is None or found.minutes != reporter.shifts:
            reason = planner.plan(found.minutes, deadline.share(shares.planning))
        if has_move_limit:
            return "iteration_limit" if found.complete and not deadline.passed else "time_limit"
        if not found.complete and was_optimal and shares is PERIOD.later_rounds:
            return "time_limit"
        without_gain = without_gain + 1 if found.complete and reporter.objective >= before else 0
        if without_gain == PERIOD.rounds_without_gain:
            break
    return "converged"
