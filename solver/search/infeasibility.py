"""Proves that no schedule exists, and says why in a planner's terms."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from solver.arrays import Flags, Floats, Ints, ints, totals
from solver.blocks.vehicles import vehicles_of
from solver.errors import Fault
from solver.network.instance import Instance
from solver.network.limits import Limit
from solver.network.plan import Plan
from solver.network.variants import options_of
from solver.problem.connections import shift_ranges
from solver.problem.fields import Clock
from solver.program.driver import run_highs
from solver.program.formulate import formulate
from solver.program.formulation import SHORTAGE_UNIT, Formulation
from solver.program.messages import Request
from solver.relaxation.bound import proven_bound
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import PenaltyRounding
from solver.schedule.pricing import peak_in_use
from solver.search.branch_and_bound import EXACT_UP_TO_SIZE
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan

_MOST_NAMED = 20

UNBALANCED = Fault(
    code="no_way_round",
    message=(
        "The empty runs that can be driven do not bring a vehicle to every trip and as many back "
        "to each depot as left it. Add the missing pairs to the deadheads, or give coordinates."
    ),
)
NOT_LIKE_TODAY = Fault(
    code="not_like_today",
    message=(
        "No plan within the fleet limits has as few line changes, pull-outs and short layovers as "
        "the blocks that it should be like. Turn like_today off, and set penalties in its place."
    ),
    pointer="/rules/like_today",
)


def find_obstacles(search: Search) -> list[Fault]:
    """Proven reasons why the search's options admit no schedule. None found proves nothing."""
    problem, roles = search.problem, search.instance.links.roles
    exact = problem.retiming is None and search.proofs_hold
    formulation = formulate(
        search.instance if exact else _relaxed_in_time(search),
        options_of(problem, problem.model, roles),
    )
    if stranded := _stranded_trips(search, formulation):
        return stranded[:_MOST_NAMED]
    counting, working = formulation.counting_shortage(), WorkingPlan(search)
    if counting.size <= EXACT_UP_TO_SIZE:
        bound = _count_exactly(search, counting, working)
    else:
        bound = _count_by_relaxation(search, formulation, working)
    if bound == math.inf:
        return [UNBALANCED]
    at_least = math.ceil(bound / SHORTAGE_UNIT - 0.01)
    if at_least <= 0:
        return []
    broken = search.instance.broken_limits(working.plan.usage) if working.plan else []
    named = [_shortage(search, working.plan, limit) for limit in broken if working.plan]
    if search.instance.links.counts_matter:
        return [*named, NOT_LIKE_TODAY]
    total = f"The fleet limits leave the timetable at least {_vehicles(at_least)} short."
    return [*named, Fault(code="fleet_too_small", message=total)]


def _relaxed_in_time(search: Search) -> Instance:
    """An instance whose program has a solution whenever the job has, under any shifts.

    Each trip leaves as late and arrives as early as it may, and trips of no duration have no order.
    """
    problem, instance, trips = search.problem, search.instance, search.instance.trips
    ranges = shift_ranges(problem)
    low, high = 60 * ints([ranges[line.id] for line in problem.lines]).T
    own = 60 * (problem.retiming.max_trip_shift_minutes if problem.retiming else 0)
    trips = replace(
        trips,
        departure=trips.departure + high[trips.line] + own,
        arrival=trips.arrival + low[trips.line] - own,
    )
    links = replace(instance.links, trips=trips, instant_rank=np.zeros(len(trips), np.int64))
    return replace(instance, links=links)


def _stranded_trips(search: Search, formulation: Formulation) -> list[Fault]:
    """Trips that no vehicle of a fitting type can reach from a depot, or leave for one."""
    network, options, problem = formulation.network, formulation.options, search.problem
    tail, head = np.append(network.tail, network.start), np.append(network.head, network.end)
    shape = network.node_count, network.node_count
    graph = scipy.sparse.csr_array((np.ones(len(tail)), (tail, head)), shape=shape)

    def reached(ways: Any, depots: Ints) -> Flags:
        if not len(depots):
            return np.zeros(network.node_count, np.bool_)
        distance: Floats = scipy.sparse.csgraph.dijkstra(ways, indices=depots, min_only=True)
        return distance < np.inf

    def without_option(usable_leg: Flags) -> Ints:
        slots = totals(formulation.leg_slot, usable_leg * 1, formulation.slot_count)
        blocked = options.part_option[slots[formulation.part_slot] == 0]
        return np.setdiff1d(options.trip, np.delete(options.trip, blocked))

    comes = reached(graph, network.head[network.overnight])[network.start]
    goes = reached(graph.T, network.tail[network.overnight])[network.end]
    unreached = set(without_option(comes).tolist())
    faults = []
    for row in without_option(comes & goes).tolist():
        trip = problem.trips[row]
        how = f"reach {trip.origin} for" if row in unreached else f"leave {trip.destination} after"
        message = (
            f"No vehicle that may run trip {trip.id} of line {trip.line} can {how} it: no known "
            "empty run joins it to a depot that keeps such a vehicle. Add the deadhead or the "
            "coordinates, or let a depot keep the type."
        )
        faults.append(Fault(code="trip_unreachable", message=message))
    return faults


def _count_exactly(search: Search, counting: Formulation, working: WorkingPlan) -> float:
    """A bound on the shortage. The working plan becomes the one that comes nearest to the
    limits."""
    bound = 0.0
    request = Request(counting, search.deadline.seconds_left)
    for update in run_highs(request, lambda: search.deadline.passed):
        if update.selection is not None:
            working.try_selection(counting, update.selection)
        bound = math.inf if update.ending == "infeasible" else max(bound, update.bound or 0)
    return bound


def _count_by_relaxation(search: Search, formulation: Formulation, working: WorkingPlan) -> float:
    """As `_count_exactly`. The plan comes from the true costs, which round far better than none."""
    if not formulation.limits:
        return 0
    counting, deadline = Relaxation(formulation.counting_shortage()), search.deadline.share(0.6)
    counting.converge(0.01, 60, lambda: deadline.passed)
    bound = proven_bound(counting)
    if bound > 0:
        costing = Relaxation(replace(formulation, shortage_price=working.shortage_price // 10))
        costing.converge(0.3, 20, search.should_stop)
        rounding = PenaltyRounding(costing, np.random.default_rng(0))
        for growth in (2, 8, 32):
            rounding.run(10, growth, search.should_stop)
            working.try_selection(formulation, rounding.penalised.rounded())
    return bound


def _shortage(search: Search, plan: Plan, limit: Limit) -> Fault:
    """Names a limit that a plan exceeds, and when it is busiest."""
    blocks, needed = plan.blocks, int(plan.usage[limit.entries].sum())
    if limit not in search.instance.fleet_limits:
        message = (
            f"The nearest plan found has {needed} {limit.name}, where {limit.most} are allowed."
        )
        return Fault(code="not_like_today", message=message, pointer="/rules/like_today")
    depot_fleet = search.instance.fleet_at[blocks.vehicle_type, blocks.start_depot]
    own = blocks[np.isin(depot_fleet, limit.entries)]
    _, busiest = peak_in_use(vehicles_of(search.problem, own))
    message = (
        f"The {limit.name} is {_vehicles(needed - limit.most)} short: it allows "
        f"{limit.most}, and the nearest plan found needs {needed}, "
        f"with the most out at {Clock(busiest)}."
    )
    return Fault(code="too_few_vehicles", message=message)


def _vehicles(count: int) -> str:
    return "1 vehicle" if count == 1 else f"{count} vehicles"
