"""Today's blocks, chained into buses and priced: `sv-ft` with each block's links locked."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import vehicles_of
from solver.duties.today import price_current_duties
from solver.links.locks import Terms, through_links
from solver.links.rule import build_links
from solver.network.instance import build_instance
from solver.planning.violations import broken_rules
from solver.problem.problem import NO_RUN, Problem
from solver.problem.rules import Limits
from solver.problem.through import todays_blocks
from solver.schedule.duties import CurrentDuties
from solver.schedule.pricing import baseline
from solver.schedule.result import Current
from solver.search.first_plan import find_first_plan
from solver.search.optimise import optimise
from solver.search.state import new_search
from solver.threads import Deadline

MAX_SECONDS = 2
"""For the cheapest chaining, where home depots or limits make it an integer program."""
_UNKNOWN_RUN_SECONDS = 48 * 3600
"""Too long to lie between two blocks, so a bus takes such a run only where it has no other."""


@dataclass(frozen=True)
class Today:
    """Today's buses, and their part of a result."""

    blocks: Blocks
    current: Current
    duties: CurrentDuties | None = None


def price_current(problem: Problem) -> Today | None:
    """None unless every trip has a block. A broken rule is listed, never raised."""
    if any(trip.block is None for trip in problem.trips):
        return None
    named = todays_blocks(problem.trips)
    drivable = _made_drivable(problem, list(named.values()))
    through = through_links(problem)
    locked = {
        pair: Terms(
            -NO_RUN,
            through[pair].by_depot if pair in through else problem.trips[pair[0]].layover_seconds,
        )
        for block in named.values()
        for pair in pairwise(block)
    }
    links = build_links(drivable, locked)
    for variant in _with_fewer_limits(drivable):
        deadline = Deadline(time.monotonic() + MAX_SECONDS)
        search = new_search(variant, build_instance(variant, links), Limits(gap=0), 1, deadline)
        find_first_plan(search)
        optimise(search)
        if (plan := search.best.plan) is not None:
            break
    assert plan is not None, "with no limit, each block can have a bus of its own"
    vehicles = vehicles_of(problem, plan.blocks)
    current = Current(
        **dict(baseline(problem, vehicles)),
        block_count=len(named),
        cheapest_chaining=search.best.settled,
        violations=tuple(broken_rules(problem, named, vehicles)),
    )
    return Today(plan.blocks, current, price_current_duties(problem, plan.blocks))


def _with_fewer_limits(problem: Problem) -> Iterator[Problem]:
    """The problem, then with any number of each type, and then also with room in each depot."""
    yield problem
    kinds = tuple(kind.model_copy(update={"available": None}) for kind in problem.vehicle_types)
    depots = tuple(depot.model_copy(update={"capacity": None}) for depot in problem.depots)
    yield replace(problem, vehicle_types=kinds)
    yield replace(problem, vehicle_types=kinds, depots=depots)


def _made_drivable(problem: Problem, blocks: list[list[int]]) -> Problem:
    """The problem with each block at its largest type, a depot for each type, and a way for each
    run."""
    capacity = {kind.id: kind.capacity for kind in problem.vehicle_types}
    trips = list(problem.trips)
    for block in blocks:
        largest = max(
            (trips[position].vehicle_type for position in block), key=capacity.__getitem__
        )
        for position in (n for n in block if trips[n].vehicle_type != largest):
            trips[position] = replace(trips[position], vehicle_type=largest)
    homeless = capacity.keys() - {
        kind
        for d in problem.depots
        for kind in (capacity if d.vehicle_types is None else d.vehicle_types)
    }
    depots = tuple(
        d
        if d.vehicle_types is None
        else d.model_copy(update={"vehicle_types": (*d.vehicle_types, *homeless)})
        for d in problem.depots
    )
    seconds = problem.empty_runs.period_seconds
    runs = replace(
        problem.empty_runs, period_seconds=np.where(seconds < NO_RUN, seconds, _UNKNOWN_RUN_SECONDS)
    )
    fixed = replace(problem, model="sv-ft", method="search", retiming=None, through_trips=())
    return replace(fixed, trips=tuple(trips), depots=depots, empty_runs=runs)
