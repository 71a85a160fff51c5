"""An earlier plan that a job builds on: the part of a result that is read back."""

from typing import Literal

from pydantic import ConfigDict, Field

from solver.problem.fields import Clock, Document, Id


class _PartOfResult(Document):
    """A whole result can be given, so the fields that are not needed are passed over."""

    model_config = ConfigDict(extra="ignore")


class BaseActivity(_PartOfResult):
    """One movement of a bus in an earlier plan."""

    kind: Literal["pull_out", "service", "deadhead", "pull_in"]
    """Leaving a depot, running a trip, running empty between stations, or returning to a depot."""
    trip: Id | None = None
    """The trip's id, on service."""
    line: Id | None = None
    """The trip's line, on service."""
    origin: Id = Field(alias="from")
    """The station or depot where it starts."""
    destination: Id = Field(alias="to")
    """The station or depot where it ends."""
    start: Clock
    """When it starts, as HH:MM:SS from the start of the service day."""
    end: Clock
    """When it ends, as HH:MM:SS from the start of the service day."""


class BaseVehicle(_PartOfResult):
    """One bus of an earlier plan."""

    id: Id
    """The id by which `locks.blocks` names it."""
    type: Id
    """Its vehicle type's id."""
    activities: tuple[BaseActivity, ...]
    """What it does, in the order of time."""


class BasePlan(_PartOfResult):
    """An earlier result. Only its vehicles are read."""

    vehicles: tuple[BaseVehicle, ...] = Field(min_length=1)
    """Each bus's day."""
