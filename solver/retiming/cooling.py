"""The cooling schedule: how far a cooling has come, and how many moves its next stage gets."""

import math
import time

from solver.threads import Deadline

_LEAST_STAGES = 40
_STAGE_SECONDS = 0.5
_LEAST_STAGE_MOVES, _MOST_STAGE_MOVES = 16, 2048
_TOLERATED_LAG = 0.5


class CoolingSchedule:
    """Progress goes by the moves or by the clock, whichever is further.

    A `counted` cooling ignores the clock, so that it repeats exactly. Only one that falls so far
    behind that it would end hot gives that up.
    """

    def __init__(self, deadline: Deadline, moves: int, *, counted: bool) -> None:
        self.deadline, self.done = deadline, 0
        self._began, self._seconds = time.monotonic(), deadline.seconds_left
        self._moves, self._counted, self._timed = moves, counted, not counted

    @property
    def moves_left(self) -> int:
        return self._moves - self.done

    @property
    def complete(self) -> bool:
        """Whether all moves were made, and where they were counted, with no regard to the clock."""
        return not self.moves_left and not (self._counted and self._timed)

    @property
    def moves_per_second(self) -> float:
        return self.done / max(time.monotonic() - self._began, 1e-6)

    def progress(self) -> float:
        by_count = self.done / self._moves
        by_clock = (time.monotonic() - self._began) / max(self._seconds, 1e-6)
        self._timed |= by_clock > by_count + _TOLERATED_LAG
        return min(max(by_clock, by_count), 1) if self._timed else by_count

    def stage_moves(self) -> int:
        moves = math.ceil(self._moves / _LEAST_STAGES)
        if not self._timed:
            return min(moves, _MOST_STAGE_MOVES, self.moves_left)
        in_time = self.moves_per_second * min(_STAGE_SECONDS, self._seconds / _LEAST_STAGES)
        return min(moves, max(int(in_time), _LEAST_STAGE_MOVES), self.moves_left)
