"""Gives the buses of a new plan the ids that they had in its base."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count

from solver.problem.problem import Problem
from solver.schedule.links import trips_of
from solver.schedule.result import Vehicle


def with_base_ids(problem: Problem, vehicles: Sequence[Vehicle]) -> list[Vehicle]:
    """A bus takes the id of a base's bus whose trips it mostly runs, or that ran most of its own.

    The others get numbers that the base does not use. The buses come in the base's order, and then
    the new ones. Without a base, nothing changes.
    """
    if not problem.base_vehicles:
        return list(vehicles)
    blocks, heirs, placed = problem.base_blocks, dict[int, int](), set[int]()
    for old, new in _claims(problem, vehicles):
        if old not in heirs and new not in placed:
            heirs[old] = new
            placed.add(new)
    used = {bus.id for bus in problem.base_vehicles}
    fresh = (str(number) for number in count(1) if str(number) not in used)
    ids = {heirs[old]: blocks[old].id for old in sorted(heirs)}
    ids |= {new: next(fresh) for new in range(len(vehicles)) if new not in placed}
    return [vehicles[new].model_copy(update={"id": name}) for new, name in ids.items()]


def _claims(problem: Problem, vehicles: Sequence[Vehicle]) -> list[tuple[int, int]]:
    """Positions of a base block and of a vehicle that may take its id, the best claims first."""
    blocks, earlier = problem.base_blocks, defaultdict(list)
    for old, block in enumerate(blocks):
        for position in block.trips:
            earlier[problem.trips[position].id].append(old)
    ranks = {}
    for new, vehicle in enumerate(vehicles):
        trips = trips_of(vehicle)
        for old, shared in Counter(old for trip in trips for old in earlier[trip]).items():
            size, same_type = len(blocks[old].trips), blocks[old].vehicle_type == vehicle.type
            if 2 * shared > min(size, len(trips)):
                ranks[old, new] = 2 * shared > size, shared, -size - len(trips), same_type
    return sorted(ranks, key=ranks.__getitem__, reverse=True)
