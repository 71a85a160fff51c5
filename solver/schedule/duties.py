"""Drivers' duties as a result gives them."""

from typing import Literal

from pydantic import Field

from solver.problem.fields import Clock, Notice
from solver.schedule.part import Part


class Piece(Part):
    """A driver's unbroken time with one bus."""

    vehicle: str
    """The bus's id."""
    origin: str = Field(alias="from")
    """The station or depot where the driver takes it."""
    destination: str = Field(alias="to")
    """The station or depot where the driver leaves it."""
    start: Clock
    """When the driver takes it, as HH:MM:SS."""
    end: Clock
    """When the driver leaves it, as HH:MM:SS."""


class DutyEvent(Part):
    """What a driver does beside driving. A break on the bus lies within a piece."""

    kind: Literal["sign_on", "travel", "break", "sign_off"]
    """Signing on or off at the depot, going elsewhere without a bus, or a break."""
    origin: str = Field(alias="from")
    """The station or depot where it starts."""
    destination: str = Field(alias="to")
    """The station or depot where it ends."""
    start: Clock
    """When it starts, as HH:MM:SS."""
    end: Clock
    """When it ends, as HH:MM:SS."""


class Duty(Part):
    """One driver's day."""

    id: str
    """The duty's id within this plan."""
    type: str
    """Its duty type's id."""
    depot: str
    """The depot where it signs on and off."""
    start: Clock
    """The start of sign-on, as HH:MM:SS."""
    end: Clock
    """The end of sign-off, as HH:MM:SS."""
    work_minutes: float
    """The minutes from start to end, less the breaks."""
    paid_minutes: float
    """The minutes of work and of paid breaks, and at least the guarantee."""
    cost: float
    """What it costs, in money."""
    pieces: tuple[Piece, ...]
    """Its pieces of work, in the order of time."""
    driving_minutes: float = 0
    """The minutes in which its bus is on a trip or an empty run."""
    overtime_minutes: float = 0
    """The minutes of work past the type's `overtime_after_minutes`."""
    guarantee_minutes: float = 0
    """The minutes that are paid only to make up the guarantee."""
    events: tuple[DutyEvent, ...] = ()
    """Its signing on and off, travel and breaks, in the order of time."""


class CrewFigures(Part):
    """What a set of duties takes."""

    duty_count: int
    """How many duties there are."""
    duties_by_type: dict[str, int]
    """The number of duties of each type."""
    duties_by_depot: dict[str, int]
    """The number of duties that sign on at each depot."""
    split_duties: int
    """How many duties have a break of over two hours."""
    paid_hours: float
    """The hours that are paid."""
    work_hours: float
    """The hours of work."""
    driving_hours: float
    """The hours in which a driver's bus is on a trip or an empty run."""
    paid_per_driving_hour: float | None
    """Paid hours over driving hours. Null where nothing is driven."""
    travel_hours: float
    """The hours of travel without a bus."""
    overtime_hours: float
    """The hours of work at the overtime rate."""
    guarantee_hours: float
    """The hours that are paid only to make up guarantees."""


class CurrentDuties(Part):
    """The operator's own duties, priced and checked by the job's rules."""

    cost: float
    """What they cost, in money per day."""
    figures: CrewFigures
    """Their number and their hours."""
    legal_count: int
    """How many of them break none of the rules for a single duty."""
    violations: tuple[Notice, ...]
    """The job's rules that they break."""
    duties: tuple[Duty, ...]
    """Each duty, with the type and depot that suit it best. Its pieces name today's blocks."""
