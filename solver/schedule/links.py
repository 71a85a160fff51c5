"""The links of a vehicle's day: two trips in a row with no depot visit between."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.schedule.result import Activity, Vehicle


class Link(NamedTuple):
    """`slack_seconds` is the time between the two trips, less the empty running."""

    before: Activity
    after: Activity
    slack_seconds: int

    @property
    def changes_line(self) -> bool:
        return self.before.line != self.after.line


def links_of(vehicle: Vehicle) -> Iterator[Link]:
    before, running = None, 0
    for activity in vehicle.activities:
        if activity.kind == "deadhead":
            running += activity.end - activity.start
            continue
        if before is not None and activity.kind == "service":
            yield Link(before, activity, activity.start - before.end - running)
        before, running = activity if activity.kind == "service" else None, 0


def pull_outs_of(vehicle: Vehicle) -> int:
    return sum(activity.kind == "pull_out" for activity in vehicle.activities)


def trips_of(vehicle: Vehicle) -> list[str]:
    """The ids of its trips, in order."""
    return [activity.trip for activity in vehicle.activities if activity.trip is not None]
