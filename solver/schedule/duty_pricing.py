"""From a driver's pieces to a duty with its breaks and its cost, and the duties' figures."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from solver.problem.crew import DutyType, seconds_of
from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.schedule.duties import CrewFigures, Duty, DutyEvent, Piece
from solver.schedule.pricing import cents
from solver.schedule.result import Vehicle

SPLIT_BREAK_SECONDS = 2 * 3600


def priced_duty(
    problem: Problem,
    vehicles: Mapping[str, Vehicle],
    name: str,
    kind: DutyType,
    depot: str,
    pieces: Sequence[Piece],
) -> Duty:
    """The duty need not obey the rules."""
    events = sorted(_events(problem, vehicles, kind, depot, pieces), key=lambda e: (e.start, e.end))
    start, end = events[0].start, max(event.end for event in events)
    work, paid, overtime, cost = _measures(kind, end - start, events)
    guarantee = max(0, seconds_of(kind.guaranteed_minutes) - paid)
    driving = sum(
        max(0, min(activity.end, piece.end) - max(activity.start, piece.start))
        for piece in pieces
        for activity in vehicles[piece.vehicle].activities
    )
    return Duty(
        id=name,
        type=kind.id,
        depot=depot,
        start=start,
        end=end,
        work_minutes=_minutes(work),
        paid_minutes=_minutes(paid + guarantee),
        cost=cents(cost) / 100,
        pieces=tuple(pieces),
        driving_minutes=_minutes(driving),
        overtime_minutes=_minutes(overtime),
        guarantee_minutes=_minutes(guarantee),
        events=tuple(event for event in events if event.end > event.start),
    )


def crew_cost(problem: Problem, duties: Sequence[Duty]) -> float:
    """Rounded to a cent once, and not duty by duty."""
    kinds = {kind.id: kind for kind in problem.crew_rules.terms.duty_types}
    costs = (_measures(kinds[d.type], d.end - d.start, d.events)[-1] for d in duties)
    return cents(sum(costs)) / 100


def crew_figures(problem: Problem, duties: Sequence[Duty]) -> CrewFigures:
    types, depots = Counter(duty.type for duty in duties), Counter(duty.depot for duty in duties)
    paid, work, driving, overtime, guarantee = (
        sum(getattr(duty, f"{name}_minutes") for duty in duties) / 60
        for name in ("paid", "work", "driving", "overtime", "guarantee")
    )
    travel = sum(sum(_lengths(duty.events, "travel")) for duty in duties) / 3600
    longest = (max(_lengths(duty.events, "break"), default=0) for duty in duties)
    return CrewFigures(
        duty_count=len(duties),
        duties_by_type={kind.id: types[kind.id] for kind in problem.crew_rules.terms.duty_types},
        duties_by_depot={depot.id: depots[depot.id] for depot in problem.depots},
        split_duties=sum(seconds > SPLIT_BREAK_SECONDS for seconds in longest),
        paid_hours=round(paid, 2),
        work_hours=round(work, 2),
        driving_hours=round(driving, 2),
        paid_per_driving_hour=round(paid / driving, 3) if driving else None,
        travel_hours=round(travel, 2),
        overtime_hours=round(overtime, 2),
        guarantee_hours=round(guarantee, 2),
    )


def _minutes(seconds: int) -> float:
    return round(seconds / 60, 3)


def _lengths(events: Sequence[DutyEvent], kind: str) -> list[int]:
    return [event.end - event.start for event in events if event.kind == kind]


def _measures(
    kind: DutyType, spread: int, events: Sequence[DutyEvent]
) -> tuple[int, int, int, float]:
    """The seconds of work, of pay before the guarantee and of overtime, and the cost."""
    breaks = _lengths(events, "break")
    work = spread - sum(breaks)
    paid = work + sum(min(each, seconds_of(kind.paid_break_minutes)) for each in breaks)
    overtime = max(0, work - seconds_of(kind.overtime_after_minutes, work))
    long_spread = max(0, spread - seconds_of(kind.long_spread_after_minutes, spread))
    hourly = (
        kind.cost_per_hour * max(paid, seconds_of(kind.guaranteed_minutes))
        + kind.overtime_cost_per_hour * overtime
        + kind.long_spread_cost_per_hour * long_spread
    )
    return work, paid, overtime, kind.fixed_cost + hourly / 3600


def _event(kind: Any, origin: str, destination: str, start: int, end: int) -> DutyEvent:
    return DutyEvent(
        kind=kind, origin=origin, destination=destination, start=Clock(start), end=Clock(end)
    )


def _events(
    problem: Problem,
    vehicles: Mapping[str, Vehicle],
    kind: DutyType,
    depot: str,
    pieces: Sequence[Piece],
) -> Iterator[DutyEvent]:
    crew, index, first, last = problem.crew_rules, problem.empty_runs.index, pieces[0], pieces[-1]
    shortest = min((seconds_of(each) for way in kind.breaks for each in way), default=None)

    def travel(origin: str, destination: str) -> int:
        return int(crew.travel[index[origin], index[destination]])

    def rest(place: str, start: int, end: int) -> Iterator[DutyEvent]:
        if shortest is not None and end - start >= shortest and crew.breaks_at.get(place):
            yield _event("break", place, place, start, end)

    leaves = first.start - travel(depot, first.origin)
    yield _event("sign_on", depot, depot, leaves - seconds_of(crew.terms.sign_on_minutes), leaves)
    yield _event("travel", depot, first.origin, leaves, first.start)
    for before, after in pairwise(pieces):
        here, there = before.destination, after.origin
        way = travel(here, there)
        if crew.breaks_at.get(here) and not crew.breaks_at.get(there):
            yield from rest(here, before.end, after.start - way)
            yield _event("travel", here, there, max(before.end, after.start - way), after.start)
        else:
            yield _event("travel", here, there, before.end, min(before.end + way, after.start))
            yield from rest(there, before.end + way, after.start)
    for piece in pieces if kind.breaks_on_bus else ():
        for one, other in pairwise(vehicles[piece.vehicle].activities):
            if piece.start <= one.end and other.start <= piece.end:
                yield from rest(one.destination, one.end, other.start)
    back = last.end + travel(last.destination, depot)
    yield _event("travel", last.destination, depot, last.end, back)
    yield _event("sign_off", depot, depot, back, back + seconds_of(crew.terms.sign_off_minutes))
