"""The independent checker: derives every rule anew from the problem and the result alone.

It shares no code with the network, the models, the connections or the pricing.
"""

from collections import defaultdict
from collections.abc import Container
from itertools import chain

from solver.checker.batteries import check_batteries
from solver.checker.blocks import check_blocks
from solver.checker.cost import check_cost
from solver.checker.cover import check_cover
from solver.checker.days import check_days, check_names
from solver.checker.duties import check_duties
from solver.checker.fleet import check_fleet
from solver.checker.rules import Breach, Item, Rule
from solver.checker.shifts import check_shifts
from solver.problem.fields import Notice
from solver.problem.notices import counted
from solver.problem.problem import Problem
from solver.schedule.result import Result

_CHECKS = (
    check_cover,
    check_fleet,
    check_blocks,
    check_shifts,
    check_batteries,
    check_duties,
    check_cost,
)


def find_breaches(problem: Problem, result: Result, drivable: Container[str] = ()) -> list[Breach]:
    """Each item that breaks a rule. The vehicles with `drivable` ids are, unchanged, among those
    that `drivable_vehicles` has passed, and that part of the check is not repeated."""
    others = tuple(vehicle for vehicle in result.vehicles if vehicle.id not in drivable)
    days = result.model_copy(update={"vehicles": others})
    # The other checks look ids up, and rely on the shape of a day.
    return list(check_names(problem, days)) or list(
        chain(check_days(problem, days), *(check(problem, result) for check in _CHECKS))
    )


def drivable_vehicles(problem: Problem, result: Result) -> set[str]:
    """The ids of the vehicles whose days, each taken by itself, break no rule of driving."""
    if any(check_names(problem, result)):
        return set()
    faulty = {item.vehicle for _, item in check_days(problem, result) if isinstance(item, Item)}
    return {vehicle.id for vehicle in result.vehicles} - faulty


def check_result(problem: Problem, result: Result) -> list[Notice]:
    """A notice per broken rule, with the items that break it; empty when the result is sound."""
    items: dict[Rule, list[str]] = defaultdict(list)
    for rule, item in find_breaches(problem, result):
        items[rule].append(str(item))
    return [
        n for rule, found in items.items() for n in counted(rule.name.lower(), rule.value, found)
    ]
