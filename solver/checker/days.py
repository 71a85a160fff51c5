"""Checks that each vehicle's day can be driven."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise

from solver.checker.rules import Breach, Rule
from solver.problem.problem import NO_RUN, EmptyRuns, Problem
from solver.schedule.result import Activity, Result, Vehicle

KM_TOLERANCE = 0.001
_LETTERS = {"pull_out": "o", "service": "s", "deadhead": "d", "pull_in": "i"}
_DAY = re.compile(r"(od?s(d{0,2}s)*d?i)+")
"""The runs beyond one between two trips are detours to chargers, and are checked with those."""


def check_names(problem: Problem, result: Result) -> Iterator[Breach]:
    """Every id is known and listed once, and every day has the shape of one."""
    known = {("type", kind.id) for kind in problem.vehicle_types}
    known |= {("depot", depot.id) for depot in problem.depots}
    known |= {("line", line.id) for line in problem.lines}
    known |= {("trip", trip.id) for trip in problem.trips}
    known |= {("place", place) for place in problem.empty_runs.index}
    named = {("line", shift.line) for shift in result.shifts}
    for vehicle in result.vehicles:
        named.update(_names(vehicle))
        if not _DAY.fullmatch("".join(_LETTERS[each.kind] for each in vehicle.activities)):
            yield Rule.DAY_SHAPE, f"vehicle {vehicle.id}"
    for kind, name in sorted(named - known):
        yield Rule.UNKNOWN_ID, f"{kind} {name}"
    listed = Counter(f"vehicle {vehicle.id}" for vehicle in result.vehicles)
    listed.update(f"line {shift.line}" for shift in result.shifts)
    yield from ((Rule.REPEATED_ID, name) for name, count in listed.items() if count > 1)


def _names(vehicle: Vehicle) -> Iterator[tuple[str, str]]:
    yield "type", vehicle.type
    for activity in vehicle.activities:
        yield "depot" if activity.kind == "pull_out" else "place", activity.origin
        yield "depot" if activity.kind == "pull_in" else "place", activity.destination
        if activity.kind == "service":
            yield "trip", activity.trip or ""


def check_days(problem: Problem, result: Result) -> Iterator[Breach]:
    layovers: dict[str | None, int] = {trip.id: trip.layover_seconds for trip in problem.trips}
    for chain in problem.through_trips:
        layovers.update((problem.trips[position].id, 0) for position in chain[:-1])
    for vehicle in result.vehicles:
        broken = (
            *_sequence(vehicle),
            *_empty_runs(vehicle, problem.empty_runs),
            *_rests(vehicle, layovers, problem.depot_stay_seconds),
        )
        yield from ((rule, f"vehicle {vehicle.id} at {where.start}") for rule, where in broken)


def _sequence(vehicle: Vehicle) -> Iterator[tuple[Rule, Activity]]:
    for before, after in pairwise(vehicle.activities):
        if after.origin != before.destination:
            yield Rule.CONTINUITY, after
        if after.start < before.end:
            yield Rule.OVERLAP, after


def _empty_runs(vehicle: Vehicle, runs: EmptyRuns) -> Iterator[tuple[Rule, Activity]]:
    for run in vehicle.activities:
        if run.kind == "service":
            continue
        cell = runs.index[run.origin], runs.index[run.destination]
        seconds = runs.seconds.item(cell)
        if (
            seconds >= NO_RUN
            or run.end - run.start != seconds
            or abs(run.km - runs.km.item(cell)) > KM_TOLERANCE
            or (run.kind == "deadhead" and run.origin == run.destination)
        ):
            yield Rule.EMPTY_RUN, run


def _rests(
    vehicle: Vehicle, layovers: Mapping[str | None, int], stay_seconds: int
) -> Iterator[tuple[Rule, Activity]]:
    """Layover is the standing time between two trips. With a depot visit, it is taken there."""
    due = stood = 0
    for before, after in pairwise(vehicle.activities):
        if before.kind == "service":
            due, stood = layovers[before.trip], 0
        pause = after.start - before.end
        stood += pause
        if before.kind == "pull_in" and pause < max(stay_seconds, due):
            yield Rule.DEPOT_STAY, after
        if after.kind == "service" and due and stood < due:
            yield Rule.LAYOVER, after
