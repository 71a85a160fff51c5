"""Completion bounds: the least reduced cost with which a path can go on from each task.

They come from a backward pass over the agreement's relaxation. Time is cut into buckets, so that a
bound knows when the path ends, and with it how long the path lasts.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.column_generation.graph import Arcs
from solver.column_generation.rules import Records, Rules
from solver.column_generation.specialise import UNBOUND
from solver.compiled import lean_kernel, signed, wide

rules: Rules = UNBOUND

BUCKETS = 24
Singles = NDArray[np.float32]


class PricingInput(NamedTuple):
    """What one pricing of one kind works on.

    `bucket[j]` is the bucket in which task j ends.
    """

    duals: Floats
    usable: Flags
    may_begin: Flags
    may_end: Flags
    next_stage: Ints
    final_stages: Flags
    bucket_width: int
    bucket: Ints


def bound_completions(
    terms: Any,
    tasks: Records,
    arcs: Arcs,
    work: PricingInput,
    least: Floats,
    through: Singles,
    table: Singles,
) -> None:
    """Fills `table[j, minorant, t, stage]`, which comes flat and full of infinity.

    It bounds the completions after task j that fit the stage and end in bucket `bucket[j] + t`.
    `through[class, minorant, t, stage]` is scratch: one task's bounds, seen along an arc to it.
    """
    minorants, stages = len(least), len(work.final_stages)
    size = BUCKETS * stages
    for j in range(len(tasks) - 1, -1, -1):
        if not work.usable[j]:
            continue
        own = j * minorants * size
        t = rules.close(terms, tasks[j], least) // work.bucket_width - work.bucket[j]
        for stage in range(stages if work.may_end[j] and t < BUCKETS else 0):
            for minorant in range(minorants if work.final_stages[stage] else 0):
                cell = own + minorant * size + t * stages + stage
                table[cell] = min(table[cell], least[minorant])
        seen = 0
        for arc in range(arcs.first[j], arcs.first[j + 1]):
            i, arc_class = arcs.tail[arc], signed(arcs.arc_class[arc])
            if not seen >> arc_class & 1:
                seen |= 1 << arc_class
                _bounds_along_arc(table, own, work.next_stage, arc_class, minorants, through)
            shift = (work.bucket[j] - work.bucket[i]) * stages
            for minorant in range(minorants if shift < size else 0):
                source = (arc_class * minorants + minorant) * size
                target = (i * minorants + minorant) * size + shift
                price = np.float32(arcs.least[arc, minorant] - work.duals[j])
                _lower(table, wide(target), through, wide(source), wide(size - shift), price)


@lean_kernel
def _bounds_along_arc(
    table: Singles, own: int, next_stage: Ints, arc_class: int, minorants: int, through: Singles
) -> None:
    stages = next_stage.shape[1]
    for stage in range(stages):
        onward = next_stage[arc_class, stage]
        source = wide(own + max(onward, 0))
        target = wide(arc_class * minorants * BUCKETS * stages + stage)
        barred = np.float32(np.inf if onward < 0 else 0)
        for row in range(minorants * BUCKETS):
            through[target + wide(row * stages)] = table[source + wide(row * stages)] + barred


@lean_kernel
def _lower(
    table: Singles, target: int, through: Singles, source: int, count: int, price: np.float32
) -> None:
    """The hot loop. Written so that the compiler vectorises it."""
    for k in range(count):
        offered, held = through[source + k] + price, table[target + k]
        table[target + k] = offered if offered < held else held
