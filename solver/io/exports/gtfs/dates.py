"""The dates that get the plan, and how the calendar parts them from all others."""

import datetime
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from solver.io.exports.gtfs.names import Names, gtfs_date
from solver.io.exports.gtfs.tables import Cells, Edit, Table
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.trips import Services

_EXCEPTION_COLUMNS = ("service_id", "date", "exception_type")
_ADDED, _REMOVED = "1", "2"
_OTHER_USES = {"timeframes.txt": "service_id", "booking_rules.txt": "prior_notice_service_id"}


@dataclass(frozen=True)
class PlanDates:
    """A service that runs only on `dates` is edited in place.

    The planned trips of one that also runs on other dates are copied to `service`. Their
    originals go on under `remainders`: the same service less `dates`, or a twin of it where
    something that was not planned needs it whole.
    """

    dates: tuple[datetime.date, ...]
    service: str
    remainders: dict[str, str]


def plan_dates(
    feed: Feed,
    services: Services,
    planned: Set[str],
    date: datetime.date,
    on: Sequence[datetime.date] | None,
) -> PlanDates:
    """`planned` are the ids in trips.txt of the trips that the plan runs."""
    calendar = services.calendar
    dates = set(on) if on else _dates_like(services, date)
    used = sorted({services.trips[trip].service for trip in planned})
    shared = [service for service in used if not dates.issuperset(calendar.dates_of(service))]
    needed_whole = _used_by_others(feed, planned)
    names, stamp = Names(calendar.services), gtfs_date(date)
    return PlanDates(
        dates=tuple(sorted(dates)),
        service=names.new(f"plan-{stamp}"),
        remainders={s: names.new(f"{s}-not-{stamp}") if s in needed_whole else s for s in shared},
    )


def _dates_like(services: Services, date: datetime.date) -> set[datetime.date]:
    """The dates on which the selected routes run the very trips that they do on `date`."""
    running = services.calendar.services_on(date)
    selected = {trip.service for trip in services.trips.values()}
    wanted = len(selected & running)
    # Any service that does not run on `date` outweighs all those that do.
    weights = {service: 1 if service in running else wanted + 1 for service in selected}
    totals = services.calendar.totals(weights)
    return {date, *(other for other, total in totals.items() if total == wanted)}


def _used_by_others(feed: Feed, planned: Set[str]) -> set[str]:
    trips = feed.rows("trips.txt", ("trip_id", "service_id"))
    used = {service for _, (trip, service) in trips if trip not in planned}
    for file, column in _OTHER_USES.items():
        used.update(service for _, (service,) in feed.rows(file, (), (column,)))
    return used


def calendar_edits(feed: Feed, services: Services, plan: PlanDates) -> Iterator[Edit]:
    if not plan.remainders:
        return
    weeks = Table(feed, "calendar.txt")
    twins = {old: new for old, new in plan.remainders.items() if old != new}
    if twins.keys() & services.calendar.weeks.keys():
        yield weeks, _week_rows(weeks, twins)
    exceptions = Table(feed, "calendar_dates.txt", _EXCEPTION_COLUMNS)
    yield exceptions, _exception_rows(exceptions, services, plan)


def _week_rows(table: Table, twins: dict[str, str]) -> Iterator[Cells]:
    for cells in table:
        yield cells
        if twin := twins.pop(table.get(cells, "service_id"), None):
            yield table.changed(cells, {"service_id": twin})


def _exception_rows(table: Table, services: Services, plan: PlanDates) -> Iterator[Cells]:
    def row(service: str, date: datetime.date, kind: str) -> Cells:
        values = (service, gtfs_date(date), kind)
        return table.new_row(dict(zip(_EXCEPTION_COLUMNS, values, strict=True)))

    stamps = set(map(gtfs_date, plan.dates))
    for cells in table:
        service = table.get(cells, "service_id")
        remainder = plan.remainders.get(service)
        if remainder != service:
            yield cells
        if remainder and table.get(cells, "date").replace("-", "") not in stamps:
            yield table.changed(cells, {"service_id": remainder})
    for service, remainder in plan.remainders.items():
        if week := services.calendar.weeks.get(service):
            yield from (row(remainder, date, _REMOVED) for date in plan.dates if week.covers(date))
    yield from (row(plan.service, date, _ADDED) for date in plan.dates)
