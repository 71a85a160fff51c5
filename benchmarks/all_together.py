"""Every feature in one job on a real feed, over HTTP on Postgres and Redis. A failed check raises.

Run as `python -m benchmarks.all_together [SECONDS]`, with the seconds for each of its two searches.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.cases import Row
from omloop import Client, PeriodResult
from solver.io.files import read_path
from solver.io.period import load_day_or_period
from solver.problem.job import Job
from solver.schedule.links import trips_of
from tests.deployment import deployment
from tests.round_trip import blocks_of, planned_blocks, rows_of, tods_findings, trips_on
from tests.service_jobs import breaches
from tests.shared import SHARED

FEED = SHARED / "feeds" / "carta-chattanooga.zip"
_BUS = {"capacity": 60, "cost_per_hour": 15, "waiting_cost_per_hour": 0}
_BATTERY = {"kwh": 300, "reserve_kwh": 40, "kwh_per_km": 1.2}
JOB = {
    "dates": "2020-08-17..2020-08-23",
    "model": "sv-mt",
    "rules": {"like_today": True},
    "retiming": {"max_shift_minutes": 3},
    "crew": "north-american",
    "fleet": {
        "vehicle_types": [
            _BUS | {"id": "diesel", "fixed_cost": 180, "cost_per_km": 0.7},
            _BUS | {"id": "battery", "fixed_cost": 210, "available": 10, "battery": _BATTERY},
        ],
        "energy_prices": [{"from": "07:00:00", "per_kwh": 0.2}, {"from": "22:00", "per_kwh": 0.1}],
    },
}


def run(seconds: float = 45) -> Iterator[Row]:
    job = JOB | {"limits": {"seconds": seconds}}
    with deployment(workers=1) as cluster, Client(cluster.api.url) as client:
        first = client.submit(job | {"timetable": client.upload("timetable", FEED).id}).id
        planned = _checked(client, first, job)
        yield _row("planned", planned)

        buses = _with_a_trip_moved(client, first, planned)
        saved = client.save_edits(first, {"buses": buses}, accept_violations=True).id
        edited = client.result(saved)
        yield _row("edited", PeriodResult.model_validate(edited))

        locks = {"locks": {"blocks": [bus["id"] for bus in buses]}}
        last = client.rerun(first, {"base": saved, **locks}).id
        replanned = _checked(client, last, job | locks | {"base": edited})
        days = [" ".join(trips_of(bus)) for bus in replanned.vehicles]
        assert all(any(" ".join(bus["trips"]) in day for day in days) for bus in buses)
        _check_exports(client, last, replanned)
        yield _row("planned around the edit, and exported", replanned)


def _checked(client: Client, job_id: str, job: dict[str, Any]) -> PeriodResult:
    """The job's result, once it has passed the checker against the feed as it is read here."""
    ended = client.wait(job_id)
    assert ended.status == "succeeded", ended.error
    period = load_day_or_period(Job(timetable="feed", **job), lambda *_: read_path(FEED))
    result = client.result(job_id)
    assert not (found := breaches(period, result)), found
    return PeriodResult.model_validate(result)


def _with_a_trip_moved(client: Client, job_id: str, plan: PeriodResult) -> list[dict[str, Any]]:
    """A diesel bus's last trip goes to a new bus. Only its driver may then be lacking."""
    bus = next(bus for bus in plan.vehicles if bus.type == "diesel" and len(trips_of(bus)) > 1)
    *kept, last = trips_of(bus)
    buses = [{"id": bus.id, "trips": kept}, {"id": "extra", "trips": [last], "type": "diesel"}]
    assert client.price_edits(job_id, {"buses": buses})["cost_change"] > 0
    return buses


def _check_exports(client: Client, job_id: str, result: PeriodResult) -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = {
            format: client.download(job_id, format, Path(folder) / format).read_bytes()
            for format in ("gtfs", "tods", "vdv452", "netex", "xlsx", "html")
        }
        assert not (found := tods_findings(files["tods"], files["gtfs"], folder)), found
    assert rows_of(files["tods"], "run_events.txt")
    for each in result.period.day_types:
        for format in ("gtfs", "vdv452", "netex"):
            read_back = blocks_of(trips_on(files[format], each.dates[-1]))
            assert read_back == planned_blocks(each.plan), (format, each.dates)


def _row(step: str, result: PeriodResult) -> Row:
    """Duties and charges are those of one date of each day type."""
    period = result.period
    return {
        "step": step,
        "day types": len(period.day_types),
        "buses": period.vehicle_count,
        "electric": period.vehicles_by_type.get("battery", 0),
        "lines moved": len(period.shifts),
        "duties": sum(len(each.plan.duties) for each in period.day_types),
        "charges": sum(len(bus.charges) for each in period.day_types for bus in each.plan.vehicles),
        "broken rules": len(result.violations),
        "cost of the week": round(period.cost.total),
    }


if __name__ == "__main__":
    for row in run(*map(float, sys.argv[1:])):
        print(row, flush=True)
