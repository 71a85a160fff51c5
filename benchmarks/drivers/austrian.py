"""The Austrian collective agreement for private bus operators, as rules for the pricer.

These are the rules of Kletzander and Musliu's bus driver scheduling instances. Times are minutes.
`checker.py` states them plainly; here they are stated one leg at a time. `excess` compares unpaid
time as it stands and not at its worst, so pricing under these rules proves no bound.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.column_generation.rules import NO_ARC, TASK_FIELDS, Kind, Record, Resources
from solver.compiled import lean_kernel

MAX_SPAN, MAX_DRIVING, MAX_STRETCH, MAX_WORK, GUARANTEE = 840, 540, 240, 600, 390
SPLIT, LONG_REST, REST, RESTED_BY, LONG_DAY, LONG_DAY_RESTS = 180, 30, 15, 360, 540, 45
EDGE, CENTRE, UNPAID, UNPAID_CENTRED = 120, 180, 60, 90
CHANGE_COST, SPLIT_COST = 30, 180
_NEVER, _LATEST = 10**6, 30 * 60
_KEPT_RESTS = UNPAID_CENTRED // REST
"""So many of the first rests already reach the most that is unpaid."""
_ANY, _NEEDS_REST = 0, 1

TASK = np.dtype([*TASK_FIELDS, ("tour", "i4"), ("origin", "i4"), ("destination", "i4")])
LABEL = np.dtype(
    [
        ("start", "i4"),
        ("driving", "i4"),
        ("stretch", "i4"),
        ("gaps_of_15", "i4"),
        ("gaps_of_20", "i4"),
        ("splits", "i4"),  # their minutes
        ("extras", "i4"),  # the cost of rides, changes and splits
        ("rest", "i4"),
        ("early_rest", "i4"),
        ("long_rest", "i4"),
        ("centred_at", "i4"),  # when a rest first had 30 minutes outside the first 180
        ("unpaid", "i4"),  # the most that the rests so far can leave unpaid
        ("rest_count", "i4"),
        ("rest_start", "i4", _KEPT_RESTS),
        ("rest_end", "i4", _KEPT_RESTS),
    ]
)


class Terms(NamedTuple):
    distances: Ints
    start_work: Ints
    end_work: Ints


def kind(terms: Terms) -> Kind:
    """The one kind of duty. An arc's class says whether it holds a long rest or a split."""
    next_stage = np.array([[_ANY, _NEEDS_REST], [_ANY, _ANY]])
    return Kind(terms, 0, 4, next_stage, np.array([True, False]), MAX_SPAN, 2 * GUARANTEE)


@lean_kernel
def begin(terms: Terms, task: Record, label: Record) -> bool:
    label.start = task.start - terms.start_work[task.origin]
    label.driving = label.stretch = task.end - task.start
    label.gaps_of_15 = label.gaps_of_20 = label.splits = label.extras = label.rest = 0
    label.early_rest = label.long_rest = label.unpaid = label.rest_count = 0
    label.centred_at = _NEVER
    return bool(label.stretch <= MAX_STRETCH)


@lean_kernel
def _between(terms: Terms, tail: Record, head: Record) -> tuple[int, int]:
    """The free time between two legs, and the cost of the ride, a change and a split."""
    ride = terms.distances[tail.destination, head.origin] * (tail.destination != head.origin)
    free = head.start - tail.end - ride
    return free, ride + CHANGE_COST * (tail.tour != head.tour) + SPLIT_COST * (free >= SPLIT)


@lean_kernel
def extend(terms: Terms, label: Record, tail: Record, head: Record, new: Record) -> bool:
    gap, length = head.start - tail.end, head.end - head.start
    reset = gap >= 30 or (gap >= 20 and label.gaps_of_20) or (gap >= 15 and label.gaps_of_15 == 2)
    new.start, new.driving = label.start, label.driving + length
    new.stretch = length if reset else label.stretch + length
    if new.driving > MAX_DRIVING or new.stretch > MAX_STRETCH or head.end - new.start > MAX_SPAN:
        return False
    new.gaps_of_15 = 0 if reset else label.gaps_of_15 + (gap >= 15)
    new.gaps_of_20 = 0 if reset else label.gaps_of_20 + (gap >= 20)
    free, extras = _between(terms, tail, head)
    new.extras, new.splits = label.extras + extras, label.splits + free * (free >= SPLIT)
    new.rest, new.early_rest, new.long_rest = label.rest, label.early_rest, label.long_rest
    new.centred_at, new.unpaid, new.rest_count = label.centred_at, label.unpaid, label.rest_count
    for nth in range(label.rest_count):
        new.rest_start[nth], new.rest_end[nth] = label.rest_start[nth], label.rest_end[nth]
    if REST <= free < SPLIT:
        _take_rest(new, tail.end, tail.end + free)
    elapsed = head.end - new.start - new.splits
    if elapsed > RESTED_BY and not new.early_rest:
        return False
    return bool(elapsed - (UNPAID_CENTRED if new.unpaid else 0) <= MAX_WORK)


@lean_kernel
def _take_rest(label: Record, start: int, end: int) -> None:
    label.rest += end - start
    label.long_rest |= end - start >= LONG_REST
    label.early_rest |= start - label.start - label.splits <= RESTED_BY
    centred = max(start, label.start + CENTRE) + LONG_REST
    if centred <= end:
        label.centred_at = min(label.centred_at, centred)
    start = max(start, label.start + EDGE)
    if end - start >= REST and label.rest_count < _KEPT_RESTS:
        label.rest_start[label.rest_count], label.rest_end[label.rest_count] = start, end
        label.rest_count += 1
        label.unpaid = min(label.unpaid + end - start, UNPAID_CENTRED)


@lean_kernel
def finish(terms: Terms, label: Record, task: Record) -> float:
    end = task.end + terms.end_work[task.destination]
    span, unpaid, rested = end - label.start, 0, label.long_rest and label.early_rest
    for nth in range(label.rest_count if rested else 0):
        part = min(label.rest_end[nth], end - EDGE) - label.rest_start[nth]
        unpaid += part * (part >= REST)
    unpaid = min(unpaid, UNPAID_CENTRED if label.centred_at <= end - CENTRE else UNPAID)
    work = span - label.splits - unpaid
    if span > MAX_SPAN or work > MAX_WORK or (work >= RESTED_BY and not rested):
        return np.inf
    if work > LONG_DAY and label.rest < LONG_DAY_RESTS:
        return np.inf
    return float(2 * max(work, GUARANTEE) + span + label.extras)


@lean_kernel
def excess(terms: Terms, label: Record, other: Record) -> float:
    more_work = other.start + other.splits + other.unpaid
    more_work -= label.start + label.splits + label.unpaid
    if (
        more_work > 0
        or label.start < other.start
        or label.driving > other.driving
        or label.stretch > other.stretch
        or label.gaps_of_15 < other.gaps_of_15
        or label.gaps_of_20 < other.gaps_of_20
        or label.long_rest < other.long_rest
        or label.early_rest < other.early_rest
        or min(label.rest, LONG_DAY_RESTS) < min(other.rest, LONG_DAY_RESTS)
    ):
        return np.inf
    return float(other.start - label.start + label.extras - other.extras)


@lean_kernel
def resources(terms: Terms, label: Record) -> Resources:
    span = _LATEST - label.start
    work = span - label.splits - label.unpaid
    gaps_lacking, rest_lacking = 2 - label.gaps_of_15, 1 - label.long_rest
    return span // 4, work // 4, label.driving // 2, label.stretch // 2, gaps_lacking, rest_lacking


@lean_kernel
def _minorants(least: Floats, span: int, splits: int, unpaid: int, extras: int) -> None:
    """Work less every rest; work with rests, of which `outlook` takes off the most that is unpaid;
    the guarantee in place of work; and the second with a price on work over its limit."""
    least[0] = span + extras + 2 * (span - splits - unpaid)
    least[1] = span + extras + 2 * (span - splits)
    least[2] = span + extras
    least[3] = span + extras + 6 * (span - splits)


@lean_kernel
def link(terms: Terms, tail: Record, head: Record, least: Floats) -> int:
    changes = tail.tour != head.tour or tail.destination != head.origin
    if head.start - tail.end < changes * terms.distances[tail.destination, head.origin]:
        return NO_ARC
    free, extras = _between(terms, tail, head)
    unpaid = min(free, UNPAID_CENTRED) * (REST <= free < SPLIT)
    _minorants(least, head.end - tail.end, free * (free >= SPLIT), unpaid, extras)
    return int(free >= LONG_REST)


@lean_kernel
def close(terms: Terms, task: Record, least: Floats) -> int:
    _minorants(least, terms.end_work[task.destination], 0, 0, 0)
    return int(task.end + terms.end_work[task.destination])


@lean_kernel
def outlook(terms: Terms, label: Record, task: Record, least: Floats) -> tuple[int, int, int, int]:
    _minorants(least, task.end - label.start, label.splits, label.unpaid, label.extras)
    least[1] -= 2 * UNPAID_CENTRED
    least[2] += 2 * GUARANTEE
    least[3] -= 6 * UNPAID_CENTRED + 4 * MAX_WORK
    late = label.start + MAX_SPAN
    soon = late if label.long_rest else min(label.start + label.splits + RESTED_BY, late)
    return soon, _ANY, late, _NEEDS_REST
