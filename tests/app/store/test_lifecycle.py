"""The job state machine and its upkeep, on both databases."""

import datetime
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select, update

from app.store import jobs, lifecycle, tables, upkeep, uploads, webhooks
from app.store.admission import Idempotency, NewJob, admit
from app.store.broker import open_broker
from app.store.lifecycle import Ending
from app.store.problems import ServiceError
from app.store.request import JobRequest, StoredFile
from solver.io.source import Source
from solver.io.summary import Summary
from tests.service_jobs import small_job
from worker.reconciler import Reconciler

LONG_AGO = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
SUCCEEDED = Ending("succeeded")


def schedule(cost):
    fields = {"final": False, "cost": {"total": cost}, "bound": None, "gap": None, "seconds": 1}
    return json.dumps(fields).encode()


@pytest.fixture
def step(engine):
    def in_a_transaction(function, *arguments):
        with engine.begin() as db:
            return function(db, *arguments)

    return in_a_transaction


@pytest.fixture
def queue(step, settings):
    def add(idempotency=None, **fields):
        new = NewJob(JobRequest(**small_job(**fields)), b"{}")
        return step(admit, settings, "us", [new], idempotency).job.id

    return add


def backdate(db, table, column):
    db.execute(update(table).where(table.c[column].is_not(None)).values({column: LONG_AGO}))


def test_of_many_who_race_one_submits_one_claims_and_one_ends(step, queue, settings):
    with ThreadPoolExecutor(8) as pool:
        (job_id,) = set(pool.map(lambda _: queue(Idempotency("key", "body")), range(8)))
        claims = pool.map(lambda _: step(lifecycle.claim, settings, job_id), range(8))
        (lease,) = filter(None, claims)
        endings = pool.map(lambda _: step(lifecycle.finish, lease, SUCCEEDED), range(8))
        assert [job.status for job in endings if job] == ["succeeded"]


def test_an_earlier_attempt_can_write_nothing(step, queue, settings):
    job_id = queue()
    stale = step(lifecycle.claim, settings, job_id)
    step(lifecycle.release, settings, stale)
    current = step(lifecycle.claim, settings, job_id)
    before = step(lifecycle.renew, settings, current, 1, [], schedule(5))

    assert step(lifecycle.renew, settings, stale, 1, [], schedule(9)) is None
    assert step(lifecycle.finish, stale, SUCCEEDED, schedule(9)) is None
    assert step(lifecycle.release, settings, stale) is None
    assert step(jobs.get_job, "us", job_id) == before
    assert step(jobs.read_result, job_id) == schedule(5)


def test_only_lost_attempts_count_towards_the_cap(step, queue, settings):
    job_id, statuses = queue(), []
    for lost_because in (None, None, "it broke", None, "it broke"):
        lease = step(lifecycle.claim, settings, job_id)
        statuses.append(step(lifecycle.release, settings, lease, lost_because).status)
    assert statuses == ["queued"] * 4 + ["failed"]


@pytest.mark.parametrize("while_running", [True, False])
def test_a_cancel_between_attempts_finishes_from_the_saved_schedule(
    step, queue, settings, while_running
):
    job_id = queue()
    lease = step(lifecycle.claim, settings, job_id)
    step(lifecycle.renew, settings, lease, 1, [], schedule(5))
    steps = [(lifecycle.release, settings, lease, "it broke"), (lifecycle.cancel, "us", job_id)]
    for each in steps[::-1] if while_running else steps:
        job = step(*each)
    result = json.loads(step(jobs.read_result, job_id))
    assert (job.status, job.progress.cost) == ("cancelled", 5)
    assert (result["final"], result["stop_reason"]) == (True, "cancelled")
    assert step(lifecycle.claim, settings, job_id) is None


def test_the_reconciler_waits_one_lease_after_it_lost_sight_of_the_database(
    step, queue, settings, tmp_path, monkeypatch
):
    job_id = queue()
    step(lifecycle.claim, settings, job_id)
    step(backdate, tables.jobs, "lease_ends_at")
    reconciler = Reconciler(settings, open_broker(settings, None))

    def status_after(*moments):
        for moment in moments:
            monkeypatch.setattr("worker.reconciler.monotonic", lambda moment=moment: moment)
            reconciler.reconcile()
        return step(jobs.get_job, "us", job_id).status

    assert status_after(0, 10, 100, 110, 119) == "running"
    assert status_after(120) == "queued"


def test_a_slot_finds_the_oldest_job_of_its_queues_once_it_is_overdue(step, queue):
    long, quick, _ = queue(limits={"seconds": 999}), queue(), queue()
    assert step(upkeep.oldest_waiting, ["quick"], 0) == quick
    assert step(upkeep.oldest_waiting, ["quick", "long"], 3600) is None
    step(backdate, tables.jobs, "published_at")
    assert step(upkeep.oldest_waiting, ["quick", "long"], 3600) == long


def test_retention_keeps_what_is_live_owed_or_needed(step, queue, settings, tmp_path):
    file, summary = StoredFile(Source("f", b"{}"), {}), Summary(kind="fleet", format="json")
    needed, _unused = (step(uploads.add_upload, "us", file, summary).id for _ in range(2))
    live, owed, old = queue(fleet=needed), queue(webhook_url="http://office.example"), queue()
    for job_id in (owed, old):
        step(lifecycle.cancel, "us", job_id)
    step(backdate, tables.jobs, "finished_at")
    step(backdate, tables.uploads, "created_at")
    step(lifecycle.cancel, "us", recent := queue())

    def left_after(days):
        changed = settings.model_copy(update={"retention_days": days})
        Reconciler(changed, open_broker(settings, None)).remove_old()
        return {job.id for job in step(jobs.list_jobs, "us", 10).items}

    assert left_after(settings.retention_days) == {live, owed, old, recent}
    assert left_after(30) == {live, owed, recent}
    assert [item.id for item in step(uploads.list_uploads, "us", "fleet", 9, None).items] == [
        needed
    ]
    assert step(lambda db: db.scalar(select(func.sum(tables.job_totals.c.jobs)))) == 3


def test_a_webhook_is_held_while_it_is_sent_and_given_up_in_the_end(step, queue):
    job_id = queue(webhook_url="http://office.example")
    step(lifecycle.cancel, "us", job_id)
    while delivery := step(webhooks.take_due, 3600):
        assert step(webhooks.take_due, 3600) is None
        step(webhooks.record_attempt, delivery, "refused", 0)
    state = step(webhooks.get_delivery, job_id)
    assert (state.attempts, state.due_at, state.last_error) == (15, None, "refused")


def test_a_document_of_a_later_format_is_not_misread(step, queue, settings):
    job_id = queue()
    step(lambda db: db.execute(update(tables.jobs).values(format_version=99)))
    assert step(lifecycle.claim, settings, job_id) is None
    with pytest.raises(ServiceError, match="later release"):
        step(jobs.get_job, "us", job_id)
