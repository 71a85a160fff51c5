"""Tells the shifts of lines and trips from the times at which edited buses leave."""

from collections import defaultdict
from collections.abc import Sequence

from solver.editing.routing import Day
from solver.problem.connections import shift_ranges
from solver.problem.problem import Problem
from solver.schedule.result import Shift, TripShift


def shifts_of(
    problem: Problem, days: Sequence[Day], planned: Sequence[Shift] | None
) -> tuple[Sequence[Shift], list[TripShift]]:
    """Lines keep their `planned` shifts, if there was a plan. A trip moves with its first bus."""
    if problem.retiming is None and not any(any(day.delays) for day in days):
        return (), []
    minutes: dict[int, int] = {}
    for day in days:
        for trip, delay in zip(day.trips, day.delays, strict=True):
            minutes[trip] = min(delay // 60, minutes.get(trip, delay // 60))
    shifts = _line_shifts(problem, minutes) if planned is None else planned
    of_line = {shift.line: shift.minutes for shift in shifts}
    moved = ((problem.trips[trip], minutes[trip]) for trip in sorted(minutes))
    own = ((trip.id, in_all - of_line.get(trip.line, 0)) for trip, in_all in moved)
    return shifts, [TripShift(trip=trip, minutes=rest) for trip, rest in own if rest]


def _line_shifts(problem: Problem, minutes: dict[int, int]) -> list[Shift]:
    """Lines that move together take the middle of their trips' moves, as far as they may."""
    if problem.retiming is None:
        return []
    together = {line.id: frozenset([line.id]) for line in problem.lines}
    through = ([problem.trips[trip].line for trip in chain] for chain in problem.through_trips)
    for tied in (*problem.retiming.tied_lines, *through):
        group = frozenset().union(*(together.get(line, ()) for line in tied))
        together |= dict.fromkeys(group, group)
    moves = defaultdict(list)
    for trip, moved in minutes.items():
        moves[together[problem.trips[trip].line]].append(moved)
    ranges, shifts = shift_ranges(problem), []
    for group, own in moves.items():
        least, most = max(ranges[line][0] for line in group), min(ranges[line][1] for line in group)
        middle = min(max(int((min(own) + max(own)) / 2), least), most)
        shifts += [Shift(line=line, minutes=middle) for line in sorted(group)]
    return shifts
