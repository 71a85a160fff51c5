"""The delays that are assumed when a plan's lateness is estimated."""

from pydantic import Field

from solver.problem.fields import Document, Id, Minutes, Percent

LATE_SECONDS = 180
"""A trip that leaves more than this after its time is late."""


class Delays(Document):
    """Each trip overruns its time by a random amount: mostly a little, and now and then a lot.

    The overruns are independent and exponentially distributed. They do not change the plan.
    """

    mean_percent: Percent = 5
    """A trip's mean overrun, as a percentage of its running time."""
    line_mean_minutes: dict[Id, Minutes] = Field(default_factory=dict)
    """By line, the mean overrun of each of its trips in minutes. It replaces `mean_percent`."""
    seed: int = Field(default=0, ge=0, lt=2**63)
    """Starts the random numbers of the simulation."""
