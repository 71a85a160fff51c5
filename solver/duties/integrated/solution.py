"""Buses and duties as one solution: each duty is a list of moves, and the moves make the buses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of, vehicles_of
from solver.duties.alternatives import instance_for
from solver.duties.cutting import Crewed
from solver.duties.integrated.chaining import chained
from solver.duties.integrated.moves import NO_LEG, PULL_IN, Legs, Move
from solver.duties.kinds import kind_names
from solver.duties.tasks import Relief
from solver.links.rule import NO_DEPOT
from solver.problem.fields import Clock
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.duties import Piece
from solver.schedule.result import Activity, Vehicle

NO_KIND = -1


class Path(NamedTuple):
    """A duty of that kind. With `NO_KIND`, moves that have no driver yet."""

    kind: int
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class _Outline:
    type: str
    depot: str
    pieces: Sequence[Piece]


def legs_of(crewed: Crewed) -> Legs:
    problem, blocks = crewed.problem, blocks_of(crewed.problem, crewed.vehicles)
    assert blocks is not None, "the vehicles are those of this problem"
    return Legs(problem, instance_for(problem, blocks), blocks)


def paths_of(legs: Legs, crewed: Crewed) -> list[Path]:
    """`legs` are those of these very vehicles, in their order."""
    tasks, columns = crewed.tasks.records, crewed.solution.columns
    index = legs.problem.empty_runs.index
    along = iter(np.argsort(tasks["before"]).tolist())  # By outing, and then by time.
    task, by_task = next(along), [list[Move]() for _ in tasks]
    ends = tasks[["end", "destination", "closes"]].tolist()
    for move in _moves(legs):
        by_task[task].append(move)
        time, place = legs.course(move)[1]
        if move.part == PULL_IN or (time, index[place], False) == ends[task]:
            task = next(along, task)
    paths = [
        Path(kind, tuple(move for task in columns.path(column) for move in by_task[task]))
        for column, kind in enumerate(columns.kind.tolist())
    ]
    left = crewed.program.open_rows(columns).tolist()
    return paths + [Path(NO_KIND, tuple(by_task[task])) for task in left]


def crewed_of(legs: Legs, paths: Sequence[Path]) -> Crewed | None:
    """The vehicles with those of the duties that are legal on them. None where no buses fit."""
    found = chained(legs, (move for path in paths for move in path.moves))
    if found is None:
        return None
    vehicles, places = _vehicles(legs, *found)
    names = kind_names(legs.problem)
    outlines = [
        _Outline(names[kind].duty_type.id, names[kind].depot, list(_pieces(legs, moves, places)))
        for kind, moves in paths
        if kind != NO_KIND
    ]
    return Crewed.of(legs.problem, vehicles, outlines)


def _moves(legs: Legs) -> Iterator[Move]:
    home = NO_DEPOT
    depots = zip(legs.rows.from_depot.tolist(), legs.rows.to_depot.tolist(), strict=True)
    for leg, (from_depot, to_depot) in enumerate(depots):
        home = from_depot if from_depot != NO_DEPOT and legs.home_matters else home
        yield Move(leg, 0, leg - 1 if from_depot == NO_DEPOT else NO_LEG, from_depot, home)
        yield from (Move(leg, part, home=home) for part in range(1, len(legs.ends[leg])))
        if to_depot != NO_DEPOT:
            yield Move(leg, PULL_IN, depot=to_depot, home=home)


_Places = dict[int, tuple[Vehicle, int]]
"""By leg, its vehicle and its position among that vehicle's activities."""


def _vehicles(legs: Legs, blocks: Blocks, leg_of: np.ndarray) -> tuple[list[Vehicle], _Places]:
    """Written out bus by bus, so that it stays known which legs each one runs."""
    days = []
    for first, stop in pairwise([*np.flatnonzero(blocks.starts_day).tolist(), len(blocks)]):
        rows = np.arange(first, stop)
        (vehicle,) = vehicles_of(legs.problem, blocks[rows], legs.instance.links)
        days.append((blocks.vehicle_type[first], vehicle, leg_of[rows].tolist()))
    days.sort(key=lambda day: (day[0], day[1].activities[0].start))
    numbered = [day[1].model_copy(update={"id": str(n)}) for n, day in enumerate(days, start=1)]
    own_legs = {id(vehicle.activities): own for _, vehicle, own in days}
    vehicles, places = with_base_ids(legs.problem, numbered), _Places()
    for vehicle in vehicles:
        trips = [nth for nth, each in enumerate(vehicle.activities) if each.trip is not None]
        for leg, nth in zip(own_legs[id(vehicle.activities)], trips, strict=True):
            places[leg] = vehicle, nth
    return vehicles, places


def _pieces(legs: Legs, moves: Sequence[Move], places: _Places) -> Iterator[Piece]:
    changes = [
        nth
        for nth, (one, other) in enumerate(pairwise(moves), start=1)
        if legs.nodes(one)[1] != legs.nodes(other)[0]
    ]
    for first, stop in pairwise([0, *changes, len(moves)]):
        opening, closing = moves[first], moves[stop - 1]
        since, until = legs.course(opening)[0], legs.course(closing)[1]
        if opening.is_pull_out:
            since = Relief(_beside(places, opening.leg, -1).start, since.place)
        if closing.part == PULL_IN:
            until = Relief(_beside(places, closing.leg, 1).end, until.place)
        yield Piece(
            vehicle=places[opening.leg][0].id,
            origin=since.place,
            destination=until.place,
            start=Clock(since.time),
            end=Clock(until.time),
        )


def _beside(places: _Places, leg: int, step: int) -> Activity:
    vehicle, nth = places[leg]
    return vehicle.activities[nth + step]
