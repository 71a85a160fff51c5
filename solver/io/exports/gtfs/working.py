"""One bus on one trip, as a trip of the exported feed."""

from dataclasses import dataclass
from functools import lru_cache

from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.values import parse_rounded_time
from solver.problem.fields import DAY_SECONDS, Clock
from solver.schedule.result import Activity


@dataclass(slots=True)
class Working:
    """`source` is the trip in the user's feed, and `run` its published stops and times.

    `rank` counts the buses of one departure from 0. The bus is at its first stop from `earliest`
    and at its last until `latest`.
    """

    id: str
    source: str
    run: Run
    service: str
    activity: Activity
    rank: int
    earliest: int
    latest: int
    block: str = ""
    previous_id: str | None = None
    next_id: str | None = None

    @property
    def offset(self) -> int:
        return self.activity.start - self.run.departure

    @property
    def keeps_times(self) -> bool:
        published = (0, self.run.times[0], self.run.times[-1])
        return (self.offset, self.earliest, self.latest) == published

    def time(self, published: str) -> str:
        """A cell of the source's stop times, as this bus keeps it. A blank stays blank."""
        seconds = parse_rounded_time(published.strip())
        if seconds is None:
            return published
        # Some feeds start again from 00:00:00 at midnight.
        carried = seconds + DAY_SECONDS * (self.run.departure - seconds > DAY_SECONDS // 2)
        planned = min(max(carried + self.offset, self.earliest), self.latest)
        return published if planned == seconds else _clock(planned)

    def window_time(self, published: str) -> str:
        """An end of an on-demand window. It moves with the trip, and may lie outside its times."""
        seconds = parse_rounded_time(published.strip())
        if seconds is None or not self.offset:
            return published
        return _clock(max(0, seconds + self.offset))


@lru_cache(maxsize=2**17)
def _clock(seconds: int) -> str:
    return str(Clock(seconds))


def hand_over(before: Working, after: Working) -> None:
    """Link two trips of one bus, and cut short any stand at a terminal that overlaps the other."""
    before.next_id, after.previous_id = after.id, before.id
    if before.latest > after.earliest:
        before.latest = after.earliest = max(before.activity.end, after.earliest)
