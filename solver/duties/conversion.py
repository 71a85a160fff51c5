"""Writes paths through the tasks out as a result's duties, and reads those back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from solver.column_generation.columns import Columns
from solver.column_generation.program import Program
from solver.column_generation.rules import Records
from solver.duties.kinds import kind_names
from solver.duties.tasks import Outing, Tasks
from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.schedule.duties import Duty, Piece
from solver.schedule.duty_pricing import priced_duty
from solver.schedule.result import Vehicle


class DutyOutline(Protocol):
    """What decides a duty. All else in a `Duty` follows from it."""

    @property
    def type(self) -> str: ...
    @property
    def depot(self) -> str: ...
    @property
    def pieces(self) -> Sequence[Piece]: ...


def duties_of(
    problem: Problem,
    vehicles: Sequence[Vehicle],
    tasks: Tasks,
    columns: Columns,
) -> list[Duty]:
    """Numbered in the order in which they sign on."""
    names, buses = kind_names(problem), {vehicle.id: vehicle for vehicle in vehicles}
    places = {row: place for place, row in problem.empty_runs.index.items()}
    duties = []
    for column, kind in enumerate(columns.kind.tolist()):
        own = tasks.records[columns.path(column)]
        changes = np.flatnonzero(own["before"][1:] != own["after"][:-1]) + 1
        pieces = [_piece(run, tasks.outings, places) for run in np.split(own, changes)]
        name = names[kind]
        duties.append(priced_duty(problem, buses, "", name.duty_type, name.depot, pieces))
    duties.sort(key=lambda duty: (duty.start, duty.end))
    return [duty.model_copy(update={"id": str(n)}) for n, duty in enumerate(duties, start=1)]


def columns_of(
    problem: Problem, program: Program, outings: Sequence[Outing], duties: Sequence[DutyOutline]
) -> Columns:
    """Those of the duties that are legal paths through the program's tasks, priced anew."""
    starting: dict[tuple[str, int, int], int] = {}
    following = {}
    tasks, index = program.tasks, problem.empty_runs.index
    fields = tasks[["outing", "start", "origin", "before"]].tolist()
    for task, (outing, start, origin, before) in enumerate(fields):
        starting.setdefault((outings[outing].vehicle, start, origin), task)
        following[before] = task
    ends, after = tasks[["end", "destination"]].tolist(), tasks["after"].tolist()

    def run_of(piece: Piece) -> list[int]:
        task, run = starting.get((piece.vehicle, piece.start, index.get(piece.origin, -1))), []
        while task is not None:
            run.append(task)
            if ends[task] == (piece.end, index.get(piece.destination)):
                return run
            task = following.get(after[task])
        return []

    kinds = {(name.duty_type.id, name.depot): n for n, name in enumerate(kind_names(problem))}
    paths, own_kinds, taken = [], [], set[int]()
    for duty in duties:
        runs = [run_of(piece) for piece in duty.pieces]
        path = [task for run in runs for task in run]
        if runs and all(runs) and (duty.type, duty.depot) in kinds and taken.isdisjoint(path):
            taken.update(path)
            paths.append(path)
            own_kinds.append(kinds[duty.type, duty.depot])
    return program.priced_as(replace(Columns.of(paths), kind=np.array(own_kinds, np.int64)))


def _piece(run: Records, outings: Sequence[Outing], places: Mapping[int, str]) -> Piece:
    return Piece(
        vehicle=outings[run["outing"][0]].vehicle,
        origin=places[run["origin"][0]],
        destination=places[run["destination"][-1]],
        start=Clock(run["start"][0]),
        end=Clock(run["end"][-1]),
    )
