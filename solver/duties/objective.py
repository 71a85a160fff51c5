"""What buses count for in a job with a crew."""

from collections.abc import Sequence
from dataclasses import replace

from solver.problem.problem import Problem
from solver.schedule.penalties import penalties_of
from solver.schedule.pricing import vehicle_cost
from solver.schedule.result import Shift, Vehicle


def lowest_wage(problem: Problem) -> float:
    """Per hour."""
    return min(kind.cost_per_hour for kind in problem.crew_rules.terms.duty_types)


def with_drivers_wage(problem: Problem, standing_share: float = 1) -> Problem:
    """The problem for the buses, in which each hour of an outing also costs the lowest wage."""
    if problem.crew is None:
        return problem
    wage = lowest_wage(problem)
    kinds = tuple(
        kind.model_copy(
            update={
                "cost_per_hour": kind.cost_per_hour + wage,
                "waiting_cost_per_hour": kind.standing_cost_per_hour + standing_share * wage,
            }
        )
        for kind in problem.vehicle_types
    )
    return replace(problem, vehicle_types=kinds)


def bus_objective(problem: Problem, vehicles: Sequence[Vehicle], shifts: Sequence[Shift]) -> float:
    """The vehicles' cost and their penalties."""
    penalties = penalties_of(problem, vehicles, shifts)
    return vehicle_cost(problem, vehicles).total + sum(penalties.values())
