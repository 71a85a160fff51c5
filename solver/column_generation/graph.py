"""The arcs between tasks, and the cost of given paths. Both come from the agreement's rules."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.column_generation.rules import NO_ARC, Kind, Records, Rules
from solver.column_generation.specialise import UNBOUND, specialised
from solver.compiled import lean_kernel

rules: Rules = UNBOUND

FREE, NOTHING = -2, -1
"""In place of the task that must come next or before: any may, or none may."""


class Arcs(NamedTuple):
    """The arcs into task j are `first[j]` up to `first[j + 1]`.

    Those up to `first_change[j]` stay on the bus. `least[arc, minorant]` is from `Rules.link`.
    """

    first: Ints
    first_change: Ints
    tail: NDArray[np.int32]
    arc_class: NDArray[np.int8]
    least: NDArray[np.float32]


def _empty_arcs(task_count: int, arc_count: int, minorant_count: int) -> Arcs:
    return Arcs(
        np.zeros(task_count + 1, np.int64),
        np.zeros(task_count, np.int64),
        np.empty(arc_count, np.int32),
        np.empty(arc_count, np.int8),
        np.empty((arc_count, minorant_count), np.float32),
    )


def arcs_of(agreement: Rules, kind: Kind, tasks: Records) -> Arcs:
    """Every arc that the rules allow from a task to a later one in `tasks`."""
    connect, least = specialised(_connect, agreement), np.empty(kind.minorant_count)
    counted = _empty_arcs(len(tasks), 0, kind.minorant_count)
    count = connect(kind.terms, tasks, kind.horizon, least, counted)
    arcs = _empty_arcs(len(tasks), count, kind.minorant_count)
    connect(kind.terms, tasks, kind.horizon, least, arcs)
    return arcs


def _connect(terms: Any, tasks: Records, horizon: int, least: Floats, arcs: Arcs) -> int:
    """Counts the arcs, and writes those for which there is room."""
    count = earliest = 0
    for j in range(len(tasks)):
        head = tasks[j]
        while tasks[earliest].start < head.start - horizon:
            earliest += 1
        for changes in range(2):
            arcs.first_change[j] = count
            for i in range(earliest, j):
                tail = tasks[i]
                if (tail.after != head.before) != changes or head.end - tail.start > horizon:
                    continue
                arc_class = rules.link(terms, tail, head, least)
                if arc_class == NO_ARC:
                    continue
                if count < len(arcs.tail):
                    arcs.tail[count], arcs.arc_class[count] = i, arc_class
                    for minorant in range(len(least)):
                        arcs.least[count, minorant] = least[minorant]
                count += 1
        arcs.first[j + 1] = count
    return count


def narrowed(arcs: Arcs, usable: Flags, successor: Ints, predecessor: Ints) -> Arcs:
    """The arcs between usable tasks that agree with what must come next and before."""
    size, minorants = len(usable), arcs.least.shape[1]
    count = _narrow(arcs, usable, successor, predecessor, _empty_arcs(size, 0, minorants))
    kept = _empty_arcs(size, count, minorants)
    _narrow(arcs, usable, successor, predecessor, kept)
    return kept


@lean_kernel
def _narrow(arcs: Arcs, usable: Flags, successor: Ints, predecessor: Ints, kept: Arcs) -> int:
    count = 0
    for j in range(len(usable)):
        kept.first_change[j] = count
        for arc in range(arcs.first[j], arcs.first[j + 1] if usable[j] else 0):
            i = arcs.tail[arc]
            forced = successor[i] == j
            if not usable[i] or not (forced or successor[i] == predecessor[j] == FREE):
                continue
            count = _copy(arcs, arc, kept, count)
            if forced or arc < arcs.first_change[j]:
                kept.first_change[j] = count
        kept.first[j + 1] = count
    return count


def sampled(arcs: Arcs, degree: int, seed: int, favoured: Ints) -> Arcs:
    """All arcs that stay on the bus, about `degree` others into each task, and the `favoured`.

    The others are every so many, from an offset that `seed` decides. `favoured` is sorted, and has
    each arc as its head times the number of tasks, plus its tail.
    """
    size, changes = len(arcs.first_change), arcs.first[1:] - arcs.first_change
    step = np.maximum((changes + degree // 2) // degree, 1)
    if step.max(initial=1) == 1:
        return arcs
    most = len(arcs.tail) - changes.sum() + (changes // step + 1).sum() + len(favoured)
    kept = _empty_arcs(size, most, arcs.least.shape[1])
    _sample(arcs, step, seed, favoured, kept)
    return kept


@lean_kernel
def _sample(arcs: Arcs, step: Ints, seed: int, favoured: Ints, kept: Arcs) -> None:
    size, count, nth = len(step), 0, 0
    for j in range(size):
        changes, end = arcs.first_change[j], arcs.first[j + 1]
        for arc in range(arcs.first[j], changes):
            count = _copy(arcs, arc, kept, count)
        kept.first_change[j], start = count, changes + ((j + 1) * seed >> 11) % step[j]
        for arc in range(start, end, step[j]):
            count = _copy(arcs, arc, kept, count)
        while nth < len(favoured) and favoured[nth] // size == j:
            tail, low, high, nth = favoured[nth] % size, changes, end, nth + 1
            while low < high:
                middle = (low + high) >> 1
                low, high = (middle + 1, high) if arcs.tail[middle] < tail else (low, middle)
            if low < end and arcs.tail[low] == tail and (low - start) % step[j]:
                count = _copy(arcs, low, kept, count)
        kept.first[j + 1] = count


@lean_kernel
def _copy(arcs: Arcs, arc: int, kept: Arcs, count: int) -> int:
    """Writes the arc after the `count` that are kept, given room, and counts it."""
    if count < len(kept.tail):
        kept.tail[count], kept.arc_class[count] = arcs.tail[arc], arcs.arc_class[arc]
        for minorant in range(arcs.least.shape[1]):
            kept.least[count, minorant] = arcs.least[arc, minorant]
    return count + 1


def path_costs(agreement: Rules, kind: Kind, tasks: Records, first: Ints, steps: Ints) -> Floats:
    """The cost of each path `steps[first[p]:first[p + 1]]`, or infinity where it is illegal."""
    costs, labels = np.full(len(first) - 1, np.inf), np.zeros(2, agreement.LABEL)
    walk = specialised(_walk, agreement)
    walk(kind.terms, tasks, first, steps, labels, np.empty(kind.minorant_count), costs)
    return costs


def _walk(
    terms: Any,
    tasks: Records,
    first: Ints,
    steps: Ints,
    labels: Records,
    least: Floats,
    costs: Floats,
) -> None:
    for path in range(len(costs)):
        tail, now = tasks[steps[first[path]]], 0
        legal = rules.begin(terms, tail, labels[now])
        for step in range(first[path] + 1, first[path + 1]):
            head = tasks[steps[step]]
            legal = legal and rules.link(terms, tail, head, least) != NO_ARC
            legal = legal and rules.extend(terms, labels[now], tail, head, labels[1 - now])
            tail, now = head, 1 - now
        if legal:
            costs[path] = rules.finish(terms, labels[now], tail)
