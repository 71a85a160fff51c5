"""Writes blocks out as a result's vehicles and their activities, and reads those back."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from solver.arrays import ints
from solver.blocks.blocks import Blocks, price_rows
from solver.links.rule import Links, build_links
from solver.links.ways import NO_DEPOT, SHORTENED
from solver.problem.base_plan import BaseVehicle
from solver.problem.fields import Clock
from solver.problem.problem import NO_RUN, EmptyRuns, Problem
from solver.schedule.result import Activity, ActivityKind, Vehicle


def vehicles_of(problem: Problem, blocks: Blocks, links: Links | None = None) -> list[Vehicle]:
    """The vehicles, numbered by type and then by first pull-out. `links` are the problem's."""
    days = sorted(days_of(problem, blocks, links), key=lambda day: (day[0], day[1][0].start))
    return [
        Vehicle(id=str(number), type=problem.vehicle_types[kind].id, activities=activities)
        for number, (kind, activities) in enumerate(days, start=1)
    ]


def days_of(
    problem: Problem, blocks: Blocks, links: Links | None = None
) -> list[tuple[int, tuple[Activity, ...]]]:
    """Each bus's type and activities, in the order of the blocks."""
    periods = np.zeros((2, len(blocks)), np.int64)
    if len(problem.empty_runs.period_starts) > 1 or problem.standing_links:
        priced = price_rows(links or build_links(problem), blocks)
        periods = ints([priced.period, priced.pull_out_period])
    rows = np.column_stack((*vars(blocks).values(), *periods)).tolist()
    return [
        (kind, tuple(_activities(problem, [row[2:] for row in own])))
        for (_, kind), own in groupby(rows, lambda row: row[:2])
    ]


def blocks_of(problem: Problem, vehicles: Sequence[Vehicle | BaseVehicle]) -> Blocks | None:
    """None where the vehicles run no trip, or name a trip, type or depot that the problem lacks."""
    trips = {trip.id: number for number, trip in enumerate(problem.trips)}
    kinds = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
    depots = {depot.id: number for number, depot in enumerate(problem.depots)}
    rows: list[list[int]] = []
    try:
        for bus, vehicle in enumerate(vehicles):
            source = NO_DEPOT
            for run in vehicle.activities:
                if run.kind == "pull_out":
                    source = depots[run.origin]
                elif run.kind == "pull_in" and rows and rows[-1][0] == bus:
                    rows[-1][-1] = depots[run.destination]
                elif run.trip is not None:
                    trip, kind = trips[run.trip], kinds[vehicle.type]
                    offset = run.start - problem.trips[trip].departure
                    rows.append([bus, kind, trip, offset, source, NO_DEPOT])
                    source = NO_DEPOT
    except KeyError:
        return None
    return Blocks(*ints(rows).T) if rows else None


def _activities(problem: Problem, rows: Sequence[Sequence[int]]) -> Iterator[Activity]:
    """Within its period, an empty run starts as early as it can, and a pull-out as late."""
    runs, place, free, period = problem.empty_runs, "", 0, 0
    for position, offset, from_depot, to_depot, next_period, pull_out_period in rows:
        trip = problem.trips[position]
        start = Clock(trip.departure + offset)
        if from_depot != NO_DEPOT:
            depot = problem.depots[from_depot].id
            yield _empty_run(runs, "pull_out", depot, trip.origin, start, pull_out_period)
        elif place != trip.origin and period == SHORTENED:
            run = _empty_run(runs, "deadhead", place, trip.origin, free, runs.period(free))
            yield run.model_copy(update={"end": Clock(max(start, free))})
        elif place != trip.origin:
            yield _empty_run(runs, "deadhead", place, trip.origin, free, period)
        place, free, period = trip.destination, trip.arrival + offset, next_period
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
            yield _empty_run(runs, "pull_in", place, problem.depots[to_depot].id, free, period)


def _empty_run(
    runs: EmptyRuns, kind: ActivityKind, origin: str, goal: str, time: int, period: int
) -> Activity:
    """A pull-out ends by `time`, and another run starts from then. Today's blocks may hold a run
    that has no known way, which then takes no time and has no length."""
    cell = period, runs.index[origin], runs.index[goal]
    seconds, km = runs.period_seconds.item(cell), runs.period_km.item(cell)
    seconds, km = (seconds, km) if seconds < NO_RUN else (0, 0)
    start = max(time - seconds if kind == "pull_out" else time, runs.period_starts.item(period))
    if kind == "pull_out" and period + 1 < len(runs.period_starts):
        start = min(start, runs.period_starts.item(period + 1) - 1)
    start, end = Clock(start), Clock(start + seconds)
    return Activity(kind=kind, origin=origin, destination=goal, start=start, end=end, km=km)
