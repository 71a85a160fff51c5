"""A job's rules for duties, stated one task at a time for the pricer. Times are seconds.

This module satisfies `solver.column_generation.rules.Rules`. Its dominance is exact, so its
pricing proves bounds. A stage is the number of changes of bus that a duty has left.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.column_generation.rules import NO_ARC, RESOURCE_LIMIT, TASK_FIELDS, Record, Resources
from solver.compiled import lean_kernel, signed

NEVER = 10**8
"""A limit that does not bind, and a travel time where there is no way."""
STAYS, CHANGES = 0, 1
"""The classes of arc."""
ANY_DEPOT = -1
_BITS_PER_PATTERN = 3

TASK = np.dtype(
    [
        *TASK_FIELDS,
        ("origin", "i4"),
        ("destination", "i4"),
        ("outing", "i4"),
        ("outing_depot", "i4"),  # the place from which the outing starts
        ("outing_end", "i4"),
        ("first_stand", "i4"),  # its rows of `Terms.stands` run from here up to `last_stand`
        ("last_stand", "i4"),
        ("opens", "?"),  # whether it starts the outing
        ("closes", "?"),
        ("relief_before", "?"),
        ("relief_after", "?"),
    ],
    align=True,
)
LABEL = np.dtype(
    [
        ("start", "i4"),
        ("breaks", "i4"),  # their length so far
        ("unpaid", "i4"),
        ("stretch_from", "i4"),  # the stretch's work so far is the time since this
        ("progress", "i4"),  # for each pattern, how many of its breaks are taken
        ("pieces", "i4"),
        ("piece_lacks", "i4"),  # what the current piece lacks of the shortest
        ("piece_until", "i4"),  # the latest that it may end
        ("piece_opens", "i4"),  # whether it started with its outing
        ("now", "i4"),
    ]
)


class Terms(NamedTuple):
    """The rules of one duty type at one depot. Rates are money per second.

    `stands` has the start and end of each stand at a relief point with breaks. A row of `patterns`
    lists a pattern's breaks, and then zeros; `shares` has the part of it that lies before each.
    A row of `minorants` has a constant, and rates on paid time, work, spread, and the work for
    which the breaks taken do not yet allow.
    """

    travel: Ints
    has_breaks: Flags
    stands: Ints
    patterns: Ints
    shares: Floats
    minorants: Floats
    depot: int
    only_outings_from: int
    sign_on: int
    sign_off: int
    shortest_break: int
    shortest_stand: int
    paid_break: int
    max_spread: int
    max_work: int
    max_stretch: int
    max_pieces: int
    top_stage: int
    min_piece: int
    max_piece: int
    min_gap: int
    max_gap: int
    earliest_start: int
    latest_start: int
    earliest_end: int
    latest_end: int
    guarantee: int
    overtime_after: int
    long_spread_after: int
    fixed_cost: float
    wage: float
    overtime_rate: float
    long_spread_rate: float


@lean_kernel
def begin(terms: Terms, task: Record, label: Record) -> bool:
    start = task.start - terms.travel[terms.depot, task.origin] - terms.sign_on
    if not (task.relief_before and terms.earliest_start <= start <= terms.latest_start):
        return False
    label.start = label.stretch_from = start
    label.breaks = label.unpaid = label.progress = label.pieces = 0
    _start_piece(terms, label, task)
    return _is_allowed(terms, task) and _work_on(terms, label, task)


@lean_kernel
def extend(terms: Terms, label: Record, tail: Record, head: Record, new: Record) -> bool:
    new.start, new.breaks, new.unpaid = label.start, label.breaks, label.unpaid
    new.stretch_from, new.progress, new.pieces = label.stretch_from, label.progress, label.pieces
    if tail.after == head.before:
        new.piece_lacks, new.piece_until = label.piece_lacks, label.piece_until
        new.piece_opens = label.piece_opens
        return _work_on(terms, new, head)
    if label.pieces == terms.max_pieces or not _may_leave(label, tail):
        return False
    _start_piece(terms, new, head)
    gap = _gap(terms, tail, head)
    if _is_break(terms, tail, head, gap):
        start = head.start - gap if terms.has_breaks[head.origin] else tail.end
        if not _take_break(terms, new, start, gap):
            return False
    return _work_on(terms, new, head)


@lean_kernel
def finish(terms: Terms, label: Record, task: Record) -> float:
    end = _end_after(terms, task)
    spread = end - label.start
    work = spread - label.breaks
    if (
        not _may_leave(label, task)
        or end == NEVER
        or spread > terms.max_spread
        or work > terms.max_work
        or end - label.stretch_from > terms.max_stretch
    ):
        return np.inf
    return float(
        terms.fixed_cost
        + terms.wage * max(spread - label.unpaid, terms.guarantee)
        + terms.overtime_rate * max(work - terms.overtime_after, 0)
        + terms.long_spread_rate * max(spread - terms.long_spread_after, 0)
    )


@lean_kernel
def excess(terms: Terms, label: Record, other: Record) -> float:
    """Further progress in a pattern is no advantage: it can reset the stretch too early."""
    spread, other_spread = label.now - label.start, other.now - other.start
    work, other_work = spread - label.breaks, other_spread - other.breaks
    if (
        spread > other_spread
        or label.pieces > other.pieces
        or label.progress != other.progress
        or (label.stretch_from < other.stretch_from and terms.max_stretch < terms.max_spread)
        or (work > other_work and terms.max_work < terms.max_spread)
        or label.piece_until < other.piece_until
        or label.piece_lacks > other.piece_lacks
        or (label.piece_lacks > 0 and label.piece_opens < other.piece_opens)
    ):
        return np.inf
    paid, other_paid = spread - label.unpaid, other_spread - other.unpaid
    return (
        terms.wage * _most_beyond(paid, other_paid, terms.guarantee)
        + terms.overtime_rate * _most_beyond(work, other_work, terms.overtime_after)
        + terms.long_spread_rate * _most_beyond(spread, other_spread, terms.long_spread_after)
    )


@lean_kernel
def resources(terms: Terms, label: Record) -> Resources:
    """Times are in steps of two minutes."""
    spread, most = label.now - label.start, terms.max_spread
    stretch = label.now - label.stretch_from if terms.max_stretch < most else 0
    work = spread - label.breaks if terms.max_work < most else 0
    progress = label.progress & RESOURCE_LIMIT
    return (
        spread // 120,
        stretch // 120,
        work // 120,
        signed(label.pieces),
        progress,
        RESOURCE_LIMIT - progress,
    )


@lean_kernel
def link(terms: Terms, tail: Record, head: Record, least: Floats) -> int:
    if not (_is_allowed(terms, tail) and _is_allowed(terms, head)):
        return NO_ARC
    breaks, unpaid, earned, stays = 0, 0, 0.0, tail.after == head.before
    if not stays:
        gap = _gap(terms, tail, head)
        if (
            not (tail.relief_after and head.relief_before and terms.min_gap <= gap <= terms.max_gap)
            or terms.max_pieces == 1
            or (gap == 0 and tail.outing == head.outing)
        ):
            return NO_ARC
        if _is_break(terms, tail, head, gap):
            breaks, unpaid = gap, max(gap - terms.paid_break, 0)
            earned = _share_of_reset(terms, gap)
    for stand in range(head.first_stand, head.last_stand):
        length = terms.stands[stand, 1] - terms.stands[stand, 0]
        if length >= terms.shortest_stand:
            breaks, unpaid = breaks + length, unpaid + max(length - terms.paid_break, 0)
            earned += _share_of_reset(terms, length)
    spread = head.end - tail.end
    _fill_minorants(
        terms, least, 0, spread, breaks, unpaid, spread - breaks - earned * terms.max_stretch
    )
    return STAYS if stays else CHANGES


@lean_kernel
def close(terms: Terms, task: Record, least: Floats) -> int:
    end = _end_after(terms, task)
    _fill_minorants(terms, least, 0, end - task.end, 0, 0, end - task.end)
    return end


@lean_kernel
def outlook(terms: Terms, label: Record, task: Record, least: Floats) -> tuple[int, int, int, int]:
    earned = 0.0
    for pattern in range(len(terms.patterns) if label.progress else 0):
        earned = max(earned, terms.shares[pattern, _taken(label, pattern)])
    overdue = task.end - label.stretch_from - (1 + earned) * terms.max_stretch
    _fill_minorants(terms, least, 1, task.end - label.start, label.breaks, label.unpaid, overdue)
    latest = min(label.start + terms.max_spread, terms.latest_end)
    stage = min(terms.max_pieces - label.pieces, terms.top_stage)
    return latest, stage, latest, stage


@lean_kernel
def _is_allowed(terms: Terms, task: Record) -> bool:
    return bool(terms.only_outings_from == ANY_DEPOT or terms.depot == task.outing_depot)


@lean_kernel
def _gap(terms: Terms, tail: Record, head: Record) -> int:
    return int(head.start - tail.end - terms.travel[tail.destination, head.origin])


@lean_kernel
def _is_break(terms: Terms, tail: Record, head: Record, gap: int) -> bool:
    allows_break = terms.has_breaks[tail.destination] or terms.has_breaks[head.origin]
    return bool(allows_break and gap >= terms.shortest_break)


@lean_kernel
def _start_piece(terms: Terms, label: Record, task: Record) -> None:
    label.pieces += 1
    label.piece_lacks, label.piece_opens = terms.min_piece, task.opens
    latest = min(task.outing_end, label.start + terms.max_spread)
    label.piece_until = min(task.start + terms.max_piece, latest)


@lean_kernel
def _may_leave(label: Record, task: Record) -> bool:
    return bool(label.piece_lacks == 0 or (label.piece_opens and task.closes))


@lean_kernel
def _work_on(terms: Terms, label: Record, task: Record) -> bool:
    """Takes the label to the task's end. Tells whether every limit still holds."""
    for stand in range(task.first_stand, task.last_stand):
        start, length = terms.stands[stand, 0], terms.stands[stand, 1] - terms.stands[stand, 0]
        if length >= terms.shortest_stand and not _take_break(terms, label, start, length):
            return False
    label.now, label.piece_lacks = task.end, max(label.piece_lacks - task.end + task.start, 0)
    spread = task.end + terms.sign_off - label.start
    return bool(
        task.end <= label.piece_until
        and task.end - label.stretch_from <= terms.max_stretch
        and spread <= terms.max_spread
        and spread - label.breaks <= terms.max_work
    )


@lean_kernel
def _take_break(terms: Terms, label: Record, start: int, length: int) -> bool:
    """Tells whether the stretch up to the break was legal."""
    if start - label.stretch_from > terms.max_stretch:
        return False
    label.breaks += length
    label.unpaid += max(length - terms.paid_break, 0)
    label.stretch_from += length
    for pattern in range(len(terms.patterns)):
        taken = _taken(label, pattern)
        if length >= terms.patterns[pattern, taken]:
            label.progress += 1 << pattern * _BITS_PER_PATTERN
            if terms.patterns[pattern, taken + 1] == 0:
                label.progress, label.stretch_from = 0, start + length
                break
    return True


@lean_kernel
def _taken(label: Record, pattern: int) -> int:
    return int(label.progress >> pattern * _BITS_PER_PATTERN & (1 << _BITS_PER_PATTERN) - 1)


@lean_kernel
def _share_of_reset(terms: Terms, length: int) -> float:
    """The largest part of any pattern that a break of this length can stand for."""
    share = 0.0
    for pattern in range(len(terms.patterns)):
        for nth in range(terms.patterns.shape[1] - 1):
            if terms.patterns[pattern, nth] <= length:
                share = max(share, terms.shares[pattern, nth + 1] - terms.shares[pattern, nth])
    return share


@lean_kernel
def _end_after(terms: Terms, task: Record) -> int:
    """The end of sign-off, or `NEVER` where no duty may end with this task."""
    end = task.end + terms.travel[task.destination, terms.depot] + terms.sign_off
    legal = task.relief_after and terms.earliest_end <= end <= terms.latest_end
    return int(end if legal else NEVER)


@lean_kernel
def _most_beyond(own: int, other: int, threshold: int) -> int:
    """The most by which `own` passes the threshold further than `other`, as both grow alike."""
    return own - other if own > other else max(own, threshold) - max(other, threshold)


@lean_kernel
def _fill_minorants(
    terms: Terms,
    least: Floats,
    constants: int,
    spread: int,
    breaks: int,
    unpaid: int,
    overdue: float,
) -> None:
    for minorant in range(len(least)):
        least[minorant] = (
            terms.minorants[minorant, 0] * constants
            + terms.minorants[minorant, 1] * (spread - unpaid)
            + terms.minorants[minorant, 2] * (spread - breaks)
            + terms.minorants[minorant, 3] * spread
            + terms.minorants[minorant, 4] * overdue
        )
