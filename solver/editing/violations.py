"""Puts the checker's findings in a scheduler's words, each at its bus and trip."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.checker.rules import Breach, Item, NamedId, Rule
from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.schedule.duties import Duty
from solver.schedule.result import Activity, Result, Vehicle, Violation

_PLAINER = {
    Rule.EMPTY_RUN: "No way is known for this empty run",
    Rule.UNCOVERED_TRIP: "No bus runs this trip",
    Rule.VEHICLES_PER_TRIP: "This trip has too few places, or more buses than it may have",
    Rule.VEHICLE_TYPE: "This trip may not be run by this type of bus",
    Rule.TRIP_SHIFT_LIMIT: "This trip moves further than the job's retiming allows",
    Rule.DRIVERS: "The bus has no driver here, or two",
    Rule.BATTERY_RESERVE: "The battery falls below its reserve, and no charger on the way helps",
    Rule.NIGHT_CHARGE: "The battery cannot be charged full again by the next morning",
    Rule.DEPOT_BALANCE: "A depot ends the day with other buses than it started with",
    Rule.DEPOT_TYPES: "Its depot does not keep this type of bus",
    Rule.DEPOT_CAPACITY: "More buses start at a depot than it holds",
    Rule.AVAILABILITY: "More buses of a type are used than are available",
}
_NOTHING_MAY_MOVE = "This trip is shifted, but the plan was made with shifts switched off"
_ONCE_PER_BUS = "battery_reserve", "night_charge"


def violations_of(problem: Problem, result: Result, breaches: Sequence[Breach]) -> list[Violation]:
    """A bus that comes too late also lacks its layover, and a battery that is flat stays so:
    neither is told again."""
    if not breaches:
        return []
    words = _Words(problem, result)
    found = [words.violation(rule, item) for rule, item in breaches]
    late = {(each.vehicle, each.trip) for each in found if each.code == "overlap"}
    implied = "layover", "depot_stay"
    kept = (v for v in found if v.code not in implied or (v.vehicle, v.trip) not in late)
    first: dict[object, Violation] = {}
    for each in kept:
        first.setdefault(each.vehicle if each.code in _ONCE_PER_BUS else each, each)
    return list(first.values())


@dataclass(frozen=True)
class _Link:
    """A bus's way to the trip `after`, from the trip `before` if it has one."""

    before: Activity | None
    after: Activity
    running_seconds: int


class _Words:
    def __init__(self, problem: Problem, result: Result) -> None:
        self._trips = {trip.id: trip for trip in problem.trips}
        self._buses = {bus.id: bus for bus in result.vehicles}
        self._bus_of = {step.trip: bus for bus in result.vehicles for step in bus.activities}
        self._names = {
            "line": {line.id: line.name for line in problem.lines},
            "place": {depot.id: depot.name for depot in problem.depots}
            | {station.id: station.name for station in problem.stations if station.name},
            "type": {kind.id: kind.name for kind in problem.vehicle_types},
        }
        self._duties, self._problem = {duty.id: duty for duty in result.duties}, problem

    def violation(self, rule: Rule, item: str) -> Violation:
        code, what = rule.name.lower(), _PLAINER.get(rule, rule.value)
        if rule is Rule.TRIP_SHIFT_LIMIT and self._problem.retiming is None:
            what = _NOTHING_MAY_MOVE
        if not isinstance(item, Item):
            item = Item(item)
        if not (item.duty or item.vehicle or item.trips):
            return Violation(code=code, message=f"{what}: {''.join(map(self._text, item.parts))}.")
        if item.duty is not None:
            message = f"Duty {item.duty}: {what}{self._excess(rule, self._duties[item.duty])}."
            return Violation(code=code, message=message, duty=item.duty)
        if item.vehicle is None:
            trip, bus = item.trips[-1], self._bus_of.get(item.trips[-1])
            where = " and ".join(self._trip(name) for name in item.trips)
            message = f"{f'Bus {bus.id}, ' if bus else 'Left over: '}{where}: {what}."
            return Violation(code=code, message=message, vehicle=bus.id if bus else None, trip=trip)
        if item.time is None:
            return Violation(
                code=code, message=f"Bus {item.vehicle}: {what}.", vehicle=item.vehicle
            )
        link = _link_at(self._buses[item.vehicle], item.time, rule is Rule.OVERLAP)
        message = f"Bus {item.vehicle} at {_clock(item.time)}: {what}."
        if link.before is not None and rule in (Rule.OVERLAP, Rule.LAYOVER):
            message = f"Bus {item.vehicle} {self._lack_of_time(link.before, link)}."
        return Violation(code=code, message=message, vehicle=item.vehicle, trip=link.after.trip)

    def _text(self, part: str | NamedId) -> str:
        if isinstance(part, str):
            return part
        name = self._names[part.kind].get(part.id) or part.id
        return f"line {name}" if part.kind == "line" else name

    def _excess(self, rule: Rule, duty: Duty) -> str:
        """The duty's figure and its limit, for the rules that have one."""
        kind = next(k for k in self._problem.crew_rules.terms.duty_types if k.id == duty.type)
        figures = {
            Rule.SPREAD: ((duty.end - duty.start) / 60, kind.max_spread_minutes, " min"),
            Rule.WORK: (duty.work_minutes, kind.max_work_minutes, " min"),
            Rule.PIECE_COUNT: (len(duty.pieces), kind.max_pieces, ""),
        }
        if rule not in figures:
            return ""
        value, limit, unit = figures[rule]
        return f" ({value:.0f}{unit}; the type {kind.id} allows {limit:g})"

    def _lack_of_time(self, before: Activity, link: _Link) -> str:
        slack = link.after.start - before.end - link.running_seconds
        following = self._trip(link.after.trip, link.after.start)
        place = self._text(NamedId("place", before.destination))
        arrival = f"it arrives at {place} at {_clock(before.end)}"
        if link.running_seconds:
            arrival += f" and then runs empty for {_minutes(link.running_seconds)}"
        if slack < 0:
            return f"is {_minutes(-slack)} late for {following}: {arrival}"
        due = _minutes(self._trips[before.trip or ""].layover_seconds)
        return f"has {_minutes(slack)} of layover before {following}, and needs {due}: {arrival}"

    def _trip(self, name: str | None, departure: int | None = None) -> str:
        trip = self._trips[name or ""]
        line, place = NamedId("line", trip.line), NamedId("place", trip.origin)
        time = _clock(trip.departure if departure is None else departure)
        return f"{self._text(line)} at {time} from {self._text(place)}"


def _link_at(bus: Vehicle, time: int, is_late: bool) -> _Link:
    """The way to the first trip that leaves at `time` or later, or else to the last trip."""
    links, before, running = [], None, 0
    for step in bus.activities:
        if step.trip is None:
            running += step.end - step.start
        else:
            links.append(_Link(before, step, running))
            before, running = step, 0
    return next(
        (each for each in links if each.after.start >= time and (each.before or not is_late)),
        links[-1],
    )


def _clock(seconds: int) -> str:
    return str(Clock(seconds)).removesuffix(":00")


def _minutes(seconds: int) -> str:
    return f"{seconds / 60:.3g} min" if seconds < 6000 else f"{seconds // 60} min"
