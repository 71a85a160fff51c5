"""The Prometheus metrics. Those of jobs come from the database, so they cover every worker."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from prometheus_client import CollectorRegistry, Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from sqlalchemy import Connection

from app.store.broker.wake_ups import QUEUES
from app.store.database import now
from app.store.documents import ENDED
from app.store.totals import DURATION_BUCKETS, ended_totals, live_totals

_OF_THIS_PROCESS = CollectorRegistry()
REQUEST_SECONDS = Histogram(
    "omloop_http_request_seconds",
    "Time until an answer starts.",
    ["route", "status"],
    registry=_OF_THIS_PROCESS,
)


def render_metrics(db: Connection) -> bytes:
    return generate_latest(_JobMetrics(db)) + generate_latest(_OF_THIS_PROCESS)


@dataclass(frozen=True)
class _JobMetrics:
    db: Connection

    def collect(self) -> Iterator[Metric]:
        yield from _live(self.db)
        yield from _ended(self.db)


def _live(db: Connection) -> Iterator[Metric]:
    rows = {(row.status, row.queue): row for row in live_totals(db)}
    by_queue = ["queue"]
    depth = GaugeMetricFamily("omloop_queue_depth", "Jobs that wait.", labels=by_queue)
    age = GaugeMetricFamily("omloop_queue_age_seconds", "The oldest one's age.", labels=by_queue)
    busy = GaugeMetricFamily("omloop_jobs_running", "Jobs that run.", labels=by_queue)
    for queue in QUEUES:
        queued, running = rows.get(("queued", queue)), rows.get(("running", queue))
        depth.add_metric([queue], queued.jobs if queued else 0)
        age.add_metric([queue], (now(db) - queued.oldest).total_seconds() if queued else 0)
        busy.add_metric([queue], running.jobs if running else 0)
    yield from (depth, age, busy)


def _ended(db: Connection) -> Iterator[Metric]:
    rows = ended_totals(db)
    ended = CounterMetricFamily("omloop_jobs_ended", "Jobs that have ended.", labels=["status"])
    for status in ENDED:
        ended.add_metric([status], sum(row.jobs for row in rows if row.status == status))
    yield ended

    failures = CounterMetricFamily("omloop_job_failures", "Failed jobs.", labels=["code"])
    by_code = Counter[str]()
    for row in rows:
        by_code[row.error_code] += row.jobs
    for code in filter(None, sorted(by_code)):
        failures.add_metric([code], by_code[code])
    yield failures

    lost = sum(row.interruptions for row in rows)
    yield CounterMetricFamily("omloop_job_interruptions", "Lost attempts of ended jobs.", lost)

    buckets = [
        (str(top), sum(row.jobs for row in rows if row.up_to_seconds <= top))
        for top in DURATION_BUCKETS
    ]
    yield HistogramMetricFamily(
        "omloop_job_duration_seconds",
        "From a job's first start to its end.",
        buckets=[*buckets, ("+Inf", by_code.total())],
        sum_value=sum(row.seconds for row in rows),
    )
