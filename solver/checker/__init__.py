"""The independent checker: derives every rule anew from the problem and the result alone.

It shares no code with the network, the models, the connections or the pricing.
"""

from collections import defaultdict
from itertools import chain

from solver.checker.batteries import check_batteries
from solver.checker.blocks import check_blocks
from solver.checker.cost import check_cost
from solver.checker.cover import check_cover
from solver.checker.days import check_days, check_names
from solver.checker.duties import check_duties
from solver.checker.fleet import check_fleet
from solver.checker.rules import Breach, Rule
from solver.checker.shifts import check_shifts
from solver.problem.fields import Notice
from solver.problem.notices import counted
from solver.problem.problem import Problem
from solver.schedule.result import Result

_CHECKS = (
    check_days,
    check_cover,
    check_fleet,
    check_blocks,
    check_shifts,
    check_batteries,
    check_duties,
    check_cost,
)


def find_breaches(problem: Problem, result: Result) -> list[Breach]:
    """Each item that breaks a rule."""
    # The other checks look ids up, and rely on the shape of a day.
    return list(check_names(problem, result)) or list(
        chain.from_iterable(check(problem, result) for check in _CHECKS)
    )


def check_result(problem: Problem, result: Result) -> list[Notice]:
    """A notice per broken rule, with the items that break it; empty when the result is sound."""
    items: dict[Rule, list[str]] = defaultdict(list)
    for rule, item in find_breaches(problem, result):
        items[rule].append(str(item))
    return [
        n for rule, found in items.items() for n in counted(rule.name.lower(), rule.value, found)
    ]
