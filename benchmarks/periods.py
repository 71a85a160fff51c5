"""A retimed week of Bellingham, and a year of it beside its day types one by one.

Run as `python -m benchmarks.periods [week [SECONDS] | year]`. The year's seconds are processor
time, with reading. Each date of the week is read back from the one exported feed.
"""

import datetime
import sys
import time
from collections.abc import Sequence
from itertools import pairwise

from benchmarks.cases import Row
from solver.io.exports import export
from solver.io.files import read_path
from solver.io.period import load_day_or_period
from solver.io.source import Source
from solver.period.search import solve_day_or_period
from solver.problem.job import Job
from solver.progress import SolveOptions
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result
from tests.round_trip import blocks_of, planned_blocks, trips_on
from tests.shared import SHARED

FEED = SHARED / "feeds" / "wta-bellingham.zip"
WEEK = "2026-06-15..2026-06-21"
YEAR_DAYS = 365


def run() -> list[Row]:
    return [*week(120), *year()]


def week(seconds: float) -> list[Row]:
    source = read_path(FEED)
    unmoved = _plan(source, dates=WEEK)
    result = _plan(source, dates=WEEK, retiming={}, limits={"seconds": seconds})
    assert isinstance(result, PeriodResult)
    assert isinstance(unmoved, PeriodResult)
    feed = export("gtfs", result, source).data
    for each in result.period.day_types:
        for date in each.dates:
            blocks = blocks_of(trips_on(feed, date))
            assert blocks == planned_blocks(each.plan), date
            assert sum(map(len, blocks.elements())) == len(trips_on(source.data, date)), date
            for block in blocks:
                times = sorted(trip[1:] for trip in block)
                assert all(before[1] <= after[0] for before, after in pairwise(times)), date
    periods = {"today": result.period.current, "planned": unmoved.period, "retimed": result.period}
    return [
        {"case": f"A week, {name}", "buses": each.vehicle_count, "cost": round(each.cost.total)}
        for name, each in periods.items()
        if each
    ]


def year() -> list[Row]:
    source = read_path(FEED)
    first = datetime.date.fromisoformat(WEEK[:10])
    _plan(source, date=first)  # Loads the kernels.
    result, whole = _timed(source, dates=f"{first}..{first + datetime.timedelta(YEAR_DAYS - 1)}")
    assert isinstance(result, PeriodResult)
    day_types = result.period.day_types
    singles = [_timed(source, date=each.dates[0])[1] for each in day_types]
    apart = [sum(seconds) for seconds in zip(*singles, strict=True)]
    name = f"{sum(len(each.dates) for each in day_types)} dates in {len(day_types)} day types"
    return [
        {
            "case": f"{name}, {what}",
            "seconds": round(together, 1),
            "one by one": round(alone, 1),
            "ratio": round(together / alone, 2),
        }
        for what, together, alone in zip(
            ("planned", "with GTFS and TODS"), whole, apart, strict=True
        )
    ]


def _timed(source: Source, **fields: object) -> tuple[Result, Sequence[float]]:
    """The seconds up to the plan, and up to its feeds."""
    began = time.process_time()
    result = _plan(source, **fields)
    planned = time.process_time()
    export("gtfs", result, source)
    export("tods", result, source)
    return result, (planned - began, time.process_time() - began)


def _plan(source: Source, **fields: object) -> Result:
    job = Job.model_validate({"timetable": "feed", **fields})
    return solve_day_or_period(load_day_or_period(job, lambda *_: source), SolveOptions(job.limits))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["week", *seconds]:
            rows = week(float(seconds[0]) if seconds else 120)
        case ["year"]:
            rows = year()
        case _:
            rows = run()
    print(*rows, sep="\n")
