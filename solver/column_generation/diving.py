"""From the LP to whole paths: fix the arcs that it uses most, generate columns again, and repeat.

Sadykov et al., "Primal heuristics for branch and price: the assets of diving methods" (2019). Arcs
are fixed, and not whole columns, which leaves the pricer room to mend the paths around them.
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

_USED, _SURE = 0.01, 0.98
_LAST_CHOICE_SECONDS, _LAST_CHOICE_NODES = 5, 50


@dataclass(frozen=True)
class DivingParameters:
    """A step fixes at least `share` of the arcs in doubt, and more where the time is short. It also
    fixes `sure_share` of the arcs that all columns agree on, which makes the LP smaller and leaves
    less room to mend it. `noise` on the arcs' flows varies the dives. Up to `rounds` rounds of
    pricing follow a step, from the effort at `level`. The duals move by up to `dual_step`, which is
    far more than at the root, so that a row whose columns a step took away soon gets others. With a
    `restricted_master`, the last steps are solved again by branch and bound."""

    share: float = 0.08
    rounds: int = 3
    level: int = 1
    sure_share: float = 0
    noise: float = 0.2
    dual_step: float = 20
    restricted_master: RestrictedMasterParameters | None = None


def dive(
    generation: Generation,
    parameters: DivingParameters,
    budget: Budget,
    under: float = math.inf,
) -> Solution | None:
    """Uses up a generation that has converged. Gives up once the LP's value passes `under`."""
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
        last = replace(budget, deadline=clock.now() + _LAST_CHOICE_SECONDS)
        found = master.solve_whole(last, _LAST_CHOICE_NODES)[0]
    return found if restricted is None else restricted.improve(found, budget, under)


def _steps(generation: Generation, parameters: DivingParameters, budget: Budget) -> Iterator[None]:
    """Pauses before each step, and ends when no arc is left in doubt."""
    master, program = generation.master, generation.master.program
    decisions = Decisions.none(len(program.tasks))
    settled, step_seconds = np.zeros(len(program.tasks), np.bool_), 0.0
    while True:
        yield
        began = clock.now()
        # At this pace, the share with which the arcs in doubt run out when the time does.
        hurried = 3 * step_seconds / max(budget.seconds, 1e-9)
        step = replace(parameters, share=min(max(parameters.share, hurried), 1))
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
    used = master.values > _USED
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
    sure, share = flow > _SURE, parameters.share
    doubtful = np.flatnonzero(~sure & (flow >= min(0.3, flow[~sure].max(initial=0))))
    worth = flow[doubtful] + parameters.noise * random.random(len(doubtful))
    if len(doubtful):
        sure &= random.random(len(flow)) < max(parameters.sure_share, 2 * share - 1)
    order = np.concatenate([np.flatnonzero(sure), doubtful[np.argsort(-worth, kind="stable")]])
    wanted = sure.sum() + math.ceil(share * flow[doubtful].sum())

    on_arc, on_row = defaultdict(set), defaultdict(set)
    # A task without a row is in the way of itself alone.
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
        if taken and left < max(0.6 * flow[number], 0.5 * (1 - share)):
            continue
        taken.append(sample[number])
        for task in (tails[sample[number]], heads[sample[number]]):
            if task != NOTHING:
                lost |= on_row[place[task]] - on_arc[number]
    return tails[ints(taken)], heads[ints(taken)]
