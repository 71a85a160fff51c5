"""The journeys, dead runs, dated journeys, blocks and interchanges of a delivery, as written."""

import datetime
from array import array
from dataclasses import dataclass
from sys import intern
from typing import NamedTuple

from solver.io import limits
from solver.io.netex.calendar import Calendar, Validity
from solver.io.netex.network import direction_of, in_order
from solver.io.netex.values import (
    UnreadableError,
    date_of,
    duration_of,
    is_false,
    is_true,
    metres_of,
    time_of,
)
from solver.io.netex.xml import Element, Handlers

NO_TIME = -(2**31)


class Stop(NamedTuple):
    """A passing time names a point of the pattern, or none. A call names the stop itself."""

    pattern_point: str
    place: str = ""
    boarding: bool = True
    alighting: bool = True


class Headway(NamedTuple):
    first: int
    last: int
    seconds: int


@dataclass(slots=True)
class Journey:
    """`times` holds an arrival and a departure for each of `stops`, or `NO_TIME`.

    A journey without them has a `departure`, and takes its times from its `run_times`.
    """

    id: str
    row: int
    runs_empty: bool
    validity: Validity
    mode: str
    line: str
    route: str
    operator: str
    pattern: str
    run_times: str
    block: str
    vehicle_type: str
    direction: int | None
    metres: int | None
    departure: int | None = None
    stops: tuple[Stop, ...] = ()
    times: "array[int] | None" = None
    headways: tuple[Headway, ...] = ()
    unreadable: tuple[int, str, str] | None = None
    """The line, the element and the message of a value that cannot be read."""


class DatedJourney(NamedTuple):
    """`day` is a date, or the id of an operating day."""

    id: str
    file: str
    journey: str
    day: datetime.date | str
    runs: bool
    block: str


class Block(NamedTuple):
    """`published` is the time stamp of its file."""

    id: str
    validity: Validity
    vehicle_type: str
    ends: tuple[str, str]
    journeys: tuple[str, ...]
    published: str


class Interchange(NamedTuple):
    stops: tuple[str, str]
    journeys: tuple[str, str]
    stay_seated: bool


class Journeys:
    def __init__(self, calendar: Calendar) -> None:
        self.published = self.latest_published = ""
        self.journeys: list[Journey] = []
        self.dated: list[DatedJourney] = []
        self.blocks: list[Block] = []
        self.interchanges: list[Interchange] = []
        self._calendar = calendar
        self._shared_stops: dict[tuple[Stop, ...], tuple[Stop, ...]] = {}
        self._shared_validities: dict[Validity, Validity] = {}

    def handlers(self) -> Handlers:
        journeys = ("ServiceJourney", "TemplateServiceJourney", "SpecialService", "DeadRun")
        dated = ("DatedServiceJourney", "DatedVehicleJourney", "NormalDatedVehicleJourney")
        return {
            **dict.fromkeys(journeys, self._add_journey),
            **dict.fromkeys(dated, self._add_dated),
            **dict.fromkeys(("Block", "TrainBlock"), self._add_block),
            "ServiceJourneyInterchange": self._add_interchange,
            "PublicationTimestamp": self._set_published,
        }

    def _set_published(self, element: Element) -> None:
        self.published = element.value()[:19]
        self.latest_published = max(self.latest_published, self.published)

    def _add_journey(self, element: Element) -> None:
        if _is_cancelled(element):
            return
        if len(self.journeys) >= limits.MAX_FEED_TRIPS:
            raise limits.over_limit(self._calendar.file, "trips", limits.MAX_FEED_TRIPS)
        validity = self._calendar.validity_of(element)
        journey = Journey(
            id=element.id,
            row=element.line,
            runs_empty=element.name == "DeadRun",
            validity=self._shared_validities.setdefault(validity, validity),
            mode=intern(element.value("TransportMode")),
            line=intern(element.ref("LineRef")),
            route=intern(element.ref("RouteRef")),
            operator=intern(element.ref("OperatorRef")),
            pattern=intern(element.ref("PatternRef")),
            run_times=intern(element.ref("TimeDemandTypeRef")),
            block=intern(element.ref("BlockRef")),
            vehicle_type=intern(element.ref("VehicleTypeRef")),
            direction=direction_of(element),
            metres=metres_of(element),
        )
        self.journeys.append(journey)
        try:
            self._add_times(journey, element)
        except UnreadableError as error:
            journey.unreadable = error.line, error.name, str(error)

    def _add_times(self, journey: Journey, element: Element) -> None:
        journey.departure = time_of(element, "DepartureTime", "DepartureDayOffset")
        passing = [_passing_time(each) for each in element.items("passingTimes")]
        visits = passing or [_call(each) for each in in_order(element.items("calls"))]
        stops = tuple([stop for stop, _, _ in visits])
        journey.stops = self._shared_stops.setdefault(stops, stops)
        journey.times = array("i", [NO_TIME if t is None else t for v in visits for t in v[1:]])
        groups = (g for g in element.items("frequencyGroups") if g.name == "HeadwayJourneyGroup")
        journey.headways = tuple(map(_headway, groups))

    def _add_dated(self, element: Element) -> None:
        names = ("ServiceJourneyRef", "VehicleJourneyRef", "JourneyRef", "DeadRunRef")
        journey = next((each.target for each in element.children if each.name in names), "")
        day = element.child("OperatingDay")
        self.dated.append(
            DatedJourney(
                id=element.id,
                file=self._calendar.file,
                journey=intern(journey),
                day=(day and date_of(day, "CalendarDate"))
                or intern(element.ref("OperatingDayRef")),
                runs=not _is_cancelled(element),
                block=intern(element.ref("BlockRef")),
            )
        )

    def _add_block(self, element: Element) -> None:
        courses = (each.items("journeys") for each in element.items("coursesOfJourneys"))
        listed = [*element.items("journeys"), *(each for course in courses for each in course)]
        self.blocks.append(
            Block(
                id=element.id,
                validity=self._calendar.validity_of(element),
                vehicle_type=element.ref("VehicleTypeRef"),
                ends=(element.ref("StartPointRef"), element.ref("EndPointRef")),
                journeys=tuple(each.target or each.id for each in listed),
                published=self.published,
            )
        )

    def _add_interchange(self, element: Element) -> None:
        if is_true(element, "StaySeated") or is_true(element, "Guaranteed"):
            stops = element.ref("FromPointRef"), element.ref("ToPointRef")
            journeys = element.ref("FromJourneyRef"), element.ref("ToJourneyRef")
            self.interchanges.append(Interchange(stops, journeys, is_true(element, "StaySeated")))


def _is_cancelled(element: Element) -> bool:
    alteration = element.value("ServiceAlteration") or element.value("ServiceAlterationType")
    return alteration in ("cancellation", "replaced")


def _passing_time(element: Element) -> tuple[Stop, int | None, int | None]:
    return (
        Stop(element.ref("InJourneyPatternRef")),
        time_of(element, "ArrivalTime", "ArrivalDayOffset"),
        time_of(element, "DepartureTime", "DepartureDayOffset"),
    )


def _call(element: Element) -> tuple[Stop, int | None, int | None]:
    arrival, departure = (element.child(name) or element for name in ("Arrival", "Departure"))
    place = (element.child("ScheduledStopPointView") or element).ref("ScheduledStopPointRef")
    allowed = not is_false(departure, "ForBoarding"), not is_false(arrival, "ForAlighting")
    times = time_of(arrival, "Time", "DayOffset"), time_of(departure, "Time", "DayOffset")
    return Stop("", place, *allowed), *times


def _headway(element: Element) -> Headway:
    first = time_of(element, "FirstDepartureTime", "FirstDayOffset")
    last = time_of(element, "LastDepartureTime", "LastDayOffset")
    seconds = duration_of(element, "ScheduledHeadwayInterval")
    if first is None or last is None or not seconds:
        raise UnreadableError(element, "ScheduledHeadwayInterval", "a headway between two times")
    return Headway(first, last, seconds)
