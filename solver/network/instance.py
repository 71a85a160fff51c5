"""What networks are built from: the links, the network's layers and the limits on a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.links.rule import Links, build_links
from solver.links.trips import Trips
from solver.links.ways import Count
from solver.network.limits import Limit
from solver.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Layer:
    """Vehicles that can stand in for each other: those of a type, or of a type and home depot.

    A *depot fleet* is the vehicles of one type that start at one depot. `depot_fleets` numbers this
    layer's, in the order of its `depots`.
    """

    vehicle_type: int
    depots: Ints
    depot_fleets: Ints


@dataclass(frozen=True, eq=False)
class Instance:
    """`fleet_at` numbers the depot fleets by type and depot; it is -1 where there is none."""

    links: Links
    fleet_at: Ints
    layers: tuple[Layer, ...]
    limits: tuple[Limit, ...]

    @property
    def trips(self) -> Trips:
        return self.links.trips

    @property
    def scale(self) -> float:
        return self.links.costs.scale

    @property
    def depot_fleet_count(self) -> int:
        return int(self.fleet_at.max()) + 1

    @cached_property
    def trip_costs(self) -> Floats:
        """Per layer, an average trip's cost with a share of the vehicle: a unit for tolerances."""
        links, every = self.links, np.arange(len(self.trips))
        costs = (
            links.service(n, every).mean() + links.costs.fixed[n] / 10 for n in self.layer_types()
        )
        return np.maximum(list(costs), 1)

    @cached_property
    def any_depot(self) -> Self:
        """This instance with a layer per type, so that vehicles need not return home."""
        by_type = groupby(self.layers, lambda layer: layer.vehicle_type)
        layers = tuple(_layer(self.fleet_at, kind) for kind, _ in by_type)
        return self if len(layers) == len(self.layers) else replace(self, layers=layers)

    def layer_types(self) -> Ints:
        return ints([layer.vehicle_type for layer in self.layers])

    @property
    def fleet_limits(self) -> tuple[Limit, ...]:
        return tuple(each for each in self.limits if each.entries[0] < self.depot_fleet_count)

    def broken_limits(self, usage: Ints) -> list[Limit]:
        return [limit for limit in self.limits if limit.excess(usage)]

    def shortage(self, usage: Ints) -> int:
        """What is beyond the limits, added up."""
        return sum(limit.excess(usage) for limit in self.limits)

    def with_count_prices(self, prices: Ints) -> Self:
        """The Lagrangian relaxation of the limits on counts, with these multipliers."""
        if not self.links.counts_matter:
            return self
        penalties = self.links.penalties.with_count_prices(prices)
        links = replace(self.links, penalties=penalties, counts_matter=False)
        return replace(self, links=links, limits=self.fleet_limits)

    def with_count_limits(self, most: Sequence[int]) -> Self:
        limits = (
            Limit(count.name.lower().replace("_", " "), ints([self.depot_fleet_count + count]), own)
            for count, own in zip(Count, most, strict=True)
        )
        links = replace(self.links, counts_matter=True)
        return replace(self, links=links, limits=(*self.fleet_limits, *limits))


def build_instance(problem: Problem, links: Links | None = None) -> Instance:
    kinds, depots = problem.vehicle_types, problem.depots
    keeps = np.array([[d.admits(k.id) for d in depots] for k in kinds])
    fleet_at = np.where(keeps, np.cumsum(keeps).reshape(keeps.shape) - 1, -1)
    layers = [_layer(fleet_at, kind) for kind in range(len(kinds))]
    if problem.rules.depot_return == "home":
        layers = [home for layer in layers for home in _by_home(layer) or [layer]]
    owners = (
        *(
            (f"type {kind.id}", own, kind.available)
            for kind, own in zip(kinds, fleet_at, strict=True)
        ),
        *((f"depot {d.id}", own, d.capacity) for d, own in zip(depots, fleet_at.T, strict=True)),
    )
    limits = tuple(
        Limit(name, own[own >= 0], most)
        for name, own, most in owners
        if most is not None and own.max() >= 0
    )
    return Instance(links or build_links(problem), fleet_at, tuple(layers), limits)


def _layer(fleet_at: Ints, kind: int) -> Layer:
    depots = np.flatnonzero(fleet_at[kind] >= 0)
    return Layer(kind, depots, fleet_at[kind, depots])


def _by_home(layer: Layer) -> list[Layer]:
    homes = zip(layer.depots[:, None], layer.depot_fleets[:, None], strict=True)
    return [Layer(layer.vehicle_type, *home) for home in homes]
