"""The pricing problem: paths whose cost is less than the duals that they collect."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.column_generation.columns import Columns
from solver.column_generation.completion import BUCKETS, PricingInput, bound_completions
from solver.column_generation.graph import FREE, NOTHING, Arcs, narrowed, sampled
from solver.column_generation.labelling import NODE, Beam, Labels, label_tasks, trace
from solver.column_generation.program import NO_ROW, Program
from solver.column_generation.specialise import specialised

ALL_ARCS = 2**30
_MAX_LABELS = 6_000_000
_LABELS_BETWEEN_LOOKS = 20_000
"""About so many labels are kept between two looks at whether to stop."""
_SINGLE_PRECISION = 2e-6
"""A completion bound adds up single-precision numbers, so it may be off by this share of them."""


@dataclass(frozen=True)
class Effort:
    """The labels that a task keeps, the arcs into it that are looked at, and whether a label that
    another dominates is dropped.

    A completion bound is the more optimistic the more of the path is still open, so a narrow beam
    fills with paths that have just begun. As in weighted A*, `discount` takes a share off the duals
    that are yet to be collected. Each pricing draws that share from this range.
    """

    width: int
    degree: int = ALL_ARCS
    discount: tuple[float, float] = (0.02, 0.3)
    dominance: bool = True

    @classmethod
    def exact(cls, width: int, dominance: bool = True) -> Self:
        """It misses no path, unless the beam overflows."""
        return cls(width, ALL_ARCS, (0, 0), dominance)


@dataclass(frozen=True, eq=False)
class Priced:
    """Columns and their reduced costs. No path of the kind that is not among them, and is no worse
    than one that ends with the same task, has a reduced cost under `unseen`."""

    columns: Columns
    reduced: Floats
    unseen: float


@dataclass(frozen=True, eq=False)
class Decisions:
    """Which tasks may be used, and which must follow each other where they are."""

    usable: Flags
    successor: Ints
    predecessor: Ints

    @classmethod
    def none(cls, task_count: int) -> Self:
        return cls(np.ones(task_count, np.bool_), *np.full((2, task_count), FREE))

    def joining(self, program: Program, tails: Ints, heads: Ints) -> Self:
        """With these arcs fixed too. A tail or a head may be `NOTHING`."""
        successor, predecessor = self.successor.copy(), self.predecessor.copy()
        successor[tails[tails != NOTHING]] = heads[tails != NOTHING]
        predecessor[heads[heads != NOTHING]] = tails[heads != NOTHING]
        fixed = (successor != FREE) | (predecessor != FREE)
        rivals = np.isin(program.row, program.row[fixed]) & (program.row != NO_ROW) & ~fixed
        return type(self)(self.usable & ~rivals, successor, predecessor)

    def admit(self, columns: Columns) -> Flags:
        steps, (before, after) = columns.steps, columns.neighbours(NOTHING)
        predecessor, successor = self.predecessor[steps], self.successor[steps]
        return columns.all(
            self.usable[steps]
            & ((predecessor == FREE) | (predecessor == before))
            & ((successor == FREE) | (successor == after))
        )


class Pricer:
    """Prices one kind at a time. Several threads may do so at once."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self._decisions = Decisions.none(len(program.tasks))
        self._arcs: dict[int, Arcs] = {kind.family: program.arcs(kind) for kind in program.kinds}
        self._favoured = np.zeros(0, np.int64)

    def favour(self, columns: Columns) -> None:
        """From now on, a sample of the arcs holds those of these columns, as good arcs recur."""
        tasks, heads, tails = self.program.tasks, columns.steps, columns.neighbours(NOTHING)[0]
        changes = (tails != NOTHING) & (tasks["after"][tails] != tasks["before"][heads])
        self._favoured = np.unique(heads[changes] * len(tasks) + tails[changes])

    def narrow(self, decisions: Decisions) -> None:
        """From now on, find only paths that obey these decisions, and all earlier ones."""
        self._decisions = decisions
        limits = decisions.usable, decisions.successor, decisions.predecessor
        self._arcs = {family: narrowed(arcs, *limits) for family, arcs in self._arcs.items()}

    def price(
        self,
        number: int,
        duals: Floats,
        kind_dual: float,
        effort: Effort,
        seed: int,
        should_stop: Callable[[], bool],
        every_under: float | None = None,
    ) -> Priced:
        """For each last task, the best path of kind `number` with a negative reduced cost.

        With `every_under`, all that it finds with a reduced cost under that. `duals` are by task.
        """
        program, kind, decided = self.program, self.program.kinds[number], self._decisions
        tasks, size = program.tasks, len(program.tasks)
        arcs = sampled(self._arcs[kind.family], effort.degree, seed, self._favoured)
        width = kind.horizon // (BUCKETS - 2) + 1
        work = PricingInput(
            duals=duals - program.task_cost,
            usable=decided.usable,
            may_begin=decided.predecessor < 0,
            may_end=decided.successor < 0,
            next_stage=kind.next_stage,
            final_stages=kind.final_stages,
            bucket_width=width,
            bucket=tasks["end"].astype(np.int64) // width,
        )
        cells = kind.minorant_count * BUCKETS * len(kind.final_stages)
        least = np.empty(kind.minorant_count)
        table = np.full(size * cells, np.inf, np.float32)
        scratch = np.empty(len(kind.next_stage) * cells, np.float32)
        bound = specialised(bound_completions, program.rules)
        discount = np.random.default_rng(seed).uniform(*effort.discount)
        discounted = work._replace(duals=work.duals - discount * np.abs(work.duals))
        bound(kind.terms, tasks, arcs, discounted, least, scratch, table)

        threshold = every_under or 0.0
        noise = _SINGLE_PRECISION * (program.highest_cost + 10 * np.abs(work.duals).max())
        slots, kept = self._labels(effort.width + 1), self._labels(effort.width * size)
        order, dropped = np.arange(len(slots.nodes)), np.full(size, np.inf)
        cutoff = threshold + noise + discount * program.highest_cost / 2
        beam = Beam(
            slots, order, np.empty_like(order), dropped, cutoff, kind_dual, effort.dominance
        )
        first, chunk = np.zeros(size + 1, np.int64), _LABELS_BETWEEN_LOOKS // effort.width + 1
        label = specialised(label_tasks, program.rules)
        for start in range(0, size, chunk):
            if should_stop():
                return Priced(Columns.of(), np.zeros(0), -math.inf)
            span = start, min(start + chunk, size)
            label(kind.terms, tasks, arcs, work, table, beam, kept, first, least, scratch, *span)

        nodes = kept.nodes[: first[-1]]
        reduced = nodes["cost"] - nodes["credit"]
        ends = np.flatnonzero(reduced < threshold)
        if every_under is None:
            ends = ends[np.argsort(reduced[ends], kind="stable")]
            ends = ends[np.unique(nodes["task"][ends], return_index=True)[1]]
        unseen = dropped.min() - noise if effort.degree == ALL_ARCS and not discount else -math.inf
        return Priced(self._columns(number, nodes, ends), reduced[ends], float(unseen))

    def _labels(self, count: int) -> Labels:
        count = min(count, _MAX_LABELS)
        return Labels(np.empty(count, self.program.rules.LABEL), np.empty(count, NODE))

    def _columns(self, number: int, nodes: np.ndarray, ends: Ints) -> Columns:
        first = np.zeros(len(ends) + 1, np.int64)
        trace(nodes, ends, first, np.empty(0, np.int64))
        steps = np.empty(first[-1], np.int64)
        trace(nodes, ends, first, steps)
        extra = np.add.reduceat(self.program.task_cost[steps], first[:-1])
        return Columns(first, steps, np.full(len(ends), number), nodes["cost"][ends] + extra)
