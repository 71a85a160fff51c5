"""The rules that today's blocks break."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise

from solver.problem.fields import Notice
from solver.problem.notices import counted
from solver.problem.problem import NO_RUN, EmptyRuns, Problem, ServiceTrip
from solver.schedule.result import Vehicle

_MESSAGES = {
    "overlap": "A trip departs before the block's last one arrives",
    "running_time": "There is too little time to run empty between two trips",
    "layover": "The layover between two trips is shorter than the rules ask",
    "empty_run": "No way is known for an empty run, so it is priced at nothing",
    "mixed_types": "A block has trips of several vehicle types, and is priced at the largest",
    "through_trip": "Through trips do not follow each other in one block",
    "availability": "The blocks need more vehicles of a type than are available",
    "depot_capacity": "The blocks need more vehicles than a depot holds",
    "depot_types": "No depot keeps a type that the blocks need",
}

_Found = Iterator[tuple[str, str]]
_Blocks = Mapping[str, Sequence[int]]


def broken_rules(problem: Problem, blocks: _Blocks, vehicles: Sequence[Vehicle]) -> list[Notice]:
    """A notice per broken rule, with the blocks and trips that break it."""
    items: dict[str, list[str]] = defaultdict(list)
    for code, item in chain(
        _within_blocks(problem, blocks),
        _parted_trips(problem, blocks),
        _undrivable_runs(problem, vehicles),
        _fleet_limits(problem, vehicles),
    ):
        items[code].append(item)
    return [
        notice for code, text in _MESSAGES.items() for notice in counted(code, text, items[code])
    ]


def _within_blocks(problem: Problem, blocks: _Blocks) -> _Found:
    trips, runs = problem.trips, problem.empty_runs
    through = {position for chain in problem.through_trips for position in chain[:-1]}
    for name, block in blocks.items():
        if len({trips[position].vehicle_type for position in block}) > 1:
            yield "mixed_types", f"block {name}"
        for before, after in pairwise(block):
            gap = trips[after].departure - trips[before].arrival
            layover = (before not in through) * trips[before].layover_seconds
            ways = list(_runs_between(runs, trips[before], trips[after]))
            if all(gap < run + max(wait, layover) for wait, run in ways):
                too_far = all(gap < wait + run for wait, run in ways)
                code = "overlap" if gap < 0 else "running_time" if too_far else "layover"
                yield code, f"block {name} from {trips[before].id} to {trips[after].id}"


def _runs_between(
    runs: EmptyRuns, before: ServiceTrip, after: ServiceTrip
) -> Iterator[tuple[int, int]]:
    """The seconds of waiting and of running, for each period in which the bus could set off.

    Where no way is known the run takes no time, as that is a violation of its own.
    """
    first, last = runs.period(before.arrival), runs.period(max(before.arrival, after.departure))
    seconds = runs.period_seconds[:, runs.index[before.destination], runs.index[after.origin]]
    known = [period for period in range(first, last + 1) if seconds[period] < NO_RUN]
    for period in known:
        yield max(runs.period_starts.item(period) - before.arrival, 0), seconds.item(period)
    if not known:
        yield 0, 0


def _parted_trips(problem: Problem, blocks: _Blocks) -> _Found:
    kept = {pair for block in blocks.values() for pair in pairwise(block)}
    for before, after in (pair for group in problem.through_trips for pair in pairwise(group)):
        if (before, after) not in kept:
            yield "through_trip", f"{problem.trips[before].id} to {problem.trips[after].id}"


def _undrivable_runs(problem: Problem, vehicles: Sequence[Vehicle]) -> _Found:
    runs = problem.empty_runs
    for run in (each for v in vehicles for each in v.activities if each.kind != "service"):
        cell = runs.period(run.start), runs.index[run.origin], runs.index[run.destination]
        if runs.period_seconds[cell] >= NO_RUN:
            yield "empty_run", f"{run.origin} to {run.destination}"


def _fleet_limits(problem: Problem, vehicles: Sequence[Vehicle]) -> _Found:
    used = Counter(vehicle.type for vehicle in vehicles)
    for kind in problem.vehicle_types:
        if kind.available is not None and used[kind.id] > kind.available:
            yield "availability", f"{used[kind.id]} {kind.id} for {kind.available}"
    for depot in problem.depots:
        housed = [each.type for each in vehicles if each.activities[0].origin == depot.id]
        if depot.capacity is not None and len(housed) > depot.capacity:
            yield "depot_capacity", f"{len(housed)} for {depot.capacity} at {depot.id}"
        yield from (("depot_types", name) for name in housed if not depot.admits(name))
