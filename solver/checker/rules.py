"""The rules that a result can break. A name, in lower case, is the notice's code."""

from dataclasses import dataclass
from enum import Enum
from itertools import islice
from typing import Literal, Self


class Rule(Enum):
    UNKNOWN_ID = "The result names what the problem does not have"
    REPEATED_ID = "A vehicle or a shift is listed twice"
    DAY_SHAPE = "A day is not one or more outings of pull-out, trips and pull-in"
    CONTINUITY = "An activity starts elsewhere than the last one ended"
    OVERLAP = "An activity starts before the last one ended"
    EMPTY_RUN = "An empty run differs from the quickest way between its places"
    LAYOVER = "The layover after a trip is too short"
    DEPOT_STAY = "A depot visit is too short"
    TRIP_DETAILS = "A trip's line, stations, duration or length differ from the timetable"
    TRIP_TIME = "A trip's vehicles do not leave when they should"
    UNCOVERED_TRIP = "No vehicle runs a trip"
    VEHICLES_PER_TRIP = "A trip has too few or too many vehicles"
    VEHICLE_TYPE = "A trip is run by a type that the model does not allow"
    THROUGH_TRIP = "Through trips are not run in a row by the same vehicles"
    LINE_GROUP = "A bus changes to a line of another group with no depot visit between"
    LOCK = "No bus runs the trips of a locked block in a row"
    LIKE_TODAY = "The plan is harder to run than the blocks that it should be like"
    DEPOT_BALANCE = "A depot ends the day with other vehicles than it started with"
    HOME_DEPOT = "A vehicle uses a depot other than its own"
    DEPOT_TYPES = "A vehicle uses a depot that does not keep its type"
    DEPOT_CAPACITY = "More vehicles start at a depot than it holds"
    AVAILABILITY = "More vehicles of a type are used than are available"
    SHIFT_LIMIT = "A line moves further than it may"
    TRIP_SHIFT_LIMIT = "A trip moves further by itself than it may"
    BEFORE_MIDNIGHT = "A trip moves to before 00:00:00"
    TIED_LINES = "Lines that must move together do not"
    TRANSFER = "A protected transfer leaves its window"
    TIMED_TRANSFER = "A timed transfer is missed, or its wait grows too much"
    HUB_CONNECTION = "A connection at a hub leaves its window"
    DETOUR = "A vehicle makes a detour that does not lead to a charger, or at the wrong time"
    NO_CHARGER = "A vehicle charges where no charger admits it"
    CHARGE_TIME = "A charge lies outside the vehicle's stand there, or is shorter than the setup"
    CHARGE_POWER = "A charge has more power than the charger, the battery or its taper allows"
    BATTERY_RESERVE = "A battery falls below its reserve"
    BATTERY_OVERFULL = "A battery is charged to more than it holds"
    KWH_LEFT = "The stated kwh_left is not what the battery holds"
    NIGHT_CHARGE = "A battery is not full again 24 hours after its first pull-out"
    CHARGER_POINTS = "More vehicles hold a point at once than a charger has"
    GRID_LIMIT = "A charger's points together draw more than its grid limit"
    DRIVERS = "A bus that is out does not have exactly one driver"
    RELIEF = "A driver takes or leaves a bus where no relief can happen"
    DRIVER_TRAVEL = "A driver cannot get to the next piece in time, or to or from the depot"
    OWN_DEPOT = "A duty works on an outing from another depot than its own"
    PIECE_COUNT = "A duty has too many pieces"
    PIECE_LENGTH = "A piece is too short or too long"
    GAP = "The gap between two pieces is too short or too long"
    SPREAD = "A duty's spread is too long"
    WORK = "A duty has too much work"
    STRETCH = "A driver works too long without the breaks that are due"
    DUTY_WINDOW = "A duty starts or ends outside its type's hours"
    DUTY_MIX = "There are too many duties of a type"
    DUTY_FIGURES = "A duty's stated times or cost are not those of its pieces"
    COST = "The stated cost is not that of the vehicle days"
    COUNTS = "A stated count of line changes, pull-outs or short layovers is wrong"
    PENALTY = "A stated penalty is not that of the vehicle days"
    OBJECTIVE = "The objective is not the cost plus the penalties"
    BOUND = "The bound or the gap does not agree with the cost"


Breach = tuple[Rule, str]
"""A rule, and the item that breaks it."""


@dataclass(frozen=True)
class NamedId:
    """An id within an item's text, in whose place a message for people can put a name."""

    kind: Literal["line", "place", "type"]
    id: str

    def __str__(self) -> str:
        return self.id


class Item(str):
    """The text for what breaks a rule, joined from its `parts`, and where in the plan that lies."""

    parts: tuple[str | NamedId, ...]
    vehicle: str | None
    time: int | None
    trips: tuple[str | None, ...]
    duty: str | None

    def __new__(
        cls,
        *parts: str | NamedId,
        trips: tuple[str | None, ...] = (),
        vehicle: str | None = None,
        time: int | None = None,
        duty: str | None = None,
    ) -> Self:
        item = super().__new__(cls, "".join(map(str, parts)))
        item.parts, item.trips = parts, trips
        item.vehicle, item.time, item.duty = vehicle, time, duty
        return item


def on_trips(*trips: str | None) -> Item:
    return Item(" to ".join(map(str, trips)), trips=trips)


def on_vehicle(vehicle: str, time: int) -> Item:
    return Item(f"vehicle {vehicle} at {time}", vehicle=vehicle, time=time)


def at_place(place: str, *parts: str | NamedId) -> Item:
    return Item(*parts, " at ", NamedId("place", place))


def on_lines(*lines: str) -> Item:
    parts = (part for line in lines for part in (" and ", NamedId("line", line)))
    return Item(*islice(parts, 1, None))
