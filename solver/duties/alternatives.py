"""Other links for the same trips, which may suit the drivers better. The duties' LP judges them.

Equally cheap blocks differ in how long their buses stand, and a stand can be a break. And at the
bare wage a bus goes to its depot for every short wait, though each outing takes one of a duty's few
pieces. So `integrated` also tries other prices.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.blocks.blocks import Blocks, price_rows
from solver.blocks.vehicles import blocks_of, vehicles_of
from solver.column_generation.budget import Budget
from solver.column_generation.construction import duals_by_time
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort
from solver.duties.cutting import Crewed
from solver.duties.objective import bus_objective, lowest_wage, with_drivers_wage
from solver.network.instance import Instance, build_instance
from solver.network.plan import decomposed, if_within_limits, legs_in, route
from solver.problem.problem import Problem
from solver.problem.rules import Decomposition
from solver.schedule.bus_ids import with_base_ids
from solver.schedule.pricing import HALF_A_CENT


@dataclass(frozen=True)
class AlternativeParameters:
    """Which other blocks are compared, and for how long. Shares are of the time that is left."""

    prices: tuple[tuple[float, float], ...] = (
        (0.3, 1),
        (0.15, 1),
        (0, 0.5),
        (0.6, 1),
        (0.3, 1.5),
        (0, 2),
    )
    """Each has the hours of wage that a pull-out costs, and the share of the wage that standing
    costs. The likeliest come first."""
    rounds: int = 30
    """The most rounds of column generation for each LP."""
    pairing_share: float = 0.12
    """For comparing blocks of equal cost."""
    pricing_share: float = 0.25
    """For comparing the blocks that are cheapest at those prices."""
    generation: GenerationParameters = field(
        default=GenerationParameters(efforts=(Effort(4, 40),), tolerance=1e-3)
    )


def best_paired(
    start: Crewed, parameters: AlternativeParameters, budget: Budget, random: np.random.Generator
) -> Crewed:
    """Equally cheap buses, in which those that wait together go on as suits the drivers best.

    Buses stay as they are where they have duties or charges, or the job has chosen a pairing.
    """
    problem = start.problem
    if start.is_legal or problem.electric or problem.decomposition != "fewest_line_changes":
        return start
    waged = with_drivers_wage(problem)
    most = bus_objective(waged, start.vehicles, ()) + HALF_A_CENT
    others = _relinked(start, [waged], ("fifo", "lifo"))
    plans = [start, *(each for each in others if bus_objective(waged, each.vehicles, ()) <= most)]
    return _most_promising(plans, parameters, budget.share(parameters.pairing_share), random)


def best_priced(
    start: Crewed, parameters: AlternativeParameters, budget: Budget, random: np.random.Generator
) -> Crewed:
    """The start, or the cheapest buses at other prices where those promise a lower total."""
    problem, priced = start.problem, []
    for pull_out_hours, standing_share in parameters.prices:
        pull_out = problem.rules.pull_out_cost + pull_out_hours * lowest_wage(problem)
        rules = problem.rules.model_copy(update={"pull_out_cost": pull_out})
        priced.append(replace(with_drivers_wage(problem, standing_share), rules=rules))
    plans = [start, *_relinked(start, priced, ("fifo",))]
    return _most_promising(plans, parameters, budget.share(parameters.pricing_share), random)


def instance_for(problem: Problem, start: Blocks) -> Instance:
    """Under `like_today`, the start's counts are within today's, and so serve as the limits."""
    instance = build_instance(problem)
    if not problem.rules.like_today:
        return instance
    return instance.with_count_limits(price_rows(instance.links, start).counts.tolist())


def _most_promising(
    plans: Sequence[Crewed],
    parameters: AlternativeParameters,
    budget: Budget,
    random: np.random.Generator,
) -> Crewed:
    """The one whose buses and duties' LP cost least, of those for which there is time."""
    best = math.inf, plans[0]
    for plan in plans if len(plans) > 1 else ():
        program = replace(plan.program)  # The copy holds the arcs, which are large.
        columns = plan.one_piece_duties.columns
        master = Master(program, columns, duals_by_time(program, columns))
        Generation(master, parameters.generation, random).converge(budget, parameters.rounds)
        if budget.spent():
            break
        if (estimate := bus_objective(plan.problem, plan.vehicles, ()) + master.value) < best[0]:
            best = estimate, plan
    return best[1]


def _relinked(
    start: Crewed, priced: Sequence[Problem], methods: Sequence[Decomposition]
) -> Iterator[Crewed]:
    """The cheapest vehicles at each problem's prices, without duties, where they are new."""
    problem, seen = start.problem, {tuple(each.activities for each in start.vehicles)}
    blocks = blocks_of(problem, start.vehicles)
    assert blocks is not None, "the vehicles are those of this problem"
    for prices in priced:
        instance = instance_for(prices, blocks)
        plan = if_within_limits(instance, route(instance, legs_in(instance, blocks).merged()))
        if plan is None:
            continue
        for method in methods:
            linked = vehicles_of(problem, decomposed(instance, plan, method), instance.links)
            vehicles = with_base_ids(problem, linked)
            if (days := tuple(each.activities for each in vehicles)) not in seen:
                seen.add(days)
                yield Crewed.of(problem, vehicles, ())
