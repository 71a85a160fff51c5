"""Checks the use of depots, and the number of vehicles."""

from collections import Counter
from collections.abc import Iterator

from solver.checker.rules import Breach, Item, NamedId, Rule, at_place
from solver.problem.problem import Problem
from solver.schedule.result import Result


def check_fleet(problem: Problem, result: Result) -> Iterator[Breach]:
    yield from _depot_use(problem, result)
    yield from _balance(result)
    yield from _limits(problem, result)


def _depot_use(problem: Problem, result: Result) -> Iterator[Breach]:
    kept = {depot.id: depot.vehicle_types for depot in problem.depots}
    for vehicle in result.vehicles:
        used = {each.origin for each in vehicle.activities if each.kind == "pull_out"}
        used |= {each.destination for each in vehicle.activities if each.kind == "pull_in"}
        if problem.rules.depot_return == "home" and len(used) > 1:
            yield Rule.HOME_DEPOT, Item(f"vehicle {vehicle.id}", vehicle=vehicle.id)
        for depot in sorted(used):
            if (types := kept[depot]) is not None and vehicle.type not in types:
                yield Rule.DEPOT_TYPES, Item(f"vehicle {vehicle.id} at {depot}", vehicle=vehicle.id)


def _balance(result: Result) -> Iterator[Breach]:
    starts = Counter((each.type, each.activities[0].origin) for each in result.vehicles)
    ends = Counter((each.type, each.activities[-1].destination) for each in result.vehicles)
    for kind, depot in starts - ends:
        yield Rule.DEPOT_BALANCE, at_place(depot, NamedId("type", kind))


def _limits(problem: Problem, result: Result) -> Iterator[Breach]:
    starts = Counter(vehicle.activities[0].origin for vehicle in result.vehicles)
    for depot in problem.depots:
        if depot.capacity is not None and starts[depot.id] > depot.capacity:
            yield Rule.DEPOT_CAPACITY, at_place(depot.id, f"{starts[depot.id]} of {depot.capacity}")
    used = Counter(vehicle.type for vehicle in result.vehicles)
    for kind in problem.vehicle_types:
        if kind.available is not None and used[kind.id] > kind.available:
            counts = f"{used[kind.id]} of {kind.available} "
            yield Rule.AVAILABILITY, Item(counts, NamedId("type", kind.id))
