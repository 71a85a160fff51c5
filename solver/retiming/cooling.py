"""The cooling schedule: how far a cooling has come, and how many moves its next stage gets."""

import math
from dataclasses import dataclass

from solver import clock
from solver.threads import Deadline


@dataclass(frozen=True)
class CoolingParameters:
    """A stage is the moves at one temperature. The lag is a share of the whole cooling."""

    least_stages: int = 40
    stage_seconds: float = 0.5
    least_stage_moves: int = 16
    most_stage_moves: int = 2048
    tolerated_lag: float = 0.5


COOLING = CoolingParameters()


class CoolingSchedule:
    """Progress goes by the moves or by the clock, whichever is further.

    A `counted` cooling ignores the clock, so that it repeats exactly. Only one that falls so far
    behind that it would end hot gives that up.
    """

    def __init__(self, deadline: Deadline, moves: int, *, counted: bool) -> None:
        self.deadline, self.done = deadline, 0
        self._began, self._seconds = clock.now(), deadline.seconds_left
        self._moves, self._counted, self._timed = moves, counted, not counted

    @property
    def moves_left(self) -> int:
        return max(self._moves - self.done, 0)

    @property
    def complete(self) -> bool:
        """Whether all moves were made, and where they were counted, with no regard to the clock."""
        return not self.moves_left and not (self._counted and self._timed)

    @property
    def moves_per_second(self) -> float:
        return self.done / max(clock.now() - self._began, 1e-6)

    def progress(self) -> float:
        by_count = self.done / self._moves
        by_clock = (clock.now() - self._began) / max(self._seconds, 1e-6)
        self._timed |= by_clock > by_count + COOLING.tolerated_lag
        return min(max(by_clock, by_count), 1) if self._timed else by_count

    def stage_moves(self) -> int:
        moves = math.ceil(self._moves / COOLING.least_stages)
        if not self._timed:
            return min(moves, COOLING.most_stage_moves, self.moves_left)
        in_time = self.moves_per_second * min(
            COOLING.stage_seconds, self._seconds / COOLING.least_stages
        )
        return min(moves, max(int(in_time), COOLING.least_stage_moves), self.moves_left)
