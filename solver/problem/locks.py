"""Finds the blocks that a job locks, and refuses those that no bus can drive."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from solver.errors import Fault
from solver.problem.connections import shift_ranges, trip_shift_limit
from solver.problem.fleet import VehicleType
from solver.problem.problem import BaseBlock, Problem, ServiceTrip
from solver.problem.rules import Locks
from solver.problem.through import obstacle_between
from solver.problem.validation import pointer, refuse, unknown


def with_locks(problem: Problem, locks: Locks) -> Problem:
    """The problem with its locked blocks. Raises an InputError that names each fault."""
    blocks = {block.id: block for block in problem.base_blocks}
    if locks.blocks == "all":
        places = dict.fromkeys(blocks, pointer("locks", "blocks"))
    else:
        places = {name: pointer("locks", "blocks", n) for n, name in enumerate(locks.blocks)}
    refuse(_name_faults(problem, locks))
    locked = [blocks[name] for name in places]
    obstacles = _Obstacles(problem, locked)
    refuse(
        Fault(
            code="impossible_lock",
            message=f"The locked block {block.id!r} cannot be driven: {reason}.",
            pointer=places[block.id],
        )
        for block in locked
        if (reason := next(obstacles.of(block), None))
    )
    return replace(problem, locked_blocks=tuple(block.trips for block in locked))


def _name_faults(problem: Problem, locks: Locks) -> Iterator[Fault]:
    known = {block.id for block in problem.base_blocks}
    if locks.blocks and not known:
        message = "The timetable has no blocks to lock. Give its trips blocks, or name a base."
        yield Fault(code="no_blocks", message=message, pointer=pointer("locks", "blocks"))
    elif locks.blocks != "all":
        owner = "timetable" if problem.base_counts is None else "base"
        for position, name in enumerate(locks.blocks):
            yield from unknown("block", name, known, "locks", "blocks", position, owner=owner)


class _Obstacles:
    """What stops one bus from running a block, whatever else the plan does."""

    def __init__(self, problem: Problem, locked: list[BaseBlock]) -> None:
        self._problem, self._ranges = problem, shift_ranges(problem)
        self._buses = Counter(position for block in locked for position in block.trips)
        self._next = {a: b for chain in problem.through_trips for a, b in pairwise(chain)}
        self._previous = {second: first for first, second in self._next.items()}
        self._types = {kind.id: kind for kind in problem.vehicle_types}
        self._chains = {position: chain for chain in problem.through_trips for position in chain}

    def of(self, block: BaseBlock) -> Iterator[str]:
        problem, trips = self._problem, self._problem.trips
        most = 1 if problem.model.startswith("sv") else problem.rules.max_vehicles_per_trip
        for position in block.trips:
            if (count := self._buses[position]) > most:
                yield f"{count} locked buses share {trips[position].id!r}, which may have {most}"
        for first, second in pairwise(block.trips):
            through = (first, self._next.get(first)), (self._previous.get(second), second)
            for a, b in through:
                if a is not None and b is not None and (a, b) != (first, second):
                    yield f"it parts the through trips {trips[a].id!r} and {trips[b].id!r}"
            yield from self._delay(first, second)
        if not any(
            all(self._may_run(kind, position) for position in block.trips)
            for kind in problem.vehicle_types
        ):
            kinds = ", ".join(dict.fromkeys(trips[each].vehicle_type for each in block.trips))
            yield f"in {problem.model}, no one type may run all its trips, which have {kinds}"

    def _delay(self, first: int, second: int) -> Iterator[str]:
        problem = self._problem
        before, after = problem.trips[first], problem.trips[second]
        room = self._room_seconds(before, after)
        least = problem.standing_links.get((first, second))
        stands = least is not None and after.departure - before.arrival + room >= least
        if not stands and (reason := obstacle_between(problem.empty_runs, before, after, room)):
            yield f"between {before.id!r} and {after.id!r}, {reason}"

    def _room_seconds(self, before: ServiceTrip, after: ServiceTrip) -> int:
        """The most that retiming and the spreading of `mv-st` can add between two trips."""
        problem = self._problem
        minutes = trip_shift_limit(problem, before.line) + trip_shift_limit(problem, after.line)
        if before.line != after.line:
            minutes += self._ranges[after.line][1] - self._ranges[before.line][0]
        smallest = min(kind.capacity for kind in problem.vehicle_types)
        spread = problem.model == "mv-st" and after.demand > smallest
        return minutes * 60 + (after.headway_seconds if spread else 0)

    def _may_run(self, kind: VehicleType, position: int) -> bool:
        chain = [self._problem.trips[each] for each in self._chains.get(position, (position,))]
        current = max((self._types[trip.vehicle_type] for trip in chain), key=lambda k: k.capacity)
        if kind is current or self._problem.model == "sv-ft":
            return kind is current
        large_enough = self._problem.model != "sv-mt" or kind.capacity >= current.capacity
        return large_enough and all(
            kind.id == trip.vehicle_type or kind.admits(trip.line) for trip in chain
        )
