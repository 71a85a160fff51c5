"""A first plan within moments, from flows alone."""

import numpy as np

from solver.arrays import ints
from solver.network.choices import nearest_to_today
from solver.network.instance import Instance, Legs
from solver.network.options import Options
from solver.network.plan import Plan, legs_of, route, squeeze
from solver.schedule.decompose import decompose
from solver.search.state import Search


def find_first_plan(search: Search) -> None:
    """Route the options nearest to today's. If they are the only ones, the flow is a bound too."""
    chosen = search.options[nearest_to_today(search.instance, search.options)]
    free = _roaming_plan(search.instance, chosen)
    if len(chosen) == len(search.options):
        if free is None:
            search.best.proven_infeasible = True
            return
        search.best.raise_bound(free.cost)
    search.best.offer(_within_rules(search.instance, free))


def plan_for(instance: Instance, chosen: Options) -> Plan | None:
    """A plan for one option per task that obeys every rule, if a quick attempt finds one."""
    return _within_rules(instance, _roaming_plan(instance, chosen))


def _roaming_plan(instance: Instance, chosen: Options) -> Plan | None:
    """The cheapest plan where no limit holds and no vehicle need return home."""
    return route(instance.roaming, legs_of(instance.roaming, chosen))


def _within_rules(instance: Instance, free: Plan | None) -> Plan | None:
    fitted = free and squeeze(instance.roaming, free)
    if fitted is None or instance.roaming is instance:
        return fitted
    housed = route(instance, _housed(instance, fitted))
    return housed and squeeze(instance, housed)


def _housed(instance: Instance, plan: Plan) -> Legs:
    """The plan's legs, with the depot where each vehicle starts as its home."""
    home = {(lay.vehicle_type, *lay.depots.tolist()): n for n, lay in enumerate(instance.layers)}
    rows = []
    for routed in plan.flows:
        for day in decompose(instance.roaming, routed, "lifo"):
            layer = home[routed.layer.vehicle_type, day.depots[0]]
            rows += [(routed.legs.task[leg], layer, routed.legs.offset[leg], 1) for leg in day.legs]
    return Legs(*np.transpose(ints(rows))).merged()
