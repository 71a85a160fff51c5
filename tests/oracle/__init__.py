"""The optimum of a tiny problem, from a trip-to-trip integer program and every choice of shifts.

It is written from the rules alone, and shares no code with the solver or the checker.
"""

from tests.oracle.flow import least_objective
from tests.oracle.options import choose_one_option, hold_the_demand
from tests.oracle.shifts import permitted_shifts

__all__ = ["cost_at", "optimal_cost", "paper_mv_mt_cost", "permitted_shifts"]


def optimal_cost(problem, most=None):
    """The least cost with all penalties included; None where no schedule exists.

    `most` has the `line_changes`, `pull_outs` and `short_layovers` that `like_today` allows.
    """
    price = problem.retiming.cost_per_minute_shifted if problem.retiming else 0
    costs = [
        cost + price * sum(map(abs, shifts.values()))
        for shifts in permitted_shifts(problem)
        if (cost := cost_at(problem, shifts, most)) is not None
    ]
    return min(costs, default=None)


def cost_at(problem, shifts, most=None):
    """The least cost with lines moved by these minutes."""
    return least_objective(problem, shifts, choose_one_option, most)


def paper_mv_mt_cost(problem):
    """`mv-mt` with the paper's constraint (10): any vehicles that together hold the demand.

    It lets spare buses ride along on a trip. So it equals `mv-mt` only where no trip is quicker or
    shorter than the empty run, and `max_vehicles_per_trip` does not bind.
    """
    return least_objective(problem, {}, hold_the_demand)
