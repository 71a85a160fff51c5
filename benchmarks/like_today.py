"""What a plan like today's saves on the feeds that have blocks, beside the cheapest plan.

Run as `python -m benchmarks.like_today [SECONDS [FEED ...]]`. Each feed is planned with nothing
else given, so its costs, depots and empty runs are the assumed ones.
"""

import sys
from collections.abc import Iterator, Sequence

import omloop
from benchmarks.cases import Row, in_fresh_process
from solver.schedule.difficulty import COUNTS
from solver.schedule.result import Baseline, Result
from tests.shared import SHARED

SECONDS = 60
FEEDS = {
    "chattanooga": ("feeds/carta-chattanooga.zip", "2020-08-17"),
    "bellingham": ("feeds/wta-bellingham.zip", "2026-06-15"),
    "kaunas": ("feeds/kaunas.zip", "2018-05-11"),
    "vilnius": ("feeds/vilnius.zip", "2015-09-04"),
    "santa-cruz": ("operators/santa-cruz.zip", "2022-09-15"),
    "pioneer-valley": ("operators/pioneer-valley.zip", "2020-11-05"),
}


def run(seconds: float = SECONDS, feeds: Sequence[str] = tuple(FEEDS)) -> Iterator[Row]:
    for feed in feeds:
        yield from in_fresh_process(_measure, feed, seconds)


def feed_job(feed: str) -> dict[str, object]:
    path, date = FEEDS[feed]
    return {"timetable": SHARED / path, "date": date}


def _measure(feed: str, seconds: float) -> list[Row]:
    job = feed_job(feed) | {"limits": {"seconds": seconds}}
    cheapest, alike = omloop.plan(job), omloop.plan(job | {"rules": {"like_today": True}})
    assert alike.current is not None
    return [
        {"feed": feed, "plan": "today", **_figures(alike.current)},
        {"feed": feed, "plan": "like today", **_figures(alike), **_outcome(alike)},
        {"feed": feed, "plan": "cheapest", **_figures(cheapest), **_outcome(cheapest)},
    ]


def _figures(schedule: Baseline | Result) -> Row:
    figures = schedule.figures
    return {
        "buses": schedule.vehicle_count,
        **{words: getattr(figures, name) for name, words in COUNTS.items()},
        "late %": round(100 * (figures.late_share or 0), 1),
    }


def _outcome(result: Result) -> Row:
    saving = result.figures.saving_against_current
    return {
        "saving %": saving and saving.percent,
        "proven gap %": None if result.gap is None else round(100 * result.gap, 3),
        "seconds": round(result.seconds, 1),
    }


if __name__ == "__main__":
    for row in run(float(sys.argv[1]) if sys.argv[1:] else SECONDS, sys.argv[2:] or tuple(FEEDS)):
        print(row, flush=True)
