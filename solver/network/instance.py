"""The problem as arrays: tasks, tariffs, the network's layers and the limits on their fleets."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np

from solver.arrays import Columns, Ints, distinct_rows, ints, totals
from solver.network.instants import order_instants
from solver.network.tariff import Tariff, list_tariffs, units_per_money
from solver.network.tasks import Tasks, list_tasks
from solver.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Legs(Columns):
    """A row per way to run a task: in which layer, and how many seconds after its own time."""

    task: Ints
    layer: Ints
    offset: Ints
    count: Ints

    def __len__(self) -> int:
        return len(self.task)

    def merged(self) -> Self:
        """The same legs sorted by layer, with equal ones added up and unused ones left out."""
        first, rank = distinct_rows(self.layer, self.task, self.offset)
        count = totals(rank, self.count, len(first))
        return replace(self[first], count=count)[count != 0]


@dataclass(frozen=True, eq=False)
class Layer:
    """Vehicles that can stand in for each other: those of a type, or of a type and home depot.

    A *yard* is one depot within one layer. `yards` numbers this layer's, in the order of `depots`.
    """

    vehicle_type: int
    tariff: Tariff
    depots: Ints
    depot_places: Ints
    yards: Ints


@dataclass(frozen=True, eq=False)
class FleetLimit:
    """At most `vehicles` start from these yards together. `name` says whose limit it is."""

    name: str
    yards: Ints
    vehicles: int


@dataclass(frozen=True, eq=False)
class Instance:
    """All that networks are built from. Costs are in units of 1/`scale` of money."""

    tasks: Tasks
    instant_rank: Ints
    run_seconds: Ints
    depot_stay_seconds: int
    scale: float
    layers: tuple[Layer, ...]
    limits: tuple[FleetLimit, ...]

    @property
    def yard_count(self) -> int:
        return sum(len(layer.yards) for layer in self.layers)

    @property
    def typical_task_cost(self) -> float:
        """A yardstick for tolerances."""
        return max(float(np.median([layer.tariff.task_and_share for layer in self.layers])), 1.0)

    @cached_property
    def ticks_per_second(self) -> int:
        return 2 * int(self.instant_rank.max()) + 1

    @cached_property
    def roaming(self) -> Self:
        """This instance if vehicles need not return home, or else one that has a layer per type.

        Its yards are the same, and so are its limits.
        """
        by_type = groupby(self.layers, lambda layer: layer.vehicle_type)
        layers = tuple(_joined(list(homes)) for _, homes in by_type)
        return self if len(layers) == len(self.layers) else replace(self, layers=layers)

    def layer_types(self) -> Ints:
        return ints([layer.vehicle_type for layer in self.layers])

    def broken_limits(self, fleet: Ints) -> list[FleetLimit]:
        """The limits that a number of vehicles per yard exceeds."""
        return [limit for limit in self.limits if fleet[limit.yards].sum() > limit.vehicles]

    def shortage(self, fleet: Ints) -> int:
        """The vehicles beyond the limits, added up."""
        return sum(max(int(fleet[each.yards].sum()) - each.vehicles, 0) for each in self.limits)


def build_instance(problem: Problem) -> Instance:
    tasks = list_tasks(problem)
    scale = units_per_money(problem, tasks)
    layers = _layers(problem, list_tariffs(problem, tasks, scale))
    return Instance(
        tasks=tasks,
        instant_rank=order_instants(tasks, problem.empty_runs.seconds),
        run_seconds=problem.empty_runs.seconds,
        depot_stay_seconds=problem.depot_stay_seconds,
        scale=scale,
        layers=layers,
        limits=_limits(problem, layers),
    )


def _layers(problem: Problem, tariffs: tuple[Tariff, ...]) -> tuple[Layer, ...]:
    places = ints([problem.empty_runs.index[depot.id] for depot in problem.depots])
    layers: list[Layer] = []
    yard_count = 0
    for number, kind in enumerate(problem.vehicle_types):
        keeping = [
            position
            for position, depot in enumerate(problem.depots)
            if depot.vehicle_types is None or kind.id in depot.vehicle_types
        ]
        at_home = problem.rules.depot_return == "home" and keeping
        for depots in map(ints, [[depot] for depot in keeping] if at_home else [keeping]):
            yards = yard_count + np.arange(len(depots))
            layers.append(Layer(number, tariffs[number], depots, places[depots], yards))
            yard_count += len(depots)
    return tuple(layers)


def _joined(homes: list[Layer]) -> Layer:
    return replace(
        homes[0],
        depots=np.concatenate([home.depots for home in homes]),
        depot_places=np.concatenate([home.depot_places for home in homes]),
        yards=np.concatenate([home.yards for home in homes]),
    )


def _limits(problem: Problem, layers: tuple[Layer, ...]) -> tuple[FleetLimit, ...]:
    yard_depot = np.concatenate([layer.depots for layer in layers])
    yard_type = ints([layer.vehicle_type for layer in layers for _ in layer.depots])
    types = (
        FleetLimit(f"type {kind.id}", np.flatnonzero(yard_type == number), kind.available)
        for number, kind in enumerate(problem.vehicle_types)
        if kind.available is not None
    )
    depots = (
        FleetLimit(f"depot {depot.id}", np.flatnonzero(yard_depot == number), depot.capacity)
        for number, depot in enumerate(problem.depots)
        if depot.capacity is not None
    )
    return tuple(limit for limit in (*types, *depots) if len(limit.yards))
