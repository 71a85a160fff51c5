"""One bus on one trip, as a trip of the exported feed."""

from dataclasses import dataclass
from functools import lru_cache

from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.values import parse_rounded_time
from solver.problem.fields import DAY_SECONDS, clock_text
from solver.schedule.result import Activity


@dataclass(slots=True)
class Working:
    """`source` is the trip in the user's feed, and `run` its published stops and times.

    `rank` counts the buses of one departure from 0, and `offset` is how many seconds after the
    published times it runs. The bus is at its first stop from `earliest`, and at its last until
    `latest`.
    """

    id: str
    source: str
    run: Run
    service: str
    activity: Activity
    rank: int
    offset: int
    earliest: int
    latest: int
    block: str = ""
    previous_id: str | None = None
    next_id: str | None = None

    @property
    def keeps_times(self) -> bool:
        published = (0, self.run.times[0], self.run.times[-1])
        return (self.offset, self.earliest, self.latest) == published

    def time(self, published: str) -> str:
        """A cell of the source's stop times, as this bus keeps it. A blank stays blank."""
        if (seconds := _seconds(published)) is None:
            return published
        planned = seconds + self.offset
        if not self.earliest <= planned <= self.latest:
            # Some feeds start again from 00:00:00 at midnight.
            planned += DAY_SECONDS * (self.run.departure - seconds > DAY_SECONDS // 2)
            planned = min(max(planned, self.earliest), self.latest)
        return published if planned == seconds else clock_text(planned)

    def is_under_way(self, published: str) -> bool:
        """Whether a cell of the source's stop times is no part of a stand at a terminal."""
        seconds = _seconds(published)
        return seconds is None or self.run.departure <= seconds <= self.run.arrival

    def window_time(self, published: str) -> str:
        """An end of an on-demand window. It moves with the trip, and may lie outside its times."""
        seconds = _seconds(published)
        if seconds is None or not self.offset:
            return published
        return clock_text(max(0, seconds + self.offset))


@lru_cache(maxsize=2**17)
def _seconds(cell: str) -> int | None:
    return parse_rounded_time(cell.strip())


def hand_over(before: Working, after: Working) -> None:
    """Link two trips of one bus, and cut short any stand at a terminal that overlaps the other."""
    before.next_id, after.previous_id = after.id, before.id
    if before.latest > after.earliest:
        before.latest = after.earliest = max(before.activity.end, after.earliest)
