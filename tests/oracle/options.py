"""Which vehicles may run a chain of trips, under each model."""

import math
from collections import Counter, defaultdict
from itertools import combinations_with_replacement


def chains_of(problem):
    linked = {position for chain in problem.through_trips for position in chain}
    alone = [(position,) for position in range(len(problem.trips)) if position not in linked]
    return [[problem.trips[p] for p in chain] for chain in (*problem.through_trips, *alone)]


def _current_and_allowed(problem, chain):
    types = {kind.id: kind for kind in problem.vehicle_types}
    current = max((types[trip.vehicle_type] for trip in chain), key=lambda kind: kind.capacity)

    def admits(kind, trip):
        lines = [trip.line] if kind.only_lines is None else kind.only_lines
        return kind.id == trip.vehicle_type or trip.line in set(lines) - set(kind.except_lines)

    return current, [k for k in types.values() if k == current or all(admits(k, t) for t in chain)]


def _options(problem, chain):
    """Each way to run a chain, as a list of (type, minutes after the departure)."""
    current, allowed = _current_and_allowed(problem, chain)
    demand, most = max(trip.demand for trip in chain), problem.rules.max_vehicles_per_trip
    if problem.model == "sv-ft":
        return [[(current.id, 0)]]
    if problem.model == "sv-mt":
        return [[(kind.id, 0)] for kind in allowed if kind.capacity >= current.capacity]
    if problem.model == "mv-st":
        headway = min(trip.headway_seconds for trip in chain)
        counts = {kind.id: math.ceil(demand / kind.capacity) for kind in allowed}
        return [
            [(name, k * headway // n // 60) for k in range(n)]
            for name, n in counts.items()
            if n <= most
        ]
    return [
        [(kind.id, 0) for kind in group]
        for size in range(1, most + 1)
        for group in combinations_with_replacement(allowed, size)
        if (places := sum(kind.capacity for kind in group)) >= demand
        and all(places - kind.capacity < demand for kind in group)
    ]


def choose_one_option(program, problem, chain, own_shifts):
    """The terms that count a chain's vehicles, per (type, offset, the chain's own shift)."""
    needs = defaultdict(list)
    for shift, moved in own_shifts.items():
        options = [(program.variable(most=1), option) for option in _options(problem, chain)]
        program.require([(moved, -1), *((variable, 1) for variable, _ in options)], 0, 0)
        for variable, option in options:
            for (name, offset), count in Counter(option).items():
                needs[name, offset, shift].append((variable, count))
    return needs


def hold_the_demand(program, problem, chain, _own_shifts):
    counts = [(kind, program.variable()) for kind in _current_and_allowed(problem, chain)[1]]
    demand = max(trip.demand for trip in chain)
    program.require([(variable, kind.capacity) for kind, variable in counts], demand, math.inf)
    return {(kind.id, 0, 0): [(variable, 1)] for kind, variable in counts}
