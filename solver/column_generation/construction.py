"""Construction heuristics: a first solution that cuts each bus's work into paths, and duals."""

import numpy as np

from solver.arrays import Floats, ints
from solver.column_generation.columns import Columns
from solver.column_generation.program import Program, Solution


def chains(program: Program) -> list[list[int]]:
    """The runs of tasks that carry straight on from each other."""
    open_at: dict[int, list[int]] = {}
    found: list[list[int]] = []
    for task, (before, after) in enumerate(program.tasks[["before", "after"]].tolist()):
        if (chain := open_at.pop(before, None)) is None:
            found.append(chain := [])
        chain.append(task)
        open_at[after] = chain
    return found


def cut_chains(program: Program) -> Solution:
    """The cheapest way to cover each chain by paths within it.

    A task that fits in none stays open. Kinds under a quota are used only where they must be.
    """
    runs, start, end = chains(program), program.tasks["start"], program.tasks["end"]
    horizon, start, end = max(kind.horizon for kind in program.kinds), start.tolist(), end.tolist()
    pieces = program.priced(
        Columns.of(
            run[first : last + 1]
            for run in runs
            for first in range(len(run))
            for last in range(first, len(run))
            if end[run[last]] - start[run[first]] <= horizon
        )
    )
    limited = np.zeros(len(program.kinds), np.bool_)
    for quota in program.quotas:
        limited |= quota.kinds
    price = pieces.cost + program.penalty / 2 * limited[pieces.kind]
    lasts, firsts = pieces.steps[pieces.first[1:] - 1], pieces.steps[pieces.first[:-1]]
    by_last = np.argsort(lasts, kind="stable")
    ending = np.split(by_last, np.searchsorted(lasts[by_last], np.arange(1, len(start))))
    before, chosen = np.zeros(len(start)), []
    for run in runs:
        # A shortest path over the cuts. `before[task]` is the least cost of the run up to it.
        cost, last_piece = 0.0, []
        for task in run:
            before[task] = cost
            offers = before[firsts[ending[task]]] + price[ending[task]]
            cost = min(offers.min(initial=np.inf), cost + program.penalty)
            last_piece.append(ending[task][offers.argmin()] if (offers == cost).any() else -1)
        while last_piece:
            piece = last_piece[-1]
            chosen += [piece] if piece >= 0 else []
            del last_piece[-(pieces.lengths[piece] if piece >= 0 else 1) :]
    return Solution.of(program, pieces[ints(chosen)])


def completed(program: Program, partial: Solution) -> Solution:
    """The partial solution, with the tasks that it leaves open cut into paths of their own."""
    columns, tasks = partial.columns, program.open_rows(partial.columns)
    if not len(tasks):
        return partial
    rest = cut_chains(program.part(tasks, program.counts(columns))).columns
    return Solution.of(program, Columns.joined(columns, rest.renumbered(tasks)))


def duals_by_time(program: Program, columns: Columns) -> Floats:
    """A guess at the duals: each task's length, at the rate of the most efficient columns."""
    lengths: Floats = (program.tasks["end"] - program.tasks["start"]).astype(np.float64)
    rates = columns.cost / np.maximum(columns.sums(lengths), 1)
    longest = max(kind.horizon for kind in program.kinds)
    return lengths * min(float(rates.min(initial=np.inf)), 1.3 * program.highest_cost / longest)
