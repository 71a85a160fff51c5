"""Checks each duty against its type's rules, and derives its cost."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.checker.outings import Outing, Outings, check_drivers
from solver.checker.rules import Breach, Item, Rule
from solver.problem.crew import DutyType
from solver.problem.problem import NO_RUN, Problem
from solver.schedule.duties import Duty
from solver.schedule.result import Result

_CENT = 0.01001


def check_duties(problem: Problem, result: Result) -> Iterator[Breach]:
    if problem.crew is None:
        if result.duties or result.cost.crew:
            yield Rule.UNKNOWN_ID, "duties, in a job without a crew"
        return
    if unknown := list(_unknown_names(problem, result.duties)):
        yield from unknown
        return
    outings, total = Outings(problem, result.vehicles), 0.0
    yield from check_drivers(outings, result.duties)
    for duty in result.duties:
        day = DutyDay(problem, outings, duty)
        yield from ((rule, Item(f"duty {duty.id}", duty=duty.id)) for rule in day.broken_rules())
        total += day.cost
    yield from check_mix(problem, result.duties)
    stated = result.cost.crew
    if abs(stated - total) > _CENT:
        yield Rule.COST, f"crew is {total:.2f}, not {stated:.2f}"
    if result.crew_bound is not None and result.crew_bound > stated:
        yield Rule.BOUND, f"crew_bound {result.crew_bound} at a crew cost of {stated}"


def check_mix(problem: Problem, duties: Sequence[Duty]) -> Iterator[Breach]:
    counts = Counter(duty.type for duty in duties)
    for kind in problem.crew_rules.terms.duty_types:
        share, count = kind.max_share_percent, counts[kind.id]
        if (kind.available is not None and count > kind.available) or (
            share is not None and 100 * count > share * len(duties) + 1e-6
        ):
            yield Rule.DUTY_MIX, f"{count} of {len(duties)} duties are {kind.id}"


def _unknown_names(problem: Problem, duties: Sequence[Duty]) -> Iterator[Breach]:
    types = {kind.id for kind in problem.crew_rules.terms.duty_types}
    depots = {depot.id for depot in problem.depots}
    for duty in duties:
        places = {place for piece in duty.pieces for place in (piece.origin, piece.destination)}
        known = duty.type in types and duty.depot in depots
        if not (known and places and places <= problem.empty_runs.index.keys()):
            yield Rule.UNKNOWN_ID, f"the type, depot or pieces of duty {duty.id}"
    for name, count in Counter(duty.id for duty in duties).items():
        if count > 1:
            yield Rule.REPEATED_ID, f"duty {name}"


def _seconds(minutes: float | None, otherwise: float = math.inf) -> float:
    return otherwise if minutes is None else round(minutes * 60)


def _outside(value: float, least: float | None, most: float | None) -> bool:
    return (least is not None and value < least) or (most is not None and value > most)


class DutyDay:
    """A duty's times, derived from its type, its depot and its pieces alone."""

    def __init__(self, problem: Problem, outings: Outings, duty: Duty) -> None:
        self.crew, self.index, self.duty = problem.crew_rules, problem.empty_runs.index, duty
        self.kind: DutyType = next(k for k in self.crew.terms.duty_types if k.id == duty.type)
        self.outings = [outings.of(piece) for piece in duty.pieces]
        first, last, terms = duty.pieces[0], duty.pieces[-1], self.crew.terms
        self.ways = self._way(duty.depot, first.origin), self._way(last.destination, duty.depot)
        self.start = first.start - self.ways[0] - _seconds(terms.sign_on_minutes)
        self.end = last.end + self.ways[1] + _seconds(terms.sign_off_minutes)
        self.gaps = [
            after.start - before.end - self._way(before.destination, after.origin)
            for before, after in pairwise(duty.pieces)
        ]
        shortest = min((min(pattern) for pattern in self.kind.breaks), default=None)
        self.breaks = sorted(rest for rest in self._rests() if rest[1] >= _seconds(shortest))
        self.work = self.end - self.start - sum(length for _, length in self.breaks)
        with_pay = (
            min(length, _seconds(self.kind.paid_break_minutes)) for _, length in self.breaks
        )
        self.paid = max(self.work + sum(with_pay), _seconds(self.kind.guaranteed_minutes))

    @property
    def cost(self) -> float:
        kind, spread = self.kind, self.end - self.start
        overtime = max(self.work - _seconds(kind.overtime_after_minutes), 0)
        long_spread = max(spread - _seconds(kind.long_spread_after_minutes), 0)
        extras = (
            kind.overtime_cost_per_hour * overtime + kind.long_spread_cost_per_hour * long_spread
        )
        return kind.fixed_cost + (kind.cost_per_hour * self.paid + extras) / 3600

    def broken_rules(self) -> list[Rule]:
        kind, duty = self.kind, self.duty
        gaps = _seconds(kind.min_gap_minutes, 0), _seconds(kind.max_gap_minutes)
        own_depot = all(o is None or o.activities[0].origin == duty.depot for o in self.outings)
        broken = {
            Rule.RELIEF: any(map(self._misplaced, range(len(duty.pieces)))),
            Rule.DRIVER_TRAVEL: max(self.ways) >= NO_RUN or min(self.gaps, default=0) < 0,
            Rule.OWN_DEPOT: self.crew.terms.own_depot_buses_only and not own_depot,
            Rule.PIECE_COUNT: len(duty.pieces) > kind.max_pieces,
            Rule.PIECE_LENGTH: any(map(self._wrong_length, range(len(duty.pieces)))),
            Rule.GAP: any(
                (gap >= 0 and _outside(gap, *gaps)) or (gap == 0 and before is after)
                for gap, (before, after) in zip(self.gaps, pairwise(self.outings), strict=True)
            ),
            Rule.SPREAD: self.end - self.start > _seconds(kind.max_spread_minutes),
            Rule.WORK: self.work > _seconds(kind.max_work_minutes),
            Rule.STRETCH: max(self.stretches()) > _seconds(kind.max_stretch_minutes),
            Rule.DUTY_WINDOW: _outside(self.start, kind.earliest_start, kind.latest_start)
            or _outside(self.end, kind.earliest_end, kind.latest_end),
            Rule.DUTY_FIGURES: (duty.start, duty.end) != (self.start, self.end)
            or abs(duty.work_minutes - self.work / 60) > 0.001
            or abs(duty.paid_minutes - self.paid / 60) > 0.001
            or abs(duty.cost - self.cost) > _CENT / 2,
        }
        return [rule for rule, is_broken in broken.items() if is_broken]

    def stretches(self) -> Iterator[float]:
        """The seconds of work between resets."""
        since, taken = self.start, list[int]()
        for begins, length in self.breaks:
            taken.append(length)
            if any(self._holds(taken, pattern) for pattern in self.kind.breaks):
                yield begins - since - sum(taken[:-1])
                since, taken = begins + length, []
        yield self.end - since - sum(taken)

    @staticmethod
    def _holds(breaks: Sequence[int], pattern: Sequence[float]) -> bool:
        later = iter(breaks)
        return all(any(length >= _seconds(least) for length in later) for least in pattern)

    def _way(self, origin: str, destination: str) -> int:
        return int(self.crew.travel[self.index[origin], self.index[destination]])

    def _rests(self) -> Iterator[tuple[int, int]]:
        """Each rest's start and length."""
        has_breaks = self.crew.breaks_at.get
        for gap, (before, after) in zip(self.gaps, pairwise(self.duty.pieces), strict=True):
            if has_breaks(after.origin):
                yield after.start - gap, gap
            elif has_breaks(before.destination):
                yield before.end, gap
        for piece, outing in zip(self.duty.pieces, self.outings, strict=True):
            for one, two in pairwise(outing.activities if outing else ()):
                inside = piece.start <= one.end and two.start <= piece.end
                if self.kind.breaks_on_bus and inside and has_breaks(one.destination):
                    yield one.end, two.start - one.end

    def _misplaced(self, nth: int) -> bool:
        piece, outing = self.duty.pieces[nth], self.outings[nth]
        ends = {(piece.start, piece.origin), (piece.end, piece.destination)}
        return outing is not None and not ends <= outing.reliefs

    def _wrong_length(self, nth: int) -> bool:
        piece, kind = self.duty.pieces[nth], self.kind
        outing: Outing | None = self.outings[nth]
        whole = outing is not None and (piece.start, piece.end) == (outing.start, outing.end)
        least = 0 if whole else _seconds(kind.min_piece_minutes, 0)
        return _outside(piece.end - piece.start, least, _seconds(kind.max_piece_minutes))
