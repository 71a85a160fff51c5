"""The part of a result that tells how much the plan rests on estimated empty runs."""

from pydantic import Field

from solver.problem.fleet import SourceName
from solver.schedule.part import Part


class RunToCheck(Part):
    """An estimated empty run that the plan drives."""

    origin: str = Field(alias="from")
    """The station or depot where it starts."""
    destination: str = Field(alias="to")
    """The station or depot where it ends."""
    source: SourceName
    """Whether it is from the `map`, or an `estimate` without one."""
    minutes: float
    """The running time in minutes that the plan allows it."""
    km: float
    """Its length in kilometres."""
    uses: int
    """How often the plan drives it."""
    least_spare_minutes: float | None
    """The fewest minutes that a bus has to spare on it, beyond its layover. Null where it only
    starts or ends a bus's day."""
    broken_links: int
    """How many of the plan's `broken_links` drive it."""


class EstimatedRuns(Part):
    """What the plan hangs on, where empty runs are estimated."""

    count: int
    """How many of the plan's empty runs are estimated, pull-outs and pull-ins included."""
    links: int
    """How often a bus gets from one trip to its next by an estimated run, directly or through a
    depot."""
    slower_percent: int
    """By how many percent the estimated runs are taken to be slower, to find `broken_links`."""
    broken_links: int
    """How many of the `links` would then be too short for the runs and the layover."""
    to_check: tuple[RunToCheck, ...]
    """Up to twenty runs: first those that break the most links, then the most used."""
