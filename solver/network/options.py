"""The one idea behind all four models: a trip has a few options, and exactly one is chosen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Flags, Ints, ints, spread, starts, totals
from solver.blocks.offsets import minutes_moved
from solver.errors import Fault, InfeasibleError, InputError
from solver.problem.problem import Problem, ServiceTrip
from solver.problem.rules import Model

Part = tuple[int, int, int]
"""A vehicle type, its offset in seconds, and how many such vehicles."""

Option = tuple[Part, ...]

MAX_OPTIONS_PER_TRIP = 2000
UNTIED = -1


@dataclass(frozen=True, eq=False)
class Options:
    """Options sorted by trip, and their parts sorted by option.

    A part is `count` vehicles of `vehicle_type`, in one `role`, that leave `offset` seconds after
    the trip's published time. The offset includes the trip's own shift, and its line's, which is
    `shift_minutes`. Trips that are locked together must take options with the same `tie`; it is
    `UNTIED` for all other trips.
    """

    trip: Ints
    shift_minutes: Ints
    tie: Ints
    part_option: Ints
    vehicle_type: Ints
    offset: Ints
    count: Ints
    role: Ints

    def __len__(self) -> int:
        return len(self.trip)

    def __getitem__(self, rows: Ints | Flags) -> Self:
        rows = np.flatnonzero(rows) if rows.dtype == np.bool_ else ints(rows)
        first = starts(self.part_option, len(self))
        option, nth = spread(np.diff(first)[rows])
        parts = first[rows][option] + nth
        return type(self)(
            self.trip[rows],
            self.shift_minutes[rows],
            self.tie[rows],
            option,
            self.vehicle_type[parts],
            self.offset[parts],
            self.count[parts],
            self.role[parts],
        )

    @property
    def part_trip(self) -> Ints:
        return self.trip[self.part_option]

    @property
    def vehicle_count(self) -> Ints:
        """How many vehicles each option takes."""
        return totals(self.part_option, self.count, len(self))

    @property
    def minutes(self) -> Ints:
        """How far each option moves its trip in all."""
        return minutes_moved(self.part_option, self.offset)

    def shifted(self, minutes: Ints) -> Self:
        """These options, each moved further by its own number of minutes."""
        offset = self.offset + 60 * minutes[self.part_option]
        return replace(self, shift_minutes=self.shift_minutes + minutes, offset=offset)


class _Need(NamedTuple):
    """What decides a trip's options. Types are positions in the problem."""

    current_type: int
    allowed_types: tuple[int, ...]
    demand: int
    headway_seconds: int


def list_options(problem: Problem, model: Model) -> Options:
    """The vehicles that `model` lets run each trip. Through trips all get the same options.

    `variants.py` adds the roles and the trips' own shifts.
    """
    capacities = [kind.capacity for kind in problem.vehicle_types]
    most = problem.rules.max_vehicles_per_trip

    @cache
    def options_for(need: _Need) -> list[Option]:
        types, current = {kind: capacities[kind] for kind in need.allowed_types}, need.current_type
        match model:
            case "sv-ft":
                return [((current, 0, 1),)]
            case "sv-mt":
                return [((kind, 0, 1),) for kind in types if types[kind] >= types[current]]
            case "mv-mt":
                return _at_most(MAX_OPTIONS_PER_TRIP, minimal_sets(types, need.demand, most))
            case "mv-st":
                return list(spread_sets(types, need.demand, most, need.headway_seconds))

    needs = _needs(problem)
    listed = [options_for(need) for need in needs]
    if unheld := [trip for trip, options in enumerate(listed) if not options]:
        raise InfeasibleError(_too_full(problem, problem.trips[n], needs[n]) for n in unheld)
    trip, nth = spread(ints([len(options) for options in listed]))
    chain_of = np.full(len(listed), UNTIED)
    for number, chain in enumerate(problem.through_trips):
        chain_of[list(chain)] = number
    tie = np.where(chain_of[trip] == UNTIED, UNTIED, chain_of[trip] * MAX_OPTIONS_PER_TRIP + nth)
    flat = [option for options in listed for option in options]
    part_option, _ = spread(ints([len(option) for option in flat]))
    kind, offset, count = ints([part for option in flat for part in option]).T.copy()
    return Options(trip, 0 * trip, tie, part_option, kind, offset, count, trip[part_option])


def _needs(problem: Problem) -> list[_Need]:
    """A chain of through trips has its largest current type, and the types that all allow."""
    kinds = problem.vehicle_types

    @cache
    def types(*runs: tuple[str, str]) -> tuple[int, tuple[int, ...]]:
        ids = [kind.id for kind in kinds]
        current = max((ids.index(own) for _, own in runs), key=lambda n: kinds[n].capacity)
        admitted = (all(k.id == own or k.admits(line) for line, own in runs) for k in kinds)
        return current, tuple(n for n, yes in enumerate(admitted) if yes or n == current)

    trips = problem.trips
    needs = [_Need(*types((t.line, t.vehicle_type)), t.demand, t.headway_seconds) for t in trips]
    for chain in problem.through_trips:
        own = [trips[position] for position in chain]
        most, least = max(t.demand for t in own), min(t.headway_seconds for t in own)
        for position in chain:
            needs[position] = _Need(*types(*((t.line, t.vehicle_type) for t in own)), most, least)
    return needs


def minimal_sets(capacities: dict[int, int], demand: int, most: int) -> Iterator[Option]:
    """`mv-mt`: each set of at most `most` vehicles that holds the demand with none to spare.

    Types are added largest first, so a set is minimal exactly when its last vehicle was needed.
    """

    def complete(types: Sequence[int], left: int, room: int) -> Iterator[Option]:
        for position, kind in enumerate(types):
            needed = -(-left // capacities[kind])
            if needed > room:
                return
            yield ((kind, 0, needed),)
            for count in range(1, needed):
                smaller, still = types[position + 1 :], left - count * capacities[kind]
                for rest in complete(smaller, still, room - count):
                    yield ((kind, 0, count), *rest)

    return complete(sorted(capacities, key=lambda kind: -capacities[kind]), demand, most)


def spread_sets(
    capacities: dict[int, int], demand: int, most: int, headway_seconds: int
) -> Iterator[Option]:
    """`mv-st`: per type, the n vehicles needed, the k-th leaving floor(k·h/n) minutes later."""
    for kind, capacity in capacities.items():
        needed = -(-demand // capacity)
        if needed <= most:
            offsets = [60 * (k * headway_seconds // (60 * needed)) for k in range(needed)]
            yield tuple((kind, at, offsets.count(at)) for at in dict.fromkeys(offsets))


def _at_most(limit: int, options: Iterator[Option]) -> list[Option]:
    listed = [option for _, option in zip(range(limit + 1), options, strict=False)]
    if len(listed) > limit:
        message = (
            f"A trip can be run by more than {limit} mixes of vehicles. "
            "Lower max_vehicles_per_trip, or use mv-st."
        )
        pointer = "/rules/max_vehicles_per_trip"
        raise InputError([Fault(code="too_many_options", message=message, pointer=pointer)])
    return listed


def _too_full(problem: Problem, trip: ServiceTrip, need: _Need) -> Fault:
    allowed = (problem.vehicle_types[kind] for kind in need.allowed_types)
    largest = max(allowed, key=lambda kind: kind.capacity)
    most = problem.rules.max_vehicles_per_trip
    return Fault(
        code="trip_too_full",
        message=(
            f"Nothing can hold trip {trip.id} of line {trip.line}: it needs {need.demand} places, "
            f"and {most} of its largest allowed type, {largest.id}, hold {most * largest.capacity}."
            " Allow a larger type, or raise max_vehicles_per_trip."
        ),
    )
