"""The solver's process: it fetches one job, plans it, and reports through its standard output.

It leads a process group of its own, and ends that whole group when its standard input closes.
"""

import logging
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from app.logs import configure_logging, log_context
from app.processes import NICENESS
from app.settings import Settings
from app.store.outages import OUTAGES, report_outage
from app.store.problems import ServiceError, problem, problem_of
from app.store.request import JobRequest
from solver.errors import PlanningError
from solver.io.period import load_day_or_period
from solver.period.search import solve_day_or_period
from solver.program.driver import HighsDiedError
from solver.progress import Progress, SolveOptions
from solver.schedule.period import parse_result, standing
from solver.schedule.result import Result
from worker.fetching import fetch_task
from worker.messages import Assignment, Died, Failed, Message, Report, Solved, Task

log = logging.getLogger("worker.solving")

LEAST_RESUMED_SECONDS = 2


def main() -> None:
    # Libraries that print must not reach the supervisor's pipe.
    pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    configure_logging(Settings())
    # Where they share a machine, the API and the lease go first. Helpers inherit this.
    os.nice(NICENESS)
    with suppress(OSError):
        # Where Linux runs out of memory, it should pick this process before the worker.
        Path("/proc/self/oom_score_adj").write_text("1000")

    def send(message: Message) -> None:
        pipe.write(pickle.dumps(message))
        pipe.flush()

    stop = threading.Event()
    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError):
        assignment: Assignment = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_obey_supervisor, args=(stop,), daemon=True).start()
        with log_context(job_id=assignment.job_id):
            log.info("The solver has started")
            send(_outcome(assignment, send, stop.is_set))
    _end_group()


def _obey_supervisor(stop: threading.Event) -> None:
    while sys.stdin.buffer.read(1):
        stop.set()
    _end_group()


def _end_group() -> None:
    os.killpg(os.getpid(), signal.SIGKILL)


def _outcome(
    assignment: Assignment, send: Callable[[Message], None], should_stop: Callable[[], bool]
) -> Solved | Failed | Died:
    try:
        task = fetch_task(assignment, send)
        result = _plan(task, send, should_stop)
    except (PlanningError, ServiceError) as error:
        return Failed(problem_of(error))
    except OUTAGES as error:
        return Died(f"its input could not be fetched. {report_outage(error).rstrip('.')}")
    except HighsDiedError:
        # Whatever killed it might as well have hit this process, so the job gets another attempt.
        return Died("its HiGHS process was killed, perhaps for lack of memory")
    except MemoryError:
        return Failed(problem("out_of_memory", "The worker's machine had no more memory to give."))
    except Exception:
        log.exception("The solver failed")
        return Failed(problem("internal_error", "The solver failed. The worker's log says why."))
    return Solved(_as_json(result, task), cancelled=result.stop_reason == "cancelled")


def _plan(task: Task, send: Callable[[Message], None], should_stop: Callable[[], bool]) -> Result:
    request = task.files.complete(JobRequest.parse(task.request))
    start = None if task.start is None else parse_result(task.start)
    limits = request.limits
    if start is not None:
        left = max(limits.seconds - task.spent_seconds, min(limits.seconds, LEAST_RESUMED_SECONDS))
        limits = limits.model_copy(update={"seconds": left})

    reported_cost: float | None = None

    def report(progress: Progress) -> None:
        nonlocal reported_cost
        reported_cost = progress.cost
        better = progress.result
        if better and start and standing(better).objective > standing(start).objective:
            better = None
        update = {"result": None, "seconds": progress.seconds + task.spent_seconds}
        send(Report(progress.model_copy(update=update), _as_json(better, task) if better else None))

    options = SolveOptions(limits, start, task.cores)
    loaded = load_day_or_period(request, task.files.fetch)
    result = solve_day_or_period(loaded, options, report, should_stop)
    # Reports are throttled, so the last gain, or a short job's only cost, may not have had one.
    cost, _, bound, gap = standing(result)
    if reported_cost is None or cost < reported_cost:
        report(Progress(phase="saving", seconds=result.seconds, cost=cost, bound=bound, gap=gap))
    return result


def _as_json(result: Result, task: Task) -> bytes:
    whole = result.model_copy(update={"seconds": result.seconds + task.spent_seconds})
    return whole.model_dump_json().encode()
