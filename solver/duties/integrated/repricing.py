"""Plans the buses' links again at prices that reflect what outings do to duties.

At the bare wage a bus goes to its depot for every short wait. But each outing takes one of a duty's
few pieces, and a stand can be a break. So several prices are tried, and the duties' LP judges them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from solver.blocks.blocks import Blocks, price_rows
from solver.blocks.vehicles import blocks_of, vehicles_of
from solver.column_generation.first import cut_chains, duals_by_time
from solver.column_generation.generation import Budget, Generation, GenerationParameters
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort
from solver.duties.cutting import Crewed
from solver.duties.objective import bus_objective, lowest_wage, with_drivers_wage
from solver.network.instance import Instance, build_instance
from solver.network.plan import if_within_limits, legs_in, route
from solver.problem.problem import Problem
from solver.schedule.bus_ids import with_base_ids


@dataclass(frozen=True)
class RepricingParameters:
    """Each of `prices` has the hours of wage that a pull-out costs, and the share of the wage that
    standing costs. The likeliest come first. Each LP gets so many `rounds`."""

    prices: tuple[tuple[float, float], ...] = ((0.3, 1), (0.15, 1), (0, 0.5), (0.6, 1), (1.2, 1))
    rounds: int = 35
    generation: GenerationParameters = field(
        default=GenerationParameters(efforts=(Effort(6, 40),), tolerance=1e-3)
    )


def repriced(
    start: Crewed, parameters: RepricingParameters, budget: Budget, random: np.random.Generator
) -> Crewed | None:
    """The other vehicles that promise most, without duties. None where no prices give others."""
    best: tuple[float, Crewed] | None = None
    for other in _other_vehicles(start, parameters):
        program = replace(other.program)  # The copy holds the arcs, which are large.
        columns = cut_chains(program).columns
        master = Master(program, columns, duals_by_time(program, columns))
        Generation(master, parameters.generation, random).converge(budget, parameters.rounds)
        estimate = bus_objective(start.problem, other.vehicles, ()) + master.value
        if best is None or (estimate < best[0] and not budget.spent()):
            best = estimate, other
        if budget.spent():
            break
    return None if best is None else best[1]


def instance_for(problem: Problem, start: Blocks) -> Instance:
    """Under `like_today`, the start's counts are within today's, and so serve as the limits."""
    instance = build_instance(problem)
    if not problem.rules.like_today:
        return instance
    return instance.with_count_limits(price_rows(instance.links, start).counts.tolist())


def _other_vehicles(start: Crewed, parameters: RepricingParameters) -> Iterator[Crewed]:
    problem, seen = start.problem, {tuple(each.activities for each in start.vehicles)}
    blocks = blocks_of(problem, start.vehicles)
    assert blocks is not None, "the vehicles are those of this problem"
    for pull_out_hours, standing_share in parameters.prices:
        pull_out = problem.rules.pull_out_cost + pull_out_hours * lowest_wage(problem)
        rules = problem.rules.model_copy(update={"pull_out_cost": pull_out})
        priced = replace(with_drivers_wage(problem, standing_share), rules=rules)
        instance = instance_for(priced, blocks)
        plan = if_within_limits(instance, route(instance, legs_in(instance, blocks).merged()))
        if plan is None:
            continue
        vehicles = with_base_ids(problem, vehicles_of(problem, plan.blocks, instance.links))
        if (days := tuple(each.activities for each in vehicles)) not in seen:
            seen.add(days)
            yield Crewed.of(problem, vehicles, ())
