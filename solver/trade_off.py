"""Plans of one job that lead from today's blocks to the cheapest."""

from collections.abc import Sequence
from statistics import median

from solver.compare import Scenario, scenario
from solver.problem.fleet import VehicleType
from solver.problem.job import Job

_LINE_CHANGE_MINUTES = {"high-penalties": 20.0, "medium-penalties": 6.0, "low-penalties": 1.5}
"""What a line change or a pull-out is priced at in each plan, in minutes of driving."""
_NO_SLACK_FACTOR = 3
"""A link with no slack is priced at so many line changes. One with some pays in proportion."""


def trade_off(job: Job, types: Sequence[VehicleType], has_blocks: bool) -> list[Scenario]:
    """The job like today, with three falling sets of penalties in place of its own, and with none.

    The first is left out where there is no base and some trip lacks a block.
    """
    per_minute = median(kind.cost_per_hour for kind in types) / 60
    preferred = max(job.rules.preferred_layover_minutes, 1)

    def priced(name: str, minutes: float, like_today: bool = False) -> Scenario:
        price = minutes * per_minute
        changes = {
            "like_today": like_today,
            "line_change_cost": round(price, 2),
            "pull_out_cost": round(price, 2),
            "short_layover_cost_per_minute": round(price * _NO_SLACK_FACTOR / preferred, 2),
            "link_change_cost": 0,
        }
        return scenario(job, name, rules=job.rules.model_copy(update=changes))

    first = [priced("like-today", 0, like_today=True)] if has_blocks or job.base else []
    steps = [priced(name, minutes) for name, minutes in _LINE_CHANGE_MINUTES.items()]
    return [*first, *steps, priced("cheapest", 0)]
