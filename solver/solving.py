"""The one entry point: a problem in, a checked result out."""

import logging
import time
from concurrent.futures import Future, wait
from typing import Any

from solver import clock
from solver.cores import usable_cores
from solver.duties.objective import with_drivers_wage
from solver.errors import Fault, InfeasibleError, OutOfTimeError, PlanningError
from solver.planning.buses import instance_of, problem_of_buses
from solver.planning.current import price_today
from solver.planning.reporter import Reporter
from solver.planning.stages import Stages
from solver.problem.problem import Problem
from solver.progress import OnProgress, Progress, ShouldStop, SolveOptions
from solver.retiming import search as retiming
from solver.schedule.pricing import rounding_allowance
from solver.schedule.result import Result, StopReason
from solver.schedule.schedule import Schedule
from solver.search.state import Outcome, new_search
from solver.threads import Deadline, in_background

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.05
_REPORT_SECONDS, _REPORT_AGE_SHARE = 0.5, 0.1
"""The pause between reports is this share of the time so far, and at most these seconds."""
_GAP_TOLERANCE = 1e-6
_GRACE_SECONDS = 1.5
"""How long a search may take to wind up before its best plan is taken without it."""


def solve(
    problem: Problem,
    options: SolveOptions | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    """The cheapest schedule found within the limits.

    Both callbacks run on the calling thread. Raises `InfeasibleError` where it is proven that no
    schedule exists, and `OutOfTimeError` where the search ended before it found one.
    """
    options, started = options or SolveOptions(), clock.now()
    deadline, cores = Deadline(started + options.limits.seconds), options.cores or usable_cores()
    buses = problem_of_buses(problem)
    today = in_background(lambda: price_today(problem, buses))
    if problem.rules.like_today and on_progress is not None:
        _report_preparing(today, on_progress)
    instance = instance_of(with_drivers_wage(buses), today)
    search = new_search(buses, instance, options.limits, cores, deadline)
    if problem.retiming is not None:
        retiming.refuse_oversized(search)
        search.best.penalty = retiming.shift_penalty(problem, search.instance)
    stages = Stages(problem, search, today)
    reporter = Reporter(stages, started)
    if options.start is not None:
        reporter.resume(options.start)
    running = in_background(stages.run)
    try:
        cancelled = _watch(stages, running, reporter, on_progress, should_stop)
    finally:
        search.deadline.halt.set()
    if not running.done():
        running.add_done_callback(_log_late_error)
    outcome = running.result() if running.done() else Outcome()
    if (best := stages.best) is None:
        raise _failure(stages)
    reason: StopReason = "cancelled" if cancelled else outcome.stop_reason
    settled = search.best.settled and not stages.steps
    result = reporter.result(best, "converged" if settled else reason, outcome.undo_costs)
    closed = (settled or stages.steps) and _gap_is_closed(result, search.limits.gap)
    closed = closed or (isinstance(best, Schedule) and best.optimal)
    return result.model_copy(update={"stop_reason": "optimal"}) if closed else result


def _report_preparing(work: Future[Any], on_progress: OnProgress) -> None:
    """Waits for the work. If it has to compile kernels, that is reported and the wait ends."""
    while not wait([work], _POLL_SECONDS).done:
        if clock.stands_still():
            on_progress(Progress(phase=clock.PREPARING))
            return


def _gap_is_closed(result: Result, gap: float) -> bool:
    """Judged in money, since scaled costs lose precision where prices lie many digits apart."""
    objective, bound = result.objective or 0, result.objective_bound
    rounding = rounding_allowance(2 + len(result.penalties))
    return bound is not None and objective - bound <= (gap + _GAP_TOLERANCE) * objective + rounding


def _log_late_error(running: Future[Outcome]) -> None:
    if (error := running.exception()) is not None:
        log.error("The search failed after its best plan was taken", exc_info=error)


def _watch(
    stages: Stages,
    running: Future[Outcome],
    reporter: Reporter,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
) -> bool:
    """Report until the search ends or is out of time. Tells whether it was cancelled.

    The first flow is awaited even past the deadline: a late schedule is worth more than none.
    """
    search, began, next_report = stages.search, time.monotonic(), 0.0
    while not wait([running], _POLL_SECONDS).done:
        cancelled = should_stop is not None and should_stop()
        if cancelled or (search.deadline.passed and stages.best is not None):
            search.deadline.halt.set()
            wait([running], _GRACE_SECONDS)
            return cancelled
        if on_progress is not None and time.monotonic() >= next_report:
            progress = reporter.progress()
            on_progress(progress)
            age = time.monotonic() - began
            next_report = time.monotonic() + min(_REPORT_AGE_SHARE * age, _REPORT_SECONDS)
    return False


def _failure(stages: Stages) -> PlanningError:
    search = stages.search
    if stages.obstacles:
        return OutOfTimeError(stages.obstacles)
    if search.best.proven_infeasible and search.proofs_hold:
        message = "No schedule fits the fleet limits and the empty runs that can be driven."
        return InfeasibleError([Fault(code="no_schedule", message=message)])
    message = (
        "The search ended before it found a schedule, and did not prove that there is none. "
        "Give it more seconds, or loosen the fleet limits."
    )
    return OutOfTimeError([Fault(code="out_of_time", message=message)])
