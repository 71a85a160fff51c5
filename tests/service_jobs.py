"""Invented jobs for the service's tests and benchmarks, and the checks that they share."""

import json
import random

from solver.checker import check_result
from solver.checker.period import check_period
from solver.example import example_files
from solver.io.period import load_day_or_period
from solver.problem.fields import Clock
from solver.problem.job import Job
from solver.problem.period import Period
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result
from tests.services import wait_for

EXAMPLE_INPUTS = {
    "timetable": "timetable.zip",
    "passenger_counts": "counts.csv",
    "fleet": "fleet.json",
    "deadheads": "deadheads.json",
}


def timetable(lines=2, rounds=2, seed=0):
    """Lines that run out from one hub and back, every half hour."""
    draw = random.Random(seed)
    stations, trips = [{"id": "Hub", "lat": 52.0, "lon": 5.0}], []
    for line in range(lines):
        end, first, minutes = f"S{line}", 360 + draw.randrange(30), draw.randrange(15, 50)
        stations.append({"id": end, "lat": 52.01 + line / 200, "lon": 5 + draw.random() / 10})
        for leg in range(rounds * 2):
            leaves = first + leg // 2 * 30 + leg % 2 * (minutes + 7)
            trips.append(
                {
                    "id": f"{line}-{leg}",
                    "line": f"L{line}",
                    "from": end if leg % 2 else "Hub",
                    "to": "Hub" if leg % 2 else end,
                    "departure": str(Clock(leaves * 60)),
                    "arrival": str(Clock((leaves + minutes) * 60)),
                }
            )
    return {"stations": stations, "trips": trips}


def small_job(**fields):
    return {"timetable": timetable(), **fields}


def lasting_job(seconds=3000, **fields):
    """A job that has a schedule at once, and then searches for all of its time."""
    limits = {"seconds": seconds, "gap": 0}
    return {"timetable": timetable(16, 8), "retiming": {}, "limits": limits, **fields}


def infeasible_job():
    one_bus = {"id": "bus", "capacity": 50, "fixed_cost": 1, "cost_per_hour": 1, "available": 1}
    return small_job(fleet={"vehicle_types": [one_bus]})


def upload_example(client, folder):
    """A job on the example's weekday, whose inputs are uploads."""
    files = example_files()
    job = {"date": json.loads(files["job.json"]).get("date")}
    for kind, name in EXAMPLE_INPUTS.items():
        (folder / name).write_bytes(files[name])
        job[kind] = client.upload(kind, folder / name).id
    return job


def violations(job, result):
    """What the independent checker finds in the result of a job whose inputs are inline."""
    fields = {name: value for name, value in job.items() if name in Job.model_fields}
    return breaches(load_day_or_period(Job(**fields), fetch=lambda *_: None), result)


def breaches(problem, result):
    """The same for a day's problem or a period, and the result as JSON."""
    if not isinstance(problem, Period):
        return check_result(problem, Result.model_validate(result))
    plan = PeriodResult.model_validate(result).period
    days = zip(problem.day_types, plan.day_types, strict=True)
    by_day = (each for day, own in days for each in check_result(day.problem, own.plan))
    return [*check_period(problem, plan), *by_day]


def trips_run(result):
    activities = (activity for bus in result["vehicles"] for activity in bus["activities"])
    return {activity["trip"] for activity in activities if activity["kind"] == "service"}


def first_result(client, job_id):
    """The job's first saved schedule."""

    def saved():
        job = client.job(job_id)
        assert job.status in ("queued", "running"), job
        return job.has_result

    wait_for(saved, "a first schedule")
    return client.result(job_id)
