"""What the searches for buses see of a job: no batteries, and today's counts as limits."""

from concurrent.futures import Future

from solver.charging import relaxed
from solver.links.ways import Count
from solver.network.instance import Instance, build_instance
from solver.planning.current import Today
from solver.problem.problem import Problem


def problem_of_buses(problem: Problem) -> Problem:
    return relaxed.without_range_limits(problem) if problem.electric else problem


def instance_of(problem: Problem, today: Future[Today | None]) -> Instance:
    """The job's instance. Under `like_today` it waits for today's counts, which are its limits."""
    instance = build_instance(problem)
    if not problem.rules.like_today:
        return instance
    priced = None if problem.base_counts else today.result()
    most = priced.current.figures if priced else problem.base_counts
    return instance.with_count_limits([getattr(most, count.name.lower()) for count in Count])
