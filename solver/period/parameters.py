"""How a period's time is shared out."""

from dataclasses import dataclass
from typing import NamedTuple


class RoundShares(NamedTuple):
    """A round anneals the shifts, and then plans each day type at those shifts."""

    annealing: float
    planning: float


@dataclass(frozen=True)
class PeriodParameters:
    """Each share is of the time that is left."""

    unmoved_share: float = 0.25
    """For the plans of the published timetable."""
    first_round: RoundShares = RoundShares(0.15, 0.35)  # noqa: RUF009
    """The first round is short, so that an early stop keeps a retimed plan."""
    later_rounds: RoundShares = RoundShares(0.4, 1)  # noqa: RUF009
    reserve_factor: float = 1.5
    """Where the day types are quickly solved to the optimum, the annealing gets all the time but
    this many times what they took."""
    rounds_without_gain: int = 2
    """After so many in a row, the search has converged."""
    first_pass_share: float = 0.1
    """In the first pass, a day type stops at its first schedule once it has used this share of its
    time, so that the others get theirs."""
    least_day_seconds: float = 0.05
    descent_share: float = 0.03
    """The share of an annealing's time for the descent that follows it."""


PERIOD = PeriodParameters()
