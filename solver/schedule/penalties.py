"""The penalties of vehicle days: money that steers the search and stays out of the cost."""

from collections.abc import Sequence
from itertools import pairwise

from solver.problem.problem import Problem
from solver.schedule.links import links_of, pull_outs_of, trips_of
from solver.schedule.pricing import cents
from solver.schedule.result import Shift, Vehicle


def penalties_of(
    problem: Problem, vehicles: Sequence[Vehicle], shifts: Sequence[Shift] = ()
) -> dict[str, float]:
    """Each penalty that the job puts a price on, to the cent, by its name in a result."""
    rules, retiming = problem.rules, problem.retiming
    links = [link for bus in vehicles for link in links_of(bus)] if rules.penalises_links else []
    lacking = sum(max(0, rules.preferred_layover_seconds - link.slack_seconds) for link in links)
    terms = {
        "line_changes": (rules.line_change_cost, sum(link.changes_line for link in links)),
        "pull_outs": (rules.pull_out_cost, sum(map(pull_outs_of, vehicles))),
        "short_layovers": (rules.short_layover_cost_per_minute, lacking / 60),
        "link_changes": (rules.link_change_cost, link_changes(problem, vehicles)),
        "minutes_shifted": (
            retiming.cost_per_minute_shifted if retiming else 0,
            sum(abs(shift.minutes) for shift in shifts),
        ),
    }
    return {name: cents(price * units) / 100 for name, (price, units) in terms.items() if price}


def link_changes(problem: Problem, vehicles: Sequence[Vehicle]) -> int:
    """How many trips go on in a base block, but on none of their buses to such a next trip."""
    trips, successions = problem.trips, problem.base_successions
    if not successions:
        return 0
    run = {pair for vehicle in vehicles for pair in pairwise(trips_of(vehicle))}
    kept = {first for first, second in successions if (trips[first].id, trips[second].id) in run}
    return len({first for first, _ in successions} - kept)
