"""The feed with the plan's blocks, times and added trips, and all else as it was."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from solver.errors import InputError
from solver.io.exports.gtfs.caveats import old_work_notes
from solver.io.exports.gtfs.dates import calendar_edits
from solver.io.exports.gtfs.planned import PlannedFeed
from solver.io.exports.gtfs.references import reference_edits
from solver.io.exports.gtfs.tables import Cells, Edit, Table, write_feed
from solver.io.exports.gtfs.working import Working
from solver.io.findings import listed
from solver.io.gtfs.values import parse_rounded_time, parse_whole

_TIME_COLUMNS = {
    "arrival_time": Working.time,
    "departure_time": Working.time,
    "start_pickup_drop_off_window": Working.window_time,
    "end_pickup_drop_off_window": Working.window_time,
}
_BLOCK_NAMES = ("block_id", "block_name")
_PERIOD = ("start_time", "end_time")
_EDITED_APART = ("trips.txt", "stop_times.txt", "frequencies.txt", "attributions.txt")


def write_gtfs(plan: PlannedFeed) -> bytes:
    trips = Table(plan.feed, "trips.txt", ensure=("block_id",))
    edits = [
        (trips, _trip_rows(plan, trips)),
        *_stop_time_edits(plan),
        *_frequency_edits(plan),
        *calendar_edits(plan.feed, plan.services, plan.dates),
        *reference_edits(plan),
        *_extension_edits(plan),
    ]
    _note_dates(plan)
    plan.notes.extend(old_work_notes(plan.feed))
    growth = 1 + max(map(len, plan.by_source.values()))
    return write_feed(plan.feed, edits, growth, plan.notes)


def _note_dates(plan: PlannedFeed) -> None:
    dates = plan.dates.dates
    if len(dates) > 1:
        plan.notes.append(f"The plan runs on {len(dates):,} dates, {dates[0]} to {dates[-1]}.")
    if plan.dates.remainders:
        plan.notes.append(
            "Trips that also run on other dates are unchanged there. The plan runs on copies, "
            f"with the service_id {plan.dates.service}."
        )


def _trip_rows(plan: PlannedFeed, table: Table) -> Iterator[Cells]:
    seen = set()
    # Whatever else the feed says of a trip's block is true of the old one only.
    cleared = {column: "" for column in table.columns if column.startswith("block_")}
    for cells in table:
        trip = table.get(cells, "trip_id")
        if trip not in plan.by_source or (trip in seen and plan.keeps_original(trip)):
            yield cells
        elif trip not in seen:
            seen.add(trip)
            if remainder := plan.dates.remainders.get(plan.services.trips[trip].service):
                yield table.changed(cells, {"service_id": remainder})
            for working in plan.by_source[trip]:
                ids = {"trip_id": working.id, "service_id": working.service}
                block = dict.fromkeys(_BLOCK_NAMES, working.block)
                yield table.changed(cells, cleared | ids | block)


def _differs(trip: str, workings: Sequence[Working]) -> bool:
    return not workings or any(each.id != trip or not each.keeps_times for each in workings)


def _stop_time_edits(plan: PlannedFeed) -> Iterator[Edit]:
    changed = {trip: found for trip, found in plan.by_source.items() if _differs(trip, found)}
    if changed:
        table = Table(plan.feed, "stop_times.txt")
        yield table, _timed_rows(plan, table, changed)


def _extension_edits(plan: PlannedFeed) -> Iterator[Edit]:
    """A file that GTFS does not define is edited only where its rows would become wrong."""
    changed = {}
    for trip, workings in plan.by_source.items():
        first_buses = [working for working in workings if working.rank == 0]
        if not plan.keeps_original(trip) and _differs(trip, first_buses):
            changed[trip] = first_buses
    for file in plan.feed.paths if changed else ():
        if file.endswith(".txt") and file not in _EDITED_APART:
            # What is not a table, such as a licence, is kept as it is.
            with suppress(InputError):
                table = Table(plan.feed, file)
                if "trip_id" in table.columns:
                    yield from table.if_changed(list(_timed_rows(plan, table, changed)))


def _timed_rows(
    plan: PlannedFeed, table: Table, changed: Mapping[str, Sequence[Working]]
) -> Iterator[Cells]:
    """A trip that keeps its id is edited where it stands. New ones follow, a trip at a time."""
    key = table.columns.index("trip_id")
    times = [
        (at, _TIME_COLUMNS[name]) for at, name in enumerate(table.columns) if name in _TIME_COLUMNS
    ]

    def worked(cells: Cells, working: Working) -> Cells:
        copy = cells.copy()
        copy[key] = working.id
        for at, planned in times:
            copy[at] = planned(working, cells[at])
        return copy

    held: dict[str, list[Cells]] = {}
    for cells in table:
        trip = cells[key].strip()
        if trip not in changed:
            yield cells
            continue
        held.setdefault(trip, []).append(cells)
        if plan.keeps_original(trip):
            yield cells
        elif changed[trip] and changed[trip][0].id == trip:
            yield worked(cells, changed[trip][0])
    for trip, rows in held.items():
        for working in changed[trip]:
            if working.id != trip:
                yield from (worked(cells, working) for cells in rows)


def _frequency_edits(plan: PlannedFeed) -> Iterator[Edit]:
    """The plan's departures are written out, so a frequency stays only for other dates."""
    table = Table(plan.feed, "frequencies.txt")
    kept, unused, inexact = [], [], []
    for cells in table:
        trip = table.get(cells, "trip_id")
        if plan.keeps_original(trip):
            kept.append(cells)
        if plan.by_source.get(trip):
            start, end = (parse_rounded_time(table.get(cells, column)) or 0 for column in _PERIOD)
            if not any(start <= time < end for time in plan.services.frequencies[trip]):
                unused.append(f"{trip} at {table.get(cells, 'start_time')}")
            elif parse_whole(table.get(cells, "exact_times")) != 1:
                inexact.append(trip)
    if inexact:
        plan.notes.append(
            "These frequencies promised only a headway (exact_times 0). On the plan's dates they "
            f"are trips with fixed times, which passengers will see: "
            f"{listed(dict.fromkeys(inexact), 3)}."
        )
    if unused:
        message = "Frequency rows that could not be planned no longer run on the plan's dates"
        plan.notes.append(f"{message}: {listed(unused, 3)}.")
    yield from table.if_changed(kept)
