"""Braunschweig from its own VDV 452 delivery: today's blocks, a plan like them, and a free one.

Run as `python -m benchmarks.braunschweig [SECONDS]`.
"""

import sys

import omloop
from benchmarks.cases import Row
from solver.schedule.result import Baseline, Result
from tests.shared import SHARED

JOB = {"timetable": SHARED / "operators" / "braunschweig-vdv452.zip", "date": "2019-02-06"}


def run(seconds: float = 120) -> list[Row]:
    like_today, free = (
        omloop.plan(JOB | {"rules": {"like_today": alike}, "limits": {"seconds": seconds}})
        for alike in (True, False)
    )
    today = like_today.current
    assert today is not None
    schedules: dict[str, Baseline | Result] = {
        f"Today's {today.block_count} blocks": today,
        "Like today": like_today,
        "No regard to today": free,
    }
    return [
        {
            "schedule": name,
            "buses": each.vehicle_count,
            "cost": round(each.cost.total),
            "saving": f"{1 - each.cost.total / today.cost.total:.2%}",
            "gap": f"{each.gap:.2%}" if isinstance(each, Result) and each.gap is not None else None,
            "empty km": round(each.figures.empty_km),
            "line changes": each.figures.line_changes,
            "pull-outs": each.figures.pull_outs,
            "short layovers": each.figures.short_layovers,
        }
        for name, each in schedules.items()
    ]


if __name__ == "__main__":
    print(*run(*map(float, sys.argv[1:])), sep="\n")
