"""Warns where a plan's saving is bought with blocks that are much harder to run than today's."""

from solver.problem.fields import Notice
from solver.problem.problem import Problem
from solver.schedule.result import Current, Usage

COUNTS = {
    "line_changes": "line changes",
    "pull_outs": "pull-outs",
    "short_layovers": "short layovers",
}
"""The fields of a plan's figures that say how hard it is to run, and their names for people."""

_FACTOR, _SHARE_OF_TRIPS, _FEWEST = 1.5, 0.02, 5
"""Much harder: a count is above today's by this factor, by this share of the trips, and by this."""


def harder_than_today(problem: Problem, plan: Usage, current: Current | None) -> list[Notice]:
    if current is None or problem.rules.like_today:
        return []
    least_rise = max(_FEWEST, _SHARE_OF_TRIPS * len(problem.trips))
    rises = []
    for name, words in COUNTS.items():
        count, today = getattr(plan, name), getattr(current.figures, name)
        if count > _FACTOR * today and count - today >= least_rise:
            rises.append(f"{count:,} {words} (today {today:,})")
    if not rises:
        return []
    message = (
        f"This plan is much harder to run than today's blocks, with {' and '.join(rises)}. "
        "For the cheapest plan that is no harder, tick 'No harder to run than today' on the page, "
        "add --like-today, or set rules.like_today."
    )
    return [Notice(code="harder_than_today", message=message, headline=True)]
