"""How a period's time is shared out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PeriodParameters:
    """Shares are of the time that is left. A round is an annealing, then the plans for it."""

    unmoved_share: float = 0.25
    """For the plans of the published timetable."""
    first_round: tuple[float, float] = (0.15, 0.35)
    """A short one, so that an early stop keeps a retimed plan."""
    later_rounds: tuple[float, float] = (0.4, 1)
    reserve_factor: float = 1.5
    """Where the day types are quickly solved to the optimum, the annealing gets all the time but
    this many times what they took."""
    rounds_without_gain: int = 2
    """After so many in a row, the search has converged."""
    first_pass_share: float = 0.1
    """Of a day type's time. It then stops at its first schedule, so that the others get theirs."""
    least_day_seconds: float = 0.05
    descent_share: float = 0.03
    """Of an annealing's time, for the descent that follows it."""


PERIOD = PeriodParameters()
