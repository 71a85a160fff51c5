"""Goes on from an earlier result: its schedule is checked and priced again, as any other is."""

import hashlib
from dataclasses import fields
from operator import attrgetter

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.network.choices import options_used
from solver.network.plan import if_within_limits, legs_in, plan_of_blocks, route
from solver.network.routing import NO_HINT
from solver.problem.problem import Problem, ServiceTrip
from solver.retiming.domain import shift_domain
from solver.schedule.result import Result
from solver.search.state import Search


def fingerprint(problem: Problem) -> str:
    """The same only for the very same problem, whose bounds then hold for each other."""
    row, runs = attrgetter(*(field.name for field in fields(ServiceTrip))), problem.empty_runs
    parts = {field.name: getattr(problem, field.name) for field in fields(problem)}
    parts |= {"trips": list(map(row, problem.trips)), "empty_runs": runs.index, "stations": None}
    digest = hashlib.sha256(repr(parts).encode())
    for array in (runs.period_starts, runs.period_seconds, runs.period_km):
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:32]


def resume(search: Search, start: Result) -> bool:
    """Tells whether the start's schedule is one that this job allows."""
    blocks = blocks_of(search.problem, start.vehicles)
    return blocks is not None and offer_blocks(search, blocks)


def offer_blocks(search: Search, blocks: Blocks) -> bool:
    """Offer the blocks as they are, and the best links for their types, homes and times. Tells
    whether the job allows either."""
    instance = search.instance
    legs, domain = legs_in(instance, blocks).merged(), shift_domain(search.problem, instance)
    if legs.layer.min() < 0:
        return False
    shifts = domain.shifts_in(legs)
    used = options_used(instance, domain.moved(search.options, shifts), legs)
    if not domain.allows(shifts) or (used < 0).any():
        return False
    plan = if_within_limits(instance, plan_of_blocks(instance, blocks))
    search.best.offer(plan)
    if plan is not None and not search.has_choices:  # The first plan will have the best links.
        return True
    linked = if_within_limits(instance, route(instance, legs, plan.hint if plan else NO_HINT))
    search.best.offer(linked)
    return (linked or plan) is not None
