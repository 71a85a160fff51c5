"""Writes blocks out as a result's vehicles and their activities, and reads those back."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from solver.arrays import ints
from solver.blocks.blocks import Blocks
from solver.links.rule import NO_DEPOT
from solver.problem.fields import Clock
from solver.problem.problem import NO_RUN, Problem
from solver.schedule.result import Activity, ActivityKind, Vehicle


def vehicles_of(problem: Problem, blocks: Blocks) -> list[Vehicle]:
    """The vehicles, numbered by type and then by first pull-out."""
    rows = np.column_stack(tuple(vars(blocks).values())).tolist()
    days = [
        (kind, tuple(_activities(problem, [row[2:] for row in own])))
        for (_, kind), own in groupby(rows, lambda row: row[:2])
    ]
    days.sort(key=lambda day: (day[0], day[1][0].start))
    return [
        Vehicle(id=str(number), type=problem.vehicle_types[kind].id, activities=activities)
        for number, (kind, activities) in enumerate(days, start=1)
    ]


def blocks_of(problem: Problem, vehicles: Sequence[Vehicle]) -> Blocks | None:
    """None where the vehicles run no trip, or name a trip, type or depot that the problem lacks."""
    trips = {trip.id: number for number, trip in enumerate(problem.trips)}
    kinds = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
    depots = {depot.id: number for number, depot in enumerate(problem.depots)}
    rows = []
    try:
        for bus, vehicle in enumerate(vehicles):
            for (before, run), (_, after) in pairwise(pairwise(vehicle.activities)):
                if run.trip is not None:
                    offset = run.start - problem.trips[trips[run.trip]].departure
                    source = depots[before.origin] if before.kind == "pull_out" else NO_DEPOT
                    goal = depots[after.destination] if after.kind == "pull_in" else NO_DEPOT
                    rows.append((bus, kinds[vehicle.type], trips[run.trip], offset, source, goal))
    except KeyError:
        return None
    return Blocks(*ints(rows).T) if rows else None


def _activities(problem: Problem, rows: Sequence[Sequence[int]]) -> Iterator[Activity]:
    """A vehicle runs empty as soon as it is free, and pulls out as late as it can."""
    place, free = "", 0
    for position, offset, from_depot, to_depot in rows:
        trip = problem.trips[position]
        start = Clock(trip.departure + offset)
        if from_depot != NO_DEPOT:
            yield _empty_run(problem, "pull_out", problem.depots[from_depot].id, trip.origin, start)
        elif place != trip.origin:
            yield _empty_run(problem, "deadhead", place, trip.origin, free)
        place, free = trip.destination, trip.arrival + offset
        yield Activity(
            kind="service",
            trip=trip.id,
            line=trip.line,
            origin=trip.origin,
            destination=place,
            start=start,
            end=Clock(free),
            km=trip.km,
        )
        if to_depot != NO_DEPOT:
            yield _empty_run(problem, "pull_in", place, problem.depots[to_depot].id, free)


def _empty_run(problem: Problem, kind: ActivityKind, origin: str, goal: str, time: int) -> Activity:
    """A pull-out ends at `time`, and another run starts then. Today's blocks may hold a run that
    has no known way, which then takes no time and has no length."""
    runs = problem.empty_runs
    pair = runs.index[origin], runs.index[goal]
    seconds, km = runs.seconds.item(pair), runs.km.item(pair)
    seconds, km = (seconds, km) if seconds < NO_RUN else (0, 0)
    start = time - seconds if kind == "pull_out" else time
    start, end = Clock(start), Clock(start + seconds)
    return Activity(kind=kind, origin=origin, destination=goal, start=start, end=end, km=km)
