"""The plan's document: a frame each for resources, garages, stops, dates, journeys and blocks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from solver.io.exports.gtfs.names import gtfs_date
from solver.io.exports.netex.journeys import Journeys
from solver.io.exports.netex.xml import Ids, location, members, tag, value
from solver.io.exports.published import Published
from solver.io.gtfs.stops import Stop
from solver.problem.geography import points_of


def plan_document(plan: Published, journeys: Journeys, ids: Ids, stamp: str) -> Iterator[str]:
    stops = [] if ids.source else plan.used_stops()
    frames: dict[str, dict[str, Iterable[str]]] = {
        "ResourceFrame": {
            "organisations": () if ids.source else _operators(plan, ids),
            "vehicleTypes": _vehicle_types(plan, ids),
        },
        "InfrastructureFrame": {"garages": _garages(plan, ids)},
        "SiteFrame": {"stopPlaces": _stop_places(plan, stops, ids)} if stops else {},
        "ServiceFrame": {
            "lines": () if ids.source else _lines(plan, ids),
            "scheduledStopPoints": (_stop_point(stop, ids) for stop in stops),
            "stopAssignments": (_assignment(stop, at, ids) for at, stop in enumerate(stops, 1)),
            "journeyPatterns": journeys.patterns(),
        },
        "ServiceCalendarFrame": _calendar(plan, journeys, ids),
        "TimetableFrame": {"vehicleJourneys": journeys.journeys()},
        "VehicleScheduleFrame": {"blocks": journeys.blocks},
    }
    zone = None if ids.source else plan.time_zone
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<PublicationDelivery xmlns="http://www.netex.org.uk/netex">\n'
    yield value("PublicationTimestamp", stamp) + value("ParticipantRef", ids.space)
    yield f"<dataObjects>{ids.opening('CompositeFrame', 'plan')}"
    yield tag("FrameDefaults", tag("DefaultLocale", value("TimeZone", zone))) + "<frames>\n"
    for frame, lists in frames.items():
        if lists:
            yield ids.opening(frame, "plan")
            yield from chain.from_iterable(members(name, items) for name, items in lists.items())
            yield f"</{frame}>\n"
    yield "</frames></CompositeFrame></dataObjects></PublicationDelivery>\n"


def _operators(plan: Published, ids: Ids) -> Iterator[str]:
    for name in dict.fromkeys(line.agency for line in plan.lines.values() if line.agency):
        yield ids.define("Operator", name, value("Name", name))


def _vehicle_types(plan: Published, ids: Ids) -> Iterator[str]:
    for kind in {k.id: k for day in plan.days for k in day.result.vehicle_types}.values():
        places = ids.define("PassengerCapacity", kind.id, value("TotalCapacity", kind.capacity))
        yield ids.define("VehicleType", kind.id, value("Name", kind.name or kind.id), places)


def _garages(plan: Published, ids: Ids) -> Iterator[str]:
    for depot in {d.id: d for day in plan.days for d in day.result.depots}.values():
        station = plan.stops.get(depot.id)
        position = points_of([depot]).get(depot.id) or (station.point if station else None)
        name = value("Name", depot.name or depot.id)
        point = ids.define("GaragePoint", depot.id, name, location(position))
        yield ids.define("Garage", depot.id, name, tag("garagePoints", point))


def _stop_places(plan: Published, stops: Sequence[Stop], ids: Ids) -> Iterator[str]:
    platforms: defaultdict[str, list[Stop]] = defaultdict(list)
    for stop in stops:
        platforms[stop.station].append(stop)
    for name, own in platforms.items():
        station = plan.stops.get(name, own[0])
        quays = (ids.define("Quay", stop.id, *_site(stop)) for stop in own)
        yield ids.define("StopPlace", name, *_site(station), tag("quays", *quays))


def _site(stop: Stop) -> tuple[str, str]:
    return value("Name", stop.name or stop.id), tag("Centroid", location(stop.point))


def _stop_point(stop: Stop, ids: Ids) -> str:
    name = value("Name", stop.name or stop.id)
    return ids.define("ScheduledStopPoint", stop.id, name, location(stop.point))


def _assignment(stop: Stop, order: int, ids: Ids) -> str:
    return ids.define(
        "PassengerStopAssignment",
        stop.id,
        ids.ref("ScheduledStopPoint", stop.id),
        ids.ref("StopPlace", stop.station),
        ids.ref("Quay", stop.id),
        order=order,
    )


def _lines(plan: Published, ids: Ids) -> Iterator[str]:
    for line in plan.lines.values():
        yield ids.define(
            "Line",
            line.id,
            value("Name", line.name or line.id),
            value("TransportMode", "bus"),
            value("PublicCode", plan.line_numbers.get(line.id)),
            ids.ref("Operator", line.agency) if line.agency else "",
        )


def _calendar(plan: Published, journeys: Journeys, ids: Ids) -> dict[str, Iterable[str]]:
    stamps = {date: gtfs_date(day.dates[0]) for day in plan.days for date in day.dates}
    return {
        "dayTypes": [ids.define("DayType", stamp) for stamp in dict.fromkeys(stamps.values())],
        "operatingDays": [
            ids.define("OperatingDay", date, value("CalendarDate", date))
            for date in sorted({date for _, date in journeys.cancelled})
        ],
        "dayTypeAssignments": [
            ids.define(
                "DayTypeAssignment", date, value("Date", date), ids.ref("DayType", stamp), order=at
            )
            for at, (date, stamp) in enumerate(sorted(stamps.items()), 1)
        ],
    }
