"""The other buses that could take a trip, or the rest of its bus's day, and at what price."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.blocks.blocks import price_rows
from solver.duties.objective import with_drivers_wage
from solver.editing.days import may_run
from solver.editing.editor import Editor
from solver.editing.edits import Edits, Move, Offer
from solver.editing.routing import OPEN, Day, routed
from solver.errors import Fault, InputError
from solver.links.costs import UNREACHABLE
from solver.schedule.pricing import vehicle_cost


class _Candidate(NamedTuple):
    move: Move
    taker: Day | None
    taken: Day
    left: Day | None


def offers_for(editor: Editor, edits: Edits, vehicle: str, trip: str) -> list[Offer]:
    """The moves for a trip once the `edits` are made, the cheapest first.

    Limits on the whole plan, such as the depots' room, are not heeded.
    """
    days = {day.id: day for day in editor.days_of(editor.vehicles(edits))}
    source, position = days.get(vehicle), editor.days.trips.get(trip)
    if source is None or position not in source.trips:
        message = f"The bus {vehicle!r} does not run the trip {trip!r}."
        raise InputError([Fault(code="unknown_trip", message=message)])
    candidates = list(
        _candidates(editor, list(days.values()), source, source.trips.index(position))
    )
    new = [day for each in candidates for day in (each.taken, each.left) if day]
    prices = _prices(editor, [*days.values(), *new])
    waged = with_drivers_wage(editor.problem)

    @cache
    def price(day: Day | None) -> float:
        """A day that cannot be driven still has the cost that the draft shows for it."""
        if day is None or prices[day] < np.inf:
            return prices[day] if day else 0
        return vehicle_cost(waged, editor.driven([day])).total

    offers = []
    for move, taker, taken, left in candidates:
        was_broken = move == "trip" and prices[source] == np.inf
        if prices[taken] < np.inf and (left is None or prices[left] < np.inf or was_broken):
            change = round(price(taken) + price(left) - price(taker) - price(source), 2)
            offers.append(Offer(move=move, vehicle=taken.id, cost_change=change))
    return sorted(offers, key=lambda offer: offer.cost_change)


def _candidates(
    editor: Editor, days: Sequence[Day], source: Day, turn: int
) -> Iterator[_Candidate]:
    problem, with_trips = editor.problem, editor.days.with_trips
    own = list(zip(source.trips, source.delays, strict=True))
    trip, delay = problem.trips[own[turn][0]], own[turn][1]
    leaves, arrives = trip.departure + delay, trip.arrival + delay
    sharing = Counter(each for day in days for each in day.trips)[own[turn][0]]
    rest = own[:turn] + own[turn + 1 :]
    without = with_trips(source, rest) if rest else None
    if turn:
        early = with_trips(replace(source, end=OPEN), own[:turn])
        late = with_trips(replace(source, start=OPEN, end=OPEN), own[turn:])
        yield _Candidate("split", None, late, early)
    for day in days:
        runs = list(zip(day.trips, day.delays, strict=True))
        head = [run for run in runs if problem.trips[run[0]].departure + run[1] < leaves]
        tail = runs[len(head) :]
        is_busy = head and problem.trips[head[-1][0]].arrival + head[-1][1] > leaves
        if own[turn][0] in day.trips or is_busy:
            continue
        has_gap = not tail or problem.trips[tail[0][0]].departure + tail[0][1] >= arrives
        if has_gap and may_run(problem, problem.vehicle_types[day.kind], trip, sharing):
            yield _Candidate("trip", day, with_trips(day, [*runs, own[turn]]), without)
        if day.kind == source.kind and (head or turn) and (tail or turn + 1 < len(own)):
            taken = with_trips(replace(day, end=source.end), head + own[turn:])
            kept = own[:turn] + tail
            left = with_trips(replace(source, end=day.end), kept) if kept else None
            yield _Candidate("tail", day, taken, left)


def _prices(editor: Editor, days: Sequence[Day]) -> dict[Day, float]:
    """Each day's cost without penalties. It is infinite for a day that cannot be driven."""
    days = list(dict.fromkeys(days))
    blocks = routed(editor.problem, editor.links, days)
    rows = price_rows(editor.links.without_penalties(), blocks)
    costs = np.array([rows.own_cost, rows.onward_cost])
    money = np.where(costs < UNREACHABLE, costs / editor.links.costs.scale, np.inf).sum(axis=0)
    return dict(zip(days, np.bincount(blocks.bus, money).tolist(), strict=True))
