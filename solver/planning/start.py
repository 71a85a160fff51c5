"""Goes on from an earlier result: its schedule is checked and priced again, as any other is."""

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.network.choices import options_used
from solver.network.legs import Legs
from solver.network.plan import if_within_limits, keeps_depots, legs_in, plan_of_blocks, route
from solver.network.routing import NO_HINT
from solver.problem.connections import trip_connections
from solver.retiming.domain import shift_domain
from solver.schedule.result import Result
from solver.search.state import Search


def resume(search: Search, start: Result) -> bool:
    """Tells whether the start's schedule is one that this job allows."""
    blocks = blocks_of(search.problem, start.vehicles)
    return blocks is not None and offer_blocks(search, blocks)


def offer_blocks(search: Search, blocks: Blocks) -> bool:
    """Offer the blocks as they are, and the best links for their types, homes and times. Tells
    whether the job allows either."""
    instance = search.instance
    if not keeps_depots(instance, blocks):
        return False
    legs = legs_in(instance, blocks).merged()
    if not _runs_trips_as_allowed(search, legs):
        return False
    plan = if_within_limits(instance, plan_of_blocks(instance, blocks))
    search.best.offer(plan)
    if plan is not None and not search.has_choices:  # The first plan will have the best links.
        return True
    linked = if_within_limits(instance, route(instance, legs, plan.hint if plan else NO_HINT))
    search.best.offer(linked)
    return (linked or plan) is not None


def _runs_trips_as_allowed(search: Search, legs: Legs) -> bool:
    problem, instance = search.problem, search.instance
    domain = shift_domain(problem, instance, widest=True)
    shifts, minutes = domain.shifts_in(legs), legs.trip_shifts(len(problem.trips))
    options = (search if search.has_all_trip_shifts else search.with_all_trip_shifts()).options
    return (
        domain.allows(shifts)
        and options_used(instance, domain.moved(options, shifts), legs).min() >= 0
        and (instance.trips.departure + 60 * minutes).min() >= 0
        and all(
            low <= minutes[b] - minutes[a] <= high for a, b, low, high in trip_connections(problem)
        )
    )
