"""Today's blocks, chained into buses and priced: `sv-ft` with each block's links locked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver import clock
from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import vehicles_of
from solver.charging import today as todays_charging
from solver.duties import today as todays_duties
from solver.links.named import Pair, Terms, named_terms
from solver.links.rule import build_links
from solver.network.instance import build_instance
from solver.planning.violations import broken_rules
from solver.problem.problem import NO_RUN, Problem
from solver.problem.rules import Limits
from solver.problem.through import todays_blocks
from solver.schedule.duties import CurrentDuties
from solver.schedule.pricing import baseline
from solver.schedule.result import Current, Vehicle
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
    vehicles: Sequence[Vehicle]
    current: Current
    duties: CurrentDuties | None = None


def price_current(problem: Problem) -> Today | None:
    """None unless every trip has a block. A broken rule is listed, never raised."""
    if any(trip.block is None for trip in problem.trips):
        return None
    named = todays_blocks(problem.trips)
    drivable = _made_drivable(problem, list(named.values()))
    links = build_links(drivable, _terms(problem, drivable.locked_blocks)).without_penalties()
    for variant in _with_fewer_limits(drivable):
        deadline = Deadline(clock.now() + MAX_SECONDS)
        search = new_search(variant, build_instance(variant, links), Limits(gap=0), 1, deadline)
        find_first_plan(search)
        optimise(search)
        if (plan := search.best.plan) is not None:
            break
    assert plan is not None, "with no limit, each block can have a bus of its own"
    vehicles = vehicles_of(problem, plan.blocks, links)
    current = Current(
        **dict(baseline(problem, vehicles)),
        block_count=len(named),
        cheapest_chaining=search.best.settled,
        violations=tuple(broken_rules(problem, named, vehicles)),
    )
    duties = todays_duties.price_current_duties(problem, plan.blocks) if problem.crew else None
    return Today(plan.blocks, vehicles, current, duties)


def price_today(problem: Problem, buses: Problem) -> Today | None:
    """As `price_current`, and with their charging. `buses` is the problem without range limits."""
    today = price_current(buses)
    if today is None or not problem.electric:
        return today
    current = todays_charging.current_on_batteries(
        problem, today.blocks, today.vehicles, today.current
    )
    return replace(today, current=current)


def _terms(problem: Problem, blocks: Sequence[Sequence[int]]) -> dict[Pair, Terms]:
    """Each link of the blocks is allowed, however little time it has."""
    own, terms = named_terms(replace(problem, locked_blocks=())), {}
    for pair in (pair for block in blocks for pair in pairwise(block)):
        _, by_depot, _, stands_from, _ = own.get(pair, Terms())
        terms[pair] = Terms(-NO_RUN, by_depot, True, stands_from)
    return terms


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
    homeless = [kind for kind in capacity if not any(d.admits(kind) for d in problem.depots)]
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
    locks = tuple(map(tuple, blocks))
    return replace(fixed, trips=tuple(trips), depots=depots, empty_runs=runs, locked_blocks=locks)
