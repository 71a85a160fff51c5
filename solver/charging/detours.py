"""Charges for buses whose trips are given, with detours for those that need them."""

from collections.abc import Collection, Sequence

from solver.blocks.vehicles import blocks_of
from solver.charging.given import charge_as_given, supply_left_by
from solver.charging.network import build_network
from solver.charging.plan import start_plan
from solver.charging.vehicles import charged_vehicles
from solver.links.rule import Links
from solver.problem.problem import Problem
from solver.schedule.result import Vehicle

_SHORTAGE_PRICE = 1e6
"""Money per lacking kWh: more than any detour costs."""


def charge_with_detours(
    problem: Problem, links: Links, vehicles: Sequence[Vehicle], kept: Collection[str]
) -> list[Vehicle]:
    """Those whose ids are not `kept` charge where they stand. One that then runs short takes the
    cheapest ways by chargers and depots with which its battery lasts, if there are any."""
    buses, lacking = charge_as_given(problem, vehicles, kept)
    for number, bus in enumerate(buses):
        if bus.id in lacking:
            others = buses[:number] + buses[number + 1 :]
            buses[number] = _rerouted(problem, links.without_penalties(), bus, others) or bus
    return buses


def _rerouted(
    problem: Problem, links: Links, bus: Vehicle, others: Sequence[Vehicle]
) -> Vehicle | None:
    blocks = blocks_of(problem, [bus])
    assert blocks is not None, "the bus was written for this problem"
    net, leg_of_row = build_network(problem, links, blocks)
    supply = supply_left_by(problem, others, 3 * len(blocks) + 2)
    plan = start_plan(problem, net, blocks, leg_of_row, None, supply, _SHORTAGE_PRICE)
    if plan is None or plan.shortage > 0:
        return None
    return charged_vehicles(problem, net, plan)[0].model_copy(update={"id": bus.id})
