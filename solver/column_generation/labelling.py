"""The labelling algorithm for shortest paths with resource constraints.

Irnich and Desaulniers, "Shortest path problems with resource constraints" (2005). Tasks are taken
in the order of time. Each keeps its most promising labels that no other dominates, so this is a
beam search, and an exact one where the beam never overflows.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.column_generation.completion import BUCKETS, PricingInput, Singles
from solver.column_generation.graph import Arcs
from solver.column_generation.rules import RESOURCE_COUNT, RESOURCE_LIMIT, Records, Resources, Rules
from solver.column_generation.specialise import UNBOUND
from solver.compiled import lean_kernel, wide

rules: Rules = UNBOUND

MAX_MINORANTS = 8
_FEW_LABELS = 16
"""With fewer labels at an arc's tail, testing each is quicker than `_least_increase`."""
_RESOURCE_BITS = RESOURCE_LIMIT.bit_length() + 1
_GUARD_BITS = sum((RESOURCE_LIMIT + 1) << nth * _RESOURCE_BITS for nth in range(RESOURCE_COUNT))
NODE = np.dtype(
    [
        ("estimate", "f8"),  # no completion has a lower reduced cost
        ("credit", "f8"),  # the duals that the path has collected
        ("cost", "f8"),  # if the path ends here
        ("floor", "f4", MAX_MINORANTS),  # each minorant's cost so far, less the credit
        ("soon", "i4"),  # the outlook, with its times as buckets
        ("soon_stage", "i4"),
        ("late", "i4"),
        ("late_stage", "i4"),
        ("parent", "i4"),
        ("task", "i4"),
    ],
    align=True,
)


class Labels(NamedTuple):
    """Labels by their number: the agreement's part in `states`, and the search's in `nodes`."""

    states: Records
    nodes: Records


class Beam(NamedTuple):
    """The labels of the task at hand. `order` lists the slots in use, best first, then the rest.
    `keys` has each slot's `Rules.resources` in one word.

    `dropped[j]` is the least estimate of a label for which task j had no room. Only labels with an
    estimate under `threshold` are made. Without `dominance`, every such path is found.
    """

    slots: Labels
    order: Ints
    keys: Ints
    dropped: Floats
    threshold: float
    kind_dual: float
    dominance: bool


def label_tasks(
    terms: Any,
    tasks: Records,
    arcs: Arcs,
    work: PricingInput,
    table: Singles,
    beam: Beam,
    kept: Labels,
    first: Ints,
    least: Floats,
    by_then: Singles,
    start: int,
    stop: int,
) -> None:
    """Labels the tasks from `start` up to `stop`. Task j's are `first[j]` up to `first[j + 1]`."""
    minorants, stages = len(least), len(work.final_stages)
    states, nodes, order, keys = beam.slots.states, beam.slots.nodes, beam.order, beam.keys
    for j in range(start, stop):
        first[j + 1] = first[j]
        if not work.usable[j]:
            continue
        head, own, bucket = tasks[j], j * minorants * BUCKETS * stages, work.bucket[j]
        room = len(kept.nodes) - first[j]
        width = min(len(order) - 1, room, max(1, 4 * room // (len(tasks) - j)))
        _running_least(table, own, minorants, stages, by_then)
        size, cutoff = 0, beam.threshold
        # The last turn of this loop is for the path that begins here.
        for arc in range(arcs.first[j], arcs.first[j + 1] + work.may_begin[j]):
            i = arcs.tail[arc] if arc < arcs.first[j + 1] else -1
            many = i >= 0 and first[i + 1] - first[i] > _FEW_LABELS
            increase = _least_increase(arcs, arc, work, j, table) if many else 0.0
            for parent in range(first[i] if i >= 0 else -1, first[i + 1] if i >= 0 else 0):
                slot = order[size]
                state, node = states[slot], nodes[slot]
                if i < 0:
                    if not rules.begin(terms, head, state):
                        continue
                    node.credit = beam.kind_dual + work.duals[j]
                else:
                    old = kept.nodes[parent]
                    if old.estimate + increase >= cutoff:
                        break
                    if not _promising(old, arcs, arc, work, j, by_then, cutoff):
                        continue
                    if not rules.extend(terms, kept.states[parent], tasks[i], head, state):
                        continue
                    node.credit = old.credit + work.duals[j]
                soon, node.soon_stage, late, node.late_stage = rules.outlook(
                    terms, state, head, least
                )
                node.soon, node.late = soon // work.bucket_width, late // work.bucket_width
                for minorant in range(minorants):
                    node.floor[minorant] = least[minorant] - node.credit
                node.estimate = _estimate(node, table, own, bucket, minorants, stages)
                if not node.estimate < cutoff:
                    continue
                place, beaten = _place(nodes, order, size, node.estimate), False
                key = keys[slot] = _packed(rules.resources(terms, state))
                # Only a label that is at least as promising is asked whether it dominates.
                for position in range(place if beam.dominance else 0):
                    rival = wide(order[wide(position)])
                    if _nowhere_above(keys[rival], key):
                        lead = nodes[rival].credit - node.credit
                        beaten = rules.excess(terms, states[rival], state) <= lead + 1e-9
                        if beaten:
                            break
                if beaten:
                    continue
                node.parent, node.task = parent, j
                # Inserts the slot at `place`, and moves the slots that it dominates past the end.
                for position in range(size, place, -1):
                    order[wide(position)] = order[wide(position - 1)]
                order[place], size = slot, size + 1
                for position in range(size - 1, place if beam.dominance else size, -1):
                    rival = wide(order[wide(position)])
                    if _nowhere_above(key, keys[rival]):
                        lead = node.credit - nodes[rival].credit
                        if rules.excess(terms, state, states[rival]) <= lead:
                            size -= 1
                            for later in range(position, size):
                                order[wide(later)] = order[wide(later + 1)]
                            order[size] = rival
                if size > width:
                    size = width
                    cutoff = beam.dropped[j] = nodes[order[size]].estimate
        for position in range(size):
            state, node = states[order[position]], nodes[order[position]]
            node.cost = rules.finish(terms, state, head) if work.may_end[j] else np.inf
            kept.states[first[j] + position], kept.nodes[first[j] + position] = state, node
        first[j + 1] += size


@lean_kernel
def _packed(resources: Resources) -> int:
    """Side by side in one word, with a clear bit above each."""
    key = 0
    for amount in resources:
        key = key << _RESOURCE_BITS | min(max(amount, 0), RESOURCE_LIMIT)
    return key


@lean_kernel
def _nowhere_above(key: int, other: int) -> bool:
    """Compares all resources in one subtraction: one that is above borrows its guard bit."""
    return (other | _GUARD_BITS) - key & _GUARD_BITS == _GUARD_BITS


@lean_kernel
def _place(nodes: Records, order: Ints, size: int, estimate: float) -> int:
    """By bisection, how many of the labels in use have at most this estimate."""
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if nodes[order[middle]].estimate <= estimate:
            low = middle + 1
        else:
            high = middle
    return low


@lean_kernel
def _least_increase(arcs: Arcs, arc: int, work: PricingInput, j: int, table: Singles) -> float:
    """The least by which taking the arc raises the estimate of any label at its tail."""
    i, minorants, stages = arcs.tail[arc], arcs.least.shape[1], len(work.final_stages)
    shift, size, least = work.bucket[j] - work.bucket[i], BUCKETS * stages, np.inf
    for stage in range(stages):
        onward = work.next_stage[arcs.arc_class[arc], stage]
        for minorant in range(minorants if onward >= 0 else 0):
            head = wide((j * minorants + minorant) * size + onward)
            tail = wide((i * minorants + minorant) * size + shift * stages + stage)
            more = np.float32(np.inf)
            for t in range(BUCKETS - shift):
                own = table[head + wide(t * stages)] - table[tail + wide(t * stages)]
                more = own if own < more else more
            least = min(least, more + arcs.least[arc, minorant])
    return float(least - work.duals[j])


@lean_kernel
def _running_least(table: Singles, own: int, minorants: int, stages: int, by_then: Singles) -> None:
    """One task's bounds for ending in a bucket or before it."""
    for minorant in range(minorants):
        for stage in range(stages):
            best, cell = np.float32(np.inf), wide(minorant * BUCKETS * stages + stage)
            for _ in range(BUCKETS):
                value = table[wide(own) + cell]
                by_then[cell] = best = value if value < best else best
                cell += wide(stages)


@lean_kernel
def _promising(
    node: Any, arcs: Arcs, arc: int, work: PricingInput, j: int, by_then: Singles, cutoff: float
) -> bool:
    """A quick test of whether a label may stay under the cutoff along an arc."""
    stages, limit = len(work.final_stages), cutoff + work.duals[j]
    for end, stage in ((node.late, node.late_stage), (node.soon, node.soon_stage)):
        onward, t = work.next_stage[wide(arcs.arc_class[arc]), wide(stage)], end - work.bucket[j]
        if onward < 0 or t < 0:
            continue
        cell = wide(min(t, BUCKETS - 1) * stages + onward)
        for minorant in range(arcs.least.shape[1]):
            if node.floor[minorant] + arcs.least[wide(arc), minorant] + by_then[cell] >= limit:
                break
            cell += wide(BUCKETS * stages)
        else:
            return True
    return False


@lean_kernel
def _estimate(
    node: Any, table: Singles, own: int, bucket: int, minorants: int, stages: int
) -> float:
    """The least, over the buckets in which the path may end, of the highest minorant."""
    best = np.float32(np.inf)
    for t in range(min(max(node.soon, node.late) - bucket + 1, BUCKETS)):
        stage = node.soon_stage if bucket + t <= node.soon else node.late_stage
        worst, cell = np.float32(-np.inf), wide(own + t * stages + stage)
        for minorant in range(minorants):
            value = node.floor[minorant] + table[cell]
            worst = value if value > worst else worst
            cell += wide(BUCKETS * stages)
        best = worst if worst < best else best
    return float(best)


@lean_kernel
def trace(nodes: Records, ends: Ints, first: Ints, steps: Ints) -> None:
    """Writes where the path to each of `ends` starts in `steps`, and, given room, its tasks."""
    for path in range(len(ends)):
        label, length = ends[path], 0
        while label >= 0:
            length += 1
            if len(steps):
                steps[first[path + 1] - length] = nodes[label].task
            label = nodes[label].parent
        first[path + 1] = first[path] + length
