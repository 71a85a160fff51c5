"""Says why some vehicles have no duties: which outing, which rule, and what would help."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from solver.column_generation.construction import cut_chains
from solver.column_generation.program import Program, Solution
from solver.duties.agreement import NEVER
from solver.duties.kinds import duty_program, kind_names
from solver.duties.tasks import Outing, Tasks, list_tasks, reliefs_on
from solver.errors import Fault
from solver.problem.crew import DutyType, seconds_of
from solver.problem.fields import Clock
from solver.problem.problem import Problem

_MOST_OUTINGS_NAMED = 5
_LIFTED: dict[str, Any] = {
    "max_piece_minutes": None,
    "min_piece_minutes": None,
    "max_stretch_minutes": None,
    "max_work_minutes": None,
    "max_spread_minutes": 48 * 60,
    "earliest_start": None,
    "latest_start": None,
    "earliest_end": None,
    "latest_end": None,
}
"""The rules that can keep an outing from being cut, each with a value that does not bind."""


def uncuttable_outings(problem: Problem, tasks: Tasks) -> list[Fault]:
    """The outings for which it is proven that no duties exist, whatever else those hold.

    Each piece is judged alone and leniently: with no signing or travel, and any break a reset.
    """
    crew = problem.crew_rules
    terms = crew.terms.model_copy(update={"sign_on_minutes": 0, "sign_off_minutes": 0})
    lenient = replace(problem, crew=replace(crew, terms=terms, travel=np.zeros_like(crew.travel)))
    lenient = _with_types(lenient, [_lenient(kind) for kind in terms.duty_types])
    return _outing_faults(lenient, tasks, _open_tasks(lenient, tasks))


def trip_is_too_long(problem: Problem) -> bool:
    """Whether some trip goes too long without a relief for any duty, whatever its bus does."""
    longest_allowed = max(
        min(seconds_of(getattr(kind, rule), NEVER) for rule in _LIFTED if rule.startswith("max"))
        for kind in problem.crew_rules.terms.duty_types
    )
    return any(
        later - earlier > longest_allowed
        for trip in problem.trips
        for earlier, later in pairwise(
            [
                trip.departure,
                *(relief.time for relief in reliefs_on(problem, trip, 0)),
                trip.arrival,
            ]
        )
    )


def faults_of(problem: Problem, tasks: Tasks, program: Program, best: Solution) -> list[Fault]:
    """What is wrong with the best attempt: the work that it leaves, and the limits it exceeds."""
    faults = _outing_faults(problem, tasks, program.open_rows(best.columns).tolist())
    names, counts = kind_names(problem), program.counts(best.columns)
    for quota, overrun in zip(program.quotas, program.overruns(best.columns), strict=True):
        kind, count = names[int(quota.kinds.argmax())].duty_type, counts[quota.kinds].sum()
        rule = "available" if count > quota.most else "max_share_percent"
        if overrun:
            message = (
                f"The best duties found have {count} of type {kind.id!r} among {counts.sum()}, but "
                f"its {rule} is {getattr(kind, rule):g}. Raise that, or loosen another type."
            )
            position = problem.crew_rules.terms.duty_types.index(kind)
            pointer = f"/crew/duty_types/{position}/{rule}"
            faults.append(Fault(code="too_few_duties", message=message, pointer=pointer))
    return faults


def _lenient(kind: DutyType) -> DutyType:
    shortest = min((minutes for pattern in kind.breaks for minutes in pattern), default=None)
    breaks = () if shortest is None else ((shortest,),)
    return kind.model_copy(update={"breaks": breaks, "latest_start": None, "earliest_end": None})


def _with_types(problem: Problem, types: Sequence[DutyType]) -> Problem:
    terms = problem.crew_rules.terms.model_copy(update={"duty_types": tuple(types)})
    return replace(problem, crew=replace(problem.crew_rules, terms=terms))


def _open_tasks(problem: Problem, tasks: Tasks) -> list[int]:
    """What is left when the outings are cut into duties of one piece."""
    program = replace(duty_program(problem, tasks.records, tasks.stands), quotas=())
    left: list[int] = program.open_rows(cut_chains(program).columns).tolist()
    return left


def _can_be_cut(problem: Problem, outing: Outing) -> bool:
    return not _open_tasks(problem, list_tasks(problem, [outing]))


def _outing_faults(problem: Problem, tasks: Tasks, open_tasks: Sequence[int]) -> list[Fault]:
    by_outing = {int(tasks.records["outing"][task]): task for task in reversed(open_tasks)}
    places = {row: place for place, row in problem.empty_runs.index.items()}
    faults = []
    for number, task in sorted(by_outing.items())[:_MOST_OUTINGS_NAMED]:
        outing, stuck = tasks.outings[number], tasks.records[task]
        trips = [each.trip for each in outing.activities if each.trip is not None]
        message = (
            f"No duties cover the outing of bus {outing.vehicle} from {outing.activities[0].start} "
            f"to {outing.activities[-1].end}, which starts with trip {trips[0]}. No driver can "
            f"take it from {_named(problem, places[stuck['origin']])} at {Clock(stuck['start'])} "
            f"to the next relief, at {_named(problem, places[stuck['destination']])} at "
            f"{Clock(stuck['end'])}. {' '.join(_remedies(problem, outing))}"
        )
        faults.append(Fault(code="outing_without_duties", message=message, pointer="/crew"))
    if (more := len(by_outing) - len(faults)) > 0:
        message = f"No duties cover {more} more outings."
        faults.append(Fault(code="outing_without_duties", message=message, pointer="/crew"))
    return faults


def _remedies(problem: Problem, outing: Outing) -> Iterator[str]:
    if _can_be_cut(problem, outing):
        yield "It could be cut, but the duty types' available and max_share_percent leave no duty."
        return
    if rules := _binding_rules(problem, outing):
        yield f"It breaks {rules}."
    else:
        yield "Drivers cannot get there from a depot, or back. Give travel times."
    crew = problem.crew_rules
    stations = dict.fromkeys(each.destination for each in outing.activities if each.trip)
    closed = [station for station in stations if not crew.breaks_at.get(station)]

    def helps(opened: Sequence[str]) -> bool:
        breaks_at = {**crew.breaks_at, **dict.fromkeys(opened, True)}
        return _can_be_cut(replace(problem, crew=replace(crew, breaks_at=breaks_at)), outing)

    if helpful := [_named(problem, station) for station in closed if helps([station])]:
        yield f"A relief point at {' or '.join(helpful[:3])} would help."
    elif closed and helps(closed):
        yield f"Relief points at {', '.join(_named(problem, each) for each in closed)} would help."
    elif rules:
        yield "No relief point at its terminals would help, so loosen that rule."


def _binding_rules(problem: Problem, outing: Outing) -> str:
    """The rules of which any one, if lifted, lets the outing be cut; else a least set of them."""
    types = problem.crew_rules.terms.duty_types

    def fits_without(rules: Sequence[str]) -> bool:
        lifted = {rule: _LIFTED[rule] for rule in rules}
        looser = _with_types(problem, [kind.model_copy(update=lifted) for kind in types])
        return _can_be_cut(looser, outing)

    if alone := [rule for rule in _LIFTED if fits_without([rule])]:
        return " or ".join(alone)
    needed = list(_LIFTED) if fits_without(list(_LIFTED)) else []
    for rule in list(needed):
        if fits_without(fewer := [other for other in needed if other != rule]):
            needed = fewer
    return " and ".join(needed)


def _named(problem: Problem, place: str) -> str:
    name = next((station.name for station in problem.stations if station.id == place), None)
    return f"{name} ({place})" if name and name != place else place
