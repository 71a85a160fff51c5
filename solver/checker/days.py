"""Checks that each vehicle's day can be driven."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.checker.passages import Passage, Waivers, passages
from solver.checker.rules import Breach, Rule, on_vehicle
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
    named |= {("trip", shift.trip) for shift in result.trip_shifts}
    for vehicle in result.vehicles:
        named.update(_names(vehicle))
        if not _DAY.fullmatch("".join(_LETTERS[each.kind] for each in vehicle.activities)):
            yield Rule.DAY_SHAPE, f"vehicle {vehicle.id}"
    for kind, name in sorted(named - known):
        yield Rule.UNKNOWN_ID, f"{kind} {name}"
    listed = Counter(f"vehicle {vehicle.id}" for vehicle in result.vehicles)
    listed.update(f"line {shift.line}" for shift in result.shifts)
    listed.update(f"trip {shift.trip}" for shift in result.trip_shifts)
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
    waivers = Waivers(problem)
    for vehicle in result.vehicles:
        day = vehicle.activities
        served = [position for position, each in enumerate(day) if each.kind == "service"]
        broken = [
            *_driven(day[: served[0] + 1], problem.empty_runs),
            *_driven(day[served[-1] :], problem.empty_runs),
            *((Rule.CONTINUITY, b) for a, b in pairwise(day) if b.origin != a.destination),
        ]
        for passage in passages(vehicle):
            if not passage.runs and passage.gap_seconds >= layovers[passage.before.trip]:
                continue  # Most buses just stand at a station for long enough.
            due = 0 if waivers.layover(passage) else layovers[passage.before.trip]
            if not (waivers.running_time(passage) and _is_shortened(passage, problem.empty_runs)):
                broken += _driven(
                    (passage.before, *passage.runs, passage.after), problem.empty_runs
                )
                broken += _rest(passage, due, problem.depot_stay_seconds)
        yield from ((rule, on_vehicle(vehicle.id, where.start)) for rule, where in broken)


def _catalogued(run: Activity, runs: EmptyRuns) -> tuple[int, float]:
    """The seconds and kilometres of the run that holds as this one sets off."""
    period = bisect_right(runs.period_starts, run.start) - 1
    cell = period, runs.index[run.origin], runs.index[run.destination]
    return runs.period_seconds.item(cell), runs.period_km.item(cell)


def _driven(steps: Sequence[Activity], runs: EmptyRuns) -> Iterator[tuple[Rule, Activity]]:
    for before, after in pairwise(steps):
        if after.start < before.end:
            yield Rule.OVERLAP, after
    for run in steps:
        if run.kind == "service":
            continue
        seconds, km = _catalogued(run, runs)
        if (
            seconds >= NO_RUN
            or run.end - run.start != seconds
            or abs(run.km - km) > KM_TOLERANCE
            or (run.kind == "deadhead" and run.origin == run.destination)
        ):
            yield Rule.EMPTY_RUN, run


def _is_shortened(link: Passage, runs: EmptyRuns) -> bool:
    """Whether the link has too little time for its run, which therefore takes all that there is."""
    if len(link.runs) != 1:
        return not link.runs and link.gap_seconds < 0
    (run,) = link.runs
    seconds, km = _catalogued(run, runs)
    return (
        seconds > link.gap_seconds
        and (run.start, run.end) == (link.before.end, max(link.before.end, link.after.start))
        and abs(run.km - (km if seconds < NO_RUN else 0)) <= KM_TOLERANCE
    )


def _rest(passage: Passage, due: int, stay_seconds: int) -> Iterator[tuple[Rule, Activity]]:
    """Layover is the standing time between two trips. With a depot visit, it is taken there."""
    if due and passage.slack_seconds < due:
        yield Rule.LAYOVER, passage.after
    for before, after in pairwise(passage.runs):
        if before.kind == "pull_in" and after.start - before.end < max(stay_seconds, due):
            yield Rule.DEPOT_STAY, after
