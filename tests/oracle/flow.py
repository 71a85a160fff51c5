"""The trip-to-trip integer program, for given shifts of the lines."""

import math
from collections import defaultdict
from itertools import pairwise, product
from typing import NamedTuple

from tests.oracle.options import chains_of
from tests.oracle.program import MOST_VEHICLES, Program
from tests.oracle.shifts import choose_own_shifts
from tests.oracle.ways import Way, Ways, successions, total


class _Task(NamedTuple):
    """A chain of trips as one vehicle runs it. `key` is the chain's number, offset and shift."""

    key: tuple
    first: object
    start: int
    last: object
    end: int
    way: Way


class _Arc(NamedTuple):
    """Vehicles of a layer that go from a task or a depot to another."""

    variable: int
    layer: tuple
    tail: object
    head: object
    way: Way


def least_objective(problem, shifts, cover, most=None):
    program, chains = Program(), chains_of(problem)
    own = choose_own_shifts(program, problem, chains, shifts)
    needs = [cover(program, problem, *each) for each in zip(chains, own, strict=True)]
    arcs = []
    for kind in problem.vehicle_types:
        wanted = {
            (number, *times): terms
            for number, need in enumerate(needs)
            for (name, *times), terms in need.items()
            if name == kind.id
        }
        arcs += _add_type(program, Ways(problem, kind), chains, shifts, wanted)
    _limit_fleet(program, problem, arcs)
    _forbid_circles(program, arcs)
    between = defaultdict(list)
    for arc in arcs:
        if isinstance(arc.tail, _Task) and isinstance(arc.head, _Task):
            between[arc.tail.last.id, arc.head.first.id].append(arc)
    _keep_locks(program, problem, between)
    _price_link_changes(program, problem, between)
    for name in Way._fields[1:] if most else ():
        terms = [(arc.variable, getattr(arc.way, name)) for arc in arcs]
        program.require(terms, 0, getattr(most, name))
    return program.minimum()


def _add_type(program, ways, chains, shifts, wanted):
    """The arcs of one type, whose vehicles on each task are those that are `wanted` there."""
    problem, kind = ways.problem, ways.kind
    tasks = [task for key in wanted for task in _tasks(ways, key, chains[key[0]], shifts)]
    depots = [d.id for d in problem.depots if d.vehicle_types is None or kind.id in d.vehicle_types]
    layers = [[depot] for depot in depots] if problem.rules.depot_return == "home" else [depots]
    arcs = [arc for layer in layers for arc in _add_layer(program, ways, layer, tasks)]
    served = defaultdict(list)
    for arc in arcs:
        if isinstance(arc.head, _Task):
            served[arc.head.key].append((arc.variable, -1))
    for key, terms in wanted.items():
        program.require([*terms, *served[key]], 0, 0)
    return arcs


def _tasks(ways, key, chain, shifts):
    """One for each choice of the links within the chain."""
    moved = 60 * (shifts.get(chain[0].line, 0) + sum(key[1:]))
    service = Way(sum(ways.moving(trip.arrival - trip.departure, trip.km) for trip in chain))
    links = [ways.links(a, a.arrival + moved, b, b.departure + moved) for a, b in pairwise(chain)]
    first, last = chain[0], chain[-1]
    return [
        _Task(key, first, first.departure + moved, last, last.arrival + moved, way)
        for way in _cheapest(total([service, *choice]) for choice in product(*links))
    ]


def _cheapest(ways):
    """Of the ways that have the same counts, only the cheapest can matter."""
    return {way[1:]: way for way in sorted(ways, reverse=True)}.values()


def _add_layer(program, ways, depots, tasks):
    """A circulation through depots and tasks."""
    arcs, balance = [], defaultdict(list)

    def add(tail, head, found, fixed_cost=0):
        for way in _cheapest(found):
            way = total([way, head.way]) if isinstance(head, _Task) else way
            variable = program.variable(way.price + fixed_cost)
            arcs.append(_Arc(variable, (ways.kind.id, *depots), tail, head, way))
            balance[tail].append((variable, -1))
            balance[head].append((variable, 1))

    for depot, task in product(depots, tasks):
        pull_outs = ways.pull_outs(depot, task.first, task.start)
        add(depot, task, [way for _, way in pull_outs], ways.kind.fixed_cost)
        add(task, depot, [way for _, way in ways.pull_ins(task.last, task.end, depot)])
    for before, after in product(tasks, tasks):
        if before.key != after.key and before.start <= after.start:
            leaving, joining = (before.last, before.end), (after.first, after.start)
            visits = [way for depot in depots for way in ways.by_depot(*leaving, depot, *joining)]
            add(before, after, ways.links(*leaving, *joining) + visits)
    for terms in balance.values():
        program.require(terms, 0, 0)
    return arcs


def _limit_fleet(program, problem, arcs):
    starts = [arc for arc in arcs if isinstance(arc.tail, str)]
    for kind in problem.vehicle_types:
        if kind.available is not None:
            own = [(arc.variable, 1) for arc in starts if arc.layer[0] == kind.id]
            program.require(own, 0, kind.available)
    for depot in problem.depots:
        if depot.capacity is not None:
            own = [(arc.variable, 1) for arc in starts if arc.tail == depot.id]
            program.require(own, 0, depot.capacity)


def _forbid_circles(program, arcs):
    """Tasks that start at once follow each other only in rising rank, so each needs a real bus."""
    ranks = defaultdict(program.variable)
    for variable, _, tail, head, _ in arcs:
        if isinstance(tail, _Task) and isinstance(head, _Task) and tail.start == head.start:
            used = program.variable(most=1)
            program.require([(variable, 1), (used, -MOST_VEHICLES)], -math.inf, 0)
            terms = [(ranks[head.key], 1), (ranks[tail.key], -1), (used, -MOST_VEHICLES - 1)]
            program.require(terms, -MOST_VEHICLES, math.inf)


def _keep_locks(program, problem, between):
    """Each locked block is a path of one vehicle, taken out of the flow."""
    through, taken = successions(problem, problem.through_trips), defaultdict(list)
    for block in problem.locked_blocks:
        ids = [problem.trips[position].id for position in block]
        steps = [
            [(arc, program.variable(most=1)) for arc in between[pair]]
            for pair in pairwise(ids)
            if pair not in through
        ]
        for step in steps:
            program.require([(variable, 1) for _, variable in step], 1, 1)
            for arc, variable in step:
                taken[arc.variable].append((variable, -1))
        for entering, leaving in pairwise(steps):
            balance = defaultdict(list)
            for arc, variable in entering:
                balance[arc.layer, arc.head].append((variable, 1))
            for arc, variable in leaving:
                balance[arc.layer, arc.tail].append((variable, -1))
            for terms in balance.values():
                program.require(terms, 0, 0)
    for variable, terms in taken.items():
        program.require([(variable, 1), *terms], 0, math.inf)


def _price_link_changes(program, problem, between):
    through, keeping = successions(problem, problem.through_trips), defaultdict(list)
    wanted = successions(problem, (block.trips for block in problem.base_blocks))
    for pair in sorted(wanted):
        keeping[pair[0]] += [(arc.variable, 1) for arc in between[pair]]
    for trip in sorted(keeping.keys() - {first for first, _ in wanted & through}):
        changed = program.variable(problem.rules.link_change_cost, most=1)
        program.require([(changed, 1), *keeping[trip]], 1, math.inf)
