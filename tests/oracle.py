"""The optimum of a tiny problem, from a trip-to-trip integer program and every choice of shifts.

It is written from the rules alone, and shares no code with the solver or the checker.
"""

import math
from collections import Counter, defaultdict
from itertools import combinations_with_replacement, pairwise, product
from typing import NamedTuple

from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from solver.problem.problem import NO_RUN

MOST_VEHICLES = 100


def optimal_cost(problem):
    """The least cost, with any price on shifts included; None where no schedule exists."""
    price = problem.retiming.cost_per_minute_shifted if problem.retiming else 0
    costs = [
        cost + price * sum(map(abs, shifts.values()))
        for shifts in permitted_shifts(problem)
        if (cost := cost_at(problem, shifts)) is not None
    ]
    return min(costs, default=None)


def cost_at(problem, shifts):
    """The least cost with lines moved by these minutes."""
    return _least_cost(problem, shifts, _choose_one_option)


def paper_mv_mt_cost(problem):
    """`mv-mt` with the paper's constraint (10): any vehicles that together hold the demand.

    It lets spare buses ride along on a trip. So it equals `mv-mt` only where no trip is quicker or
    shorter than the empty run, and `max_vehicles_per_trip` does not bind.
    """
    return _least_cost(problem, {}, _hold_the_demand)


def permitted_shifts(problem):
    retiming = problem.retiming
    if retiming is None:
        return [{}]
    lines = [line.id for line in problem.lines]
    limits = [
        0
        if line in retiming.fixed_lines
        else retiming.line_max_shift_minutes.get(line, retiming.max_shift_minutes)
        for line in lines
    ]
    tied = [*retiming.tied_lines, *([t.line for t in chain] for chain in _chains(problem))]
    waits = list(_protected_waits(problem))
    choices = product(*(range(-limit, limit + 1) for limit in limits))
    return [
        shifts
        for shifts in (dict(zip(lines, choice, strict=True)) for choice in choices)
        if all(trip.departure + 60 * shifts[trip.line] >= 0 for trip in problem.trips)
        and all(len({shifts[line] for line in group}) == 1 for group in tied)
        and all(
            low <= wait + 60 * (shifts[b] - shifts[a]) <= high for a, b, wait, low, high in waits
        )
    ]


def _protected_waits(problem):
    """(feeder's line, other line, today's wait, least wait, greatest wait), in seconds."""
    retiming, trips = problem.retiming, problem.trips
    arrivals = [(t, t.destination, t.arrival) for t in trips]
    arrivals += [(t, call.station, call.arrival) for t in trips for call in t.calls]
    departures = [(t, t.origin, t.departure) for t in trips]
    departures += [(t, call.station, call.departure) for t in trips for call in t.calls]
    hubs = retiming.hub_connections
    for (feeder, here, arrives), (other, there, leaves) in product(arrivals, departures):
        wait, lines = leaves - arrives, (feeder.line, other.line)
        windows = [
            r for r in retiming.transfers if (r.station, r.from_line, r.to_line) == (here, *lines)
        ]
        if (
            hubs
            and len({t.line for t, at, _ in arrivals + departures if at == here}) >= hubs.min_lines
        ):
            windows.append(hubs)
        for window in windows:
            if here == there and window.min_minutes * 60 <= wait <= window.max_minutes * 60:
                yield *lines, wait, window.min_minutes * 60, window.max_minutes * 60
        for rule in problem.timed_transfers if retiming.timed_transfers else ():
            named = rule.from_station, rule.to_station, rule.from_line, rule.to_line
            named += rule.from_trip, rule.to_trip
            actual = here, there, *lines, feeder.id, other.id
            meant = all(name in (None, fact) for name, fact in zip(named, actual, strict=True))
            if meant and wait >= 0 and (wait <= 1200 or (rule.from_trip and rule.to_trip)):
                yield *lines, wait, min(wait, 60 * rule.min_minutes), wait + 300


class _Program:
    """Minimises over whole numbers from 0."""

    def __init__(self):
        self.costs, self.most, self.entries, self.low, self.high = [], [], [], [], []

    def variable(self, cost=0, most=MOST_VEHICLES):
        self.costs.append(cost)
        self.most.append(most)
        return len(self.costs) - 1

    def require(self, terms, low, high):
        self.entries += [(len(self.low), variable, factor) for variable, factor in terms]
        self.low.append(low)
        self.high.append(high)

    def minimum(self):
        if not self.entries:
            return None
        rows, columns, factors = zip(*self.entries, strict=True)
        matrix = coo_array(
            (factors, (rows, columns)), (len(self.low), len(self.costs)), dtype=float
        )
        answer = milp(
            self.costs,
            integrality=1,
            bounds=Bounds(0, self.most),
            constraints=LinearConstraint(matrix, self.low, self.high),
            options={"mip_rel_gap": 0},
        )
        assert answer.status in (0, 2), answer.message
        return answer.fun if answer.status == 0 else None


class _Task(NamedTuple):
    """A chain of trips as one vehicle runs it. `key` is the chain's number and the offset."""

    key: tuple
    origin: str
    start: int
    destination: str
    end: int
    layover: int
    cost: float


def _chains(problem):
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


def _choose_one_option(program, problem, chain):
    """The terms that count a chain's vehicles, per (type, offset)."""
    chosen = [(program.variable(most=1), option) for option in _options(problem, chain)]
    program.require([(variable, 1) for variable, _ in chosen], 1, 1)
    needs = defaultdict(list)
    for variable, option in chosen:
        for part, count in Counter(option).items():
            needs[part].append((variable, count))
    return needs


def _hold_the_demand(program, problem, chain):
    counts = [(kind, program.variable()) for kind in _current_and_allowed(problem, chain)[1]]
    demand = max(trip.demand for trip in chain)
    program.require([(variable, kind.capacity) for kind, variable in counts], demand, math.inf)
    return {(kind.id, 0): [(variable, 1)] for kind, variable in counts}


def _run(problem, kind, origin, destination):
    """The seconds and the cost of an empty run; both infinite where there is none."""
    runs = problem.empty_runs
    cell = runs.index[origin], runs.index[destination]
    if runs.seconds[cell] >= NO_RUN:
        return math.inf, math.inf
    return int(runs.seconds[cell]), _moving(kind, runs.seconds[cell], runs.km[cell])


def _moving(kind, seconds, km):
    return float(kind.cost_per_hour * seconds / 3600 + kind.cost_per_km * km)


def _standing(kind, seconds):
    rates = [kind.cost_per_hour, kind.waiting_cost_per_hour]
    return min(rate for rate in rates if rate is not None) * seconds / 3600


def _task(problem, kind, key, chain, moved_minutes):
    cost = sum(_moving(kind, trip.arrival - trip.departure, trip.km) for trip in chain)
    for before, after in pairwise(chain):
        seconds, price = _run(problem, kind, before.destination, after.origin)
        cost += price + _standing(kind, after.departure - before.arrival - seconds)
    first, last, moved = chain[0], chain[-1], 60 * moved_minutes
    start, end = first.departure + moved, last.arrival + moved
    return _Task(key, first.origin, start, last.destination, end, last.layover_seconds, cost)


def _link_cost(problem, kind, depots, before, after):
    gap, costs = after.start - before.end, [math.inf]
    seconds, price = _run(problem, kind, before.destination, after.origin)
    if gap >= seconds + before.layover:
        costs.append(price + _standing(kind, gap - seconds))
    stay = max(before.layover, problem.rules.min_depot_stay_minutes * 60)
    for depot in depots:
        there, price_there = _run(problem, kind, before.destination, depot)
        back, price_back = _run(problem, kind, depot, after.origin)
        if gap >= there + stay + back:
            costs.append(price_there + price_back)
    return min(costs)


def _least_cost(problem, shifts, cover):
    program, chains = _Program(), _chains(problem)
    needs = [cover(program, problem, chain) for chain in chains]
    starts, ranks = [], defaultdict(program.variable)
    for kind in problem.vehicle_types:
        tasks = {
            _task(problem, kind, (n, offset), chain, shifts.get(chain[0].line, 0) + offset): terms
            for n, chain in enumerate(chains)
            for (name, offset), terms in needs[n].items()
            if name == kind.id
        }
        depots = [
            d.id for d in problem.depots if d.vehicle_types is None or kind.id in d.vehicle_types
        ]
        layers = [[depot] for depot in depots] if problem.rules.depot_return == "home" else [depots]
        served = defaultdict(list)
        for layer in layers:
            starts += _add_layer(program, problem, kind, layer, list(tasks), served, ranks)
        for task, terms in tasks.items():
            program.require([*terms, *((variable, -1) for variable in served[task])], 0, 0)
    for kind in problem.vehicle_types:
        if kind.available is not None:
            program.require([(v, 1) for name, _, v in starts if name == kind.id], 0, kind.available)
    for depot in problem.depots:
        if depot.capacity is not None:
            program.require(
                [(v, 1) for _, name, v in starts if name == depot.id], 0, depot.capacity
            )
    return program.minimum()


def _add_layer(program, problem, kind, depots, tasks, served, ranks):
    """A circulation through depots and tasks. Returns (type, depot, variable) of its pull-outs."""
    balance, starts = defaultdict(list), []

    def arc(tail, head, cost):
        variable = program.variable(cost + (head.cost if isinstance(head, _Task) else 0))
        balance[tail].append((variable, -1))
        balance[head].append((variable, 1))
        served[head].append(variable)
        return variable

    for depot, task in product(depots, tasks):
        if (cost := _run(problem, kind, depot, task.origin)[1]) < math.inf:
            starts.append((kind.id, depot, arc(depot, task, kind.fixed_cost + cost)))
        if (cost := _run(problem, kind, task.destination, depot)[1]) < math.inf:
            arc(task, depot, cost)
    for before, after in product(tasks, tasks):
        cost = _link_cost(problem, kind, depots, before, after)
        if before != after and cost < math.inf:
            variable = arc(before, after, cost)
            if before.start == after.end:
                _forbid_circles(program, variable, ranks[before.key], ranks[after.key])
    for terms in balance.values():
        program.require(terms, 0, 0)
    return starts


def _forbid_circles(program, link, rank_before, rank_after):
    """Tasks of no duration follow each other only in rising rank, so each needs a real bus."""
    used = program.variable(most=1)
    program.require([(link, 1), (used, -MOST_VEHICLES)], -math.inf, 0)
    terms = [(rank_after, 1), (rank_before, -1), (used, -MOST_VEHICLES - 1)]
    program.require(terms, -MOST_VEHICLES, math.inf)
