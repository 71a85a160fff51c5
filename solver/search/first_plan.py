"""A first plan within moments, from flows alone."""

from collections.abc import Callable

from solver.network.choices import nearest_to_today
from solver.network.instance import Instance
from solver.network.options import Options
from solver.network.plan import Plan, if_within_limits, legs_in, legs_of, plan_of_flows, route
from solver.network.routing import cheapest_flows, fit_fleet_limits
from solver.search.state import Search


def find_first_plan(search: Search) -> None:
    """Route the options nearest to today's. If they are the only ones, the flow is a bound too,
    unless the job wants its proof from HiGHS."""
    chosen, best = search.options[nearest_to_today(search.instance, search.options)], search.best

    def prove(free: Plan | None) -> None:
        if len(chosen) < len(search.options) or search.problem.method == "milp":
            return
        if free is None:
            best.proven_infeasible = True
        else:
            best.raise_bound(free.cost)

    best.offer(plan_for(search.instance, chosen, prove))


def plan_for(
    instance: Instance, chosen: Options, on_free: Callable[[Plan | None], None] = lambda _: None
) -> Plan | None:
    """A plan for one option per trip that obeys every rule, if a quick attempt finds one.

    `on_free` hears of the cheapest plan where no limit holds and no vehicle need return home.
    """
    any_depot = instance.any_depot
    flows = cheapest_flows(any_depot, legs_of(any_depot, chosen))
    plan = None if flows is None else plan_of_flows(any_depot, flows, "lifo")
    on_free(plan)
    if plan is not None and instance.shortage(plan.fleet):
        plan = plan_of_flows(any_depot, fit_fleet_limits(any_depot, plan.flows), "lifo")
    if plan is not None and any_depot is not instance:  # A bus's home is where it starts.
        plan = route(instance, legs_in(instance, plan.blocks).merged())
    return if_within_limits(instance, plan)
