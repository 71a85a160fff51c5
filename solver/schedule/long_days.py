"""Warns of buses that are not back in time to start their own day again the next morning."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from solver.problem.fields import DAY_SECONDS, Clock, Notice
from solver.problem.notices import counted
from solver.schedule.result import Vehicle


def is_long(vehicle: Vehicle) -> bool:
    """Whether over 24 hours lie between the bus's first pull-out and its last pull-in."""
    start, end = _span(vehicle)
    return end - start > DAY_SECONDS


def long_days(vehicles: Sequence[Vehicle]) -> list[Notice]:
    """One warning, or none. It is a headline where swapping buses does not make up for them."""
    long = [f"{v.id} ({' to '.join(map(str, _span(v)))})" for v in vehicles if is_long(v)]
    if not long:
        return []
    more = sum(_daily_fleet(group) - len(group) for group in _by_type(vehicles))
    remedy = (
        f"To run these blocks on days in a row takes at least {more:,} more "
        f"{'bus' if more == 1 else 'buses'} than the plan counts, unless night trips move to "
        "other blocks"
        if more
        else "On days in a row, give each one's next day to a bus that is back earlier"
    )
    message = (
        "These buses work for over 24 hours, so they are not back for their own first run of the "
        f"next day. {remedy}. Buses"
    )
    return counted("day_over_24_hours", message, long, headline=more > 0)


def _span(vehicle: Vehicle) -> tuple[Clock, Clock]:
    steps = vehicle.activities
    return (steps[0].start, steps[-1].end) if steps else (Clock(0), Clock(0))


def _by_type(vehicles: Sequence[Vehicle]) -> Iterator[list[Vehicle]]:
    groups = defaultdict(list)
    for vehicle in vehicles:
        groups[vehicle.type].append(vehicle)
    return iter(groups.values())


def _daily_fleet(vehicles: Sequence[Vehicle]) -> int:
    """The most of these days that are under way at once if each is repeated daily, and at least
    one bus for each."""
    at_midnight, changes = 0, []
    for start, end in map(_span, vehicles):
        at_midnight += end // DAY_SECONDS - start // DAY_SECONDS
        changes += [(start % DAY_SECONDS, 1), (end % DAY_SECONDS, -1)]
    under_way = accumulate((change for _, change in sorted(changes)), initial=at_midnight)
    return max(len(vehicles), *under_way)
