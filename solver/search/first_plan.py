"""A first plan within moments, from flows alone."""

from collections.abc import Callable

from solver.network.choices import nearest_to_today, service_costs
from solver.network.instance import Instance
from solver.network.options import Options
from solver.network.plan import Plan, if_within_limits, legs_in, legs_of, plan_of_routed, route
from solver.network.routing import NO_HINT, Hint, cheapest_flows, fit_limits
from solver.search.state import Search


def find_first_plan(search: Search) -> None:
    """Route the options nearest to today's. If they are the only ones, the flow is a bound too,
    unless the job wants its proof from HiGHS."""
    if search.best.proven_infeasible:
        return
    chosen, best = search.options[nearest_to_today(search.instance, search.options)], search.best

    def prove(bound: int | None) -> None:
        if len(chosen) < len(search.options) or search.problem.method == "milp":
            return
        if bound is None:
            best.proven_infeasible = True
        else:
            best.raise_bound(bound)

    best.offer(plan_for(search.instance, chosen, search.price_hint, prove))


def plan_for(
    instance: Instance,
    chosen: Options,
    hint: Hint = NO_HINT,
    on_bound: Callable[[int | None], None] = lambda _: None,
) -> Plan | None:
    """A plan for one option per trip that obeys every rule, if a quick attempt finds one.

    `on_bound` hears what these options cost at least, or None if they cannot be driven.
    """
    any_depot = instance.any_depot
    flows = cheapest_flows(any_depot, legs_of(any_depot, chosen))
    if flows is None:
        on_bound(None)
        return None
    routed = fit_limits(any_depot, flows, hint)
    service = service_costs(instance, chosen).sum()
    on_bound(int(service) + sum(each.flow.cost for each in flows) + routed.surplus)
    plan: Plan | None = plan_of_routed(any_depot, routed, "lifo")
    if plan is not None and any_depot is not instance:  # A bus's home is where it starts.
        legs = legs_in(instance, plan.blocks).merged()
        plan = route(instance, legs, Hint(None, plan.count_prices))
    return if_within_limits(instance, plan)
