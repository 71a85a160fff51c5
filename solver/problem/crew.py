"""The rules for drivers' duties, as users write them."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from solver.problem.fields import Clock, Count, Document, Id, Minutes, Money, Percent

MAX_DUTY_TYPES = 30
Preset = Literal["eu-561", "de-local", "gb-domestic", "north-american"]
BreakMinutes = Annotated[Minutes, Field(ge=1)]
BreakPattern = Annotated[tuple[BreakMinutes, ...], Field(min_length=1, max_length=6)]


class ReliefPoint(Document):
    """A station at which a bus can change its driver."""

    station: Id
    """Its id. Trips may end there, or call there on the way."""
    breaks: bool = True
    """Whether a driver can take a break there."""


class Travel(Document):
    """A driver's way without a bus, in one direction."""

    origin: Id = Field(alias="from")
    """The station or depot where it starts."""
    destination: Id = Field(alias="to")
    """The station or depot where it ends."""
    minutes: Minutes
    """How many minutes it takes."""


class DutyType(Document):
    """A kind of duty: what it costs and what it must obey. A limit left out does not bind."""

    id: Id
    """Its name, such as `straight` or `split`."""
    fixed_cost: Money = 0
    """Money per duty."""
    cost_per_hour: Money
    """Money per paid hour."""
    guaranteed_minutes: Minutes = 0
    """The least number of minutes that are paid."""
    paid_break_minutes: Minutes = 0
    """So many minutes at the start of each break are paid."""
    overtime_after_minutes: Minutes | None = None
    """The minutes of work past which overtime is paid."""
    overtime_cost_per_hour: Money = 0
    """Money per hour of overtime, on top of `cost_per_hour`."""
    long_spread_after_minutes: Minutes | None = None
    """The minutes of spread past which a premium is paid."""
    long_spread_cost_per_hour: Money = 0
    """That premium, in money per hour."""
    max_spread_minutes: Annotated[Minutes, Field(ge=1)]
    """The most minutes from the start of sign-on to the end of sign-off."""
    max_work_minutes: Minutes | None = None
    """The most minutes of work, which is the spread less the breaks."""
    max_stretch_minutes: Minutes | None = None
    """The most minutes of work before one of the lists in `breaks` is complete."""
    breaks: tuple[BreakPattern, ...] = Field(default=(), max_length=6)
    """The ways to end a stretch, in minutes. `[[45], [15, 30]]` is 45, or 15 and later 30."""
    breaks_on_bus: bool = False
    """Whether a bus's stand at a relief point with breaks can be its driver's break."""
    max_pieces: Annotated[Count, Field(ge=1)]
    """The most pieces of work. A piece is a driver's unbroken time with one bus."""
    min_piece_minutes: Minutes | None = None
    """The fewest minutes of a piece, unless it is a whole outing."""
    max_piece_minutes: Minutes | None = None
    """The most minutes of a piece."""
    min_gap_minutes: Minutes | None = None
    """The fewest minutes between two pieces, not counting the travel between them."""
    max_gap_minutes: Minutes | None = None
    """The most minutes between two pieces, not counting the travel between them."""
    earliest_start: Clock | None = None
    """The earliest start of sign-on, as HH:MM:SS."""
    latest_start: Clock | None = None
    """The latest start of sign-on, as HH:MM:SS."""
    earliest_end: Clock | None = None
    """The earliest end of sign-off, as HH:MM:SS."""
    latest_end: Clock | None = None
    """The latest end of sign-off, as HH:MM:SS."""
    available: Count | None = None
    """The most duties of this type."""
    max_share_percent: Annotated[Percent, Field(le=100)] | None = None
    """The most duties of this type, as a percentage of all duties."""


class Crew(Document):
    """What drivers' duties must obey and what they cost. Give `duty_types`, or a `preset`."""

    preset: Preset | None = None
    """Rules to start from. Any other field that is given replaces the preset's."""
    method: Literal["sequential", "integrated"] = "integrated"
    """Whether the buses are planned first and then left as they are, or changed to suit duties."""
    relief_points: tuple[ReliefPoint, ...] | None = None
    """Where drivers change, beside the depots. By default, wherever a trip starts or ends."""
    travel: tuple[Travel, ...] = ()
    """Drivers' ways without a bus. A pair that is missing takes as long as the empty run."""
    sign_on_minutes: Minutes = 0
    """The minutes of work at the depot with which a duty starts."""
    sign_off_minutes: Minutes = 0
    """The minutes of work at the depot with which a duty ends."""
    own_depot_buses_only: bool = False
    """Whether a driver works only on outings that start at the duty's depot."""
    duty_types: tuple[DutyType, ...] = Field(default=(), max_length=MAX_DUTY_TYPES)
    """The kinds of duty."""


class DutyTrip(Document):
    """A trip that one of today's duties drives, wholly or from a relief on its way."""

    duty: Id
    """The duty's id."""
    trip: Id
    """The trip's id."""
    start: Clock | None = None
    """When the driver takes over, as HH:MM:SS. It is needed where a trip has several drivers."""
    origin: Id | None = Field(default=None, alias="from")
    """The station where the driver takes over."""
    block: Id | None = None
    """The trip's block. It is used only where the timetable has no blocks."""
    service: Id | None = None
    """The TODS `service_id`, where one trip has different duties on different days."""


def named_preset(value: object) -> object:
    """A preset's name stands for the crew that has that preset."""
    return {"preset": value} if value in get_args(Preset) else value


def seconds_of(minutes: float | None, otherwise: int = 0) -> int:
    """A rule's minutes as whole seconds, and `otherwise` where it is left out."""
    return otherwise if minutes is None else round(minutes * 60)
