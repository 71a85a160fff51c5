"""Gathers a table's rows into runs: one bus on one trip, on one occasion."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.io.counts.observations import Bus, Occasion, TripKey
from solver.io.counts.profiles import Measures
from solver.io.counts.standards import PerformedTrips
from solver.io.findings import quoted
from solver.io.gtfs.calendar import Period
from solver.io.tables.days import Days, read_days
from solver.io.tables.sections import CAPTION_DAYS
from solver.io.tables.table import Table
from solver.io.tables.times import Moment, seconds_on, service_dates


class Run(NamedTuple):
    """What sets a run's rows apart from the others'."""

    key: TripKey
    when: Occasion
    bus: Bus | None


def rows_by_run(
    table: Table, measures: Measures, periods: Sequence[Period | None], performed: PerformedTrips
) -> dict[Run, list[int]]:
    moments = _departures(table)
    dates = table.dates("date") if table.has_values("date") else service_dates(moments)
    occasions = zip(dates, _days(table, dates), periods, table.texts("service_id"), strict=True)
    names = ("trip", "trip_id_performed", "line", "direction")
    alike: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for at, cells in enumerate(zip(occasions, moments, *map(table.texts, names), strict=True)):
        alike[cells].append(at)
    runs: dict[Run, list[int]] = defaultdict(list)
    # Per stop, the time may be each stop's own. The run then leaves at the earliest of them.
    starts: dict[Run, int] = {}
    times_vary = measures.per_stop and not _is_trip_start(table)
    nameless: list[int] = []
    cancelled: list[int] = []
    for (occasion, moment, trip, own_id, line, direction), rows in alike.items():
        when = Occasion(*occasion)
        departure = seconds_on(moment, when.date) if moment else None
        trip = trip or own_id
        if trip is None and (line is None or departure is None):
            nameless += rows
        key = TripKey(trip, line, direction, None if times_vary and trip else departure)
        known = performed.get((when.date, own_id))
        if known and not known.has_count:
            cancelled += rows
            continue
        bus = Bus(own_id, bool(known and known.is_extra)) if own_id else None
        run = Run(known.key if known else key, when, bus)
        runs[run] += rows
        if times_vary and departure is not None and run.key.departure is None:
            starts[run] = min(departure, starts.get(run, departure))
    for rows in runs.values():
        rows.sort()
    message = "Runs that were cancelled or out of service are left out"
    places = (f"row {table.rows[at]}" for at in sorted(cancelled))
    table.warnings.add_any("cancelled_runs", message, places)
    message = "give the trip's id, or its line and departure"
    column = "trip" if "trip" in table else "departure"
    table.refuse(column, ((at, message) for at in sorted(nameless)))
    _check_stops_belong_together(table, measures, runs)
    for run, start in starts.items():
        runs[run._replace(key=run.key._replace(departure=start))] += runs.pop(run)
    return runs


def _days(table: Table, dates: Sequence[datetime.date | None]) -> Sequence[Days | None]:
    """By a row's own cell, or else its title. A date says it better than either."""
    if any(dates):
        return [None] * len(table)
    known = read_days((*table.raw("day_type"), *table.raw(CAPTION_DAYS.name)))

    def parse(text: str) -> Days:
        if text not in known:
            raise ValueError(
                f"{quoted(text)} is not weekday, Saturday, Sunday or a day's name; to leave this "
                'column unread, give day_type as "" in reading.columns'
            )
        return known[text]

    pairs = zip(table.parsed("day_type", parse), table.raw(CAPTION_DAYS.name), strict=True)
    return [own or known.get(title) for own, title in pairs]


def _departures(table: Table) -> list[Moment | None]:
    """Where every row has a trip id, unreadable times need not stop the reading."""
    try:
        return table.moments("departure")
    except InputError as error:
        if not all(table.texts("trip")):
            raise
        message = f"Counts are matched by trip id alone, because of {error.faults[0]}"
        table.warnings.add("unread_departures", message)
        return [None] * len(table)


def _is_trip_start(table: Table) -> bool:
    return "departure" in table and any(
        word in table.cells["departure"].header.lower() for word in ("trip", "start")
    )


def _check_stops_belong_together(
    table: Table, measures: Measures, runs: dict[Run, list[int]]
) -> None:
    if not measures.per_stop or any(run.key.trip for run in runs):
        return
    stops = table.cells["stop_sequence" if table.has_values("stop_sequence") else "stop"].texts
    single = sum(len({stops[row] for row in rows}) == 1 for rows in runs.values())
    if single * 2 > len(runs) and (
        measures.alightings is not None or table.has_values("stop_sequence")
    ):
        message = (
            "rows per stop need their trip's id, or the time at which the trip left its first stop"
        )
        table.refuse("departure", [(0, message)])
