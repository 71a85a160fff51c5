"""How a vehicle gets from each trip to its next, and which rules are waived there."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.problem.problem import Problem
from solver.schedule.result import Activity, Vehicle

TripPair = tuple[str | None, str | None]


class Passage(NamedTuple):
    """Two trips in a row, and the empty runs between them."""

    before: Activity
    runs: tuple[Activity, ...]
    after: Activity

    @property
    def trips(self) -> TripPair:
        return self.before.trip, self.after.trip

    @property
    def is_link(self) -> bool:
        """Whether the vehicle visits no depot on the way."""
        return not self.runs or all(run.kind == "deadhead" for run in self.runs)

    @property
    def gap_seconds(self) -> int:
        return self.after.start - self.before.end

    @property
    def slack_seconds(self) -> int:
        running = sum(run.end - run.start for run in self.runs) if self.runs else 0
        return self.after.start - self.before.end - running


def passages(vehicle: Vehicle) -> Iterator[Passage]:
    day = vehicle.activities
    served = [position for position, activity in enumerate(day) if activity.kind == "service"]
    for first, second in pairwise(served):
        yield Passage(day[first], day[first + 1 : second], day[second])


class Waivers:
    """The pairs of trips that are through trips, are locked, or that `like_today` allows."""

    def __init__(self, problem: Problem) -> None:
        ids = [trip.id for trip in problem.trips]
        chains = (*problem.through_trips, *problem.locked_blocks)
        self._joined = {(ids[a], ids[b]) for chain in chains for a, b in pairwise(chain)}
        self._least_gaps: dict[TripPair, int] = {
            (ids[a], ids[b]): seconds for (a, b), seconds in problem.standing_links.items()
        }

    def running_time(self, passage: Passage) -> bool:
        """Whether it is a link of today's that has no less time than it has today."""
        least = self._least_gaps.get(passage.trips)
        return least is not None and passage.is_link and passage.gap_seconds >= least

    def layover(self, passage: Passage) -> bool:
        return passage.trips in self._joined or self.running_time(passage)

    def line_groups(self, passage: Passage) -> bool:
        return passage.trips in self._joined or passage.trips in self._least_gaps
