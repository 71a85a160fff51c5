"""One attempt at one job: claim it, watch the solver, keep the lease, and end or release it."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import closing

from sqlalchemy import Connection

from app.logs import log_context
from app.settings import Settings
from app.store import lifecycle
from app.store.broker import Broker, Event
from app.store.database import open_database
from app.store.documents import JobState
from app.store.lifecycle import CANCELLED, Ending, Lease
from app.store.outages import OUTAGES, report_outage
from app.store.problems import problem
from solver.progress import Progress
from worker.messages import Assignment, Died, Failed, Fetching, Message, Report, Solved
from worker.solver_process import SolverProcess

log = logging.getLogger(__name__)

BEAT_SECONDS = 0.5
CANCEL_GRACE_SECONDS = 2.5
MOST_REPORTS_PER_BEAT = 10

LastStep = Callable[[Connection], JobState | None]


def run_job(settings: Settings, broker: Broker, job_id: str, stopping: threading.Event) -> None:
    """Safe to repeat: it does nothing unless the job is queued. `stopping` hands the job back.

    If the database fails it, the job stays queued, or its lease runs out.
    """
    with log_context(job_id=job_id):
        with open_database(settings).begin() as db:
            lease = lifecycle.claim(db, settings, job_id)
        if lease is None:
            return
        with log_context(attempt=lease.job.attempt):
            log.info("Took up the job")
            broker.announce(lease.job)
            _Attempt(settings, broker, lease, stopping).run()


def spread_news(broker: Broker, lease: Lease, job: JobState) -> None:
    """After an attempt's last step is committed: tell the listeners, and wake another worker."""
    with log_context(job_id=job.id, status=job.status, code=job.error and job.error.code):
        log.info("The job has ended" if job.ended else "The job is back in the queue")
    broker.announce(job)
    if not job.ended:
        broker.publish({job.id: lease.queue})


class _Attempt:
    def __init__(
        self, settings: Settings, broker: Broker, lease: Lease, stopping: threading.Event
    ) -> None:
        self._settings = settings
        self._engine = open_database(settings)
        self._broker = broker
        self._lease = lease
        self._stopping = stopping
        self._began = time.monotonic()
        # Time that left no schedule behind does not count against the job's limit.
        self._earlier_seconds = lease.spent_seconds if lease.job.has_result else 0
        self._has_input = False
        self._has_result = lease.job.has_result
        self._reports: list[Progress] = []
        self._unsaved: bytes | None = None
        self._cancel_deadline = math.inf

    def run(self) -> None:
        assignment = Assignment(self._settings, self._lease.job.id, self._earlier_seconds)
        with closing(SolverProcess(assignment)) as solver:
            last_step = self._watch(solver)
        job = None if last_step is None else self._commit(last_step)
        if job is None:
            log.warning("Dropped the attempt, as the job is no longer this worker's")
        else:
            spread_news(self._broker, self._lease, job)

    def _watch(self, solver: SolverProcess) -> LastStep | None:
        """Follow the solver until the attempt is over. None means that the lease was lost."""
        next_beat = 0.0
        while True:
            for message in solver.receive(max(0, next_beat - time.monotonic())):
                if last_step := self._take(message, solver):
                    return last_step
            if last_step := self._cut_short():
                return last_step
            if time.monotonic() < next_beat:
                continue
            try:
                job = self._beat()
            except OUTAGES as error:
                report_outage(error)
            else:
                if job is None:
                    return None
                if job.cancel_requested and self._cancel_deadline == math.inf:
                    solver.ask_to_stop()
                    self._cancel_deadline = time.monotonic() + CANCEL_GRACE_SECONDS
            next_beat = time.monotonic() + BEAT_SECONDS

    def _take(self, message: Message, solver: SolverProcess) -> LastStep | None:
        match message:
            case Fetching(done):
                # A slow link takes nothing from the job's time.
                self._began, self._has_input = time.monotonic(), done
                return None
            case Report(progress, result):
                self._reports = [*self._reports[1 - MOST_REPORTS_PER_BEAT :], progress]
                if result is not None:
                    self._unsaved, self._has_result = result, True
                return None
            case Solved(result, cancelled):
                return self._finish(CANCELLED if cancelled else Ending("succeeded"), result)
            case Failed(error):
                asked = self._cancel_deadline < math.inf
                return self._finish(CANCELLED if asked else Ending("failed", error=error))
            case Died(because):
                return lambda db: self._release(because or solver.cause_of_death())(db)

    def _cut_short(self) -> LastStep | None:
        if time.monotonic() > self._cancel_deadline:
            return self._finish(CANCELLED)
        if self._stopping.is_set():
            return self._release(lost_because=None)
        allowed = self._lease.job.limit_seconds * 1.1 + self._settings.overrun_seconds
        if self._spent_seconds() < allowed:
            return None
        if self._has_result:
            return self._finish(Ending("succeeded", "time_limit"))
        if self._has_input:
            detail = "The solver ran far past its limit, and found no schedule."
        else:
            detail = "The solver stood still before it had the job's input from the database."
        return self._finish(Ending("failed", error=problem("out_of_time", detail)))

    def _finish(self, ending: Ending, result: bytes | None = None) -> LastStep:
        return lambda db: lifecycle.finish(db, self._lease, ending, result)

    def _release(self, lost_because: str | None) -> LastStep:
        return lambda db: lifecycle.release(db, self._settings, self._lease, lost_because)

    def _commit(self, last_step: LastStep) -> JobState | None:
        """Save what is left and take the step, waiting out a database that is away."""
        while True:
            try:
                if self._beat() is None:
                    return None
                with self._engine.begin() as db:
                    return last_step(db)
            except OUTAGES as error:
                report_outage(error)
                if self._stopping.wait(BEAT_SECONDS * 2):
                    raise

    def _beat(self) -> JobState | None:
        """Save, then tell: a client that hears of a cost can fetch a schedule at least as good."""
        try:
            job = self._renew(self._reports, self._unsaved)
        except OUTAGES:
            if self._unsaved is not None:
                # A disk that is too full for a schedule may still have room for the lease.
                self._renew([], None)
            raise
        if job is not None and self._reports:
            self._broker.add_events(job.id, _numbered(self._reports, job.event_number))
        self._reports, self._unsaved = [], None
        return job

    def _renew(self, reports: list[Progress], result: bytes | None) -> JobState | None:
        with self._engine.begin() as db:
            spent = self._spent_seconds()
            return lifecycle.renew(db, self._settings, self._lease, spent, reports, result)

    def _spent_seconds(self) -> float:
        return self._earlier_seconds + time.monotonic() - self._began


def _numbered(reports: list[Progress], last_number: int) -> list[Event]:
    numbered = enumerate(reports, start=last_number - len(reports) + 1)
    return [Event.of_progress(number, progress) for number, progress in numbered]
