"""Edits as people and programs state them, the moves that are offered, and the reasons."""

from typing import Literal

from pydantic import Field

from solver.problem.fields import Clock, Document, Id
from solver.schedule.part import Part

MAX_DELAY_SECONDS = 24 * 3600


class EditedTrip(Document):
    """A trip in a bus's day."""

    trip: Id
    """The trip's id."""
    delay_seconds: int | None = Field(default=None, ge=-MAX_DELAY_SECONDS, le=MAX_DELAY_SECONDS)
    """How many seconds after its published time the bus leaves. By default, as planned."""


class EditedBus(Document):
    """One bus's whole day."""

    id: Id
    """The id of a bus of the plan, or a new one."""
    trips: tuple[EditedTrip | Id, ...]
    """Its trips, in any order. With none, the bus is taken out of the plan."""
    type: Id | None = None
    """Its vehicle type's id. By default as planned, or the cheapest that may run its trips."""
    depot: Id | None = None
    """Where it starts. By default, the cheapest depot that has room."""
    end_depot: Id | None = None
    """Where it ends, unless buses return home. By default, the cheapest that keeps the balance."""
    visits: dict[Id, Id] | None = None
    """By trip, the depot that it visits before its next one; after the others it visits none. By
    default, and where that cannot be driven, it goes as planned or else the cheapest way."""


class EditedPiece(Document):
    """A driver's unbroken time with one bus."""

    vehicle: Id
    """The bus's id."""
    origin: Id = Field(alias="from")
    """The station or depot where the driver takes it."""
    destination: Id = Field(alias="to")
    """The station or depot where the driver leaves it."""
    start: Clock
    """When the driver takes it, as HH:MM:SS."""
    end: Clock
    """When the driver leaves it, as HH:MM:SS."""


class EditedDuty(Document):
    """One driver's whole day."""

    id: Id
    """The id of a duty of the plan, or a new one."""
    type: Id
    """Its duty type's id."""
    depot: Id
    """The depot where it signs on and off."""
    pieces: tuple[EditedPiece, ...]
    """Its pieces, in any order; two that meet on one bus become one. With none, the duty is
    taken out of the plan."""


class Edits(Document):
    """What differs from a plan. The buses and duties that are not named stay as they are."""

    buses: tuple[EditedBus, ...] = ()
    """The buses that are changed, added or taken out."""
    duties: tuple[EditedDuty, ...] = ()
    """The duties that are changed, added or taken out."""


Move = Literal["trip", "tail", "split"]


class Offer(Part):
    """A move that leaves the bus which takes the trip with a day that it can drive."""

    move: Move
    """`trip` moves the trip alone. `tail` swaps it and its bus's later trips for those of the other
    bus that leave at the same time or later. `split` gives it and the later trips to a new bus."""
    vehicle: str
    """The bus that takes the trip, or that is split."""
    cost_change: float
    """The money per day that the move adds. It is an estimate where there are charges or duties."""


class DutyOffer(Part):
    """A duty that obeys its rules once it has taken a piece."""

    duty: str | None
    """The duty that takes it. Null for a new one."""
    type: str
    """The cheapest duty type that allows this."""
    depot: str
    """The depot where the duty signs on and off."""
    cost_change: float
    """The money per day that the move adds."""


class ForcingTrip(Part):
    """A trip as one bus runs it."""

    trip: str
    """The trip's id."""
    vehicle: str
    """The bus that runs it."""
    start: Clock
    """When it leaves, as HH:MM:SS."""


class FreeingShift(ForcingTrip):
    """A move in time after which the trips can be linked into one bus fewer."""

    minutes: int
    """How many minutes later the trip would leave. Earlier is negative."""


class TypeNeed(Part):
    """What forces the number of buses of one type."""

    type: str
    """The vehicle type's id."""
    vehicles: int
    """How many buses of it the plan has."""
    fewest: int
    """The fewest that can run their trips on time. Costs and other rules may ask for more."""
    trips: tuple[ForcingTrip, ...]
    """At least `fewest` trips, of which no bus can get from one to another in time."""
    shift: FreeingShift | None
    """The smallest shift of one trip that was found to lower `fewest`. Null if none of up to 30
    minutes was."""
