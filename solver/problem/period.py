"""A period to plan: a problem for each of its day types, built from one job."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from solver.errors import Fault, InputError, PlanningError
from solver.problem.build import build_problem
from solver.problem.dates import DateRange
from solver.problem.fleet import Fleet
from solver.problem.job import Inputs, Job
from solver.problem.problem import Problem

Dates = tuple[datetime.date, ...]

_Path = tuple[str, ...]
_GONE = object()
_DEPOT_ASSUMPTIONS = ("assumed_depot", "depots_from_garage_runs")
_OF_THE_TIMETABLE = ("unknown_station", "unknown_line", "unknown_trip", "unknown_block")


@dataclass(frozen=True, eq=False)
class DayType:
    """The dates that have the same trips. The problem is that of the first."""

    dates: Dates
    problem: Problem


@dataclass(frozen=True, eq=False)
class Period:
    """`day_types` start with the busiest.

    `eve` is the position of the one that also runs on the date before the period, if any does.
    `tied_lines` are the job's, of which a day's problem keeps only those that run together.
    `fleet` is the busiest day's as it was read.
    """

    dates: DateRange
    day_types: tuple[DayType, ...]
    eve: int | None = None
    time_zone: str | None = None
    tied_lines: tuple[tuple[str, ...], ...] = ()
    fleet: Fleet | None = None


def build_day_types(job: Job, days: Sequence[tuple[Dates, Inputs]]) -> tuple[DayType, ...]:
    """`days` start with the busiest, whose assumed depots the others take.

    A rule may name a station, trip or block that only some day types have, and the base may be
    the plan of only some. What none has is an error.
    """
    day_types: list[DayType] = []
    never_found: dict[object, Fault] | None = None
    for dates, inputs in days:
        own = _with_depots_of(day_types[0].problem, inputs) if day_types else inputs
        try:
            problem, lacking = _build_without_the_unknown(job, own)
        except InputError as error:
            raise on_date(error, dates[0]) from None
        day_types.append(DayType(dates, problem))
        known = lacking if never_found is None else never_found
        never_found = {name: fault for name, fault in known.items() if name in lacking}
    if never_found:
        raise InputError(never_found.values())
    return tuple(day_types)


def on_date(error: PlanningError, date: datetime.date) -> PlanningError:
    """The same error, which says on which date of a period it arose."""
    return type(error)(
        fault.model_copy(update={"message": f"On {date:%A} {date}: {fault.message}"})
        for fault in error.faults
    )


def _with_depots_of(busiest: Problem, inputs: Inputs) -> Inputs:
    """A depot without coordinates is nowhere in particular, so each day may assume its own."""
    fleet = inputs.fleet or Fleet()
    if fleet.depots or any(depot.lat is None for depot in busiest.depots):
        return inputs
    assumed = (notice for notice in busiest.assumptions if notice.code in _DEPOT_ASSUMPTIONS)
    return replace(
        inputs,
        fleet=fleet.model_copy(update={"depots": busiest.depots}),
        assumptions=(*inputs.assumptions, *assumed),
    )


def _build_without_the_unknown(job: Job, inputs: Inputs) -> tuple[Problem, dict[object, Fault]]:
    """Also gives the faults that were passed over, by their code and the name that they miss."""
    lacking: dict[object, Fault] = {}
    job = job.model_copy(update={"fleet": inputs.fleet, "crew": inputs.crew})
    while True:
        try:
            return build_problem(job, inputs), lacking
        except InputError as error:
            paths = {_path(fault): fault for fault in error.faults if _is_of_another_day(fault)}
            if any(fault.code == "unrelated_base" for fault in error.faults):
                lacking["base"], inputs = error.faults[-1], replace(inputs, base=None)
            elif paths and (narrowed := _without(job, paths.keys())) is not _GONE:
                lacking |= {(f.code, _name_at(job, path)): f for path, f in paths.items()}
                job, inputs = narrowed, replace(inputs, fleet=narrowed.fleet, crew=narrowed.crew)
            else:
                raise


def _is_of_another_day(fault: Fault) -> bool:
    return fault.code in _OF_THE_TIMETABLE and _path(fault)[:1] not in ((), ("timetable",))


def _path(fault: Fault) -> _Path:
    steps = (fault.pointer or "").split("/")[1:]
    return tuple(step.replace("~1", "/").replace("~0", "~") for step in steps)


def _name_at(part: Any, path: _Path) -> object:
    """A mapping's entry is named by its key."""
    step, *rest = path
    if isinstance(part, dict):
        return step
    inner = part[int(step)] if isinstance(part, tuple) else getattr(part, _fields(part)[step])
    return _name_at(inner, tuple(rest)) if rest else inner


def _without(part: Any, paths: Collection[_Path]) -> Any:
    """The part of a job less the innermost entry of a list or mapping on each path."""

    def inner(step: object, value: object) -> Any:
        below = [path[1:] for path in paths if path[0] == str(step)]
        return _GONE if () in below else _without(value, below) if below else value

    if isinstance(part, BaseModel):
        fields = {name: inner(step, getattr(part, name)) for step, name in _fields(part).items()}
        changed = {name: new for name, new in fields.items() if new is not getattr(part, name)}
        return (
            _GONE
            if any(new is _GONE for new in changed.values())
            else part.model_copy(update=changed)
        )
    entries = part.items() if isinstance(part, dict) else enumerate(part)
    kept = {step: new for step, value in entries if (new := inner(step, value)) is not _GONE}
    return kept if isinstance(part, dict) else tuple(kept.values())


def _fields(part: BaseModel) -> dict[str, str]:
    """Each field's name by what a pointer calls it."""
    return {field.alias or name: name for name, field in type(part).model_fields.items()}
