"""Checks the cost, the objective, their bounds and the gap."""

import math
from collections.abc import Iterator
from itertools import pairwise

from solver.checker.batteries import derived_energy_cost
from solver.checker.rules import Breach, Rule
from solver.problem.problem import Problem
from solver.schedule.result import Result

_CENT = 0.01001


def check_cost(problem: Problem, result: Result) -> Iterator[Breach]:
    """The total is rounded to a cent. A part may be a cent off, so that the parts add up."""
    stated, derived = result.cost.model_dump(), _derived_parts(problem, result)
    total = stated.pop("total")
    for part, amount in derived.items():
        if not _close(stated[part], amount, _CENT):
            yield Rule.COST, f"{part} is {amount:.2f}, not {stated[part]:.2f}"
    whole = sum(derived.values()) + result.cost.crew  # `check_duties` derives the crew's part.
    if not _close(total, whole, _CENT / 2):
        yield Rule.COST, f"the total is {whole:.2f}, not {total:.2f}"
    if not _close(total, sum(stated.values()), _CENT / 100):
        yield Rule.COST, "the parts do not add up to the total"
    if result.vehicle_count != len(result.vehicles):
        yield Rule.COST, f"there are {len(result.vehicles)} vehicles, not {result.vehicle_count}"
    if not _bound_agrees(total, result.bound, result.gap):
        yield Rule.BOUND, f"bound {result.bound} and gap {result.gap} at a total of {total}"
    objective = total + sum(result.penalties.values())
    if result.objective is None or not _close(result.objective, objective, _CENT / 100):
        yield Rule.OBJECTIVE, f"it is {objective:.2f}, not {result.objective}"
    elif (result.objective_bound or 0) > result.objective:
        yield Rule.BOUND, f"bound {result.objective_bound} on an objective of {result.objective}"


def _close(stated: float, derived: float, tolerance: float) -> bool:
    return math.isclose(stated, derived, rel_tol=1e-11, abs_tol=tolerance)


def _bound_agrees(total: float, bound: float | None, gap: float | None) -> bool:
    if bound is None or gap is None:
        return bound is None and gap is None
    return bound <= total and _close(gap, (total - bound) / total if total else 0, 1e-6)


def _derived_parts(problem: Problem, result: Result) -> dict[str, float]:
    types = {kind.id: kind for kind in problem.vehicle_types}
    parts = dict.fromkeys(("fixed", "service", "empty", "waiting"), 0.0)
    for vehicle in result.vehicles:
        kind = types[vehicle.type]
        moving, waiting = kind.cost_per_hour, kind.waiting_cost_per_hour
        waiting = moving if waiting is None else min(waiting, moving)
        parts["fixed"] += kind.fixed_cost
        for each in vehicle.activities:
            price = moving * (each.end - each.start) / 3600 + kind.cost_per_km * each.km
            parts["service" if each.kind == "service" else "empty"] += price
        for before, after in pairwise(vehicle.activities):
            if after.kind != "pull_out":
                parts["waiting"] += waiting * max(after.start - before.end, 0) / 3600
    return parts | {"energy": derived_energy_cost(problem, result)}
