"""What a schedule must obey, what may be retimed, and how long to search."""

from typing import Annotated, Literal

from pydantic import Field

from solver.problem.fields import Count, Document, Id, Minutes, Money, Percent

Model = Literal["sv-ft", "sv-mt", "mv-mt", "mv-st"]
Method = Literal["search", "milp"]
Decomposition = Literal["fewest_line_changes", "fifo", "lifo"]
SplitHeadway = Annotated[Count, Field(le=60)]
ShiftLimit = Annotated[Count, Field(le=120)]
Group = Annotated[tuple[Id, ...], Field(min_length=2)]


LINK_PENALTIES = (
    "line_change_cost",
    "pull_out_cost",
    "short_layover_cost_per_minute",
    "link_change_cost",
)
"""The fields of `Rules` that put a price on a way between trips."""


class Rules(Document):
    """The operator's rules."""

    min_layover_minutes: Minutes = 0
    """Minutes of rest after each trip, on top of any empty running."""
    station_layover_minutes: dict[Id, Minutes] = Field(default_factory=dict)
    """By station, the minutes that replace `min_layover_minutes` after trips that end there."""
    layover_percent: Percent = 0
    """The layover is also at least this percentage of the trip's time."""
    min_depot_stay_minutes: Minutes = 0
    """The shortest depot visit, in minutes. It counts as layover."""
    depot_return: Literal["any", "home"] = "any"
    """With `home`, a vehicle parks and ends only at the depot where it started."""
    max_vehicles_per_trip: Annotated[Count, Field(ge=1, le=20)] = 3
    """The most vehicles that may share a trip in `mv-mt` and `mv-st`."""
    passenger_buffer_percent: Percent = 0
    """The percentage that is added to each counted load."""
    max_split_headway_minutes: SplitHeadway = 60
    """The most minutes over which `mv-st` spreads the vehicles of one trip."""
    line_split_headway_minutes: dict[Id, SplitHeadway] = Field(default_factory=dict)
    """By line, the minutes that replace `max_split_headway_minutes`."""
    charge_at_day_ends: bool = False
    """Whether an electric bus may make a detour to a charger before its first trip and after its
    last, and not only between two trips."""
    through_trips: tuple[Group, ...] = ()
    """Lists of trip ids that the same vehicles run in a row."""
    in_seat_transfers: bool = False
    """Whether linked trips (GTFS `transfer_type` 4 and 5) count as through trips."""
    through_line_changes: bool = False
    """Whether each line change that today's block makes with no layover counts as a through
    trip."""
    through_journeys: bool = False
    """Whether two trips count as through trips where one line goes on from a station at once,
    without turning back."""
    line_groups: tuple[Annotated[tuple[Id, ...], Field(min_length=1)], ...] = ()
    """Disjoint lists of lines. With no depot visit between, a bus changes only between lines of
    one list, or between lines that are in none."""
    line_change_cost: Money = 0
    """A penalty in money for each change of line with no depot visit between."""
    pull_out_cost: Money = 0
    """A penalty in money for each time that a bus leaves a depot."""
    preferred_layover_minutes: Minutes = 3
    """A layover is short if fewer minutes than this remain between two trips after any empty
    running."""
    short_layover_cost_per_minute: Money = 0
    """A penalty in money for each minute that a layover lacks of `preferred_layover_minutes`."""
    link_change_cost: Money = 0
    """A penalty in money for each trip whose next trip in today's block, or in `base`, is not the
    next trip of any of its buses."""
    like_today: bool = False
    """Whether the plan may have no more line changes, pull-outs and short layovers than today's
    blocks, or than `base`. Each of their links is then allowed as it stands."""

    @property
    def preferred_layover_seconds(self) -> int:
        return round(self.preferred_layover_minutes * 60)

    @property
    def penalises_links(self) -> bool:
        return any(getattr(self, name) for name in LINK_PENALTIES)


class Locks(Document):
    """What the plan must keep."""

    blocks: Literal["all"] | tuple[Id, ...] = ()
    """The ids of today's blocks, or of the buses of `base`, or `all`. One bus runs the trips of
    each in order, with no other trip between them."""


class Estimates(Document):
    """How a missing distance or empty run is estimated.

    By default an empty run follows the timetable's lines at the speeds of its trips. A job that
    sets `detour_factor` or `speed_kmh` gets the straight line instead, even if it gives the
    values shown as defaults.
    """

    detour_factor: float = Field(default=1.3, ge=1, le=5)
    """Kilometres by road per kilometre of straight line."""
    speed_kmh: float = Field(default=30, ge=1, le=150)
    """The speed of an empty bus along the road, in kilometres per hour."""
    from_blocks: bool = True
    """Whether an estimated run is shortened to the time that today's blocks leave for it."""
    unknown_minutes: Minutes | None = None
    """The minutes of each empty run for which there is no catalogue entry and no coordinates. By
    default such a run is not driven."""

    @property
    def learns(self) -> bool:
        """Whether empty runs are learned from the timetable."""
        return self.model_fields_set.isdisjoint({"detour_factor", "speed_kmh"})


class Transfer(Document):
    """A connection to keep: every wait that lies within the window today still does after."""

    station: Id
    """The station where passengers change."""
    from_line: Id
    """The line that they arrive on."""
    to_line: Id
    """The line that they leave on."""
    min_minutes: Minutes = 0
    """The shortest wait of the window, in minutes."""
    max_minutes: Minutes
    """The longest wait of the window, in minutes."""


class HubConnections(Document):
    """Keep every wait within this window, at each station where `min_lines` lines meet."""

    min_minutes: Minutes = 2
    """The shortest wait of the window, in minutes."""
    max_minutes: Minutes = 8
    """The longest wait of the window, in minutes."""
    min_lines: Annotated[Count, Field(ge=2)] = 3
    """How many lines must meet at a station to make it a hub."""


class Retiming(Document):
    """Which lines may move, and how far."""

    method: Literal["anneal", "paper", "milp"] = "anneal"
    """How shifts are sought: by annealing, by the paper's own annealing, or by an integer
    program."""
    max_shift_minutes: ShiftLimit = 10
    """The most minutes that a line may move, either way."""
    max_trip_shift_minutes: Annotated[Count, Field(le=30)] = 0
    """The most minutes that each trip may also move by itself, either way from where its line's
    shift puts it. The trips of `fixed_lines` stay."""
    line_max_shift_minutes: dict[Id, ShiftLimit] = Field(default_factory=dict)
    """By line, the minutes that replace `max_shift_minutes`."""
    fixed_lines: tuple[Id, ...] = ()
    """Lines that stay as published."""
    tied_lines: tuple[Group, ...] = ()
    """Lists of lines that move together."""
    transfers: tuple[Transfer, ...] = ()
    """Connections to keep."""
    timed_transfers: bool = True
    """Whether the timetable's own timed transfers are kept."""
    hub_connections: HubConnections | None = None
    """Keeps the connections at every station where several lines meet."""
    cost_per_minute_shifted: Money = 0
    """A penalty in money per line and minute that it moves."""


class Limits(Document):
    """When to stop: at the first of the time, the proven gap and the annealing's moves."""

    seconds: float = Field(default=120, gt=0, le=1_000_000)
    """The longest that the search may take, in seconds."""
    gap: float = Field(default=0.0001, ge=0, le=1)
    """The search stops once the plan is proven to be within this share (0 to 1) of the best."""
    iterations: int | None = Field(default=None, ge=0, le=10**12)
    """The most moves that the annealing may try. By default there is no limit."""
    seed: int = Field(default=0, ge=0, lt=2**63)
    """Starts the random numbers, so that a search can be repeated."""
