"""Today's blocks on batteries: as chained into buses, and each block by itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints, ints
from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import vehicles_of
from solver.charging.given import charge_as_given
from solver.charging.levels import Levels
from solver.problem.notices import counted
from solver.problem.problem import Problem
from solver.schedule.charges import BlockRange
from solver.schedule.links import trips_of
from solver.schedule.pricing import baseline
from solver.schedule.result import Current, Vehicle


def current_on_batteries(
    problem: Problem, blocks: Blocks, vehicles: Sequence[Vehicle], current: Current
) -> Current:
    """The blocks became `vehicles`, priced as `current`, as if batteries had no limit."""
    vehicles, lacking = charge_as_given(problem, vehicles)
    names = {trip.id: trip.block or "" for trip in problem.trips}
    short = [
        f"block {' then '.join(dict.fromkeys(names[trip] for trip in trips_of(vehicle)))} "
        f"({lacking[vehicle.id]:,.1f} kWh)"
        for vehicle in vehicles
        if vehicle.id in lacking
    ]
    message = "A battery runs short, or is not full again by the next day"
    changes = {
        **dict(baseline(problem, vehicles)),
        "violations": (*current.violations, *counted("battery", message, short)),
        "block_ranges": _block_ranges(problem, blocks),
    }
    return current.model_copy(update=changes)


def _block_ranges(problem: Problem, chained: Blocks) -> tuple[BlockRange, ...]:
    """Each block has a full bus of its own, from its nearest depot, and always finds a point."""
    names = {trip.id: trip.block or "" for trip in problem.trips}
    block = np.array(list(names.values()))[chained.trip]
    alone = replace(chained, bus=ints(np.cumsum(block != np.roll(block, 1))))
    first, last = alone.starts_day, alone.ends_day
    homes = _nearest_depots(problem, alone[first], alone[last])[np.cumsum(first) - 1]
    alone = replace(
        alone,
        from_depot=np.where(first, homes, alone.from_depot),
        to_depot=np.where(last, homes, alone.to_depot),
    )
    vehicles, levels = vehicles_of(problem, alone), Levels(problem)
    _, lacking = charge_as_given(_with_enough_points(problem), vehicles)
    ranges = (
        BlockRange(
            block=names[trips_of(vehicle)[0]],
            type=vehicle.type,
            km=round(sum(activity.km for activity in vehicle.activities), 1),
            kwh=round(sum(levels.uses(vehicle)), 1),
            lacking_kwh=round(lacking.get(vehicle.id, 0), 2),
        )
        for vehicle in vehicles
        if levels.batteries[vehicle.type]
    )
    return tuple(sorted(ranges, key=lambda each: (len(each.block), each.block)))


def _nearest_depots(problem: Problem, first: Blocks, last: Blocks) -> Ints:
    """One that can park and charge the type comes before any that cannot."""
    runs, trips, kinds = problem.empty_runs, problem.trips, problem.vehicle_types
    places = ints([runs.index[depot.id] for depot in problem.depots])
    origins = ints([runs.index[trips[trip].origin] for trip in first.trip])
    goals = ints([runs.index[trips[trip].destination] for trip in last.trip])
    seconds = runs.seconds[np.ix_(places, origins)].T + runs.seconds[np.ix_(goals, places)]
    unfit = np.array(
        [
            [
                not any(c.at == depot.id and c.admits(kind.id) for c in problem.chargers)
                or not depot.admits(kind.id)
                for depot in problem.depots
            ]
            for kind in kinds
        ]
    )
    return ints(np.lexsort((seconds, unfit[first.vehicle_type]))[:, 0])


def _with_enough_points(problem: Problem) -> Problem:
    lifted = (
        c.model_copy(update={"kw": min(c.kw, c.grid_kw or c.kw), "points": None, "grid_kw": None})
        for c in problem.chargers
        if c.points != 0
    )
    return replace(problem, chargers=tuple(lifted))
