"""From the LP to whole paths: fix the arcs that it uses most, generate columns again, and repeat.

Sadykov et al., "Primal heuristics for branch and price: the assets of diving methods" (2019). Arcs
are fixed, and not whole columns, which leaves the pricer room to repair the paths around them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver import clock
from solver.arrays import Floats, Ints, ints
from solver.column_generation.budget import Budget
from solver.column_generation.generation import Generation
from solver.column_generation.graph import FREE, NOTHING
from solver.column_generation.master import Master
from solver.column_generation.pricing import Decisions
from solver.column_generation.program import Solution
from solver.column_generation.restricted_master import RestrictedMaster, RestrictedMasterParameters


@dataclass(frozen=True)
class DivingParameters:
    """The arcs "in doubt" are those whose flow in the LP is neither about 0 nor about 1."""

    share: float = 0.08
    """A step fixes at least this share of the arcs in doubt, and more where the time is short."""
    rounds: int = 3
    """The most rounds of pricing after a step."""
    level: int = 1
    """The position in `GenerationParameters.efforts` at which that pricing starts."""
    sure_share: float = 0
    """A step also fixes this share of the arcs that all columns agree on. That makes the LP
    smaller, and leaves less room to repair it."""
    noise: float = 0.2
    """Up to this much is added at random to each arc's flow, so that dives differ."""
    dual_step: float = 20
    """The duals' step. It is far larger than at the root, so that a row which has lost its columns
    soon gets others."""
    restricted_master: RestrictedMasterParameters | None = None
    """With these, the last steps are solved again by branch and bound."""
    used_value: float = 0.01
    """A column with no higher value adds nothing to the arcs' flows."""
    sure_flow: float = 0.98
    """All columns count as agreeing on an arc with more flow."""
    least_flow: float = 0.3
    """An arc with less flow is fixed only if no arc in doubt has more."""
    kept_flow_share: float = 0.6
    """An arc is passed over unless the arcs fixed before it leave it this share of its flow."""
    final_seconds: float = 5
    final_nodes: int = 50
    """HiGHS's limits for the choice among the columns that remain when no arc is in doubt."""


def dive(
    generation: Generation,
    parameters: DivingParameters,
    budget: Budget,
    under: float = math.inf,
) -> Solution | None:
    """An integer solution, or None if the LP's value passes `under` before one is found.

    The `generation` should have converged. Its arcs stay fixed, so it is of no use afterwards.
    """
    master, ending, restricted = generation.master, parameters.restricted_master, None
    generation.parameters = replace(generation.parameters, step=parameters.dual_step)
    master.round_count(math.floor(master.path_count + generation.random.uniform(0.1, 0.9)))
    generation.converge(budget, 3 * parameters.rounds, parameters.level)
    found = None
    for _ in _steps(generation, parameters, budget):
        if master.value > under or budget.halted():
            break
        if restricted is not None:
            restricted.add(master.used)
        elif ending is not None and master.fractional_count <= ending.fractional:
            restricted = RestrictedMaster(generation, ending, budget)
    else:
        last = replace(budget, deadline=clock.now() + parameters.final_seconds)
        found = master.solve_integer(last, parameters.final_nodes)[0]
    return found if restricted is None else restricted.improve(found, budget, under)


def _steps(generation: Generation, parameters: DivingParameters, budget: Budget) -> Iterator[None]:
    """Yields before each step, and ends when no arc is left in doubt."""
    master, program = generation.master, generation.master.program
    decisions = Decisions.none(len(program.tasks))
    settled, step_seconds = np.zeros(len(program.tasks), np.bool_), 0.0
    while True:
        yield
        began = clock.now()
        # With this share, the arcs in doubt run out about when the time does.
        needed_share = 3 * step_seconds / max(budget.seconds, 1e-9)
        step = replace(parameters, share=min(max(parameters.share, needed_share), 1))
        tails, heads = _likely_arcs(master, decisions, step, generation.random)
        if not len(tails):
            return
        decisions = decisions.joining(program, tails, heads)
        master.decide(decisions)
        # A path that is fixed from end to end needs no more pricing, once it is there in each kind.
        columns = master.columns
        fixed = (decisions.successor != FREE) & (decisions.predecessor != FREE) & ~settled
        whole = columns[columns.all(fixed[columns.steps])]
        master.add(program.priced(whole))
        settled[whole.steps] = True
        generation.pricer.narrow(replace(decisions, usable=decisions.usable & ~settled))
        generation.converge(budget, parameters.rounds, parameters.level)
        step_seconds = clock.now() - began


def _likely_arcs(
    master: Master, decisions: Decisions, parameters: DivingParameters, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """The open arcs that are sure, and that share of the others, by falling flow.

    An arc is taken only if enough of its flow is on columns that those before it have left
    possible. So the tasks that are joined always lie on some legal path.
    """
    used = master.values > parameters.used_value
    columns, values = master.columns[used], master.values[used]
    steps, base = columns.steps, len(decisions.usable) + 1
    after, starts = columns.neighbours(NOTHING)[1], columns.first[:-1]
    tails = np.concatenate([steps, np.full(len(columns), NOTHING)])
    heads = np.concatenate([after, steps[starts]])
    owner = np.concatenate([columns.owner, np.arange(len(columns))])
    free = np.where(tails == NOTHING, decisions.predecessor[heads], decisions.successor[tails])
    tails, heads, owner = tails[free == FREE], heads[free == FREE], owner[free == FREE]
    _, sample, arc = np.unique((tails + 1) * base + heads + 1, True, True)
    flow: Floats = np.bincount(arc, values[owner]).astype(np.float64)
    sure, share = flow > parameters.sure_flow, parameters.share
    doubtful = np.flatnonzero(
        ~sure & (flow >= min(parameters.least_flow, flow[~sure].max(initial=0)))
    )
    worth = flow[doubtful] + parameters.noise * random.random(len(doubtful))
    if len(doubtful):
        sure &= random.random(len(flow)) < max(parameters.sure_share, 2 * share - 1)
    order = np.concatenate([np.flatnonzero(sure), doubtful[np.argsort(-worth, kind="stable")]])
    wanted = sure.sum() + math.ceil(share * flow[doubtful].sum())

    on_arc, on_row = defaultdict(set), defaultdict(set)
    # A task without a row conflicts only with itself, so it gets a number of its own.
    place = np.where(master.program.row >= 0, master.program.row, -2 - np.arange(base - 1))
    for number, column in zip(arc.tolist(), owner.tolist(), strict=True):
        on_arc[number].add(column)
    for row, column in zip(place[steps].tolist(), columns.owner.tolist(), strict=True):
        on_row[row].add(column)
    weight, lost, taken = values.tolist(), set[int](), list[int]()
    for number in order.tolist():
        if len(taken) >= wanted:
            break
        left = sum(weight[column] for column in on_arc[number] - lost)
        if taken and left < max(parameters.kept_flow_share * flow[number], 0.5 * (1 - share)):
            continue
        taken.append(sample[number])
        for task in (tails[sample[number]], heads[sample[number]]):
            if task != NOTHING:
                lost |= on_row[place[task]] - on_arc[number]
    return tails[ints(taken)], heads[ints(taken)]
